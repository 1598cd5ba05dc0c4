package sdlcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

const defaultIterations = 1000

// Settings controls a run. The zero value is the default.
type Settings struct {
	// Map and Scaling define the search direction. With neither it is the
	// paper's (4), the AHO map on the dual-HKM scaling. A map alone runs on the
	// set that suits it, and a scaling alone takes the AHO map.
	Map     centralmap.CentralMap
	Scaling scaling.ScalingSet
	// Tolerance bounds the [Errors] of a solution. Zero means
	// [sdp.DefaultTolerance].
	Tolerance float64
	// MaxIterations limits the run, centring included. Zero means 1000.
	MaxIterations int
	// Threads limits the goroutines that solve the Newton system. Zero means
	// GOMAXPROCS.
	Threads int
	// Start is the first iterate, with X, S ≻ 0. Unless it is feasible and in the
	// neighbourhood, centring steps come first. If it is nil, or those steps
	// stall, the method picks its own.
	Start *Pair
	// Observer, if not nil, is called at every iterate.
	Observer func(Progress)
}

// Progress describes one iterate.
type Progress struct {
	// Iteration counts the steps taken so far.
	Iteration int
	// Centering is true while the method is still looking for a feasible pair in
	// the neighbourhood.
	Centering bool
	// Mu is the parameter μ of the iterate's neighbourhood, and Step is the length
	// of the step that led here.
	Mu, Step float64
	Errors   Errors
	// Pair is the iterate. It is valid during the call alone, and must not be
	// changed.
	Pair Pair
}

// A Result is what a run found.
type Result struct {
	// Status is [sdp.Optimal] if X, S ≻ 0, the pair is in F, and both Errors are
	// within the tolerance. It is never one of the infeasible statuses: a problem that seems
	// to have no strictly feasible pair ends as [sdp.Inaccurate].
	Status sdp.Status
	// Message gives the cause of the status in plain words.
	Message string
	// Pair is the iterate with the least errors.
	Pair       Pair
	Errors     Errors
	Iterations int
	Elapsed    time.Duration
}

// A run is one call of [Method.Run]. It shares the books of a [driver.Run], but not its
// iterates: a pair has no y, no objectives and no rays, and its Newton system has no
// Schur matrix.
type run struct {
	driver.Books
	settings  Settings
	framework theory.Framework
	system    *system
	now       Progress
	feasible  bool // the iterates are in F, but for rounding
	best      Pair
	least     Errors // those of best
}

func begin(ctx context.Context, p *Problem, settings Settings) (*run, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil")
	}
	if p == nil || p.dim == 0 {
		return nil, errors.New("the problem does not come from a constructor")
	}
	if err := settings.validate(p); err != nil {
		return nil, err
	}
	books := driver.Open(ctx, settings.Tolerance, cmp.Or(settings.MaxIterations, defaultIterations))
	var f theory.Framework
	f.Map, f.Scaling = plugins.Direction(settings.Map, settings.Scaling, scaling.DualHKM())
	f.Map, f.Scaling = plugins.Bind(ctx, f.Map, settings.Threads), plugins.Bind(ctx, f.Scaling, settings.Threads)
	e := dense.NewEngine(ctx, min(settings.Threads, p.dim)) // a thread needs a row to work on
	return &run{Books: books, settings: settings, framework: f, system: newSystem(e, p)}, nil
}

func (s Settings) validate(p *Problem) error {
	if err := driver.CheckLimits(s.Tolerance, s.MaxIterations, s.Threads); err != nil || s.Start == nil {
		return err
	}
	if err := cmp.Or(validate(p.cone, "the start's X", s.Start.X), validate(p.cone, "the start's S", s.Start.S)); err != nil {
		return err
	}
	if _, err := nesterovTodd.Spectrum(s.Start.X, s.Start.S); err != nil {
		return fmt.Errorf("the start is not inside the cone: %w", err)
	}
	return nil
}

func (r *run) close() { r.system.engine.Close() }

// overshoot is how far below the tolerance the gap may fall before a residual
// that has not followed it is put down to rounding.
const overshoot = 1e-4

// proceed records an iterate inside the cone, and reports whether the run goes on.
func (r *run) proceed(z Pair, mu float64) bool {
	if r.Ended() {
		return false
	}
	errs := r.system.errors(r.system.engine, z)
	if r.system.engine.Err() != nil {
		errs = r.system.errors(new(dense.Engine), z) // the first was cut short
	}
	r.now.Pair, r.now.Mu, r.now.Errors = z, mu, errs
	if r.settings.Observer != nil {
		r.settings.Observer(r.now)
	}
	solved := r.feasible && errs.Max() <= r.Tolerance
	if solved || r.best.X == nil || errs.Max() <= r.least.Max() {
		r.best, r.least = z, errs
	}
	switch {
	case solved:
		r.Stop(sdp.Optimal, "the residual and the gap are within the tolerance")
	case r.system.engine.Err() != nil:
		r.Fail(r.system.engine.Err())
	case !dense.Finite(errs.Max()):
		r.Stop(sdp.NumericalFailure, "the errors overflow")
	case !r.now.Centering && errs.Gap <= overshoot*r.Tolerance:
		r.Stop(sdp.Inaccurate, "the gap has closed, but rounding keeps the residual above the tolerance")
	case !r.now.Centering && z.X.Dot(z.S) <= z.noise():
		r.Stop(sdp.Inaccurate, "the gap is down to the level of rounding, and still above the tolerance")
	}
	r.Enforce(r.now.Iteration)
	return !r.Ended()
}

func (r *run) took(alpha float64) {
	r.now.Iteration++
	r.now.Step = alpha
}

func (r *run) result() Result {
	return Result{r.Status, r.Message, r.best, r.least, r.now.Iteration, r.Elapsed()}
}
