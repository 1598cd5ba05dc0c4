package sdp_test

import (
	"math/big"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

func TestWideErrorsAgreeWithFloat64(t *testing.T) {
	c := cone.Cone{{Kind: cone.PSD, Order: 4}, {Kind: cone.Nonnegative, Order: 2}}
	p, point := generate.Optimal(1, c, 5)
	point = point.Step(-0.3, sdp.Point{X: c.Identity(), Y: []float64{1, 2, 3, 4, 5}, S: c.Identity()})
	got, want := p.Rational().Errors(point.Wide()), p.Errors(point)
	if !floats.EqualApprox(got[:], want[:], 1e-13) || want[1] == 0 || want[3] == 0 {
		t.Errorf("got %v, want %v", got, want)
	}
	if !reflect.DeepEqual(p.Rational().Rounded(), p) || !reflect.DeepEqual(point.Wide().Rounded(c), point) {
		t.Error("the way there and back changed a number")
	}
}

func TestWideErrorsSeeBeyondFloat64(t *testing.T) {
	// X = [1 1+ε; 1+ε 1] has the eigenvalue −ε, and misses X₀₁ = 1 by ε.
	const epsilon = 0x1p-150
	one, zero := big.NewFloat(1), new(big.Float)
	off := new(big.Float).SetPrec(200).Add(one, big.NewFloat(epsilon))
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: 2}}, A: []sdp.Matrix{{{Col: 1, Value: 0.5}}}, B: []float64{1}}
	e := p.Rational().Errors(sdp.WidePoint{X: [][]*big.Float{{one, off, off, one}}, Y: []*big.Float{zero}, S: [][]*big.Float{{zero, zero, zero, zero}}})
	if e[0] != epsilon/2 || e[1] < epsilon/2 || e[1] > epsilon || e[3] != 0 {
		t.Errorf("got %v", e)
	}
}
