package conepath

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/linalg/host/parallel"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// A guarded method is one of the user's. It runs on copies, and what it hands back is
// checked before the pipeline relies on it.
type guarded struct{ method sdp.Method }

// guard returns m as it is if it is one of this module's, and otherwise guarded.
func guard(m sdp.Method) sdp.Method {
	t, module := reflect.TypeOf(m), reflect.TypeFor[guarded]().PkgPath()
	if t.Kind() == reflect.Pointer && !reflect.ValueOf(m).IsNil() {
		t = t.Elem()
	}
	if t.PkgPath() == module+"/longstep" || strings.HasPrefix(t.PkgPath(), module+"/classic/") {
		return m
	}
	return guarded{m}
}

// blame returns the error for a panic: the fault of a plug-in, if it began in one.
func blame(caught *parallel.Panic) error {
	if fault := new(lift.Fault); errors.As(caught, &fault) {
		return fault
	}
	return fmt.Errorf("the solve %w", caught.Brief())
}

func (g guarded) culprit(method string) lift.Culprit {
	return lift.Culprit{Role: "method", Plugin: g.method, Method: method}
}

// Memory implements [sdp.MemoryEstimator], with room for the copies.
func (g guarded) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	const perEntry, perConstraint = 32, 32
	room := perEntry*float64(pattern.Entries(p)) + perConstraint*float64(len(p.A))
	if settings.Start != nil {
		room += memory.Point(p.Cone)
	}
	return int64(min(float64(g.estimate(p, settings))+room, math.MaxInt64/2))
}

func (g guarded) estimate(p *sdp.Problem, settings sdp.Settings) int64 {
	own, ok := g.method.(sdp.MemoryEstimator)
	if !ok {
		return newton.Memory(p, newton.Options{Map: settings.Map, Scaling: settings.Scaling, Exact: settings.Exact, Threads: settings.Threads})
	}
	defer g.culprit("Memory").Watch()
	return own.Memory(copies(p, settings))
}

// Takes implements [sdp.ConeTaker].
func (g guarded) Takes(kind cone.Kind, settings sdp.Settings) bool {
	own, ok := g.method.(sdp.ConeTaker)
	if !ok {
		return false
	}
	defer g.culprit("Takes").Watch()
	settings.Start = nil // it is the caller's, and in other blocks than a run would get
	return own.Takes(kind, settings)
}

// Run implements [sdp.Method].
func (g guarded) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	run := g.culprit("Run")
	lent, settings := copies(p, settings)
	if settings.Judge != nil {
		settings.Judge = guardedJudge{settings.Judge, p}
	}
	result, err := func() (sdp.Result, error) {
		defer run.Watch()
		return g.method.Run(ctx, lent, settings)
	}()
	if err != nil {
		return sdp.Result{}, err
	}
	if !sameProblem(lent, p) {
		return sdp.Result{}, run.Errorf("changed the problem that it was given, so its answer is to another")
	}
	return checked(run, p, result)
}

// checked returns a method's result for p, or the fault in it.
func checked(run lift.Culprit, p *sdp.Problem, result sdp.Result) (sdp.Result, error) {
	point, claims := result.Point, true
	empty := point.X == nil && point.Y == nil && point.S == nil
	switch result.Status {
	case sdp.Optimal, "": // with no status, the point speaks for itself
		if empty {
			return sdp.Result{}, run.Errorf("returned the status %q and no point", result.Status)
		}
	case sdp.PrimalInfeasible, sdp.DualInfeasible:
		if !empty {
			result.Point = wholeRay(p, point)
		}
	case sdp.Inaccurate, sdp.IterationLimit, sdp.TimeLimit, sdp.Canceled, sdp.NumericalFailure:
		claims = false
	default:
		return sdp.Result{}, run.Errorf("returned the status %q, which is none of package sdp's", result.Status)
	}
	if result.Iterations < 0 {
		return sdp.Result{}, run.Errorf("returned a count of %d iterations", result.Iterations)
	}
	result.Message = cmp.Or(result.Message, run.Name()+" gave no cause")
	if empty {
		return result, nil
	}
	if err := p.ValidatePoint(result.Point); err != nil {
		fault := run.Errorf("returned a point whose %w", err)
		if claims || !shaped(p, point) {
			return sdp.Result{}, fault
		}
		// A run that has failed may well have overflowed.
		result.Point, result.Message = sdp.Point{}, result.Message+"; "+fault.Error()
	}
	return result, nil
}

func shaped(p *sdp.Problem, point sdp.Point) bool {
	fits := func(e *cone.Element) bool { return e != nil && slices.Equal(e.Cone(), p.Cone) }
	return fits(point.X) && fits(point.S) && len(point.Y) == len(p.A)
}

// wholeRay fills in the side of a ray that is zero, which a method may leave out.
func wholeRay(p *sdp.Problem, ray sdp.Point) sdp.Point {
	if ray.X == nil {
		ray.X = p.Cone.Zero()
	}
	if ray.S == nil {
		ray.S = p.Cone.Zero()
	}
	if ray.Y == nil {
		ray.Y = make([]float64, len(p.A))
	}
	return ray
}

// A guardedJudge turns down what is no point of the problem.
type guardedJudge struct {
	judge sdp.Judge
	p     *sdp.Problem
}

func (j guardedJudge) Error(point sdp.Point) float64 {
	if j.p.ValidatePoint(point) != nil {
		return math.Inf(1)
	}
	return j.judge.Error(point)
}

func (j guardedJudge) Certifies(status sdp.Status, ray sdp.Point) bool {
	ray = wholeRay(j.p, ray)
	infeasible := status == sdp.PrimalInfeasible || status == sdp.DualInfeasible
	return infeasible && j.p.ValidatePoint(ray) == nil && j.judge.Certifies(status, ray)
}

// copies returns the arguments of a method, with nothing that the caller's share.
func copies(p *sdp.Problem, settings sdp.Settings) (*sdp.Problem, sdp.Settings) {
	q := &sdp.Problem{Cone: slices.Clone(p.Cone), C: slices.Clone(p.C), A: make([]sdp.Matrix, len(p.A)), B: slices.Clone(p.B)}
	for i, a := range p.A {
		q.A[i] = slices.Clone(a)
	}
	if given := settings.Start; given != nil {
		start := sdp.Point{X: q.Cone.Zero(), Y: slices.Clone(given.Y), S: q.Cone.Zero()}
		start.X.Copy(given.X)
		start.S.Copy(given.S)
		settings.Start = &start
	}
	return q, settings
}

// sameProblem reports whether p and q differ at most in the order of their entries.
func sameProblem(p, q *sdp.Problem) bool {
	sorted := func(a sdp.Matrix) []sdp.Entry {
		return slices.SortedFunc(slices.Values(a), func(e, f sdp.Entry) int {
			return cmp.Or(cmp.Compare(e.Block, f.Block), cmp.Compare(e.Row, f.Row), cmp.Compare(e.Col, f.Col))
		})
	}
	same := func(a, b sdp.Matrix) bool { return slices.Equal(a, b) || slices.Equal(sorted(a), sorted(b)) }
	return slices.Equal(p.Cone, q.Cone) && slices.Equal(p.B, q.B) && same(p.C, q.C) && slices.EqualFunc(p.A, q.A, same)
}
