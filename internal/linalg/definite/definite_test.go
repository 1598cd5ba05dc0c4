package definite

import (
	"math"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

func TestTester(t *testing.T) {
	c := cone.Cone{{Kind: cone.Nonnegative, Order: 1}, {Kind: cone.PSD, Order: 2}}
	for _, test := range []struct {
		scalar, a, b, d float64 // the block is [a b; b d]
		holds, interior bool
		deficit         float64
	}{
		{1, 2, 1, 2, true, true, 0},
		{0, 0, 0, 3, true, false, 0},
		{1, 1, 1, 1, false, false, 0},
		{1, 0, 2, 3, false, false, 1},
		{-4, 1, 3, 1, false, false, 4},
		{1, 1e-200, 0.5, 1e200, true, true, 0},
	} {
		x := c.Zero()
		x.Raw(0)[0] = test.scalar
		copy(x.Raw(1), []float64{test.a, test.b, test.b, test.d})
		tester := Tester{Engine: new(dense.Engine)}
		holds, interior, deficit := tester.Holds(x), tester.Interior(x, 0) && tester.Interior(x, 1), tester.Deficit(x)
		if holds != test.holds || interior != test.interior || !(math.Abs(deficit-test.deficit) < 1e-15) {
			t.Errorf("%+v: got %v, %v, %v", test, holds, interior, deficit)
		}
	}
}
