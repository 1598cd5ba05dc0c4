package ray

import (
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

var scalar = cone.Cone{{Kind: cone.Nonnegative, Order: 2}}

func element(c cone.Cone, raw ...float64) *cone.Element {
	x := c.Zero()
	copy(x.Raw(0), raw)
	return x
}

func TestRaysHoldInAnyUnits(t *testing.T) {
	c := cone.Cone{{Kind: cone.PSD, Order: 4}, {Kind: cone.Nonnegative, Order: 2}}
	p, ray := generate.SingularPrimalRay(1, c, 4)
	if p = generate.ScaleCone(1, p, 1e4); !Normalize(p, sdp.PrimalInfeasible, ray) || p.CertificateError(sdp.PrimalInfeasible, ray) > 1e-5 {
		t.Error("a ray y fails once the cone is scaled")
	}
	p, ray = generate.SingularDualRay(1, c, 4)
	if generate.ScaleRows(1, p, 1e9).CertificateError(sdp.DualInfeasible, ray) > 1e-5 {
		t.Error("a ray X fails once the rows are scaled")
	}
}

// Each of these rays has a residual of 1e-12, and its problem is feasible.
func TestSmallResidualsAreNotEnough(t *testing.T) {
	for status, test := range map[sdp.Status]struct {
		p   *sdp.Problem
		ray sdp.Point
	}{
		sdp.PrimalInfeasible: { // 1e-12·x₁ − x₂ = 1
			&sdp.Problem{Cone: scalar, A: []sdp.Matrix{{{Value: 1e-12}, {Row: 1, Col: 1, Value: -1}}}, B: []float64{1}},
			sdp.Point{X: scalar.Zero(), Y: []float64{1}, S: element(scalar, 0, 1)},
		},
		sdp.DualInfeasible: { // 1e-12·y ≤ −1 and y ≤ 0
			&sdp.Problem{Cone: scalar, C: sdp.Matrix{{Value: -1}}, A: []sdp.Matrix{{{Value: 1e-12}, {Row: 1, Col: 1, Value: 1}}}, B: []float64{1}},
			sdp.Point{X: element(scalar, 1, 0), Y: []float64{0}, S: scalar.Zero()},
		},
	} {
		if _, ok := Purify(test.p, status, test.ray); ok || test.p.CertificateError(status, test.ray) < 1 {
			t.Errorf("%s: accepted %v, with error %v", status, ok, test.p.CertificateError(status, test.ray))
		}
	}
}

func TestPurifyClearsWhatAnIterateAdds(t *testing.T) {
	// x₁ = −1 is infeasible, whatever x₂ = 1 adds to the iterate.
	p := &sdp.Problem{Cone: scalar, A: []sdp.Matrix{{{Value: 1}}, {{Row: 1, Col: 1, Value: 1}}}, B: []float64{-1, 1}}
	ray := sdp.Point{X: scalar.Zero(), Y: []float64{-3, 1e-9}, S: scalar.Zero()}
	clean, ok := Purify(p, sdp.PrimalInfeasible, ray)
	if !ok || clean.Y[0] != -1 || clean.Y[1] != 0 || clean.S.At(0, 0, 0) != 1 {
		t.Errorf("got %v, %v", clean.Y, ok)
	}
}
