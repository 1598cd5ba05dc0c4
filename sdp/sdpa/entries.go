package sdpa

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/problem/scan"
	"github.com/conepath/conepath/sdp"
)

// entryFields counts the numbers of an entry: matrix, block, row, column, value.
const entryFields = 5

// A record is an entry as read. Its block, row and column start at zero, and
// row ≤ col except in a factor.
type record struct {
	matrix, block, row, col, line int32
	value                         float64
}

// A recordList grows in chunks, so that no record is ever copied.
type recordList struct {
	reader *scan.Lines // which counts their memory
	chunks [][]record
	length int
}

func (l *recordList) add(r record) error {
	const smallest, largest = 64, 1 << 14
	last := len(l.chunks) - 1
	if last < 0 || len(l.chunks[last]) == cap(l.chunks[last]) {
		if l.length >= scan.MaxEntries {
			return errorAt(int(r.line), fmt.Sprintf("the file has more than the limit of %d entries", scan.MaxEntries))
		}
		size := min(max(l.length, smallest), largest)
		if !l.reader.Take(float64(size)*float64(unsafe.Sizeof(r)+unsafe.Sizeof(sdp.Entry{})), scan.ForEntries) {
			return l.reader.Err
		}
		l.chunks = append(l.chunks, make([]record, 0, size))
		last++
	}
	l.chunks[last] = append(l.chunks[last], r)
	l.length++
	return nil
}

func (l *recordList) all(yield func(record) bool) {
	for _, chunk := range l.chunks {
		for _, r := range chunk {
			if !yield(r) {
				return
			}
		}
	}
}

// readEntries reads the rest of the input as entries of matrices first to last,
// and returns the matrices by their numbers.
func readEntries(s *scanner, c cone.Cone, first, last int) ([]sdp.Matrix, error) {
	records := recordList{reader: &s.lines}
	for s.next() {
		r, err := parseEntry(s, c, first, last)
		if err != nil {
			return nil, err
		}
		s.keep(entryFields-1, r)
		if err := records.add(r); err != nil {
			return nil, err
		}
	}
	if s.lines.Err != nil {
		return nil, s.lines.Err
	}
	return records.matrices(last + 1)
}

// mayBeEntry reports whether the current line is a valid entry, written as
// entries usually are.
func (h header) mayBeEntry(s *scanner) bool {
	if len(s.numbers) != entryFields || s.integers < entryFields-1 {
		return false
	}
	_, err := parseEntry(s, h.cone, 0, h.m)
	return err == nil
}

func parseEntry(s *scanner, c cone.Cone, first, last int) (record, error) {
	f := s.numbers
	if len(f) != entryFields || s.hasText() {
		return record{}, failEntry(s)
	}
	if !within(f[0], first, last) {
		return record{}, s.fail(fmt.Sprintf("there is no matrix %s: they are numbered %d to %d", plain(f[0]), first, last))
	}
	if !within(f[1], 1, len(c)) {
		return record{}, s.fail(fmt.Sprintf("there is no block %s: they are numbered 1 to %d", plain(f[1]), len(c)))
	}
	k := int(f[1])
	block := c[k-1]
	if !within(f[2], 1, block.Order) || !within(f[3], 1, block.Order) {
		return record{}, s.fail(fmt.Sprintf("block %d has no entry (%s,%s): its rows and columns are numbered 1 to %d",
			k, plain(f[2]), plain(f[3]), block.Order))
	}
	i, j := int32(f[2]), int32(f[3])
	switch factor := first == solutionSlack && f[0] == solutionFactor; {
	case factor && block.Kind != cone.PSD:
		return record{}, s.fail(fmt.Sprintf("block %d is not semidefinite, and so has no factor", k))
	case !factor:
		i, j = min(i, j), max(i, j)
	}
	if block.Kind == cone.Nonnegative && i != j {
		return record{}, s.fail(fmt.Sprintf("entry (%d,%d) is off the diagonal of block %d, whose negative size declares it diagonal", int(f[2]), int(f[3]), k))
	}
	return record{
		matrix: int32(f[0]), block: int32(k - 1), row: i - 1, col: j - 1,
		line: int32(s.lines.Number), value: f[4],
	}, nil
}

// failEntry returns the error for a line that is not five numbers.
func failEntry(s *scanner) error {
	fields := [entryFields + 1]string{"a matrix number", "a block number", "a row", "a column", "a value", "the end of the entry"}
	n := len(s.numbers)
	if n <= entryFields && (s.hasText() || s.overflowed()) {
		return s.failText(fields[n])
	}
	cause := "an entry has 5 numbers (matrix, block, row, column, value), and this line has " + counted(n, "number")
	if n > entryFields && s.comma {
		cause += ": " + commaAdvice
	}
	return s.fail(cause)
}

// within reports whether v is a whole number from low to high.
func within(v float64, low, high int) bool {
	return v >= float64(low) && v <= float64(high) && v == math.Trunc(v)
}

// matrices sorts the records into count matrices, each in order of position,
// without zeros or repeats.
func (l *recordList) matrices(count int) ([]sdp.Matrix, error) {
	if !l.reader.Take(float64(count)*float64(4+unsafe.Sizeof(sdp.Matrix{})), scan.ForHeader) {
		return nil, l.reader.Err
	}
	sizes := make([]int32, count)
	for r := range l.all {
		sizes[r.matrix]++
	}
	matrices, free := make([]sdp.Matrix, count), make(sdp.Matrix, l.length)
	for i, n := range sizes {
		matrices[i], free = free[:0:n], free[n:]
	}
	for r := range l.all {
		matrices[r.matrix] = append(matrices[r.matrix], r.entry())
	}
	for i, a := range matrices {
		if !slices.IsSortedFunc(a, byPosition) {
			slices.SortFunc(a, byPosition)
		}
		kept := a[:0]
		for k, e := range a {
			switch {
			case k+1 < len(a) && byPosition(e, a[k+1]) == 0:
				if e.Value != a[k+1].Value {
					return nil, l.conflict(i, e)
				}
			case e.Value != 0:
				kept = append(kept, e)
			}
		}
		matrices[i] = kept
	}
	return matrices, nil
}

func (r record) entry() sdp.Entry {
	return sdp.Entry{Block: int(r.block), Row: int(r.row), Col: int(r.col), Value: r.value}
}

func byPosition(a, b sdp.Entry) int {
	switch {
	case a.Block != b.Block:
		return cmp.Compare(a.Block, b.Block)
	case a.Row != b.Row:
		return cmp.Compare(a.Row, b.Row)
	}
	return cmp.Compare(a.Col, b.Col)
}

// conflict returns the error for a position that has two values. Other programs
// keep the first, keep the last or add them, so no reading is safe.
func (l *recordList) conflict(matrix int, at sdp.Entry) error {
	var first, second record
	for r := range l.all {
		if int(r.matrix) != matrix || byPosition(r.entry(), at) != 0 {
			continue
		}
		if first.line == 0 {
			first = r
		} else if r.value != first.value {
			second = r
			break
		}
	}
	return &ParseError{Line: int(second.line), err: scan.ErrRepeated, Cause: fmt.Sprintf("entry (%d,%d) of matrix %d, block %d has two values: %v here, and %v on line %d",
		at.Row+1, at.Col+1, matrix, at.Block+1, second.value, first.value, first.line)}
}
