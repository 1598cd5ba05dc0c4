// Package lift carries a map or a scaling set, which sees one pair of symmetric
// matrices at a time, to a product cone. It also makes the calls of a plug-in: what
// comes back is checked, and a [Fault] names the method that broke its contract.
package lift

import (
	"iter"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A Cell is what a plug-in sees at a time: a PSD block, or one entry of a
// nonnegative block.
type Cell struct{ Block, Entry, Order int }

// Of views the cell's part of x.
func (c Cell) Of(x *cone.Element) dense.Matrix {
	return dense.Square(c.Order, x.Raw(c.Block)[c.Entry:])
}

// Shape returns how many cells b has, and their order.
func Shape(b cone.Block) (count, order int) {
	if b.Kind == cone.PSD {
		return 1, b.Order
	}
	return b.Order, 1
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
