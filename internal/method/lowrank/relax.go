package lowrank

import (
	"math"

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
	sweeps  int
	pattern dense.Sparse
	narrow  []float32 // its values
	double  bool      // whether single precision is over
}

const (
	order = 5
	// The first iteration has so many sweeps, and each of the others adds a share to the total.
	firstSweeps             = 25
	leastGrowth, mostGrowth = 1.1, 1.6
	// Single precision reaches a deficit of singleFloor as a rule, and of singleSure always.
	singleFloor, singleSure = 1e-8, 1e-5
)

func (s *run) newRelaxation() *relaxation {
	x := &relaxation{run: s, pattern: s.coupling}
	if s.balance != nil {
		x.pattern = s.withForce()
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
	double := x.needsDouble()
	x.spent += work * float64(until-x.sweeps)
	switch {
	case x.balance != nil:
		x.sweepBalanced(until)
	case !double:
		dense.InSingle(x.r.Data, func(r []float32) { sweep(x, x.narrow, r, until) })
	default:
		x.spent += work * float64(until-x.sweeps) / 2
		sweep(x, x.pattern.Val, x.r.Data, until)
	}
	x.normalize(x.r)
}

// exhausted reports whether the sweeps are long overdue and gain little. That happens without strict
// complementarity, where a few rows have a soft mode to themselves, which overshooting does not speed.
func (x *relaxation) exhausted() bool {
	if x.balance != nil {
		return x.sweeps >= balancedSweeps
	}
	return float64(x.sweeps) > 4*x.expectedSweeps(x.Tolerance) && x.spent > 1.5*x.halved.spent
}

// needsDouble reports whether single precision has done what it can: the deficit is about to pass
// its floor, or has stalled near it.
func (x *relaxation) needsDouble() bool {
	const leap = 10 // the most that an iteration gains, as a rule
	stalled := x.deficit < singleSure && x.spent > 3*x.halved.spent
	x.double = x.double || stalled || x.deficit/min(leap, x.shortfall()) < singleFloor
	return x.double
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
			if parts := x.parts(perRow * float64(hi-lo)); parts > 1 {
				x.split(parts, lo, hi, body)
			} else {
				body(x.e, 0, lo, hi)
			}
			lo = hi
		}
	}
}
