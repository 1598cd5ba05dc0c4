package sdpa

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
)

// Write writes p in the sparse SDPA format, with every digit needed to read it
// back. If p is not valid, or has other blocks than PSD and nonnegative ones, it writes nothing.
func Write(w io.Writer, p *sdp.Problem) error {
	if err := p.Validate(); err != nil {
		return err
	}
	if err := rewrite.Refuse(p.Cone, "the SDPA format"); err != nil {
		return err
	}
	out := newWriter(w)
	sizes := make([]float64, len(p.Cone))
	for k, b := range p.Cone {
		sizes[k] = float64(b.Order)
		if b.Kind == cone.Nonnegative {
			sizes[k] *= -1
		}
	}
	out.vector([]float64{float64(len(p.A))})
	out.vector([]float64{float64(len(p.Cone))})
	out.vector(sizes)
	out.vector(p.B)
	for _, e := range p.C {
		e.Value *= -1
		out.entry(0, e)
	}
	for i, a := range p.A {
		for _, e := range a {
			out.entry(i+1, e)
		}
	}
	return out.flush()
}

// A writer writes lines of numbers, and keeps the first error for flush.
type writer struct {
	w    *bufio.Writer
	line []byte
	err  error
}

func newWriter(w io.Writer) *writer {
	out := &writer{w: bufio.NewWriterSize(w, 64<<10)}
	if w == nil {
		out.err = errors.New("the writer is nil")
	}
	return out
}

func (w *writer) vector(v []float64) {
	for i, x := range v {
		if i > 0 {
			w.line = append(w.line, ' ')
		}
		w.number(x)
	}
	w.endLine()
}

func (w *writer) endLine() {
	w.line = append(w.line, '\n')
	if w.err == nil {
		_, w.err = w.w.Write(w.line)
	}
	w.line = w.line[:0]
}

// number appends v to the line. Other readers want no exponent in an index.
func (w *writer) number(v float64) {
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		w.err = fmt.Errorf("cannot write %v: every number must be finite", v)
	case v == math.Trunc(v) && math.Abs(v) < 1e15:
		w.line = strconv.AppendInt(w.line, int64(v), 10)
	default:
		w.line = strconv.AppendFloat(w.line, v, 'g', -1, 64)
	}
}

// entry writes one of a symmetric matrix, in the upper triangle.
func (w *writer) entry(matrix int, e sdp.Entry) {
	e.Row, e.Col = min(e.Row, e.Col), max(e.Row, e.Col)
	w.nonzero(matrix, e)
}

func (w *writer) nonzero(matrix int, e sdp.Entry) {
	if e.Value != 0 {
		w.vector([]float64{float64(matrix), float64(e.Block + 1), float64(e.Row + 1), float64(e.Col + 1), e.Value})
	}
}

func (w *writer) element(matrix int, x *cone.Element) {
	for k, b := range x.Cone() {
		for i := range b.Order {
			row, first := x.Row(k, i)
			for j, v := range row[i-first:] {
				w.entry(matrix, sdp.Entry{Block: k, Row: i, Col: i + j, Value: v})
			}
		}
	}
}

func (w *writer) flush() error {
	if w.err != nil {
		return w.err
	}
	return w.w.Flush()
}
