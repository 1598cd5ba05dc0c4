package boundary

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

var everyKind = cone.Cone{
	{Kind: cone.PSD, Order: 5}, {Kind: cone.Nonnegative, Order: 4}, {Kind: cone.SecondOrder, Order: 4},
	{Kind: cone.Rotated, Order: 5}, {Kind: cone.Free, Order: 2}, {Kind: cone.Hermitian, Order: 6},
}

func solve(t *testing.T, m Method, p *sdp.Problem, settings sdp.Settings) sdp.Result {
	t.Helper()
	r, err := m.Run(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestPlantedOptimaInEveryKindOfCone(t *testing.T) {
	for seed := range uint64(3) {
		p, optimum := generate.Optimal(seed, everyKind, 20)
		want, _ := p.Objectives(optimum)
		r := solve(t, Method{}, p, sdp.Settings{Threads: 2})
		errors := p.Errors(r.Point)
		if r.Status != sdp.Optimal || errors.Max() > sdp.DefaultTolerance || math.Abs(r.PrimalObjective-want) > 3e-7*(1+math.Abs(want)) {
			t.Errorf("seed %d: %s at %v with errors %v, want %v", seed, r.Status, r.PrimalObjective, errors, want)
		}
		if errors[0] > 1e-13 || errors[1] > 0 || errors[3] > 0 {
			t.Errorf("seed %d: the answer is not feasible: %v", seed, errors)
		}
		if again := solve(t, Method{}, p, sdp.Settings{Threads: 2}); !reflect.DeepEqual(again.Point, r.Point) {
			t.Errorf("seed %d: the run does not repeat", seed)
		}
		if warm := solve(t, Method{}, p, sdp.Settings{Start: &r.Point}); warm.Status != sdp.Optimal || warm.Iterations > 1 {
			t.Errorf("seed %d: from its answer, %s after %d iterations", seed, warm.Status, warm.Iterations)
		}
	}
}

func TestTheDriftIsACertificate(t *testing.T) {
	for status, create := range map[sdp.Status]func(uint64, cone.Cone, int) (*sdp.Problem, sdp.Point){
		sdp.PrimalInfeasible: generate.PrimalInfeasible, sdp.DualInfeasible: generate.DualInfeasible,
	} {
		for seed := range uint64(3) {
			p, _ := create(seed, everyKind, 20)
			if r := solve(t, Method{}, p, sdp.Settings{}); r.Status != status || !ray.Proves(p, status, r.Point) {
				t.Errorf("seed %d: %s (%s), want %s", seed, r.Status, r.Message, status)
			}
		}
	}
}

// X₁₁ = 0 leaves no room for a margin.
func TestNoInterior(t *testing.T) {
	p, optimum := generate.Optimal(1, everyKind[:2], 8)
	want, _ := p.Objectives(optimum)
	p.Cone = append(p.Cone[:2:2], cone.Block{Kind: cone.Nonnegative, Order: 1})
	p.A, p.B = append(p.A, sdp.Matrix{{Block: 2, Value: 1}}), append(p.B, 0)
	if r := solve(t, Method{}, p, sdp.Settings{}); r.Status != sdp.Optimal || math.Abs(r.DualObjective-want) > 1e-6*(1+math.Abs(want)) {
		t.Errorf("%s at %v, want %v", r.Status, r.DualObjective, want)
	}
}

func TestLimits(t *testing.T) {
	p := generate.Gap(1, 3)
	if r := solve(t, Method{}, p, sdp.Settings{MaxIterations: 2}); r.Status != sdp.IterationLimit || r.Iterations != 2 {
		t.Errorf("%s after %d iterations, with a limit of 2", r.Status, r.Iterations)
	}
	if r := solve(t, Method{Budget: 5 * round * stepWork(p)}, p, sdp.Settings{}); r.Status != sdp.Inaccurate || r.Iterations > 5*overrun {
		t.Errorf("%s after %d iterations, with a budget for 5", r.Status, r.Iterations)
	}
	if r := solve(t, Method{}, p, sdp.Settings{MaxMemory: 1}); r.Status != sdp.NumericalFailure {
		t.Errorf("%s with no room for a factor", r.Status)
	}
	ctx, cancel := context.WithCancel(t.Context())
	r, err := Method{}.Run(ctx, p, sdp.Settings{Observer: func(p sdp.Progress) {
		if p.Iteration == 1 {
			cancel()
		}
	}})
	if cancel(); err != nil || r.Status != sdp.Canceled || r.Iterations != 1 || p.ValidatePoint(r.Point) != nil {
		t.Errorf("%s after %d iterations, and error %v", r.Status, r.Iterations, err)
	}
}

// The projection of a matrix with a known spectrum, as its rank on the smaller side rises and falls.
func TestTrackedProjection(t *testing.T) {
	const n, slack = 120, 1e-6
	q := dense.FromMatrix(random.Orthogonal(rand.New(rand.NewPCG(1, 2)), n).Dense())
	var e dense.Engine
	compose := func(value func(i int) float64) []float64 {
		scaled, m, v := dense.New(n, n), dense.New(n, n), make([]float64, n*(n+1)/2)
		for i := range n {
			dense.Axpy(value(i), q.Row(i), scaled.Row(i))
		}
		e.Gemm(dense.Transposed, dense.Plain, 1, q, scaled, 0, m)
		pack(v, m)
		return v
	}
	for _, sign := range []float64{1, -1} {
		var w worker
		var s side
		for _, rank := range []int{2, 4, 1, 20, 0, 3} {
			value := func(i int) float64 { return sign * (float64(rank-i) - 0.5) }
			x, want := make([]float64, n*(n+1)/2), compose(func(i int) float64 { return max(0, value(i)) })
			if err := w.project(&e, n, x, compose(value), &s, slack); err != nil {
				t.Fatal(err)
			}
			if dense.Axpy(-1, want, x); dense.Norm(x) > 2*slack || (s.vectors.Rows > 0) != (rank < 20) {
				t.Errorf("sign %v, rank %d: an error of %g, with %d vectors tracked", sign, rank, dense.Norm(x), s.vectors.Rows)
			}
		}
	}
}
