package sdp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

// definition computes the errors densely, with gonum.
func definition(p *sdp.Problem, point sdp.Point) sdp.Errors {
	full := func(a sdp.Matrix) *cone.Element {
		e := p.Cone.Zero()
		a.AddTo(e, 1)
		return e
	}
	c, slack, r := full(p.C), point.S.Clone(), make([]float64, len(p.A))
	slack.AddScaled(-1, c)
	for i, a := range p.A {
		r[i] = full(a).Dot(point.X) - p.B[i]
		slack.AddScaled(point.Y[i], full(a))
	}
	var norm, maxC, leastX, leastS float64
	for k := range p.Cone {
		norm, maxC = norm+floats.Norm(slack.Raw(k), 2), max(maxC, floats.Norm(c.Raw(k), math.Inf(1)))
		var x, s mat.EigenSym
		x.Factorize(point.X.Block(k), false)
		s.Factorize(point.S.Block(k), false)
		leastX, leastS = min(leastX, x.RawValues()[0]), min(leastS, s.RawValues()[0])
	}
	maxB, primal, dual := floats.Norm(p.B, math.Inf(1)), c.Dot(point.X), floats.Dot(p.B, point.Y)
	size := 1 + math.Abs(primal) + math.Abs(dual)
	return sdp.Errors{
		floats.Norm(r, 2) / (1 + maxB), -leastX / (1 + maxB), norm / (1 + maxC), -leastS / (1 + maxC),
		(primal - dual) / size, point.X.Dot(point.S) / size,
	}
}

func TestErrorsMatchTheirDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	entries := func(c cone.Cone, count int) sdp.Matrix {
		var a sdp.Matrix
		for range count {
			k := r.IntN(len(c))
			e := sdp.Entry{Block: k, Row: r.IntN(c[k].Order), Col: r.IntN(c[k].Order), Value: r.NormFloat64()}
			if c[k].Kind == cone.Nonnegative {
				e.Col = e.Row
			}
			a = append(a, e)
		}
		return a
	}
	// The residual is formed in windows of 128² numbers: these end at, before and after one.
	for _, order := range []int{1, 127, 128, 129} {
		c := cone.Cone{{Kind: cone.PSD, Order: order}, {Kind: cone.Nonnegative, Order: 300}, {Kind: cone.PSD, Order: 130}}
		p := &sdp.Problem{Cone: c, C: entries(c, 1), A: []sdp.Matrix{entries(c, 400), nil, entries(c, 90)}, B: []float64{3, -5, 1}}
		point := sdp.Point{X: c.Identity(), Y: []float64{1, 2, -3}, S: c.Identity()}
		entries(c, 200).AddTo(point.X, 1)
		entries(c, 200).AddTo(point.S, 1)
		got, want := p.Errors(point), definition(p, point)
		if !floats.EqualApprox(got[:], want[:], 1e-11) || got[1] == 0 || got[3] == 0 {
			t.Errorf("order %d: got %v, want %v", order, got, want)
		}
	}
}

func TestErrorsOfNaN(t *testing.T) {
	p, point := generate.Feasible(1, cone.Cone{{Kind: cone.PSD, Order: 3}}, 2)
	point.S.Set(0, 1, 2, math.NaN())
	if errs := p.Errors(point); !math.IsNaN(errs.Max()) || !math.IsNaN(errs[3]) {
		t.Errorf("got %v", errs)
	}
}

func TestCertificateError(t *testing.T) {
	c := cone.Cone{{Kind: cone.PSD, Order: 4}, {Kind: cone.Nonnegative, Order: 2}}
	for status, build := range map[sdp.Status]func(uint64, cone.Cone, int) (*sdp.Problem, sdp.Point){
		sdp.PrimalInfeasible: generate.PrimalInfeasible, sdp.DualInfeasible: generate.DualInfeasible,
	} {
		p, ray := build(1, c, 5)
		if e := p.CertificateError(status, ray); !(e < 1e-13) {
			t.Errorf("%s: a certificate has error %v", status, e)
		}
		if e := p.CertificateError(status, ray.Step(-2, ray)); !math.IsInf(e, 1) {
			t.Errorf("%s: its opposite has error %v", status, e)
		}
		off := ray.Step(1e-3, sdp.Point{X: c.Identity(), Y: make([]float64, 5), S: c.Identity()})
		if e := p.CertificateError(status, off); !(e > 1e-4) {
			t.Errorf("%s: a perturbed one has error %v", status, e)
		}
		if e := p.CertificateError(sdp.Optimal, ray); !math.IsNaN(e) {
			t.Errorf("as optimal it has error %v", e)
		}
	}
}
