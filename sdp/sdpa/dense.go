package sdpa

import (
	"fmt"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/problem/scan"
	"github.com/conepath/conepath/sdp"
)

// A denseReader reads the matrices of a dense file: every row of every block of
// F₀ to Fₘ, where a diagonal block is a single row.
type denseReader struct {
	s         *scanner
	rowByLine bool      // each row must be one whole line
	unread    []float64 // of the current line
	block     []float64 // the rows so far
	records   recordList
}

func readDense(s *scanner, h header, rowByLine bool) ([]sdp.Matrix, error) {
	d := denseReader{s: s, rowByLine: rowByLine, records: recordList{reader: &s.lines}}
	for matrix := range h.m + 1 {
		for k, b := range h.cone {
			if err := d.readBlock(matrix, k, b); err != nil {
				return nil, err
			}
		}
	}
	if len(d.unread) > 0 || s.next() {
		cause := fmt.Sprintf("the dense matrices 0 to %d are complete, but the file goes on", h.m)
		if s.comma {
			cause += ": " + commaAdvice
		}
		return nil, s.fail(cause)
	}
	if s.lines.Err != nil {
		return nil, s.lines.Err
	}
	return d.records.matrices(h.m + 1)
}

func (d *denseReader) readBlock(matrix, k int, b cone.Block) error {
	n, rows := b.Order, b.Order
	if b.Kind == cone.Nonnegative {
		rows = 1
	}
	d.block = d.block[:0]
	for i := range rows {
		for j := range n {
			if len(d.unread) == 0 {
				if err := d.nextLine(matrix, k, n); err != nil {
					return err
				}
			}
			v := d.unread[0]
			if d.unread = d.unread[1:]; !scan.Push(&d.s.lines.Room, scan.ForEntries, &d.block, v) {
				return d.s.lines.Err
			}
			r := record{matrix: int32(matrix), block: int32(k), row: int32(i), col: int32(j), line: int32(d.s.lines.Number), value: v}
			if b.Kind == cone.Nonnegative {
				r.row = r.col
			}
			if j < i && !mirrors(v, d.block[j*n+i]) {
				return d.s.fail(fmt.Sprintf("block %d of dense matrix %d is not symmetric: entry (%d,%d) is %v, and entry (%d,%d) is %v",
					k+1, matrix, i+1, j+1, v, j+1, i+1, d.block[j*n+i]))
			}
			if j >= i {
				d.s.keep(len(d.s.numbers)-len(d.unread)-1, r)
			}
			if j < i || v == 0 {
				continue
			}
			if err := d.records.add(r); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *denseReader) nextLine(matrix, k, n int) error {
	s := d.s
	switch {
	case !s.next():
		return s.failEnd(fmt.Sprintf("block %d of dense matrix %d is complete", k+1, matrix))
	case s.hasText() || s.overflowed():
		return s.failText(fmt.Sprintf("a number of dense matrix %d", matrix))
	case d.rowByLine && len(s.numbers) != n:
		return s.fail(fmt.Sprintf("a row of block %d has %s", k+1, counted(n, "number")))
	}
	d.unread = s.numbers
	return nil
}

// mirrors reports whether a and b differ by no more than the rounding of the
// program that computed them one at a time.
func mirrors(a, b float64) bool {
	const rounding = 1e-12
	return math.Abs(a-b) <= rounding*math.Abs(a)
}
