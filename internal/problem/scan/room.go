package scan

import (
	"unsafe"

	"github.com/conepath/conepath/internal/linalg/host/memory"
)

// A Room counts the memory of a reader against the limit.
type Room struct {
	Taken float64 // bytes
	Err   error   // which ends the reading

	blame func(error) error // if not nil, adds the place to an error
}

// Take counts bytes that the reader is about to allocate. If they pass the limit on
// memory, it sets Err and returns false. Nothing is ever given back, since the collector
// may not have come round to it.
func (r *Room) Take(bytes float64, reason string) bool {
	r.Taken += bytes
	if limit := memory.Limit(); r.Err == nil && r.Taken > float64(limit) {
		if r.Err = (&memory.Error{Need: r.Taken, Limit: limit, Reason: reason, Partial: true}); r.blame != nil {
			r.Err = r.blame(r.Err)
		}
	}
	return r.Err == nil
}

// LongLine is the length from which what is lent for a line matters.
const LongLine = 64 << 10

// CanLend is Take for bytes that are soon garbage.
func (r *Room) CanLend(bytes int) bool {
	ok := r.Take(float64(bytes), ForLine)
	r.Taken -= float64(bytes)
	return ok
}

// What a reader takes memory for.
const (
	ForLine    = "that is for reading one long line"
	ForHeader  = "that is for reading the sizes and the costs"
	ForEntries = "that is for reading the entries so far"
)

// Push appends values to a list, unless the reader cannot take the room for that.
func Push[List ~[]T, T any](r *Room, reason string, list *List, values ...T) bool {
	if len(values) > cap(*list)-len(*list) && !Grow(r, reason, list, len(values)) {
		return false
	}
	*list = append(*list, values...)
	return true
}

// Grow gives a list room for n more, and at least doubles it.
func Grow[List ~[]T, T any](r *Room, reason string, list *List, n int) bool {
	var one T
	size := max(float64(len(*list))+float64(n), 2*float64(cap(*list)))
	if !r.Take(size*float64(unsafe.Sizeof(one)), reason) {
		return false
	}
	*list = append(make(List, 0, int(size)), *list...)
	return true
}
