package judge

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/sdp"
)

const (
	// A run diverges if X and S both grow by the factor growing, to beyond the size
	// far, while its error falls by the factor span.
	span    = 1e4
	growing = 5
	far     = 30
)

// A Trend follows the sizes of the iterates of a run on an equilibrated problem.
//
// Where a problem has a solution, the iterates settle as the errors fall, or those of
// one side drift along its unbounded optimal set. If both sides keep growing, the run
// is following the solutions of ever smaller perturbations to infinity, and the value
// that they approach need be neither side's optimum.
type Trend struct{ sizes []size }

type size struct{ err, x, s float64 }

func sizeOf(err float64, point sdp.Point) size {
	return size{err, floats.Sum(diagonal(point.X)), floats.Sum(diagonal(point.S))}
}

// Record notes an iterate.
func (t *Trend) Record(p sdp.Progress) {
	if p.Point.X != nil && p.Point.S != nil {
		t.sizes = append(t.sizes, sizeOf(p.Errors.Max(), p.Point))
	}
}

// Apply adds to the verdict on a point of the run what the trend says about it.
func (t *Trend) Apply(v *Verdict, point sdp.Point, tolerance float64) {
	if len(t.sizes) == 0 {
		return
	}
	now := sizeOf(v.Errors.Max(), point)
	// The first iterate that was within span of this one, but not one still far out.
	i := slices.IndexFunc(t.sizes, func(s size) bool { return s.err <= min(span*max(now.err, tolerance), 1e-2) })
	if i < 0 {
		return
	}
	then := t.sizes[i]
	if growth := min(now.x/then.x/growing, now.s/then.s/growing, now.x/far, now.s/far); growth > 1 {
		v.Runaway = true
		v.raise(math.Nextafter(tolerance, 1), "")
		v.Reason = fmt.Sprintf("both matrices kept growing as the errors fell (by factors of %.0e and %.0e), "+
			"so the problem seems ill-posed: weakly infeasible, or with a duality gap", now.x/then.x, now.s/then.s)
	}
}
