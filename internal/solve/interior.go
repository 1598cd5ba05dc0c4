package solve

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// centres reports whether the task asks for a well-centred X, and S. It can have one on a side
// whose objective is zero, where every feasible point is optimal.
func (t *Task) centres() (x, s bool) {
	return t.Interior && !slices.ContainsFunc(t.Given.C, func(e sdp.Entry) bool { return e.Value != 0 }),
		t.Interior && floats.Norm(t.Given.B, 1) == 0
}

// centred returns the point that a run ended on, with each side that the task asks for moved to its
// centre. A move that would cost the point its tolerance is not made.
func (r *referee) centred(point sdp.Point) sdp.Point {
	p := r.reduced.Problem
	wantX, wantS := r.centres()
	options := newton.Options{Threads: r.Threads, MaxMemory: 1} // no room for a basis
	if !wantX && !wantS || p.Cone.Degree() == 0 || !(p.InteriorErrors(point).Max() <= promising) ||
		float64(newton.Memory(p, options))+3*memory.Point(p.Cone) > float64(r.room()) {
		return point
	}
	solver, err := newton.NewSolver(r.ctx, p, options)
	if err != nil {
		return point
	}
	defer solver.Close()
	allowed := max(r.Tolerance, r.errorOf(point))
	keep := func(moved sdp.Point) {
		if wantX && wantS { // the feasible sets are cones, so X can give way to the gap
			moved.X = moved.X.Clone()
			moved.X.Scale(min(1, point.X.Dot(point.S)/moved.X.Dot(moved.S)))
		}
		if r.errorOf(moved) <= allowed {
			point = moved
		}
	}
	if wantS {
		centre := centreOf(solver, sdp.Point{X: weightFor(point.S), Y: slices.Clone(point.Y), S: point.S.Clone()})
		keep(sdp.Point{X: point.X, Y: centre.Y, S: centre.S})
	}
	if wantX {
		centre := centreOf(solver, sdp.Point{X: point.X.Clone(), Y: make([]float64, len(p.A)), S: weightFor(point.X)})
		keep(sdp.Point{X: centre.X, Y: point.Y, S: point.S})
	}
	return point
}

// errorOf returns the largest error that a point of the reduced problem has on the user's data.
func (r *referee) errorOf(point sdp.Point) float64 {
	answer := r.restore(r.engine, r.reduced, point)
	given := answer.Merge(answer.Split.Point)
	return given.InteriorErrors(given.Point).Max()
}

// weightFor returns the multiple W of the identity with W•x = n.
func weightFor(x *cone.Element) *cone.Element {
	w := x.Cone().Identity()
	w.Scale(float64(x.Cone().Degree()) / w.Dot(x))
	return w
}

// centreOf takes Newton steps from start, which it overwrites, to the point with the same residuals
// and XS = I. If start has a multiple W of I for X, that S maximises log det S − W•S, and likewise
// for X. So it is the analytic centre of the feasible points of its own trace, and exists even
// where the feasible set is unbounded. Where that has no interior, the residual stands in for one.
func centreOf(solver *newton.Solver, start sdp.Point) sdp.Point {
	const (
		mostSteps, damping = 40, 0.8
		// A direction with room for so many full steps changes no eigenvalue much.
		arrived = 10
	)
	system, err := solver.At(start)
	if err != nil {
		return start
	}
	var d newton.Direction
	for range mostSteps {
		target, err := system.Toward(1/system.Gap(), nil)
		if target.Residual = 0; err != nil || system.Solve(&d, target) != nil {
			break
		}
		primal, dual := system.Boundary(&d)
		if _, _, err := system.Step(&d, min(1, damping*primal), min(1, damping*dual)); err != nil {
			return system.Previous()
		}
		if min(primal, dual) > arrived {
			break
		}
	}
	return system.Point().Clone()
}
