// Package lift carries a map or a scaling set, which sees one pair of symmetric
// matrices at a time, to a product cone.
package lift

import (
	"errors"
	"fmt"
	"iter"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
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

// Phi returns Φ(X,S), with the order checked.
func Phi(m centralmap.CentralMap, x, s mat.Symmetric) (*mat.SymDense, error) {
	phi, err := m.Phi(x, s)
	if err == nil && (phi == nil || phi.SymmetricDim() != x.SymmetricDim()) {
		err = fmt.Errorf("Phi returned no matrix of order %d", x.SymmetricDim())
	}
	return phi, err
}

// Differentiate returns Φ, Φₓ and Φₛ at (X,S), with their orders checked.
func Differentiate(m centralmap.CentralMap, x, s mat.Symmetric) (phi *mat.SymDense, phiX, phiS cone.Operator, err error) {
	if phi, err = Phi(m, x, s); err == nil {
		phiX, err = m.PhiX(x, s)
	}
	if err == nil {
		phiS, err = m.PhiS(x, s)
	}
	if n := x.SymmetricDim(); err == nil && (phiX == nil || phiS == nil || phiX.Order() != n || phiS.Order() != n) {
		err = errors.New("PhiX or PhiS returned no operator of the order of the pair")
	}
	return phi, phiX, phiS, err
}
