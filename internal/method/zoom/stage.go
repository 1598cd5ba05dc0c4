package zoom

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

const (
	// reach is the condition that the iterates of a stage may build up in float64.
	reach = 1e5
	// innerTolerance is beyond that, so the method never ends a stage as optimal.
	innerTolerance = 1e-13
)

// stage runs the method in a frame, and returns the last iterate, or no point if it took
// no step. Whatever the method is, its context ends when the stage should.
func (r *run) stage(f *frame) (reached sdp.Point, err error) {
	ctx, end := context.WithCancel(r.ctx)
	defer end()
	from, first := r.out.Standing, sdp.Progress{}
	faulted := false
	settings := sdp.Settings{
		Map: r.Map, Scaling: r.Scaling, Exact: r.Exact, Correctors: r.Correctors, Threads: r.Threads,
		Tolerance: innerTolerance, MaxMemory: 1,
		MaxIterations: r.MaxIterations - r.out.Iterations, Start: &f.start, Judge: noVerdict{&faulted},
	}
	settings.Observer = func(p sdp.Progress) {
		switch {
		case p.Iteration == 0:
			first = p
			return
		case ctx.Err() != nil:
			return
		case f.inner.ValidatePoint(p.Point) != nil:
			end()
			return
		}
		reached = p.Point.Clone()
		if r.out.Iterations++; p.Iteration > stageIterations {
			r.out.Work += r.route.further
		}
		n := float64(f.inner.Cone.Degree())
		condition := max(1, floats.Sum(ray.Diagonal(p.Point.X))/n) * max(1, floats.Sum(ray.Diagonal(p.Point.S))/n) / min(1, p.Gap)
		p = f.outer(from, first, p)
		spent := p.Iteration >= stageIterations && r.out.Work+r.route.further+r.route.work > r.Work // but for the next frame
		if condition >= reach || spent || p.Errors.Max() <= r.Tolerance && from.Errors.Max() > r.Tolerance {
			end()
		}
		if p.Iteration, p.Note, r.note = r.out.Iterations, r.note, ""; r.Observer != nil {
			r.Observer(p)
		}
	}
	result, err := r.Method.Run(f.q.pose(ctx), f.inner, settings)
	if driver.Tally(&r.out.Ran, result); ctx.Err() != nil {
		return reached, nil
	}
	if faulted {
		r.out.Fault = result.Message
		return sdp.Point{}, nil
	}
	if err != nil && first.Point.X == nil && !f.clearlyInside(f.start.S) {
		return reached, nil // the point is too far off the path to survive rounding
	}
	return reached, err
}

// outer returns the progress of a stage in the terms of the wide problem. Its residuals
// fall by the same factors as those of the inner one.
func (f *frame) outer(from *Standing, first, p sdp.Progress) sdp.Progress {
	left := func(side int) float64 {
		return min(1, p.Errors[side]/max(first.Errors[side], math.SmallestNonzeroFloat64))
	}
	primalLeft, dualLeft := left(0), left(2)
	// C•X − bᵀy = μ(C̃•X̃ − b̃ᵀỹ) − y₀ᵀr.
	difference := f.mu*(p.PrimalObjective-p.DualObjective) - primalLeft*dot(f.engine, f.at.y, f.primalResidual).Float(0, 0)
	p.DualObjective = from.Dual + f.mu*p.DualObjective
	p.PrimalObjective, p.Gap, p.Digits = p.DualObjective+difference, f.mu*p.Gap, f.precision.Digits()
	size := dimacs.Measures{Primal: p.PrimalObjective, Dual: p.DualObjective}.Size()
	p.Errors = sdp.Errors{
		0: primalLeft * from.Errors[0], 2: dualLeft * from.Errors[2],
		4: difference / size, 5: p.Gap * float64(f.inner.Cone.Degree()) / size,
	}
	return p
}

// noVerdict is the judge of a stage, which is judged only once it is over.
type noVerdict struct{ faulted *bool }

// PlugInFailed implements [driver.Retrier].
func (j noVerdict) PlugInFailed() { *j.faulted = true }

// Continues implements [driver.Continuation].
func (noVerdict) Continues() {}

func (noVerdict) Error(sdp.Point) float64              { return 1 }
func (noVerdict) Certifies(sdp.Status, sdp.Point) bool { return false }
