package driver

import (
	"math"
	"testing"
)

func TestFirstExit(t *testing.T) {
	for name, test := range map[string]struct {
		margin func(float64) float64
		want   float64
		calls  int
	}{
		"inside throughout": {func(float64) float64 { return 1 }, 1, samples},
		"from the edge":     {func(a float64) float64 { return a * (0.7 - a) }, 0.7, 14},
		"before a sample":   {func(a float64) float64 { return 100 * a * (0.01 - a) }, 0.01, 14},
		"out and back in":   {func(a float64) float64 { return (a - 0.3) * (a - 0.6) }, 0.3, 14},
		"outside at once":   {func(a float64) float64 { return -a }, 0, 30},
		"undefined beyond":  {func(a float64) float64 { return 1 + math.Sqrt(0.4-a) }, 0.4, 35},
	} {
		calls := 0
		got := FirstExit(func(a float64) float64 { calls++; return test.margin(a) }, 1)
		if got > test.want || got < test.want-1e-5 || calls > test.calls {
			t.Errorf("%s: α = %v in %d calls, want %v in at most %d", name, got, calls, test.want, test.calls)
		}
	}
}

func TestMinimize(t *testing.T) {
	for _, vertex := range []float64{0.01, 0.3, 1.25, 1.99, 2, 5} {
		got := minimize(2, func(a float64) float64 { return (a - vertex) * (a - vertex) })
		if want := min(vertex, 2); math.Abs(got-want) > 2*flatness {
			t.Errorf("minimiser = %v, want %v", got, want)
		}
	}
}
