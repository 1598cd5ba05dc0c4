package sdlcp_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/classic/sdlcp"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

func TestWitnessOfNonMonotonicity(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	skew, u := monotone(rng, mixed, 0), random(rng, mixed)
	u.Scale(1 / u.Norm())
	dent := func(dst, x *cone.Element) { dst.Copy(x); dst.AddScaled(-(1+1e-9)*u.Dot(x), u) }
	project := func(dst, x *cone.Element) { dst.Copy(x); dst.AddScaled(-u.Dot(x), u) }
	for name, set := range map[string]struct{ p, q sdlcp.Operator }{
		"S = −X":              {times(1), times(1)},
		"S = −X, tiny":        {times(1e-20), times(1)},
		"S = −X, huge":        {times(1e20), times(1)},
		"nearly skew":         {monotone(rng, mixed, 1e-8), times(1)},
		"one bad direction":   {dent, times(-1)},
		"both sides":          {skew, monotone(rng, mixed, 1)},
		"dependent equations": {project, func(dst, x *cone.Element) { project(dst, x); dst.Scale(-1) }},
		"no equations":        {times(0), times(0)},
	} {
		_, err := sdlcp.New(t.Context(), set.p, set.q, mixed.Zero())
		var refusal *sdlcp.MonotonicityError
		if !errors.As(err, &refusal) {
			t.Errorf("%s: got %v", name, err)
			continue
		}
		w := refusal.Witness
		image := apply(set.p, w.X)
		size := apply(set.p, mixed.Identity()).Norm() + w.S.Norm()
		image.AddScaled(1, apply(set.q, w.S))
		if !(w.X.Dot(w.S) < 0) || image.Norm() > 1e-12*size || math.Abs(w.X.Norm()-1) > 1e-14 {
			t.Errorf("%s: ΔX•ΔS = %g, ‖ΔX‖ = %g, ‖P(ΔX) + Q(ΔS)‖ = %g", name, w.X.Dot(w.S), w.X.Norm(), image.Norm())
		}
	}
}

func TestSkewOperatorsAreMonotone(t *testing.T) {
	for seed := range uint64(20) {
		l := monotone(rand.New(rand.NewPCG(seed, 2)), mixed, 0)
		size := math.Pow(10, float64(seed)-10)
		if _, err := sdlcp.Standard(t.Context(), func(dst, x *cone.Element) { l(dst, x); dst.Scale(size) }, mixed.Zero()); err != nil {
			t.Errorf("size %g: %v", size, err)
		}
	}
}

func failure[T any](_ T, err error) error { return err }

func TestBadInput(t *testing.T) {
	ctx, id, q := t.Context(), times(1), symmetric(1, 0, 0, 1)
	p := must(sdlcp.Standard(ctx, id, q))
	a := sdp.Matrix{{Value: 1}}
	program := func(c cone.Cone, a ...sdp.Matrix) error {
		return failure(sdlcp.FromSDP(ctx, &sdp.Problem{Cone: c, A: a, B: make([]float64, len(a))}))
	}
	with := func(s sdlcp.Settings) error { return failure(sdlcp.Solve(ctx, p, s)) }
	for want, err := range map[string]error{
		"constant term is nil":  failure(sdlcp.Standard(ctx, id, nil)),
		"no blocks":             failure(sdlcp.Standard(ctx, id, new(cone.Element))),
		"constant term has NaN": failure(sdlcp.Standard(ctx, id, orthant(math.NaN()))),
		"term is not symmetric": failure(sdlcp.Standard(ctx, id, symmetric(1, 2, 3, 4))),
		"operator Q is nil":     failure(sdlcp.New(ctx, id, nil, q)),
		"operator L has":        failure(sdlcp.Standard(ctx, times(math.Inf(1)), q)),
		"L is not linear":       failure(sdlcp.Standard(ctx, func(dst, x *cone.Element) { dst.Copy(q); dst.AddScaled(1, x) }, q)),
		"L is not symmetric at": failure(sdlcp.Standard(ctx, func(dst, x *cone.Element) { dst.Raw(0)[1] = x.Raw(0)[0] }, q)),
		"problem is nil":        failure(sdlcp.FromSDP(ctx, nil)),
		"of memory":             program(psd(1 << 20)),
		"A[1] is zero or":       program(psd(2), a, a),
		"A[0] is zero or":       program(psd(2), nil),
		"there are 2":           program(psd(1), a, a),
		"G is empty":            failure(sdlcp.NearestCorrelation(ctx, new(mat.SymDense))),
		"G has +Inf":            failure(sdlcp.NearestCorrelation(ctx, mat.NewSymDense(1, []float64{math.Inf(1)}))),
		"from a constructor":    failure(sdlcp.Solve(ctx, new(sdlcp.Problem), sdlcp.Settings{})),
		"γ is 1":                failure(sdlcp.Method{Gamma: 1}.Run(ctx, p, sdlcp.Settings{})),
		"σ is NaN":              failure(sdlcp.Method{Sigma: math.NaN()}.Run(ctx, p, sdlcp.Settings{})),
		"tolerance is -1":       with(sdlcp.Settings{Tolerance: -1}),
		"limit is -1":           with(sdlcp.Settings{MaxIterations: -1}),
		"threads is -1":         with(sdlcp.Settings{Threads: -1}),
		"start's S is nil":      with(sdlcp.Settings{Start: &sdlcp.Pair{X: q}}),
		"start's X does not":    with(sdlcp.Settings{Start: &sdlcp.Pair{X: orthant(1, 1), S: q}}),
		"not inside the cone":   with(sdlcp.Settings{Start: &sdlcp.Pair{X: q, S: symmetric(1, 2, 2, 1)}}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
