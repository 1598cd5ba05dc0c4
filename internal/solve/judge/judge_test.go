package judge

import (
	"strings"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

const tolerance = sdp.DefaultTolerance

var (
	engine = new(dense.Engine)
	two    = cone.Cone{{Kind: cone.PSD, Order: 2}}
	scalar = cone.Cone{{Kind: cone.Nonnegative, Order: 2}}
)

func element(c cone.Cone, raw ...float64) *cone.Element {
	x := c.Zero()
	copy(x.Raw(0), raw)
	return x
}

func TestAnOptimalPointIsTrusted(t *testing.T) {
	p, point := generate.Optimal(1, cone.Cone{{Kind: cone.PSD, Order: 5}}, 6)
	if v := newAssessor(engine, p, tolerance).assess(point); v.Doubt > 1e-13 || v.Runaway {
		t.Errorf("%+v", v)
	}
}

// Each of these points has DIMACS errors within the tolerance, and is wrong.
func TestSmallErrorsAreNotEnough(t *testing.T) {
	for want, test := range map[string]struct {
		p     *sdp.Problem
		point sdp.Point
	}{
		"hides a residual of 5.0e-01": { // y ≤ −1 and y ≤ 1e12, at y = 0
			&sdp.Problem{Cone: scalar, C: sdp.Matrix{{Value: -1}, {Row: 1, Col: 1, Value: 1e12}},
				A: []sdp.Matrix{{{Value: 1}, {Row: 1, Col: 1, Value: 1}}}, B: []float64{0}},
			sdp.Point{X: scalar.Zero(), Y: []float64{0}, S: element(scalar, 0, 1e12)},
		},
		"hides a residual of 3.3e-01": { // x₁ = −0.5 and 1e9·x₂ = 1e9, at x₁ = 0
			&sdp.Problem{Cone: scalar, A: []sdp.Matrix{{{Value: 1}}, {{Row: 1, Col: 1, Value: 1e9}}}, B: []float64{-0.5, 1e9}},
			sdp.Point{X: element(scalar, 0, 1), Y: []float64{0, 0}, S: scalar.Zero()},
		},
		"grows without bound": { // [−y 1; 1 0] ⪰ 0
			&sdp.Problem{Cone: two, C: sdp.Matrix{{Col: 1, Value: 1}}, A: []sdp.Matrix{{{Value: 1}}}, B: []float64{0}},
			sdp.Point{X: two.Zero(), Y: []float64{-1e7}, S: element(two, 1e7, 1, 1, 1.5e-7)},
		},
	} {
		v := newAssessor(engine, test.p, tolerance).assess(test.point)
		if test.p.Errors(test.point).Max() > tolerance || v.Doubt <= tolerance || !strings.Contains(v.Reason, want) {
			t.Errorf("got %+v, want %q", v, want)
		}
	}
}

func TestTrend(t *testing.T) {
	for name, test := range map[string]struct {
		growth, residual float64 // of X as the gap falls tenfold, and relative to the gap
		diverges         bool
	}{"settled": {1, 1, false}, "unattained": {5, 1e-9, false}, "ill-posed": {5, 1, true}} {
		trend := NewTrend(&sdp.Problem{Cone: two})
		point := sdp.Point{X: two.Identity(), S: two.Identity()}
		for gap := 1.0; gap > tolerance/2; gap /= 10 {
			point.X.Scale(test.growth)
			trend.Record(sdp.Progress{Point: point, Gap: gap, Errors: sdp.Errors{0: gap * test.residual, 5: gap}})
		}
		if growth := trend.diverges(point, tolerance, nil); (growth > 0) != test.diverges {
			t.Errorf("%s: %v", name, growth)
		}
	}
}

func TestMendSlackRemovesOnlyRounding(t *testing.T) {
	// S = 1 − (2³⁰+1)² + (2⁶⁰+2³¹) + 0.25, which is 0.25, and 1.25 if each product is rounded.
	const root = 1<<30 + 1
	p := &sdp.Problem{
		Cone: scalar, C: sdp.Matrix{{Value: 1}, {Row: 1, Col: 1, Value: 2}},
		A: []sdp.Matrix{{{Value: root}}, {{Value: -1}}, {{Value: -1}}}, B: make([]float64, 3),
	}
	point := sdp.Point{X: scalar.Zero(), Y: []float64{root, 1<<60 + 1<<31, 0.25}, S: element(scalar, 7, 2)}
	mended, ok := mendSlack(engine, p, point, 2)
	if !ok || mended.S.At(0, 0, 0) != 0.25 || mended.S.At(0, 1, 1) != 2 || point.S.At(0, 0, 0) != 7 {
		t.Errorf("S = %v became %v, %v", point.S.Raw(0), mended.S.Raw(0), ok)
	}
	if _, ok := mendSlack(engine, p, point, 1e4); ok {
		t.Error("a residual far above rounding was mended")
	}
	point.Y[2] = -0.25
	if _, ok := mendSlack(engine, p, point, 2); ok {
		t.Error("a slack outside the cone was taken")
	}
}
