package newton

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

var (
	aho, sqrt, chol, v2 = centralmap.AHO(), centralmap.Sqrt(), centralmap.Chol(), centralmap.V2()
	hkm, nt, dualHKM    = scaling.HKM(), scaling.NT(), scaling.DualHKM()
)

// offPath returns a problem and a point that is neither feasible nor central.
func offPath(shape cone.Cone, m int) (*sdp.Problem, sdp.Point) {
	p, point := generate.Feasible(1, shape, m)
	_, other := generate.Feasible(2, shape, m)
	point.X.AddScaled(0.7, other.X)
	point.S.AddScaled(0.3, other.X)
	return p, point
}

var mixed = cone.Cone{{Order: 5}, {Kind: cone.Nonnegative, Order: 3}, {Order: 1}, {Order: 4}}

// sparseCase returns a max-cut problem and a point whose S is as sparse as the data.
func sparseCase(n int) (*sdp.Problem, sdp.Point) {
	p := generate.MaxCut(1, n, 3)
	p.A, p.B = append(p.A, sdp.Matrix{{Row: 1, Col: n - 2, Value: 1}}), append(p.B, 0.1)
	_, point := generate.Feasible(1, p.Cone, len(p.A))
	point.S = p.Cone.Identity()
	p.C.AddTo(point.S, 0.05)
	return p, point
}

func systemAt(t *testing.T, p *sdp.Problem, point sdp.Point, o Options, adjust ...func(*Solver)) *System {
	t.Helper()
	solver, err := NewSolver(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(solver.Close)
	for _, f := range adjust {
		f(solver)
	}
	system, err := solver.At(point)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

// corrected returns a predictor and its corrector.
func corrected(t *testing.T, system *System) (predictor, corrector *Direction) {
	t.Helper()
	predictor, corrector = new(Direction), new(Direction)
	if err := errors.Join(
		system.Solve(predictor, Target{Phi: 1, Residual: 1}),
		system.Solve(corrector, Target{Nu: 0.3, Phi: 0.9, Residual: 0.8, Curvature: predictor}),
	); err != nil {
		t.Fatal(err)
	}
	return predictor, corrector
}

func separation(a, b sdp.Point) float64 {
	d := a.Step(-1, b)
	return (d.X.Norm() + d.S.Norm() + floats.Norm(d.Y, 2)) / (a.X.Norm() + a.S.Norm())
}

// checkSystem holds the corrector of [corrected] to system (12), block by block,
// with nothing but the plug-ins' own methods. The remainder comes from quadrature of Φ″.
func checkSystem(t *testing.T, p *sdp.Problem, point sdp.Point, o Options, earlier, d sdp.Point, reach float64) {
	t.Helper()
	dual := d.S.Clone()
	dual.AddScaled(0.8, point.S)
	p.C.AddTo(dual, -0.8)
	for i, a := range p.A {
		a.AddTo(dual, d.Y[i]+0.8*point.Y[i])
		if miss := a.Dot(d.X) - 0.8*(p.B[i]-a.Dot(point.X)); math.Abs(miss) > 1e-9 {
			t.Errorf("(12c) misses by %g in row %d", miss, i)
		}
	}
	if dual.Norm() > 1e-9 {
		t.Errorf("(12b) misses by %g", dual.Norm())
	}
	for k := range p.Cone {
		transform, err := o.Scaling.Choose(point.X.Block(k), point.S.Block(k))
		if err != nil {
			t.Fatal(err)
		}
		x, s := transform.Primal(point.X.Block(k)), transform.Dual(point.S.Block(k))
		phi, errPhi := o.Map.Phi(x, s)
		phiX, errX := o.Map.PhiX(x, s)
		phiS, errS := o.Map.PhiS(x, s)
		if err := errors.Join(errPhi, errX, errS); err != nil {
			t.Fatal(err)
		}
		var sum, term mat.Dense
		sum.Add(phiX.Apply(transform.Primal(d.X.Block(k))), phiS.Apply(transform.Dual(d.S.Block(k))))
		term.Scale(0.9, phi)
		sum.Add(&sum, &term)
		remainder, err := theory.Remainder(o.Map, x, s, transform.Primal(earlier.X.Block(k)), transform.Dual(earlier.S.Block(k)), reach)
		if err != nil {
			t.Fatal(err)
		}
		sum.Add(&sum, remainder)
		for i := range p.Cone[k].Order {
			sum.Set(i, i, sum.At(i, i)-0.3)
		}
		if miss := mat.Norm(&sum, 2); !(miss <= 1e-9*(1+mat.Norm(remainder, 2))) {
			t.Errorf("(12a) misses by %g in block %d", miss, k)
		}
	}
}

var pairs = []struct {
	m     centralmap.CentralMap
	set   scaling.ScalingSet
	route sdp.Route
}{
	{aho, hkm, sdp.Kronecker},
	{aho, nt, sdp.Kronecker},
	{aho, dualHKM, sdp.Entrywise},
	{aho, scaling.Identity(), sdp.General},
	{sqrt, scaling.Commuting(), sdp.Entrywise},
	{sqrt, scaling.Identity(), sdp.General},
	{chol, scaling.Lower(), sdp.Entrywise},
	{v2, hkm, sdp.Entrywise},
	{formula.MustParse("3*sym(X*S)"), hkm, sdp.Kronecker},
	{formula.MustParse("sqrt(S)*X*sqrt(S)"), nt, sdp.Entrywise},
	{formula.MustParse("sqrt(X)*S*X*S*sqrt(X)"), nt, sdp.Entrywise},
	{formula.MustParse("V + V*V*V"), hkm, sdp.Entrywise},
}

func TestDirectionsSolveTheSystem(t *testing.T) {
	p, point := offPath(mixed, 11)
	for _, pair := range pairs {
		t.Run(fmt.Sprint(pair.m, "+", pair.set), func(t *testing.T) {
			o := Options{Map: pair.m, Scaling: pair.set}
			system := systemAt(t, p, point, o)
			predictor, corrector := corrected(t, system)
			checkSystem(t, p, point, o, predictor.Point(), corrector.Point(), 0)
			if system.Route() != pair.route {
				t.Errorf("the route is %s, want %s", system.Route(), pair.route)
			}
		})
	}
}

func TestReachPutsTheRemainderForTheSecondDerivative(t *testing.T) {
	p, point := offPath(mixed, 11)
	for _, pair := range pairs {
		o := Options{Map: pair.m, Scaling: pair.set}
		system := systemAt(t, p, point, o)
		predictor, corrector := corrected(t, system)
		primal, dual := system.Boundary(predictor)
		reach := 0.8 * min(primal, dual)
		if err := system.Solve(corrector, Target{Nu: 0.3, Phi: 0.9, Residual: 0.8, Curvature: predictor, Reach: reach}); err != nil {
			t.Fatal(err)
		}
		if !system.blocks.Reaches() {
			reach = 0
		}
		checkSystem(t, p, point, o, predictor.Point(), corrector.Point(), reach)
	}
}

func TestRoutesAgree(t *testing.T) {
	p, point := offPath(mixed, 11)
	entrywise := func(s *Solver) { s.nature.Kronecker = false; s.layOut(nil) }
	general := func(s *Solver) { s.nature.Kronecker, s.nature.Diagonalizes = false, false; s.layOut(nil) }
	basis := func(s *Solver) { s.system.switchToBasis() }
	for _, pair := range pairs {
		if pair.route == sdp.General {
			continue
		}
		o := Options{Map: pair.m, Scaling: pair.set}
		reference := systemAt(t, p, point, o, general)
		_, want := corrected(t, reference)
		if reference.Route() != sdp.General {
			t.Errorf("%v on %v: the reference took the route %s", pair.m, pair.set, reference.Route())
		}
		for i, adjust := range []func(*Solver){func(*Solver) {}, entrywise, basis} {
			_, got := corrected(t, systemAt(t, p, point, o, adjust))
			if d := separation(want.Point(), got.Point()); !(d <= 1e-10) {
				t.Errorf("%v on %v: way %d differs from the general route by %g", pair.m, pair.set, i, d)
			}
		}
	}
}

func TestEqualPairsGiveEqualDirections(t *testing.T) {
	p, point := offPath(mixed, 11)
	direction := func(o Options) sdp.Point {
		var d Direction
		system := systemAt(t, p, point, o)
		if err := system.Solve(&d, Target{Nu: 0.4 * system.Mu(), Phi: 1, Residual: 1}); err != nil {
			t.Fatal(err)
		}
		return d.Point()
	}
	other := direction(Options{})
	for _, equal := range [][]Options{
		{{Map: aho, Scaling: nt}, {Map: v2, Scaling: nt}, {Map: sqrt, Scaling: hkm}},
		{{Map: aho, Scaling: dualHKM}, {Map: sqrt, Scaling: dualHKM}},
		{{Map: sqrt, Scaling: nt}, {Map: v2, Scaling: dualHKM}},
	} {
		first := direction(equal[0])
		for _, o := range equal[1:] {
			if d := separation(first, direction(o)); !(d <= 1e-11) {
				t.Errorf("%v on %v differs from %v on %v by %g", o.Map, o.Scaling, equal[0].Map, equal[0].Scaling, d)
			}
		}
		if separation(first, other) < 1e-4 {
			t.Errorf("%v on %v gives the direction of the group before it", equal[0].Map, equal[0].Scaling)
		}
		other = first
	}
}

func TestLargeBlocks(t *testing.T) {
	p, point := sparseCase(130)
	for _, o := range []Options{{Map: aho, Scaling: hkm}, {Map: chol, Scaling: scaling.Lower()}} {
		system := systemAt(t, p, point, o)
		predictor, corrector := corrected(t, system)
		checkSystem(t, p, point, o, predictor.Point(), corrector.Point(), 0)
	}
}

func TestSlackOffThePattern(t *testing.T) {
	p := generate.MaxCut(1, 12, 2)
	_, point := offPath(p.Cone, len(p.A))
	o := Options{Map: aho, Scaling: hkm}
	predictor, corrector := corrected(t, systemAt(t, p, point, o))
	checkSystem(t, p, point, o, predictor.Point(), corrector.Point(), 0)
}

func TestSolveForAndOperator(t *testing.T) {
	p, point := offPath(mixed, 11)
	var want, got Direction
	if err := systemAt(t, p, point, Options{}).Solve(&want, Target{Phi: 1, Residual: 1}); err != nil {
		t.Fatal(err)
	}
	// The default E is B ↦ sym(XBS⁻¹), and its predictor has h = −X.
	operator := func(x, s mat.Symmetric) (cone.Operator, error) {
		var inverse mat.Dense
		err := inverse.Inverse(s)
		return cone.Func(x.SymmetricDim(), func(b mat.Symmetric) *mat.SymDense {
			var g mat.Dense
			g.Product(x, b, &inverse)
			return cone.Lyapunov(&g).Apply(cone.Cone{{Order: b.SymmetricDim()}}.Identity().Block(0))
		}), err
	}
	h := point.X.Clone()
	h.Scale(-1)
	for i, o := range []Options{{}, {Operator: operator}} {
		system := systemAt(t, p, point, o)
		if err := system.SolveFor(&got, h, 1); err != nil || separation(want.Point(), got.Point()) > 1e-11 {
			t.Errorf("options %d: SolveFor differs from Solve: %v", i, err)
		}
		if err := system.Solve(&got, Target{Phi: 1, Residual: 1}); err != nil || separation(want.Point(), got.Point()) > 1e-11 {
			t.Errorf("options %d: the direction differs from the default: %v", i, err)
		}
	}
}

func TestTowardScalesTheGapForAnyProfile(t *testing.T) {
	p, center := generate.Feasible(1, mixed, 11)
	for _, pair := range pairs {
		system := systemAt(t, p, center, Options{Map: pair.m, Scaling: pair.set})
		var d Direction
		target, err := system.Toward(0.25, nil)
		if err = errors.Join(err, system.Solve(&d, target)); err != nil {
			t.Fatal(err)
		}
		if got := system.GapAfter(&d, 1, 1) / system.Gap(); math.Abs(got-0.25) > 1e-10 {
			t.Errorf("%v on %v: the gap falls to %v of itself, want 0.25", pair.m, pair.set, got)
		}
	}
}

// leastEigenvalue returns that of an element.
func leastEigenvalue(t *testing.T, e *cone.Element) float64 {
	t.Helper()
	least := math.Inf(1)
	for k := range e.Cone() {
		var eigen mat.EigenSym
		if !eigen.Factorize(e.Block(k), false) {
			t.Fatal("no eigenvalues")
		}
		least = min(least, eigen.Values(nil)[0])
	}
	return least
}

func TestBoundaryAndStep(t *testing.T) {
	small, smallPoint := offPath(mixed, 11)
	large, largePoint := sparseCase(130)
	for p, point := range map[*sdp.Problem]sdp.Point{small: smallPoint, large: largePoint} {
		system := systemAt(t, p, point.Clone(), Options{})
		var d Direction
		if err := system.Solve(&d, Target{Phi: 3, Residual: 1}); err != nil {
			t.Fatal(err)
		}
		primal, dual := system.Boundary(&d)
		for share, inside := range map[float64]bool{0.999: true, 1.02: false} {
			x, s := point.Step(share*primal, d.Point()).X, point.Step(share*dual, d.Point()).S
			if leastEigenvalue(t, x) > 0 != inside || leastEigenvalue(t, s) > 0 != inside {
				t.Errorf("order %d: %v of the steps %v and %v is on the wrong side of the boundary", p.Cone.Order(), share, primal, dual)
			}
		}
		tookPrimal, tookDual, err := system.Step(&d, 2*primal, dual/2)
		if err != nil || tookPrimal > 1.02*primal || tookDual != dual/2 {
			t.Fatalf("steps %v and %v were taken, with the boundary at %v and %v: %v", tookPrimal, tookDual, primal, dual, err)
		}
		want := point.Step(tookDual, d.Point())
		want.X = point.Step(tookPrimal, d.Point()).X
		if separation(want, system.Point()) > 1e-14 || separation(point, system.Previous()) != 0 {
			t.Error("the point after the step, or the one before it, is wrong")
		}
		if got, want := system.Errors(), p.Errors(want); !floats.EqualApprox(got[:], want[:], 1e-10) {
			t.Errorf("the errors are %v, want %v", got, want)
		}
	}
}

func TestPreviousBeforeAStepIsThePointItself(t *testing.T) {
	p, point := offPath(mixed, 11)
	if previous := systemAt(t, p, point, Options{}).Previous(); previous.X == point.X || separation(point, previous) != 0 {
		t.Error("Previous is not a copy of the point")
	}
}

func allocationsOfAnIteration(t *testing.T, p *sdp.Problem, point sdp.Point) float64 {
	t.Helper()
	system := systemAt(t, p, point, Options{Threads: 1})
	predictor, corrector := corrected(t, system)
	return testing.AllocsPerRun(4, func() {
		_ = system.Solve(predictor, Target{Phi: 1, Residual: 1, Slack: 1})
		_ = system.Solve(corrector, Target{Nu: system.Mu() / 2, Phi: 1, Residual: 1, Curvature: predictor, Slack: 1})
		primal, dual := system.Boundary(corrector)
		if _, _, err := system.Step(corrector, min(1, primal/2), min(1, dual/2)); err != nil {
			t.Fatal(err)
		}
	})
}

func TestSteadyIterationAllocatesNothing(t *testing.T) {
	small, smallPoint := offPath(mixed, 11)
	large, largePoint := sparseCase(130)
	for p, point := range map[*sdp.Problem]sdp.Point{small: smallPoint, large: largePoint} {
		if allocations := allocationsOfAnIteration(t, p, point); allocations > 0 {
			t.Errorf("order %d: an iteration allocates %v times", p.Cone.Order(), allocations)
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	p, point := offPath(mixed, 11)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	solver, err := NewSolver(ctx, p, Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	outside := point.Clone()
	outside.S.Set(3, 1, 1, -1)
	for want, bad := range map[string]sdp.Point{"block 4: S is not positive definite": outside, "shape": {X: point.X, S: point.S}} {
		if _, err := solver.At(bad); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	var d Direction
	if err := systemAt(t, p, point, Options{Map: formula.MustParse("X*S")}).Solve(&d, Target{Phi: 1}); err == nil || !strings.Contains(err.Error(), "the map") {
		t.Errorf("a map that is not symmetric gives the error %v", err)
	}
	system, _ := solver.At(point)
	cancel()
	if err := system.Solve(&d, Target{Phi: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancellation the error is %v", err)
	}
}
