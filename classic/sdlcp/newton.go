package sdlcp

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/lu"
	"github.com/conepath/conepath/theory"
)

// A system solves for the Newton direction toward Φ = νI. With X̃ = TXTᵀ and
// S̃ = T⁻ᵀST⁻¹ the scaled pair, it is
//
//	P(ΔX) + Q(ΔS) = q − P(X) − Q(S)
//	Φₓ ΔX̃ + Φₛ ΔS̃ = νI − Φ.
//
// The second line gives ΔX̃ = h − E(ΔS̃), which leaves a square system in ΔS̃.
// Unlike an SDP's Schur matrix it is not symmetric, and it is as large as X has
// entries. Scaled unknowns keep the residual of its solution at rounding level
// however near the boundary the pair is.
type system struct {
	*Problem
	engine  *dense.Engine
	matrix  dense.Matrix
	scratch []scratch // one for each thread
}

type scratch struct{ square, product, row []float64 }

func newSystem(e *dense.Engine, p *Problem) *system {
	order := 0
	for _, c := range p.cells {
		order = max(order, c.Order)
	}
	sys := &system{Problem: p, engine: e, matrix: dense.New(p.dim, p.dim)}
	for range e.Threads() {
		size := order * order
		sys.scratch = append(sys.scratch, scratch{make([]float64, size), make([]float64, size), make([]float64, size)})
	}
	return sys
}

// solve returns the direction of f at z.
func (sys *system) solve(f theory.Framework, z Pair, nu float64) (Pair, error) {
	e := sys.engine
	cells := make([]linearCell, len(sys.cells))
	for k, c := range sys.cells {
		var err error
		if cells[k], err = linearize(e, f, c, z, nu); err != nil {
			return Pair{}, fmt.Errorf("block %d: %w", c.Block, err)
		}
	}
	ds := sys.residual(e, z)
	e.For(sys.dim, func(w *dense.Engine, i int) {
		if w.Err() == nil {
			ds[i] = sys.formRow(w, cells, i, ds[i])
		}
	})
	factors := lu.Factor(e, sys.matrix)
	if err := e.Err(); err != nil {
		return Pair{}, err
	}
	factors.Solve(e, ds)

	dx := make([]float64, sys.dim)
	for _, c := range cells {
		copy(c.part(dx), c.h)
		c.e.subtract(e, dense.Plain, c.part(dx), c.part(ds))
		sys.scratch[0].congruence(e, dense.Plain, c.inverse, c.part(dx), c.part(dx))
		sys.scratch[0].congruence(e, dense.Transposed, c.t, c.part(ds), c.part(ds))
	}
	if size := norm(dx) + norm(ds); !dense.Finite(size) {
		return Pair{}, errors.New("the Newton direction is not finite")
	}
	return Pair{sys.element(dx), sys.element(ds)}, e.Err()
}

// formRow writes Pᵢ•ΔX + Qᵢ•ΔS = r in terms of ΔS̃ as row i of the matrix, at unit
// size for the sake of pivoting, and returns its right-hand side.
func (sys *system) formRow(e *dense.Engine, cells []linearCell, i int, r float64) float64 {
	row, work := sys.matrix.Row(i), sys.scratch[e.Index()]
	for _, c := range cells {
		p := work.row[:len(c.h)]
		work.congruence(e, dense.Plain, c.t, c.part(row), c.part(sys.q.Row(i)))
		work.congruence(e, dense.Transposed, c.inverse, p, c.part(sys.p.Row(i)))
		c.e.subtract(e, dense.Transposed, c.part(row), p)
		r -= dense.Dot(p, c.h)
	}
	size := cmp.Or(floats.Norm(row, 1), 1)
	dense.Scale(1/size, row)
	return r / size
}

// congruence sets dst, which may be v, to the coordinates of op(T)·V·op(T)ᵀ.
func (s scratch) congruence(e *dense.Engine, op dense.Op, t dense.Matrix, dst, v []float64) {
	if t.Rows == 1 {
		dst[0] = t.Data[0] * v[0] * t.Data[0]
		return
	}
	square, product := dense.Square(t.Rows, s.square), dense.Square(t.Rows, s.product)
	square.Unpack(v)
	e.Gemm(op, dense.Plain, 1, t, square, 0, product)
	e.Gemm(dense.Plain, !op, 1, product, t, 0, square)
	pack(dst, square)
}
