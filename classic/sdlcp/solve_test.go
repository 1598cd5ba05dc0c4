package sdlcp_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/classic/sdlcp"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

func TestUnsymmetricOperatorWithAnyMap(t *testing.T) {
	l, q, want := planted(1, mixed)
	if u, v := want.X, want.S; math.Abs(u.Dot(apply(l, v))-v.Dot(apply(l, u))) < 0.1 {
		t.Fatal("L is symmetric")
	}
	p := must(sdlcp.Standard(t.Context(), l, q))
	for _, settings := range []sdlcp.Settings{
		{},
		{Map: centralmap.AHO()},
		{Map: centralmap.Sqrt()},
		{Map: centralmap.Chol()},
		{Map: centralmap.V2()},
		{Scaling: scaling.NT()},
		{Scaling: scaling.Identity()},
		{Map: centralmap.Sqrt(), Scaling: scaling.Identity()},
		{Map: formula.MustParse("V")},
		{Map: formula.MustParse("sqrt(X)*S*X*S*sqrt(X)")},
		{Map: formula.MustParse("sqrt(S)*X*sqrt(S)"), Scaling: scaling.Identity()},
	} {
		t.Run(fmt.Sprint(settings.Map, "+", settings.Scaling), func(t *testing.T) {
			settings.Tolerance = 1e-10
			got := solve(t, p, settings).Pair
			// Strong monotonicity gives 0.3‖X − X*‖² ≤ X•S.
			if dx, ds := distance(got.X, want.X), distance(got.S, want.S); dx > 1e-4 || ds > 1e-4 {
				t.Errorf("X is off by %g and S by %g", dx, ds)
			}
		})
	}
}

// Mixing the equations with an invertible R changes neither the set nor the answer.
func TestGeneralForm(t *testing.T) {
	l, q, want := planted(2, mixed)
	r := monotone(rand.New(rand.NewPCG(3, 0)), mixed, 1)
	minusRL := func(dst, x *cone.Element) { r(dst, apply(times(-1), apply(l, x))) }
	got := solve(t, must(sdlcp.New(t.Context(), minusRL, r, apply(r, q))), sdlcp.Settings{Tolerance: 1e-10}).Pair
	if d := distance(got.X, want.X); d > 1e-4 {
		t.Errorf("X is off by %g", d)
	}
}

// X = I has no standard form, and S = q leaves X alone.
func TestOneSidedEquations(t *testing.T) {
	got := solve(t, must(sdlcp.New(t.Context(), times(1), times(0), mixed.Identity())), sdlcp.Settings{}).Pair
	if distance(got.X, mixed.Identity()) > 1e-12 || got.S.Norm() > 1e-6 {
		t.Errorf("‖X‖ = %g and ‖S‖ = %g, want X = I and S = 0", got.X.Norm(), got.S.Norm())
	}
	// A nearly singular q makes X huge on the path, with a gap that is small beside it.
	got = solve(t, must(sdlcp.Standard(t.Context(), times(0), symmetric(1, 1-1e-8, 1-1e-8, 1))), sdlcp.Settings{}).Pair
	if gap := got.X.Dot(got.S); gap > 2e-7 {
		t.Errorf("X•S = %g", gap)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	l, q, want := planted(4, mixed)
	for _, unit := range [][2]float64{{1e6, 1e6}, {1e-6, 1e6}, {1e8, 1e-4}, {1, 1e12}, {1e12, 1}} {
		x, s := unit[0], unit[1]
		scaled := func(dst, v *cone.Element) { l(dst, v); dst.Scale(s / x) }
		got := solve(t, must(sdlcp.Standard(t.Context(), scaled, apply(times(s), q))), sdlcp.Settings{Tolerance: 1e-10}).Pair
		if d := distance(apply(times(1/x), got.X), want.X); d > 1e-4 {
			t.Errorf("units %v: X is off by %g", unit, d)
		}
	}
}

func TestAnyInteriorStart(t *testing.T) {
	l, q, want := planted(5, mixed)
	p, rng := must(sdlcp.Standard(t.Context(), l, q)), rand.New(rand.NewPCG(5, 5))
	for _, size := range []float64{1e-9, 1e-4, 1, 1e5} {
		wild := func(v float64) float64 { return size * math.Exp(2*v) }
		start := sdlcp.Pair{X: blockwise(random(rng, mixed), wild), S: blockwise(random(rng, mixed), wild)}
		before := start.X.Clone()
		got := solve(t, p, sdlcp.Settings{Start: &start, Tolerance: 1e-10}).Pair
		if d := distance(got.X, want.X); d > 1e-4 || distance(before, start.X) != 0 {
			t.Errorf("size %g: X is off by %g, or the start changed", size, d)
		}
	}
}

func TestNoInteriorIsNeverOptimal(t *testing.T) {
	for name, q := range map[string]*cone.Element{
		"infeasible":  symmetric(1, 2, 2, 1),
		"on the edge": symmetric(1, 1, 1, 1),
		"zero":        orthant(0, 1),
	} {
		result := must(sdlcp.Solve(t.Context(), must(sdlcp.Standard(t.Context(), times(0), q)), sdlcp.Settings{}))
		if result.Status != sdp.Inaccurate || !strings.Contains(result.Message, "no strictly feasible pair") {
			t.Errorf("%s: status %q: %s", name, result.Status, result.Message)
		}
	}
}

// Whatever the size of the data, a run ends, and "optimal" means a solution.
func TestExtremeData(t *testing.T) {
	l, q, _ := planted(8, psd(3))
	for _, sizeL := range []float64{0, 1e-300, 1, 1e150, 1e300} {
		for _, sizeQ := range []float64{0, 1e-300, 1, 1e150, 1e300} {
			scaled, rhs := func(dst, x *cone.Element) { l(dst, x); dst.Scale(sizeL) }, apply(times(sizeQ), q)
			result := must(sdlcp.Solve(t.Context(), must(sdlcp.Standard(t.Context(), scaled, rhs)), sdlcp.Settings{MaxIterations: 60}))
			if result.Status != sdp.Optimal {
				continue
			}
			x, s := result.Pair.X, apply(scaled, result.Pair.X)
			s.AddScaled(1, rhs)
			if !(distance(s, result.Pair.S) <= 1e-7*(1+rhs.Norm()) && x.Dot(result.Pair.S) <= 1e-7*(1+x.Norm()*rhs.Norm())) {
				t.Errorf("sizes %g and %g: residual %g, X•S = %g", sizeL, sizeQ, distance(s, result.Pair.S), x.Dot(result.Pair.S))
			}
		}
	}
}

type broken struct{ centralmap.CentralMap }

func (broken) PhiS(_, _ mat.Symmetric) (cone.Operator, error) { return nil, errors.New("broken") }

func TestLimits(t *testing.T) {
	l, q, _ := planted(6, mixed)
	p := must(sdlcp.Standard(t.Context(), l, q))
	expired, release := context.WithTimeout(t.Context(), 0)
	defer release()
	running, cancel := context.WithCancel(t.Context())
	defer cancel()
	for want, result := range map[sdp.Status]sdlcp.Result{
		sdp.IterationLimit:   must(sdlcp.Solve(t.Context(), p, sdlcp.Settings{MaxIterations: 3})),
		sdp.Inaccurate:       must(sdlcp.Solve(t.Context(), p, sdlcp.Settings{Tolerance: 1e-30})),
		sdp.NumericalFailure: must(sdlcp.Solve(t.Context(), p, sdlcp.Settings{Map: broken{centralmap.AHO()}})),
		sdp.TimeLimit:        must(sdlcp.Solve(expired, p, sdlcp.Settings{})),
		sdp.Canceled:         must(sdlcp.Solve(running, p, sdlcp.Settings{Observer: func(sdlcp.Progress) { cancel() }})),
	} {
		if result.Status != want || result.Pair.X == nil || result.Message == "" {
			t.Errorf("status %q (%s), want %q with a pair", result.Status, result.Message, want)
		}
	}
	if _, err := sdlcp.Standard(expired, l, q); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a constructor past its deadline returned %v", err)
	}
}

func TestThreadsDoNotChangeTheAnswer(t *testing.T) {
	l, q, _ := planted(7, psd(7))
	p := must(sdlcp.Standard(t.Context(), l, q))
	one, three := solve(t, p, sdlcp.Settings{Threads: 1}), solve(t, p, sdlcp.Settings{Threads: 3})
	if !floats.Equal(one.Pair.X.Raw(0), three.Pair.X.Raw(0)) {
		t.Errorf("the answers differ by %g", distance(one.Pair.X, three.Pair.X))
	}
}
