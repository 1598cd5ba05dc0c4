package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A relaxation moves one row at a time past the best place that the others leave it. Without the
// overshoot that is the mixing method (Wang, Chang and Kolter, "The Mixing method: low-rank coordinate
// descent for semidefinite programming with diagonal constraints"). With it, a sweep gains more than
// a step of conjugate gradients, for one pass over one matrix and no inner product.
//
// The best ω depends on the slowest mode, which is not known. So sweep k has 2 − ω = order/(k + order),
// which damps every mode that it has reached as k^−order.
type relaxation struct {
	*run
	pattern dense.Sparse
	narrow  []float32 // its values
}

const (
	order = 5
	// The first iteration has so many sweeps, and each of the others adds a share to the total.
	firstSweeps             = 25
	leastGrowth, mostGrowth = 1.1, 1.6
	// singleFloor is the least deficit that single precision is trusted to reach.
	singleFloor = 1e-7
)

func (s *run) newRelaxation() *relaxation {
	x := &relaxation{run: s, pattern: s.coupling}
	if s.balance != nil { // each row gains a neighbour: row n, which holds the force
		x.pattern = dense.Sparse{Start: []int32{0}}
		for i, a := range s.vectors.Row(0) {
			from, to := s.coupling.Start[i], s.coupling.Start[i+1]
			x.pattern.Col = append(append(x.pattern.Col, s.coupling.Col[from:to]...), int32(s.r.Rows))
			x.pattern.Val = append(append(x.pattern.Val, s.coupling.Val[from:to]...), a)
			x.pattern.Start = append(x.pattern.Start, int32(len(x.pattern.Col)))
		}
	}
	x.narrow = make([]float32, len(x.pattern.Val))
	for t, v := range x.pattern.Val {
		x.narrow[t] = float32(v)
	}
	return x
}

// improve sweeps until the goal should be met, or it is time to look again.
func (x *relaxation) improve() {
	growth := min(max(math.Pow(x.shortfall(), 1.0/(order-1)), leastGrowth), mostGrowth)
	work, until := x.sweepWork(x.r.Cols), max(firstSweeps, int(growth*float64(x.sweeps)))
	x.spent += work * float64(until-x.sweeps)
	switch {
	case x.balance != nil:
		x.sweepBalanced(until)
	case max(x.deficit/mostGrowth, x.deficit/x.shortfall()) > singleFloor && x.refusals < 2:
		dense.InSingle(x.r.Data, func(r []float32) { sweep(x, x.narrow, r, until) })
	default:
		x.spent += work * float64(until-x.sweeps) / 2
		sweep(x, x.pattern.Val, x.r.Data, until)
	}
	x.normalize(x.r)
}

// next starts a sweep, and returns its ω.
func (x *relaxation) next() float64 {
	x.sweeps++
	return 2 - order/float64(x.sweeps+order)
}

// sweep goes on until so many sweeps are done in all. The rows of a class do not depend on each
// other, so the result is the same on any number of threads.
func sweep[T float32 | float64](x *relaxation, values, r []T, until int) {
	const apart = 32 // keeps the spills of two threads off one cache line
	width, perRow := x.r.Cols, x.sweepWork(x.r.Cols)/float64(x.r.Rows)
	spills := make([]T, x.e.Threads()*(width+apart))
	var omega T
	body := func(w *dense.Engine, _, lo, hi int) {
		dense.Relax(&x.pattern, values, lo, hi, omega, r, spills[w.Index()*(width+apart):][:width])
	}
	for x.sweeps < until && x.ctx.Err() == nil {
		omega = T(x.next())
		lo := 0
		for _, hi := range x.classes {
			if parts := x.parts(perRow * float64(hi-lo) / Share); parts > 1 {
				x.split(parts, lo, hi, body)
			} else {
				body(x.e, 0, lo, hi)
			}
			lo = hi
		}
	}
}

var Share, Gain = 4.0, 1.0

// sweepBalanced is sweep with a balance, which joins every row to every other. The force on a row
// leaves out its own part of v. After each sweep μ moves toward the force, no faster than the
// rows are damped.
func (x *relaxation) sweepBalanced(until int) {
	width := x.r.Cols
	r, spill := x.r.Data[:len(x.r.Data)+width], make([]float64, width)
	x.constrain(x.r)
	_, first := x.imbalance()
	force := r[len(x.r.Data):]
	copy(force, first)
	for x.sweeps < until && x.ctx.Err() == nil {
		omega := x.next()
		for i, a := range x.vectors.Row(0) {
			dense.Axpy(-x.t*a, x.r.Row(i), force)
			dense.Relax(&x.pattern, x.pattern.Val, i, i+1, omega, r, spill)
			dense.Axpy(x.t*a, x.r.Row(i), force)
		}
		floats.SubTo(spill, force, x.mu)
		dense.Axpy(Gain*(2-omega), spill, x.mu)
		dense.Axpy(Gain*(2-omega), spill, force)
	}
}
