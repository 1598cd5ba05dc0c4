package longstep_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// AHO on the set (55), scaled to X = S, is Nesterov and Todd's direction:
// ΔX + WΔSW = σμS⁻¹ − X, with WSW = X. The start has μ = 1.
func TestPinnedDirectionOfLongStep(t *testing.T) {
	p, start := pathtest.Problem(1, pathtest.Shapes()[0], 0.7)
	d, _ := pathtest.FirstStep(t, longstep.LongStep{}, p, start)
	x, s := pathtest.Full(start.X), pathtest.Full(start.S)
	root := pathtest.Pow(x, 0.5)
	w := pathtest.Mul(root, pathtest.Pow(pathtest.Mul(root, s, root), -0.5), root)
	left := pathtest.Sum(pathtest.Full(d.X), 1, pathtest.Mul(w, pathtest.Full(d.S), w))
	if miss := mat.Norm(pathtest.Sum(pathtest.Sum(left, 1, x), -0.3, pathtest.Pow(s, -1)), 2); !(miss <= 1e-10) {
		t.Errorf("the default direction misses that equation, with σ = 0.3, by %.1e", miss)
	}
}

// Monteiro's (3) is t = 1 in his (6).
func TestPinnedDirectionOfTwoSided(t *testing.T) {
	p, start := pathtest.Problem(1, pathtest.Shapes()[0], 0.7)
	got, _ := pathtest.FirstStep(t, longstep.TwoSided{}, p, start)
	want, err := pathtest.Direction(p, start, 1, pathtest.Target(0.3, start))
	if err != nil || !(pathtest.Apart(got, want) <= 1e-10) {
		t.Errorf("the default direction is not (3) with σ = 0.3: %v", err)
	}
}

func TestPinnedOpenings(t *testing.T) {
	below := func(gamma float64) (*sdp.Problem, sdp.Point) { return pathtest.Problem(1, pathtest.Shapes()[0], gamma) }
	pathtest.Opening(t, longstep.LongStep{}, 0.9, below)
	pathtest.Opening(t, longstep.TwoSided{}, 0.9, below)
	// One of twenty products is 1 + Γ, and the others keep their mean at one.
	pathtest.Opening(t, longstep.TwoSided{}, 9, func(upper float64) (*sdp.Problem, sdp.Point) {
		c := cone.Cone{{Kind: cone.Nonnegative, Order: 20}}
		p := &sdp.Problem{Cone: c, A: make([]sdp.Matrix, 1), B: []float64{20}}
		start := sdp.Point{X: c.Identity(), Y: []float64{0}, S: c.Identity()}
		start.S.Scale(1 - upper/19)
		start.S.Set(0, 0, 0, 1+upper)
		for i, s := range start.S.Raw(0) {
			p.C, p.A[0] = append(p.C, sdp.Entry{Row: i, Col: i, Value: s}), append(p.A[0], sdp.Entry{Row: i, Col: i, Value: 1})
		}
		return p, start
	})
}
