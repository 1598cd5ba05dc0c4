package sdlcp_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/classic/sdlcp"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

func TestSDPHasTheSameOptimum(t *testing.T) {
	for seed, test := range []struct {
		cone cone.Cone
		m    int
	}{{mixed, 1}, {mixed, 7}, {mixed, 15}, {psd(9), 40}} {
		p, optimum := generate.Optimal(uint64(seed), test.cone, test.m)
		program := must(sdlcp.FromSDP(t.Context(), p))
		point := program.Point(solve(t, program.Problem, sdlcp.Settings{}).Pair)
		got, want := program.Objective(point.X), p.C.Dot(optimum.X)
		if errs := p.Errors(point); !(errs.Max() <= sdp.DefaultTolerance) || math.Abs(got-want) > 2e-7*(1+math.Abs(want)) {
			t.Errorf("m = %d: objective %v, want %v; DIMACS errors %v", test.m, got, want, errs)
		}
	}
}

func TestInfeasibleSDPIsNotOptimal(t *testing.T) {
	primal, _ := generate.PrimalInfeasible(1, mixed, 5)
	dual, _ := generate.DualInfeasible(1, mixed, 5)
	for _, p := range []*sdp.Problem{primal, dual} {
		if result := must(sdlcp.Solve(t.Context(), must(sdlcp.FromSDP(t.Context(), p)).Problem, sdlcp.Settings{})); result.Status != sdp.Inaccurate {
			t.Errorf("status %q: %s", result.Status, result.Message)
		}
	}
}

// With as many constraints as entries, X is fixed and S must go to zero.
func TestFullyConstrainedProgram(t *testing.T) {
	program := must(sdlcp.NearestCorrelation(t.Context(), mat.NewSymDense(1, []float64{-3})))
	if point := program.Point(solve(t, program.Problem, sdlcp.Settings{}).Pair); math.Abs(point.X.At(0, 0, 0)-1) > 1e-12 || math.Abs(point.Y[0]-4) > 1e-6 {
		t.Errorf("X = %v and y = %v, want 1 and 4", point.X.Raw(0), point.Y)
	}
}

// With no constraints, min ½‖X‖² + C•X is the projection of −C on the cone. The
// skew part of H must not count.
func TestQuadraticProjection(t *testing.T) {
	p := &sdp.Problem{Cone: psd(2), C: sdp.Matrix{{Row: 0, Col: 1, Value: -1}}}
	program := must(sdlcp.FromQuadratic(t.Context(), p, monotone(rand.New(rand.NewPCG(1, 1)), p.Cone, 1)))
	x := solve(t, program.Problem, sdlcp.Settings{Tolerance: 1e-10}).Pair.X
	if d := distance(x, symmetric(0.5, 0.5, 0.5, 0.5)); d > 1e-5 || math.Abs(program.Objective(x)+0.5) > 1e-9 {
		t.Errorf("X is off by %g, and the objective is %v", d, program.Objective(x))
	}
}

// x₀² − x₁² is convex where x₁ is fixed, and not where x₀ is.
func TestConvexityCountsOnlyAlongTheConstraints(t *testing.T) {
	saddle := func(dst, x *cone.Element) { dst.Copy(x); dst.Raw(0)[1] *= -1 }
	fix := func(i int) (*sdlcp.Program, error) {
		p := &sdp.Problem{Cone: orthant(0, 0).Cone(), A: []sdp.Matrix{{{Row: i, Col: i, Value: 1}}}, B: []float64{2}}
		return sdlcp.FromQuadratic(t.Context(), p, saddle)
	}
	program := must(fix(1))
	if y := program.Point(solve(t, program.Problem, sdlcp.Settings{}).Pair).Y; math.Abs(y[0]+2) > 1e-6 {
		t.Errorf("y = %v, want −2", y)
	}
	var refusal *sdlcp.MonotonicityError
	if _, err := fix(0); !errors.As(err, &refusal) || math.Abs(refusal.Witness.X.Raw(0)[0]) > 1e-14 {
		t.Errorf("got %v, want a witness along x₁", err)
	}
}

func TestNearestCorrelation(t *testing.T) {
	program := must(sdlcp.NearestCorrelation(t.Context(), mat.NewSymDense(3, []float64{1, 1, 0, 1, 1, 1, 0, 1, 1})))
	got := solve(t, program.Problem, sdlcp.Settings{}).Pair.X.Block(0)
	want := mat.NewSymDense(3, []float64{1, 0.7607, 0.1573, 0.7607, 1, 0.7607, 0.1573, 0.7607, 1})
	if !mat.EqualApprox(got, want, 5e-5) {
		t.Errorf("got\n%.6f", mat.Formatted(got))
	}
}

func almostCorrelation(n int) *mat.SymDense {
	rng, g := rand.New(rand.NewPCG(uint64(n), 0)), mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			g.SetSym(i, j, 2*rng.Float64()-1)
		}
		g.SetSym(i, i, 1)
	}
	return g
}

// alternate finds the nearest correlation matrix by Dykstra's projections.
func alternate(g *mat.SymDense) *mat.SymDense {
	r := sym(g)
	for {
		x, change := spectral(r, func(v float64) float64 { return max(v, 0) }), 0.0
		for i := range r.SymmetricDim() {
			r.SetSym(i, i, r.At(i, i)+1-x.At(i, i))
			change = max(change, math.Abs(1-x.At(i, i)))
		}
		if change < 1e-12 {
			return x
		}
	}
}

func TestNearestCorrelationAgreesWithProjections(t *testing.T) {
	g := almostCorrelation(12)
	got := solve(t, must(sdlcp.NearestCorrelation(t.Context(), g)).Problem, sdlcp.Settings{Tolerance: 1e-10}).Pair.X.Block(0)
	if d := frobenius(sum(got, -1, alternate(g))); d > 1e-5 {
		t.Errorf("the two differ by %g", d)
	}
}

func BenchmarkNearestCorrelation(b *testing.B) {
	for _, n := range []int{10, 25, 50} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			g := almostCorrelation(n)
			var result sdlcp.Result
			for b.Loop() {
				result = solve(b, must(sdlcp.NearestCorrelation(b.Context(), g)).Problem, sdlcp.Settings{})
			}
			b.ReportMetric(float64(result.Iterations), "iterations")
			b.ReportMetric(frobenius(sum(result.Pair.X.Block(0), -1, alternate(g))), "distance")
		})
	}
}
