package cluster

import (
	"context"
	"math"

	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
)

// A share is one rank's part of M, or of its factor. All ranks call each of its methods together.
//
// With free variables the matrix is [[M + GGᵀ, G], [Gᵀ, 0]], where G has their columns, each times the
// root of a weight. Its factor is LDLᵀ, with D = −I in the corner. That starts on a new tile, so rows
// of the identity fill the gap.
type share struct {
	*member
	cyclic.Matrix
	strips *schur.Strips
	cuts   []int // see [deal]
	corner int   // the first row of Gᵀ

	room, out []float64 // for a strip or the tiles that come in, and for those that go out
	diagonal  []float64 // of M, and then of L
	free      []freeColumn
	x, local  []float64 // a right-hand side, and the part that this rank solves for
}

type freeColumn struct {
	ranks  []int32
	values []float64
	root   float64
}

func newShare(m *member, strips *schur.Strips, cuts []int) *share {
	rank, ranks := m.Place()
	order, free, width := strips.Order(), strips.Free(), widest(cuts)
	tile, corner := cyclic.Tile(order+free, ranks), order
	if free > 0 {
		corner = (order + tile - 1) / tile * tile
	}
	a := cyclic.New(corner+free, tile, rank, ranks)
	room := order * (width + 1)
	for round := cuts; len(round) > 1; round = round[ranks:] {
		part := a.Part(round[0], order, round[0], round[ranks])
		room = max(room, part.Rows*part.Cols)
	}
	return &share{
		member: m, Matrix: a, strips: strips, cuts: cuts, corner: corner, free: make([]freeColumn, free),
		room: make([]float64, room), out: make([]float64, order*width),
		diagonal: make([]float64, a.Order), x: make([]float64, a.Order), local: make([]float64, a.Local.Cols+1),
	}
}

// factor forms and factors the matrix. It fails with a [dense.PivotError], or with [context.Canceled]
// if any rank wants to stop.
func (a *share) factor(e *dense.Engine, operators []schur.Operator, shift, balance float64) error {
	a.strips.Begin(operators, shift)
	if !a.assemble(e) {
		return context.Canceled
	}
	defer a.times.spend(Factorization)()
	if len(a.free) > 0 {
		a.addBorder(balance)
	}
	// Going a tile at a time, as pdpotrf itself does, lets a run stop within a factorisation.
	clear(a.diagonal)
	for lo := 0; lo < a.Order; lo += a.Rows.Tile {
		if lo == a.corner {
			a.turnCorner(shift)
		}
		hi := min(lo+a.Rows.Tile, a.Order)
		failed := !a.Cholesky(a.Matrix, lo, hi)
		for i := lo; i < hi; i++ {
			if pivot := a.Entry(i, i); pivot != nil {
				a.diagonal[i], failed = *pivot, failed || !dense.Finite(*pivot) // some BLAS pass a NaN
			}
		}
		switch halted, failed := a.agree(failed); {
		case halted:
			return context.Canceled
		case failed:
			return &dense.PivotError{Index: lo, Value: math.NaN()}
		case hi < a.Order:
			a.Eliminate(a.Matrix, lo, hi)
		}
	}
	a.Sum(a.diagonal)
	return nil
}

// set changes an entry, on the rank that has it.
func (a *share) set(i, j int, v float64) {
	if entry := a.Entry(i, j); entry != nil {
		*entry = v
	}
}

// addBorder writes all that lies below M, and adds GGᵀ to M.
func (a *share) addBorder(balance float64) {
	a.Sum(a.diagonal)
	clear(a.Part(a.strips.Order(), a.Order, 0, a.Order).Data)
	for i := a.strips.Order(); i < a.corner; i++ {
		a.set(i, i, 1)
	}
	for j := range a.free {
		f := &a.free[j]
		f.ranks, f.values, f.root = a.strips.FreeColumn(j, a.diagonal, balance)
		for t, r := range f.ranks {
			a.set(a.corner+j, int(r), f.root*f.values[t])
		}
		if len(f.ranks) == 0 {
			a.set(a.corner+j, a.corner+j, -schur.FreeFloor)
		}
	}
	a.AddGram(a.Matrix, a.corner)
}

// turnCorner changes the sign of what elimination has left in the corner, and shifts it.
func (a *share) turnCorner(shift float64) {
	part := a.Part(a.corner, a.Order, a.corner, a.Order)
	for i := range part.Rows {
		dense.Scale(-1, part.Row(i))
	}
	for i := a.corner; i < a.Order; i++ {
		if entry := a.Entry(i, i); entry != nil {
			*entry *= 1 + shift
		}
	}
}

// solve overwrites b, which all ranks have, with the solution.
func (a *share) solve(b []float64) {
	defer a.times.spend(Solves)()
	x, order := a.x, a.strips.Order()
	clear(x[copy(x, b[:order]):])
	for j, f := range a.free {
		x[a.corner+j] = f.root * b[order+j]
		for t, r := range f.ranks {
			x[r] += f.root * f.values[t] * x[a.corner+j]
		}
	}
	for lo, hi := range a.Cols.Runs(0, a.Order) {
		copy(a.local[a.Cols.Before(lo):], x[lo:hi])
	}
	a.SolveLower(dense.Plain, a.Matrix, a.local)
	dense.Scale(-1, a.local[a.Cols.Before(a.corner):])
	a.SolveLower(dense.Transposed, a.Matrix, a.local)
	clear(x)
	if a.Rows.Place == 0 {
		for lo, hi := range a.Cols.Runs(0, a.Order) {
			copy(x[lo:hi], a.local[a.Cols.Before(lo):])
		}
	}
	a.Sum(x)
	copy(b, x[:order])
	for j, f := range a.free {
		b[order+j] = f.root * x[a.corner+j]
	}
}
