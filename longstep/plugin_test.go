package longstep_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/classic/predcorr"
	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// A chooser is whichever map it picks for the pair.
type chooser func(x, s mat.Symmetric) centralmap.CentralMap

func (c chooser) Phi(x, s mat.Symmetric) (*mat.SymDense, error)  { return c(x, s).Phi(x, s) }
func (c chooser) PhiX(x, s mat.Symmetric) (cone.Operator, error) { return c(x, s).PhiX(x, s) }
func (c chooser) PhiS(x, s mat.Symmetric) (cone.Operator, error) { return c(x, s).PhiS(x, s) }

func (c chooser) PhiSecond(x, s mat.Symmetric) (centralmap.Quadratic, error) {
	return c(x, s).PhiSecond(x, s)
}

// ahoUnless returns the map that is aho, but other at the pairs of a test on their order and gap.
func ahoUnless(other centralmap.CentralMap, test func(order int, gap float64) bool) chooser {
	return func(x, s mat.Symmetric) centralmap.CentralMap {
		if n := x.SymmetricDim(); test(n, mat.Trace(pathtest.Mul(x, s))/float64(n)) {
			return other
		}
		return centralmap.AHO()
	}
}

// record returns the result of a run, and all its iterates.
func record(t *testing.T, m sdp.Method, p *sdp.Problem, settings sdp.Settings) (result sdp.Result, iterates []sdp.Progress) {
	t.Helper()
	observe := settings.Observer
	settings.Observer = func(at sdp.Progress) {
		if at.Point = at.Point.Clone(); observe != nil {
			observe(at)
		}
		iterates = append(iterates, at)
	}
	result, err := m.Run(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result, iterates
}

func TestAMapThatLeavesAHOAtOrderSixGetsItsOwnDirection(t *testing.T) {
	for _, p := range []*sdp.Problem{generate.Theta(1, 6, 6), generate.MaxCut(1, 100, 3)} {
		start, _ := record(t, longstep.Mehrotra{}, p, sdp.Settings{MaxIterations: 1})
		// The second has aho's first derivatives on this set, and another Φ″.
		for i, other := range []centralmap.CentralMap{centralmap.Sqrt(), formula.MustParse("sqrt(S)*X*sqrt(S)")} {
			run := func(m centralmap.CentralMap) sdp.Result {
				result, _ := record(t, longstep.Mehrotra{}, p, sdp.Settings{Map: m, Scaling: scaling.HKM(), Correctors: 1, MaxIterations: 3, Start: &start.Point})
				return result
			}
			got := run(ahoUnless(other, func(order int, _ float64) bool { return order >= 6 }))
			own, aho := pathtest.Apart(got.Point, run(other).Point), pathtest.Apart(got.Point, run(centralmap.AHO()).Point)
			if !(own < 1e-9 && aho > 1e-5) || !slices.Equal(got.Shortcuts, []sdp.Shortcut{sdp.PowerLaw}) {
				t.Errorf("map %d at order %d: %.1e from its own iterate and %.1e from aho's, with %v", i, p.Cone.Order(), own, aho, got.Shortcuts)
			}
		}
	}
}

func TestAShortcutEndsWhereTheMapLeavesIt(t *testing.T) {
	late := func(_ int, gap float64) bool { return 1e-9 < gap && gap < 1e-3 } // where no trial is
	for _, p := range []*sdp.Problem{generate.Theta(1, 10, 15), generate.MaxCut(1, 40, 3)} {
		result, _ := record(t, longstep.Mehrotra{}, p, sdp.Settings{Map: ahoUnless(centralmap.V2(), late), Scaling: scaling.HKM()})
		// The small block is confirmed at every iterate, so nothing ever stood in for its map.
		if result.Status != sdp.Optimal || result.Route != sdp.Entrywise || slices.Contains(result.Shortcuts, sdp.HKMDirection) != (p.Cone.Order() > 32) {
			t.Errorf("order %d: %s by the route %s, with %v", p.Cone.Order(), result.Status, result.Route, result.Shortcuts)
		}
	}
	p, _ := generate.Optimal(1, cone.Cone{{Kind: cone.Nonnegative, Order: 9}}, 4)
	settings := sdp.Settings{Map: ahoUnless(formula.MustParse("sym(X*S)+1e6*sym(X*S*X*S)"), late), MaxIterations: 12}
	got, _ := record(t, longstep.Mehrotra{}, p, settings)
	settings.Exact = true
	if want, _ := record(t, longstep.Mehrotra{}, p, settings); got.Iterations != want.Iterations || !(pathtest.Apart(got.Point, want.Point) < 1e-7) || len(got.Shortcuts) > 0 {
		t.Errorf("on nonnegative variables the run ends %.1e from the exact one, with %v", pathtest.Apart(got.Point, want.Point), got.Shortcuts)
	}
}

func TestAConfirmedShortcutIsKept(t *testing.T) {
	for _, p := range []*sdp.Problem{generate.Theta(1, 10, 15), generate.MaxCut(1, 100, 3)} {
		for _, text := range []string{"3*sym(X*S)", "sym(X*S)/trace(I)"} {
			result, _ := record(t, longstep.Mehrotra{}, p, sdp.Settings{Map: formula.MustParse(text), Scaling: scaling.HKM()})
			if result.Status != sdp.Optimal || result.Route != sdp.Kronecker || !slices.Equal(result.Shortcuts, []sdp.Shortcut{sdp.HKMDirection, sdp.PowerLaw}) {
				t.Errorf("%s at order %d: %s by the route %s, with %v", text, p.Cone.Order(), result.Status, result.Route, result.Shortcuts)
			}
		}
	}
}

// The textbook's predictor and corrector solve X·ΔS + ΔX·S = H as one dense system, with
// H = −XS and then σμI − XS − ΔXₐΔSₐ. Only σ and the lengths are taken from the run.
func TestAnExactRunCallsThePlugInsAndIsTheTextbooks(t *testing.T) {
	for seed, c := range pathtest.Shapes() {
		p, point := pathtest.Problem(uint64(seed), c, 0.5)
		calls, chosen := map[int]int{}, 0
		settings := sdp.Settings{Exact: true, Correctors: 1, Start: &point, Threads: 1, Tolerance: 1e-5}
		settings.Map = chooser(func(x, _ mat.Symmetric) centralmap.CentralMap { calls[x.SymmetricDim()]++; return centralmap.AHO() })
		settings.Scaling = countedSet{scaling.HKM(), &chosen}
		settings.Observer = func(at sdp.Progress) {
			for _, b := range c {
				order, least := b.Order, 4 // each of the map's methods
				if b.Kind == cone.Nonnegative {
					order, least = 1, 4*b.Order
				}
				if at.Iteration > 0 && (calls[order] < least || chosen == 0 && order > 1) {
					t.Errorf("cone %d, iteration %d: %d calls of the map at order %d, and %d of the set", seed, at.Iteration, calls[order], order, chosen)
				}
			}
			clear(calls)
			chosen = 0
		}
		result, iterates := record(t, longstep.Mehrotra{}, p, settings)
		if result.Status != sdp.Optimal || len(result.Shortcuts) > 0 {
			t.Errorf("cone %d: %s, with %v", seed, result.Status, result.Shortcuts)
		}
		for _, at := range iterates[1:] {
			predictor, errPredictor := pathtest.Direction(p, point, 0, pathtest.Target(0, point))
			h := pathtest.Target(at.Sigma*pathtest.Gap(point)/float64(c.Order()), point)
			d, err := pathtest.Direction(p, point, 0, pathtest.Sum(h, -1, pathtest.Mul(pathtest.Full(predictor.X), pathtest.Full(predictor.S))))
			if err := errors.Join(errPredictor, err); err != nil {
				t.Fatal(err)
			}
			x := point.Step(at.PrimalStep, d).X
			point = point.Step(at.DualStep, d)
			point.X = x
			if apart := pathtest.Apart(at.Point, point); !(apart <= 1e-9) {
				t.Fatalf("cone %d: iterate %d is %.1e from the textbook's", seed, at.Iteration, apart)
			}
		}
	}
}

type countedSet struct {
	scaling.ScalingSet
	calls *int
}

func (c countedSet) Choose(x, s mat.Symmetric) (scaling.Transform, error) {
	*c.calls++
	return c.ScalingSet.Choose(x, s)
}

func TestAMapThatDependsOnTheOrderRuns(t *testing.T) {
	methods := []sdp.Method{longstep.Mehrotra{}, longstep.LongStep{}, longstep.TwoSided{}, shortstep.Method{}, predcorr.Practical{}}
	for _, text := range []string{"sym(X*S)/trace(I)", "V + V*V*trace(I)"} {
		for seed, c := range pathtest.Shapes()[:2] {
			p, optimum := generate.Optimal(uint64(seed), c, generate.Dimension(c)/2)
			for _, m := range methods {
				result, _ := record(t, m, p, sdp.Settings{Map: formula.MustParse(text)})
				if want := p.C.Dot(optimum.X); result.Status != sdp.Optimal || math.Abs(result.PrimalObjective-want) > 1e-6*(1+math.Abs(want)) {
					t.Errorf("%T with %s on cone %d: %s at %v, want %v: %s", m, text, seed, result.Status, result.PrimalObjective, want, result.Message)
				}
			}
		}
	}
}

// firstOrder has no Φ″ yet.
type firstOrder struct {
	centralmap.CentralMap
	asked *bool
}

func (m firstOrder) PhiSecond(_, _ mat.Symmetric) (centralmap.Quadratic, error) {
	*m.asked = true
	return nil, errors.New("to do")
}

func TestOnlyACorrectorAsksForTheSecondDerivative(t *testing.T) {
	p, _ := generate.Optimal(1, pathtest.Shapes()[1], 8)
	for _, phi := range []centralmap.CentralMap{centralmap.AHO(), cubic{}} {
		asked := false
		settings := sdp.Settings{Map: firstOrder{phi, &asked}, Scaling: scaling.HKM()}
		for _, m := range []sdp.Method{longstep.LongStep{}, longstep.TwoSided{}} {
			if result, _ := record(t, m, p, settings); result.Status != sdp.Optimal || asked {
				t.Errorf("%T with %T: %s, and PhiSecond was called: %v", m, phi, result.Status, asked)
			}
		}
		result, _ := record(t, longstep.Mehrotra{}, p, settings)
		if result.Status != sdp.NumericalFailure || !strings.Contains(result.Message, "PhiSecond, which this method needs and long-step does not: to do") {
			t.Errorf("mehrotra with %T: %s: %s", phi, result.Status, result.Message)
		}
	}
}

func TestTheGeneralRouteSaysWhenAndWhy(t *testing.T) {
	p, traced := generate.Theta(1, 6, 6), formula.MustParse("sym(X*S)+0.01*trace(X*S)")
	_, aho := record(t, longstep.Mehrotra{}, p, sdp.Settings{Scaling: scaling.NT(), MaxIterations: 3})
	late := ahoUnless(traced, func(n int, gap float64) bool { return n == 6 && gap < 1.001*aho[2].Gap })
	for want, settings := range map[string]sdp.Settings{
		"from iteration 1 on, in block 1, the scaling does not make": {Scaling: scaling.Identity()},
		"from iteration 1 on, in block 1, the map's Φₓ and Φₛ":       {Map: traced},
		"from iteration 3 on, in block 1, the map's Φₓ and Φₛ":       {Map: late, Scaling: scaling.NT()},
		"": {Map: centralmap.Chol()},
	} {
		result, _ := record(t, longstep.Mehrotra{}, p, settings)
		if !strings.HasPrefix(result.RouteReason, want) || (result.Route == sdp.General) != (result.RouteReason != "") {
			t.Errorf("the route is %s because %q, want %q", result.Route, result.RouteReason, want)
		}
	}
}
