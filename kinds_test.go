package conepath_test

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/classic/predcorr"
	"github.com/conepath/conepath/classic/sdlcp"
	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

var everyKind = cone.Cone{
	{Kind: cone.SecondOrder, Order: 11}, {Kind: cone.Free, Order: 2}, {Kind: cone.Hermitian, Order: 4},
	{Kind: cone.Rotated, Order: 4}, {Kind: cone.Nonnegative, Order: 2}, {Kind: cone.PSD, Order: 2},
}

// A spy is a user's method, which notes the cone that it gets. Only a declaring one has Takes.
type spy struct{ saw *cone.Cone }

func (s spy) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	*s.saw = p.Cone
	return longstep.Mehrotra{}.Run(ctx, p, settings)
}

type declaring struct{ spy }

func (declaring) Takes(kind cone.Kind, _ sdp.Settings) bool { return kind == cone.SecondOrder }

func solveKinds(t *testing.T, p *sdp.Problem, opts conepath.Options, want float64) sdp.Result {
	t.Helper()
	result, err := conepath.Solve(t.Context(), p, opts)
	if err != nil || result.Status != sdp.Optimal || !near(result.PrimalObjective, want, 1e-5) {
		t.Fatalf("%s at %v, want %v: %s %v", result.Status, result.PrimalObjective, want, result.Message, err)
	}
	if err := p.ValidatePoint(result.Point); err != nil || !(p.Errors(result.Point).Max() <= sdp.DefaultTolerance) {
		t.Fatalf("the errors are %v: %v", p.Errors(result.Point), err)
	}
	return result
}

func TestEveryMethodSolvesEveryKind(t *testing.T) {
	p, optimum := generate.Optimal(1, everyKind, 6)
	for name, c := range map[string]struct {
		conepath.Options
		rewrites bool
	}{
		"default":     {conepath.Options{}, false},
		"no presolve": {conepath.Options{NoPresolve: true}, false},
		"start":       {conepath.Options{Start: &optimum}, false},
		"long-step":   {conepath.Options{Method: longstep.LongStep{}}, false},
		"identity":    {conepath.Options{Scaling: scaling.Identity()}, true},
		"two-sided":   {conepath.Options{Method: longstep.TwoSided{}, Start: &optimum}, true},
		"practical":   {conepath.Options{Method: predcorr.Practical{}}, true},
		"user's":      {conepath.Options{Method: spy{new(cone.Cone)}, NoPresolve: true}, true},
		"digits":      {conepath.Options{Tolerance: 1e-20}, true},
	} {
		t.Run(name, func(t *testing.T) {
			if result := solveKinds(t, p, c.Options, p.C.Dot(optimum.X)); (result.Rewriting != "") != c.rewrites {
				t.Errorf("the result says %q", result.Rewriting)
			}
		})
	}
}

func TestAMethodMeetsOnlyTheKindsThatItDeclares(t *testing.T) {
	p, optimum := generate.Optimal(2, everyKind, 6)
	var saw cone.Cone
	want := p.C.Dot(optimum.X)
	kinds := func(p *sdp.Problem, m sdp.Method) (kinds []cone.Kind) {
		solveKinds(t, p, conepath.Options{Method: m}, want)
		for _, b := range saw {
			kinds = append(kinds, b.Kind)
		}
		return slices.Compact(slices.Sorted(slices.Values(kinds)))
	}
	if got := kinds(p, spy{&saw}); slices.Max(got) != cone.Nonnegative {
		t.Errorf("with no declaration it met %v", got)
	}
	if got := kinds(p, declaring{spy{&saw}}); slices.Max(got) != cone.SecondOrder {
		t.Errorf("with one it met %v", got)
	}
	if got := kinds(basic(p), declaring{spy{&saw}}); slices.Max(got) != cone.Nonnegative {
		t.Errorf("on arrow blocks it met %v", got)
	}
}

func TestWhatCannotTakeAKindSaysSo(t *testing.T) {
	p, _ := generate.Optimal(3, everyKind, 6)
	_, alone := shortstep.Method{}.Run(t.Context(), p, sdp.Settings{})
	_, unlifted := longstep.Mehrotra{}.Run(t.Context(), p, sdp.Settings{Scaling: scaling.Identity()})
	_, complementarity := sdlcp.FromSDP(t.Context(), p)
	for _, err := range []error{alone, unlifted, complementarity, sdpa.Write(io.Discard, p)} {
		if err == nil || !strings.Contains(err.Error(), "block 0 is second-order") {
			t.Errorf("the error is %v", err)
		}
	}
}

func TestEveryKindIsProved(t *testing.T) {
	p, optimum := generate.Optimal(4, everyKind, 6)
	want := p.C.Dot(optimum.X)
	result := solveKinds(t, p, conepath.Options{Certify: true}, want)
	if result.Evidence.String() != "both" || result.Proof.Lower == nil || result.Proof.Upper == nil {
		t.Fatalf("the evidence is %v, and the proof %v", result.Evidence, result.Proof)
	}
	lower, _ := result.Proof.Lower.Float64()
	upper, _ := result.Proof.Upper.Float64()
	if lower > want+1e-12 || upper < want-1e-12 || upper-lower > 1e-4 {
		t.Errorf("the bounds are %v and %v, and the optimum is %v", lower, upper, want)
	}
	for status, plant := range map[sdp.Status]func(uint64, cone.Cone, int) (*sdp.Problem, sdp.Point){
		sdp.PrimalInfeasible: generate.PrimalInfeasible, sdp.DualInfeasible: generate.DualInfeasible,
	} {
		p, _ := plant(5, everyKind, 6)
		if result, err := conepath.Solve(t.Context(), p, conepath.Options{Certify: true}); err != nil || result.Proof.Infeasible != status {
			t.Errorf("%s, with the proof %v: %v", result.Status, result.Proof, err)
		}
	}
}

// A block that no constraint touches is decided by its part of C alone.
func TestConstantBlocksOfEachKind(t *testing.T) {
	for _, b := range everyKind {
		c := cone.Cone{b}
		for sign, want := range map[float64]sdp.Status{0: sdp.Optimal, 1: sdp.Optimal, -1: sdp.DualInfeasible} {
			feasible, point := generate.Feasible(6, c, 0)
			p := &sdp.Problem{Cone: c, C: feasible.C}
			if b.Kind == cone.Free && sign < 0 {
				p.C = sdp.Matrix{{Value: point.X.At(0, 0, 0)}}
			}
			for i := range p.C {
				p.C[i].Value *= sign
			}
			result, err := conepath.Solve(t.Context(), p, conepath.Options{Precision: 16})
			if err != nil || result.Status != want || result.Iterations > 0 || (quarry{Problem: p, truth: want}).lie(result) != "" {
				t.Errorf("%s, times %v: %s after %d iterations: %v", b.Kind.Name(), sign, result.Status, result.Iterations, err)
			}
		}
	}
}

// The least t with ‖(y, 1, …, 1)‖ ≤ t, as an SDPA file states it.
func TestAnArrowBlockRunsAsANorm(t *testing.T) {
	const n = 100
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: n + 1}}, A: []sdp.Matrix{nil, {{Row: n, Value: -1}}}, B: []float64{-1, 0}}
	for i := range n + 1 {
		if p.A[0] = append(p.A[0], sdp.Entry{Row: i, Col: i, Value: -1}); i < n {
			p.C = append(p.C, sdp.Entry{Row: i, Col: n, Value: 1})
		}
	}
	var saw cone.Cone
	result := solveKinds(t, p, conepath.Options{Precision: 16, Observer: func(p sdp.Progress) { saw = p.Point.X.Cone() }}, -math.Sqrt(n-1))
	if !slices.Equal(saw, cone.Cone{{Kind: cone.SecondOrder, Order: n + 1}}) || result.Rewriting != "" {
		t.Errorf("the method ran on %v, and the result says %q", saw, result.Rewriting)
	}
}

func Example_secondOrder() {
	// The point of the line x₁ + 2x₂ = 5 that is nearest to the origin: min x₀ with ‖(x₁, x₂)‖ ≤ x₀.
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.SecondOrder, Order: 3}},
		C:    sdp.Matrix{{Row: 0, Col: 0, Value: 1}},
		A:    []sdp.Matrix{{{Row: 1, Col: 1, Value: 1}, {Row: 2, Col: 2, Value: 2}}},
		B:    []float64{5},
	}
	result, err := conepath.Solve(context.Background(), p, conepath.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s %.3f\n", result.Status, result.Point.X.Raw(0))
	// Output: optimal [2.236 1.000 2.000]
}

// In these, rounding has made a singular matrix of free variables regular, or a constraint independent.
func TestBoundsNeverCross(t *testing.T) {
	for _, seed := range []uint64{4026, 5742, 6160, 8582} {
		q := breedKinds(seed)
		if result, err := conepath.Solve(t.Context(), q.Problem, conepath.Options{Threads: 1}); err != nil || q.lie(result) != "" {
			t.Errorf("seed %d: %s %v", seed, q.lie(result), err)
		}
	}
}
