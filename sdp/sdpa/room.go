package sdpa

import (
	"unsafe"

	"github.com/conepath/conepath/internal/host/memory"
)

// take counts bytes that the reader is about to allocate. If they pass the limit on
// memory, it sets err, which ends the text, and returns false. Nothing is ever given
// back, since the collector may not have come round to it.
func (l *lineReader) take(bytes float64, reason string) bool {
	l.taken += bytes
	if limit := memory.Limit(); l.err == nil && l.taken > float64(limit) {
		l.err, l.done = readErrorAt(l.number, &memory.Error{Need: l.taken, Limit: limit, Reason: reason, Partial: true}), true
	}
	return l.err == nil
}

// longLine is the length from which what is lent for a line matters.
const longLine = 64 << 10

// canLend is take for bytes that are soon garbage.
func (l *lineReader) canLend(bytes int) bool {
	ok := l.take(float64(bytes), forLine)
	l.taken -= float64(bytes)
	return ok
}

// What a reader takes memory for.
const (
	forLine    = "that is for reading one long line"
	forHeader  = "that is for reading the sizes and the costs"
	forEntries = "that is for reading the entries so far"
)

// push appends values to a list, unless the reader cannot take the room for that.
func push[List ~[]T, T any](l *lineReader, reason string, list *List, values ...T) bool {
	if len(values) > cap(*list)-len(*list) && !grow(l, reason, list, len(values)) {
		return false
	}
	*list = append(*list, values...)
	return true
}

// grow gives a list room for n more, and at least doubles it.
func grow[List ~[]T, T any](l *lineReader, reason string, list *List, n int) bool {
	var one T
	size := max(float64(len(*list))+float64(n), 2*float64(cap(*list)))
	if !l.take(size*float64(unsafe.Sizeof(one)), reason) {
		return false
	}
	*list = append(make(List, 0, int(size)), *list...)
	return true
}
