package solve

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// finalEvidence is [referee.evidence] for the last point of a run. Near the optimum even a
// tiny residual can be more than the small eigenvalues have room for, unless it is removed in
// the metric of the cone. So a good point that lacks evidence gets one more Newton system.
func (r *referee) finalEvidence(e *dense.Engine, a judge.Answer, good bool) sdp.Evidence {
	w := r.witness()
	// A side whose bound would not hold for the user counts as found, and is not tested.
	possible := r.reduced.Evidence(sdp.Evidence{HasLower: true, HasUpper: true}, a.Lifted)
	found := w.Evidence(e, a.Reduced.Point, r.spare, sdp.Evidence{HasLower: !possible.HasLower, HasUpper: !possible.HasUpper})
	if good && found.HasUpper && !found.HasLower {
		if point, ok := shifted(a.Reduced, func() float64 { return dualResidual(a.Reduced) }); ok {
			if more := w.Evidence(e, point, r.spare, found); !possible.HasUpper || judge.Agree(more, r.Tolerance) {
				found = more
			}
		}
	}
	if good && possible.String() != r.reduced.Evidence(found, a.Lifted).String() {
		if point, ok := r.neighbour(a.Reduced, found); ok {
			found = w.Evidence(e, point, r.spare, found)
		}
	}
	return r.reduced.Evidence(found, a.Lifted)
}

// shifted returns the point with a y whose slack is larger by a multiple of I. That is cheap where
// diagonal constraints bound the trace of X, as they do in max-cut. Elsewhere it leaves the point as it is.
func shifted(f judge.Form, multiple func() float64) (sdp.Point, bool) {
	first := make([]int, len(f.Cone)+1)
	for k, b := range f.Cone {
		first[k+1] = first[k] + b.Order
	}
	weights := make([]float64, f.Cone.Order())
	var diagonal []int
	for i, a := range f.A {
		if !slices.ContainsFunc(a, func(e sdp.Entry) bool { return e.Row != e.Col || e.Value < 0 }) {
			diagonal = append(diagonal, i)
			for _, e := range a {
				weights[first[e.Block]+e.Row] += e.Value
			}
		}
	}
	if len(weights) == 0 || slices.Min(weights) == 0 {
		return f.Point, false
	}
	point, delta := f.Point, multiple()/slices.Min(weights)
	point.Y = slices.Clone(point.Y)
	for _, i := range diagonal {
		point.Y[i] -= delta
	}
	return point, true
}

// dualResidual returns the norm of C − Aᵀy − S.
func dualResidual(f judge.Form) float64 {
	return f.InteriorErrors(f.Point)[2] * (1 + judge.LargestEntry(f.C))
}

// neighbour returns the point after the Newton step with H = 0 and the full residuals. It
// reports whether that stays inside the cone, on a side that has no bound yet.
func (r *referee) neighbour(f judge.Form, found sdp.Evidence) (sdp.Point, bool) {
	options := newton.Options{Threads: r.Threads, MaxMemory: r.room()}
	if float64(newton.Memory(f.Problem, options))+2*memory.Point(f.Cone) > float64(r.room()) {
		return sdp.Point{}, false
	}
	options.MaxMemory = 1 // no room for a basis
	solver, err := newton.NewSolver(r.ctx, f.Problem, options)
	if err != nil {
		return sdp.Point{}, false
	}
	defer solver.Close()
	var d newton.Direction
	system, err := solver.At(f.Point)
	if err != nil || system.Solve(&d, newton.Target{Residual: 1}) != nil {
		return sdp.Point{}, false
	}
	if primal, dual := system.Boundary(&d); !(primal > 1 && !found.HasUpper || dual > 1 && !found.HasLower) {
		return sdp.Point{}, false
	}
	step := d.Point()
	step.X.AddScaled(1, f.X)
	step.S.AddScaled(1, f.S)
	floats.Add(step.Y, f.Y)
	return step, true
}
