package judge

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

const (
	// leeway is how far the finer measures of a point may exceed the tolerance.
	// They are there to catch what the DIMACS errors miss by orders of magnitude.
	leeway = 100
	// runaway bounds the norm of a point times its residual. [x 1; 1 0] is within
	// δ of the cone once x = 1/δ, so an ill-posed problem keeps this near 1 or
	// above, while a problem with a solution takes it to zero.
	runaway = 0.03
	// large is the least norm at which a point can count as running away.
	large = 1e3
)

// An assessor measures the points of one equilibrated problem.
type assessor struct {
	p         *sdp.Problem
	tolerance float64
	tester    definite.Tester
	// The largest entries of b and C, and the sums of their entries' sizes.
	maxB, maxC, sumB, sumC float64
	slack                  *cone.Element // workspace, which few problems need
}

// newAssessor returns the assessor of p, whose typical entries are of size 1.
func newAssessor(e *dense.Engine, p *sdp.Problem, tolerance float64) *assessor {
	a := &assessor{p: p, tolerance: tolerance, tester: definite.Tester{Engine: e}}
	for _, b := range p.B {
		a.maxB, a.sumB = max(a.maxB, math.Abs(b)), a.sumB+math.Abs(b)
	}
	for _, c := range p.C {
		a.maxC, a.sumC = max(a.maxC, math.Abs(c.Value)), a.sumC+math.Abs(c.Value)
	}
	return a
}

func (v *Verdict) raise(doubt float64, reason string) {
	if doubt > v.Doubt || math.IsNaN(doubt) {
		v.Doubt, v.Reason = doubt, reason
	}
}

// assess judges a point whose X and S lie in the cone.
func (a *assessor) assess(point sdp.Point) Verdict {
	v := Verdict{Errors: a.p.InteriorErrors(point)}
	v.raise(v.Errors.Max(), fmt.Sprintf("its largest error is %.1e once the data are equilibrated", v.Errors.Max()))
	primal, dual := a.p.Objectives(point)

	// p − d = X•S + yᵀr − X•R, so a small gap leaves the last two free to cancel.
	var shift, worstRow, residual float64
	normX, normS, normY := size(point.X), size(point.S), largest(point.Y)
	for i, constraint := range a.p.A {
		r := constraint.Dot(point.X) - a.p.B[i]
		shift, residual = shift+point.Y[i]*r, max(residual, math.Abs(r))
		if a.maxB > leeway || normX > large {
			terms := ray.Terms(constraint, point.X)
			residual = max(residual, dense.Roundoff*terms)
			worstRow = max(worstRow, math.Abs(r)/(1+math.Abs(a.p.B[i])+terms))
		}
	}
	if a.maxC > leeway {
		worstRow = max(worstRow, a.worstSlackRow(point))
	}
	shift = math.Abs(shift) / (1 + math.Abs(primal) + math.Abs(dual))
	v.raise(worstRow/leeway, fmt.Sprintf("one huge number in the data hides a residual of %.1e in another row", worstRow))
	v.raise(shift/leeway, fmt.Sprintf("its residuals, though small, are worth %.1e of the objective, as on an ill-posed problem with a duality gap", shift))

	// An objective that is large in earnest sets the unit for the point.
	// No residual is taken to be less than its rounding, which can make it zero.
	unitX, unitY := unit(a.maxB, primal, a.sumC), unit(a.maxC, dual, a.sumB)
	growthOfY := func(residual float64) float64 {
		return growthOf(normY/unitY, max(residual, dense.Roundoff*normY)/unitY)
	}
	growth := growthOf(normX/unitX, residual/unitX)
	if growthOfY(v.Errors[2]*(1+a.maxC)) > max(1, growth) {
		// A y whose true slack lies in the cone is feasible, however large it is.
		if g := growthOfY(a.slackResidual(point)); g > 1 && !a.feasible(point) {
			growth = max(growth, g)
		}
	}
	// Nobody could confirm a cone's error that is below the rounding of λmin.
	if growth = max(growth, min(a.noise(normX/max(1, unitX), normS/max(1, unitY)), max(normX, normS)/large)); growth > 1 {
		v.Runaway = true
		v.raise(a.tolerance*growth, "")
		v.Reason = fmt.Sprintf("the errors fall only as the point grows without bound (to %.0e times the data), "+
			"so the problem seems ill-posed: weakly infeasible, with a duality gap, or with an optimum that is not attained",
			max(normX, normS, normY))
	}
	return v
}

// feasible reports whether C − Aᵀy lies in the cone, by more than rounding.
func (a *assessor) feasible(point sdp.Point) bool {
	a.slackResidual(point)
	definite.ScaleSigned(a.slack, 1-8*rounding)
	return definite.Stray(a.slack) == 0 && a.tester.Holds(a.slack)
}

// noisy reports whether X or S is so large that rounding alone could put an eigenvalue
// outside the tolerance.
func noisy(p *sdp.Problem, point sdp.Point, tolerance float64) bool {
	a := newAssessor(nil, p, tolerance)
	return a.noise(size(point.X), size(point.S)) > 1
}

// noise returns the rounding error of λmin for these norms, in units of the tolerance.
func (a *assessor) noise(normX, normS float64) float64 {
	return dense.Roundoff * max(normX/(1+a.maxB), normS/(1+a.maxC)) / a.tolerance
}

// unit returns the natural size of a point: 1, or that of its right-hand sides if they
// are all less, or what it takes to reach objective with costs of the given total size.
func unit(sides, objective, costs float64) float64 {
	size := cmp.Or(min(1, sides), 1)
	if costs == 0 {
		return size
	}
	return max(size, math.Abs(objective)/costs)
}

// growthOf exceeds 1 if a point of this norm and residual is running away.
func growthOf(norm, residual float64) float64 {
	return min(norm/large, norm*residual/runaway)
}

// slackResidual sets a.slack = C − Aᵀy, and returns the largest entry of the
// residual, which is its difference from S.
func (a *assessor) slackResidual(point sdp.Point) float64 {
	if a.slack == nil {
		a.slack = a.p.Cone.Zero()
	}
	for k := range a.p.Cone {
		clear(a.slack.Raw(k))
	}
	a.p.C.AddTo(a.slack, 1)
	for i, constraint := range a.p.A {
		constraint.AddTo(a.slack, -point.Y[i])
	}
	residual := 0.0
	for k := range a.p.Cone {
		s := point.S.Raw(k)
		for i, v := range a.slack.Raw(k) {
			if r := math.Abs(v - s[i]); r > residual {
				residual = r
			}
		}
	}
	return residual
}

// worstSlackRow returns the largest entry of Aᵀy + S − C, after a congruence that
// brings each row of S and C down to size 1.
func (a *assessor) worstSlackRow(point sdp.Point) float64 {
	a.slackResidual(point)
	all := ray.Diagonal(point.S)
	weights := make([][]float64, len(a.p.Cone))
	for k, b := range a.p.Cone {
		weights[k], all = all[:b.Order], all[b.Order:]
	}
	for _, c := range a.p.C {
		w := weights[c.Block]
		w[c.Row], w[c.Col] = max(w[c.Row], math.Abs(c.Value)), max(w[c.Col], math.Abs(c.Value))
	}
	worst := 0.0
	for k, w := range weights {
		for i := range w {
			w[i] = 1 / math.Sqrt(1+w[i])
		}
		for i := range w {
			row, first := a.slack.Row(k, i)
			for j, v := range row {
				worst = max(worst, w[i]*w[first+j]*math.Abs(v-point.S.At(k, i, first+j)))
			}
		}
	}
	return worst
}

// rounding bounds the error of a computed sum, relative to its terms.
const rounding = 0x1p-50

func largest(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }

// size returns the largest entry of an element of the cone.
func size(x *cone.Element) float64 { return largest(ray.Diagonal(x)) }

// LargestEntry returns the size of the largest entry of a.
func LargestEntry(a sdp.Matrix) (size float64) {
	for _, e := range a {
		size = max(size, math.Abs(e.Value))
	}
	return size
}
