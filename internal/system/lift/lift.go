// Package lift carries a map or a scaling set, which sees one pair of symmetric
// matrices at a time, to a product cone. It also makes the calls of a plug-in: what
// comes back is checked, and a [Fault] names the method that broke its contract.
package lift

import (
	"iter"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A Cell is what a plug-in sees at a time: a block of matrices, one entry of a
// nonnegative block, or the two eigenvalues of a second-order cone.
type Cell struct{ Block, Entry, Order int }

// Of views the cell's part of x. The cell is not a second-order cone.
func (c Cell) Of(x *cone.Element) dense.Matrix {
	return dense.Square(c.Order, x.Raw(c.Block)[c.Entry:])
}

// Pair returns the cell's part of an interior pair, as a plug-in sees it.
func (c Cell) Pair(x, s *cone.Element) (cellX, cellS *mat.SymDense) {
	u, v := c.Matrices(x, s)
	return u.Sym(), v.Sym()
}

// Matrices is Pair for the project's own arithmetic.
func (c Cell) Matrices(x, s *cone.Element) (cellX, cellS dense.Matrix) {
	spin, ok := SpinOf(x.Cone()[c.Block].Kind)
	if !ok {
		return c.Of(x), c.Of(s)
	}
	var f Frame
	f.Set(spin, x.Raw(c.Block), s.Raw(c.Block))
	v := dense.Square(2, []float64{f.Lambda[0], 0, 0, f.Lambda[1]})
	return v, v
}

// Shape returns how many cells b has, and their order.
func Shape(b cone.Block) (count, order int) {
	switch b.Kind {
	case cone.Nonnegative, cone.Free:
		return b.Degree(), 1
	case cone.SecondOrder, cone.Rotated:
		return 1, 2
	}
	return 1, b.Order
}

// Cells returns the cells of c in turn.
func Cells(c cone.Cone) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		for k, b := range c {
			count, order := Shape(b)
			for entry := range count {
				if !yield(Cell{k, entry, order}) {
					return
				}
			}
		}
	}
}
