package cbf

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Write writes p so that the file's objectives and statuses are those of the convention. The zero
// one gives min C•X subject to Aᵢ•X = bᵢ. A swapped one has the variables x = −y, and the rows
// C + Σ xᵢAᵢ. A Hermitian block is written as its real embedding, which has the same optimum.
//
// Each number has every digit needed to read it back. If p is not valid, nothing is written.
func Write(w io.Writer, p *sdp.Problem, c sdp.Convention) error {
	if err := p.Validate(); err != nil {
		return err
	}
	constant, _ := c.Objectives(0, 0)
	if w == nil || math.IsInf(constant, 0) {
		return errors.New("the writer is nil, or the constant is too large for a float64")
	}
	out := &writer{Writer: bufio.NewWriter(w), p: p, swapped: c.Swapped}
	sense, sign := "MIN", 1.0
	if c.Maximizes() {
		sense, sign = "MAX", -1
	}
	fmt.Fprintf(out, "VER\n3\n\nOBJSENSE\n%s\n", sense)
	objective, constraints := []sdp.Matrix{p.C}, p.A
	if c.Swapped {
		out.sequence("VAR", free)
		out.cones("PSDCON", "CON")
		out.vector("OBJACOORD", sign)
		out.constant(constant)
		out.matrices("ACOORD", constraints, true, 1)
		out.matrices("BCOORD", objective, true, 1)
		out.matrices("HCOORD", constraints, false, 1)
		out.matrices("DCOORD", objective, false, 1)
	} else {
		out.cones("PSDVAR", "VAR")
		out.sequence("CON", zero)
		out.matrices("OBJFCOORD", objective, false, sign)
		out.matrices("OBJACOORD", objective, true, sign)
		out.constant(constant)
		out.matrices("FCOORD", constraints, false, 1)
		out.matrices("ACOORD", constraints, true, 1)
		out.vector("BCOORD", -1)
	}
	return out.Flush()
}

// A writer writes the sections of a file. Its first error waits for Flush.
type writer struct {
	*bufio.Writer
	p       *sdp.Problem
	swapped bool
	index   []int // of each block: its first scalar, or its number among the matrices
}

// sequence declares a scalar for each equation.
func (w *writer) sequence(keyword string, d domain) {
	if m := len(w.p.A); m > 0 {
		fmt.Fprintf(w, "\n%s\n%d 1\n%s %d\n", keyword, m, domainNames[d], m)
	} else if keyword == "VAR" { // a file needs a variable
		fmt.Fprintf(w, "\nVAR\n1 1\n%s 1\n", domainNames[zero])
	}
}

// cones declares the blocks.
func (w *writer) cones(matrixKeyword, scalarKeyword string) {
	var matrices, vectors []byte
	var count, scalars int
	for _, b := range w.p.Cone {
		if !b.Kind.IsVector() {
			w.index, matrices = append(w.index, count), fmt.Appendln(matrices, b.Order)
			count++
			continue
		}
		d := free
		for kinds[d] != b.Kind {
			d++
		}
		if w.swapped {
			d = d.dual()
		}
		w.index, vectors = append(w.index, scalars), fmt.Appendln(vectors, domainNames[d], b.Order)
		scalars += b.Order
	}
	if count > 0 {
		fmt.Fprintf(w, "\n%s\n%d\n%s", matrixKeyword, count, matrices)
	}
	if scalars > 0 {
		fmt.Fprintf(w, "\n%s\n%d %d\n%s", scalarKeyword, scalars, len(w.p.Cone)-count, vectors)
	}
}

func (w *writer) constant(v float64) {
	if v != 0 {
		fmt.Fprintf(w, "\nOBJBCOORD\n%v\n", v)
	}
}

// section writes the nonzeros that lines gives, after their count.
func (w *writer) section(keyword string, lines func(put func(v float64, indices []int))) {
	count := 0
	lines(func(v float64, _ []int) {
		if v != 0 {
			count++
		}
	})
	if count == 0 {
		return
	}
	fmt.Fprintf(w, "\n%s\n%d\n", keyword, count)
	lines(func(v float64, indices []int) {
		if v != 0 {
			line := w.AvailableBuffer()
			for _, i := range indices {
				line = append(strconv.AppendInt(line, int64(i), 10), ' ')
			}
			_, _ = w.Write(append(strconv.AppendFloat(line, v, 'g', -1, 64), '\n'))
		}
	})
}

// vector writes a multiple of b.
func (w *writer) vector(keyword string, factor float64) {
	w.section(keyword, func(put func(float64, []int)) {
		for i, v := range w.p.B {
			put(factor*v, []int{i})
		}
	})
}

// matrices writes a multiple of the entries that the list has in vectors, or of those in matrices.
func (w *writer) matrices(keyword string, list []sdp.Matrix, vectors bool, factor float64) {
	numbered := len(coordinates[keyword]) == 2
	var indices []int
	w.section(keyword, func(put func(float64, []int)) {
		entry := func(i, k, row, col int, v float64) {
			if indices = append(indices[:0], w.index[k]); vectors {
				indices[0] += row
			}
			if numbered && w.swapped {
				indices = append(indices, i)
			} else if numbered {
				indices = append(indices, indices[0])
				indices[0] = i
			}
			if !vectors {
				indices = append(indices, max(row, col), min(row, col))
			}
			put(v, indices)
		}
		for i, a := range list {
			for _, e := range a {
				kind, v := w.p.Cone[e.Block].Kind, factor*e.Value
				if kind.IsVector() != vectors {
					continue
				}
				if kind == cone.Hermitian {
					if !w.swapped {
						v /= 2 // the embedding doubles an inner product
					}
					row, col, sign := cone.Twin(e.Row, e.Col)
					entry(i, e.Block, row, col, sign*v)
				}
				entry(i, e.Block, e.Row, e.Col, v)
			}
		}
	})
}
