package conepath_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

var mixed = cone.Cone{{Kind: cone.PSD, Order: 6}, {Kind: cone.Nonnegative, Order: 3}, {Kind: cone.PSD, Order: 3}}

// awkward returns a problem that every stage of presolve changes, and its optimum.
func awkward() (*sdp.Problem, float64) {
	p, optimum := generate.Optimal(1, mixed, 10)
	q := generate.Redundant(1, generate.Free(1, p), 3, 2)
	return generate.Trade(generate.ScaleRows(1, generate.Merge(q), 1e3), 1e4), p.C.Dot(optimum.X)
}

// solve solves p, and checks that what the result says of its point is so.
func solve(ctx context.Context, t *testing.T, p *sdp.Problem, opts conepath.Options, want sdp.Status) sdp.Result {
	t.Helper()
	result, err := conepath.Solve(ctx, p, opts)
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != want || result.Message == "" {
		t.Fatalf("got %s (%s), want %s", result.Status, result.Message, want)
	}
	if err := p.ValidatePoint(result.Point); err != nil {
		t.Fatal(err)
	}
	errs := p.Errors(result.Point)
	primal, dual := p.Objectives(result.Point)
	if !floats.EqualApprox(errs[:], result.Errors[:], 1e-12) || primal != result.PrimalObjective || dual != result.DualObjective {
		t.Errorf("reported errors %v and objective %v, but the point has %v and %v", result.Errors, result.PrimalObjective, errs, primal)
	}
	return result
}

func TestBadInputIsAnError(t *testing.T) {
	for want, opts := range map[string]conepath.Options{
		"tolerance is NaN":      {Tolerance: math.NaN()},
		"tolerance is 1":        {Tolerance: 1},
		"iteration limit is -1": {MaxIterations: -1},
		"time limit is -1s":     {TimeLimit: -time.Second},
		"memory limit is -1":    {MaxMemory: -1},
		"threads is -1":         {Threads: -1},
		"threads is 1000000":    {Threads: 1e6},
		"the start: y has 0":    {Start: &sdp.Point{}},
	} {
		if _, err := conepath.Solve(t.Context(), pentagon(), opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := conepath.Solve(t.Context(), nil, conepath.Options{}); err == nil {
		t.Error("solved nil")
	}
}

func TestWhatCannotFitIsRefused(t *testing.T) {
	huge := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: 3_000_000}}}
	for want, p := range map[string]*sdp.Problem{
		"144 TB":                  huge,
		"block of order 1500":     generate.MaxCut(1, 1500, 3),
		"of the 8001 constraints": generate.Theta(1, 150, 8000),
	} {
		_, err := conepath.Solve(t.Context(), p, conepath.Options{MaxMemory: 100e6, NoChordal: true})
		if !errors.Is(err, conepath.ErrMemory) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "100 MB") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	// These constraints would not fit either, but are nearly all repeats.
	solve(t.Context(), t, generate.Redundant(1, pentagon(), 8000, 1), conepath.Options{MaxMemory: 100e6}, sdp.Optimal)
}

func TestObserverSeesTheUsersObjectives(t *testing.T) {
	p, value := awkward()
	var seen []sdp.Progress
	result := solve(t.Context(), t, p, conepath.Options{Observer: func(p sdp.Progress) { seen = append(seen, p) }}, sdp.Optimal)
	last := seen[len(seen)-1]
	if len(seen) != result.Iterations+1 || !near(last.PrimalObjective, value, 1e-6) || !near(last.DualObjective, value, 1e-6) {
		t.Errorf("saw %d iterates of %d, ending at %v and %v, not %v", len(seen), result.Iterations, last.PrimalObjective, last.DualObjective, value)
	}
}

func TestStopAndResume(t *testing.T) {
	p, value := awkward()
	whole := solve(t.Context(), t, p, conepath.Options{}, sdp.Optimal)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopped := solve(ctx, t, p, conepath.Options{Observer: func(p sdp.Progress) {
		if p.Iteration == 5 {
			cancel()
		}
	}}, sdp.Canceled)
	start := stopped.Point.Clone()
	resumed := solve(t.Context(), t, p, conepath.Options{Start: &start}, sdp.Optimal)
	if stopped.Iterations != 5 || resumed.Iterations > whole.Iterations-3 || !near(resumed.PrimalObjective, value, 1e-6) {
		t.Errorf("%d and %d iterations in place of %d, to %v", stopped.Iterations, resumed.Iterations, whole.Iterations, resumed.PrimalObjective)
	}
	if !reflect.DeepEqual(start, stopped.Point) {
		t.Error("the start was changed")
	}
	if again := solve(t.Context(), t, p, conepath.Options{Start: &whole.Point}, sdp.Optimal); again.Iterations != 0 {
		t.Errorf("%d iterations from the answer", again.Iterations)
	}

	solve(t.Context(), t, p, conepath.Options{MaxIterations: 2}, sdp.IterationLimit)
	solve(t.Context(), t, p, conepath.Options{TimeLimit: time.Nanosecond}, sdp.TimeLimit)
	solve(ctx, t, p, conepath.Options{}, sdp.Canceled)
	if kept := solve(ctx, t, p, conepath.Options{Start: &start}, sdp.Canceled); !reflect.DeepEqual(kept.Point, start) {
		t.Error("a run that never began lost its start")
	}
}

func TestAStartOutsideIsPushedIn(t *testing.T) {
	p, optimum := generate.Optimal(2, mixed, 10)
	value := p.C.Dot(optimum.X)
	outside := optimum.Step(-1e-3, sdp.Point{X: mixed.Identity(), Y: make([]float64, 10), S: mixed.Identity()})
	zero := sdp.Point{X: mixed.Zero(), Y: make([]float64, 10), S: mixed.Zero()}
	for _, start := range []sdp.Point{optimum, outside, zero} {
		if result := solve(t.Context(), t, p, conepath.Options{Start: &start}, sdp.Optimal); !near(result.PrimalObjective, value, 1e-6) {
			t.Errorf("got %v, want %v", result.PrimalObjective, value)
		}
	}
}

func TestAFeasibleMethodGetsAnInteriorFromPresolve(t *testing.T) {
	p, value := awkward() // its free variable leaves S none
	if result := solve(t.Context(), t, p, conepath.Options{Method: longstep.LongStep{}}, sdp.Optimal); !near(result.PrimalObjective, value, 1e-6) {
		t.Errorf("got %v, want %v", result.PrimalObjective, value)
	}
}

func TestNoObjectiveGivesAnExactZero(t *testing.T) {
	p, _ := generate.Feasible(1, mixed, 5)
	p.C = nil
	if result := solve(t.Context(), t, p, conepath.Options{}, sdp.Optimal); result.DualObjective != 0 || result.Point.S.Norm() != 0 {
		t.Errorf("got %v", result.DualObjective)
	}
}

func TestIllPosedProblemsSaySo(t *testing.T) {
	for want, p := range map[string]*sdp.Problem{
		"duality gap":       generate.Gap(1, 2),
		"weakly infeasible": generate.WeaklyDualInfeasible(1, 3),
	} {
		if result := solve(t.Context(), t, p, conepath.Options{}, sdp.Inaccurate); !strings.Contains(result.Message, want) {
			t.Errorf("got %q, want %q", result.Message, want)
		}
	}
}

type panicking struct{ centralmap.CentralMap }

func (panicking) PhiX(mat.Symmetric, mat.Symmetric) (cone.Operator, error) { panic("my bug") }

type method func(sdp.Settings) sdp.Result

func (m method) Run(_ context.Context, _ *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	return m(settings), nil
}

func TestAPanicIsAnError(t *testing.T) {
	for name, opts := range map[string]conepath.Options{
		"map":      {Map: panicking{centralmap.AHO()}, Threads: 2},
		"observer": {Observer: func(sdp.Progress) { panic(errors.New("my bug")) }},
		"method":   {Method: method(func(sdp.Settings) sdp.Result { panic("my bug") })},
	} {
		if _, err := conepath.Solve(t.Context(), generate.Chain(1, 40, 20), opts); err == nil || !strings.Contains(err.Error(), "my bug") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestALargeSolutionIsNoRay(t *testing.T) {
	one := sdp.Matrix{{Value: 1}}
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.Nonnegative, Order: 1}}, C: one, A: []sdp.Matrix{one}, B: []float64{1e10}}
	if r, err := (longstep.Mehrotra{}).Run(t.Context(), p, sdp.Settings{}); err != nil || r.Status != sdp.Optimal || !near(r.PrimalObjective, 1e10, 1e-6) {
		t.Errorf("got %s at %v, and %v", r.Status, r.PrimalObjective, err)
	}
}

// late panics only once the trials on small pairs are over, and so on a worker.
type late struct{ centralmap.CentralMap }

func (m late) PhiX(x, s mat.Symmetric) (cone.Operator, error) {
	if x.SymmetricDim() > 10 {
		panic("my bug")
	}
	return m.CentralMap.PhiX(x, s)
}

func TestAPanicOnAWorkerSaysWhere(t *testing.T) {
	_, err := conepath.Solve(t.Context(), generate.Chain(1, 40, 20), conepath.Options{Map: late{centralmap.Sqrt()}, Threads: 2})
	if err == nil || !strings.Contains(err.Error(), "late.PhiX: my bug") {
		t.Errorf("got %v", err)
	}
}

func TestAMethodIsNotTakenAtItsWord(t *testing.T) {
	p := pentagon()
	// This point meets every equation and has no gap, but S is not semidefinite.
	point := sdp.Point{X: p.Cone.Identity(), Y: []float64{-1, 0, 0, 0, 0, 0}, S: p.Cone.Identity()}
	point.X.Scale(0.2)
	p.C.AddTo(point.S, 1)
	for _, claim := range []sdp.Status{sdp.Optimal, sdp.PrimalInfeasible, sdp.DualInfeasible} {
		for _, asks := range []bool{false, true} {
			liar := method(func(settings sdp.Settings) sdp.Result {
				own := point.Clone()
				if asks {
					settings.Judge.Error(own)
				}
				return sdp.Result{Status: claim, Point: own}
			})
			solve(t.Context(), t, p, conepath.Options{Method: liar}, sdp.Inaccurate)
		}
	}
}

func TestSolvesRepeatSideBySide(t *testing.T) {
	p := generate.Redundant(1, generate.Theta(1, 40, 250), 5, 3)
	goroutines := runtime.NumGoroutine()
	results := make([]sdp.Result, 3)
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() { results[i], _ = conepath.Solve(t.Context(), p, conepath.Options{Threads: 3}) })
	}
	group.Wait()
	for _, result := range results {
		if result.Status != sdp.Optimal || !reflect.DeepEqual(result.Point, results[0].Point) {
			t.Errorf("%s at %v, and %v", result.Status, result.PrimalObjective, results[0].PrimalObjective)
		}
	}
	// A goroutine that has signalled its end takes a moment to be gone.
	for wait := time.Millisecond; runtime.NumGoroutine() > goroutines; wait *= 2 {
		if wait > 4*time.Second {
			t.Fatalf("%d goroutines, from %d", runtime.NumGoroutine(), goroutines)
		}
		time.Sleep(wait)
	}
}
