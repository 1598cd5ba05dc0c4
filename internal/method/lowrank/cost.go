package lowrank

import "math"

// Cost estimates the work of a run, in floating-point operations at the rate of a dense product,
// and the least memory that it needs. The work errs upward, about threefold, since a run is
// only worth trying where it should end well within its rival's time.
func (f *Form) Cost(tolerance float64) (work, bytes float64) {
	const caution = 3
	width := f.firstWidth()
	sweeps := f.expectedSweeps(tolerance)
	if f.relaxes() {
		work = sweeps * f.sweepWork(width)
	} else {
		crowding := float64(len(f.others)) / float64(len(f.home)) // makes the Hessian ill conditioned
		work = (800 + sweeps) * (1 + crowding/2 + crowding*crowding/10) * f.productWork(width)
	}
	return caution * work, f.bytes(width * copies(!f.relaxes() || f.balance != nil))
}

// expectedSweeps knows that news crosses the graph an edge a sweep, so that a grid takes far more than an expander.
func (f *Form) expectedSweeps(tolerance float64) float64 {
	return min(100+12*float64(f.depth), 3000) * math.Pow(1e-7/tolerance, 1.0/order)
}

// Sure reports whether the spheres are all, or all but a balance. Such a problem is feasible as a rule,
// and the method seldom fails on it.
func (f *Form) Sure() bool { return len(f.others) == 0 }

// Low reports whether the other constraints are few enough to leave the rank far below the order.
func (f *Form) Low() bool { return 4*math.Sqrt(2*float64(len(f.others))) <= float64(len(f.home)) }

// sweepWork is the work of one sweep in single precision, and productWork that of a step of
// conjugate gradients. Both are fitted to timings.
func (f *Form) sweepWork(width int) float64 {
	n, w := float64(len(f.home)), float64(width)
	return n*(450+12*w+float64(f.vectors.Rows)*(3000+50*w)) + float64(len(f.coupling.Col))*(30+3*w)
}

func (f *Form) productWork(width int) float64 {
	n, w := float64(len(f.home)), float64(width)
	return n*(3000+w*(200+50*float64(f.vectors.Rows))) + float64(len(f.coupling.Col))*(40+8*w) + float64(len(f.links.Col))*(700+35*w)
}

// bytes returns the memory of a run that holds so many columns, with its answer and what the judge needs for that.
func (f *Form) bytes(columns int) float64 {
	return float64(f.places())*(600+8*float64(columns)) + 100*float64(len(f.coupling.Col)+len(f.links.Col))
}

// copies returns how many matrices of the size of R a run holds, with trust regions or without.
func copies(newton bool) int {
	if newton {
		return 2 + newtonCopies // R, and the best so far
	}
	return 1
}
