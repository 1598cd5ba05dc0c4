package sdpa

import (
	"bytes"
	"encoding/binary"
	"strconv"

	"github.com/conepath/conepath/internal/problem/scan"
)

const leastWidePower = -2 * scan.MaxDigits

// vector is the matrix number under which the costs, or the x of a solution, are kept.
const vector = -1

// longNumbers holds the numbers of a file that their float64 does not determine. Most
// files have none, and one that has many pays about 30 bytes for each. A nil longNumbers
// keeps nothing.
type longNumbers struct {
	chunks [][]byte // of a position and an exponent as varints, then a sign, digits and a blank
	room   []byte   // for the digits of one
	digits int      // the most significant digits of any
	least  int      // the least power of ten of a leading digit, if that is negative
}

// A token is the text of the number that has the given index on its line.
type token struct {
	index int
	text  []byte
}

// keep remembers number index of the current line as the one at a position.
func (s *scanner) keep(index int, at record) {
	for len(s.tokens) > 0 && s.tokens[0].index < index {
		s.tokens = s.tokens[1:]
	}
	if len(s.tokens) > 0 && s.tokens[0].index == index {
		s.long.add(&s.lines, at, s.tokens[0].text)
	}
}

// keepVector remembers the first n numbers of the current line as entries of the vector.
func (s *scanner) keepVector(first, n int) {
	for i := range n {
		s.keep(i, record{matrix: vector, row: int32(first + i)})
	}
}

// add remembers the well-formed number in text, if it is long.
func (l *longNumbers) add(reader *scan.Lines, at record, text []byte) {
	l.room = l.room[:0]
	if len(text) > cap(l.room) && !scan.Grow(&reader.Room, scan.ForLine, &l.room, len(text)) {
		return
	}
	digits, power := scan.Significand(l.room, text)
	leading := power + len(digits) - 1
	if !scan.IsLong(len(digits), leading) {
		return
	}
	l.digits, l.least = max(l.digits, len(digits)), min(l.least, leading)
	if len(digits) > scan.MaxDigits {
		digits, power = digits[:scan.MaxDigits], leading+1-scan.MaxDigits
	}
	if leading < leastWidePower {
		return
	}
	const chunkSize, overhead = 64 << 10, 32
	if n := len(l.chunks); n == 0 || len(l.chunks[n-1])+len(digits)+overhead > chunkSize {
		if !reader.Take(chunkSize, scan.ForEntries) {
			return
		}
		l.chunks = append(l.chunks, make([]byte, 0, chunkSize))
	}
	chunk := &l.chunks[len(l.chunks)-1]
	for _, v := range [...]int32{at.matrix, at.block, at.row, at.col, int32(power)} {
		*chunk = binary.AppendVarint(*chunk, int64(v))
	}
	if text[0] == '-' {
		*chunk = append(*chunk, '-')
	}
	*chunk = append(append(*chunk, digits...), ' ')
}

// all yields the position of each number, and its text in Go's syntax.
func (l *longNumbers) all(yield func(record, string) bool) {
	for _, chunk := range l.chunks {
		for len(chunk) > 0 {
			var f [5]int32
			for i := range f {
				v, n := binary.Varint(chunk)
				f[i], chunk = int32(v), chunk[n:]
			}
			var digits []byte
			digits, chunk, _ = bytes.Cut(chunk, []byte{' '})
			if !yield(record{matrix: f[0], block: f[1], row: f[2], col: f[3]}, string(digits)+"e"+strconv.Itoa(int(f[4]))) {
				return
			}
		}
	}
}

// checkpoint returns a function that forgets whatever is added after this call.
func (l *longNumbers) checkpoint() (forget func()) {
	if l == nil {
		return func() {}
	}
	saved := *l
	saved.chunks = append([][]byte(nil), l.chunks...)
	return func() { *l = saved }
}
