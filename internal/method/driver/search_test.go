package driver

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/theory"
)

func TestFirstExit(t *testing.T) {
	for name, test := range map[string]struct {
		margin func(float64) float64
		want   float64
		calls  int
	}{
		"inside throughout":       {func(float64) float64 { return 1 }, 1, samples},
		"from the edge":           {func(a float64) float64 { return a * (0.7 - a) }, 0.7, 14},
		"before a sample":         {func(a float64) float64 { return 100 * a * (0.01 - a) }, 0.01, 14},
		"out and back in":         {func(a float64) float64 { return (a - 0.3) * (a - 0.6) }, 0.3, 14},
		"between two samples":     {func(a float64) float64 { return 100 * (a - 0.3) * (a - 0.31) }, 0.3, 30},
		"a kink between two":      {func(a float64) float64 { return math.Abs(a-0.56) - 0.001 }, 0.559, 30},
		"a dip that stays inside": {func(a float64) float64 { return math.Abs(a-0.56) + 0.001 }, 1, 30},
		"outside at once":         {func(a float64) float64 { return -a }, 0, 30},
		"undefined beyond":        {func(a float64) float64 { return 1 + math.Sqrt(0.4-a) }, 0.4, 35},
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

// A slot is the whole cone but for a range of μ.
type slot struct{ lo, hi float64 }

func (s slot) Contains(spectrum []float64) bool { return s.Margin(spectrum) >= 0 }

func (s slot) Margin(spectrum []float64) float64 {
	mu := stat.Mean(spectrum, nil)
	return min(0.01, max(s.lo-mu, mu-s.hi))
}

// Along this line μ has its minimum inside the cone. A slot around it, which leaves no
// trace on the scan, must not get the step.
func TestTheLeastMuIsNeverInAMissedExcursion(t *testing.T) {
	p, point := pathtest.Problem(0, pathtest.Shapes()[0], 0.7)
	f := theory.Framework{Map: formula.MustParse("sqrt(X)*S*X*S*sqrt(X)")}
	solver, err := newton.NewSolver(t.Context(), p, newton.Options{Map: f.Map})
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	system, err := solver.At(point)
	if err != nil {
		t.Fatal(err)
	}
	line, err := Newton(system, newton.Target{Nu: 0.9 * system.Mu(), Phi: 1})
	if err != nil {
		t.Fatal(err)
	}
	search := func(hood slot) (edge, mu float64) {
		edge, errEdge := line.Exit(f, hood, math.Inf(1))
		alpha, err := line.LeastMu(f, hood)
		q := line.At(alpha)
		mu, errMu := f.Mu(q.X, q.S)
		if err := errors.Join(errEdge, err, errMu); err != nil {
			t.Fatal(err)
		}
		return edge, mu
	}
	edge, least := search(slot{-2, -1})
	hood := slot{least - 1e-5, least + 1e-5}
	if again, mu := search(hood); math.Abs(again-edge) > 1e-6 {
		t.Errorf("the scan ends at %v, not %v: it has found the slot, so nothing was tested", again, edge)
	} else if !(hood.hi <= mu && mu < hood.hi+1e-4) {
		t.Errorf("the step has μ = %v, and the slot is %v", mu, hood)
	}
}
