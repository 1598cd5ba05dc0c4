package newton

import (
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// byColumns is an [Iterative] method that forms M a column at a time, and leaves
// the rest to gonum.
func byColumns(apply func(dst, v []float64), rhs, dy []float64) error {
	m := len(rhs)
	transposed := mat.NewDense(m, m, nil)
	for j := range m {
		unit := make([]float64, m)
		unit[j] = 1
		apply(transposed.RawRowView(j), unit)
	}
	return mat.NewVecDense(m, dy).SolveVec(transposed.T(), mat.NewVecDense(m, rhs))
}

// wayOf names the linear solver that the system last used.
func wayOf(s *System) string {
	solver := s.linear
	if auto, ok := solver.(*linear.Auto); ok {
		solver = auto.Refiner
	}
	if _, ok := solver.(*linear.Single); ok && !s.applied {
		return "Dense" // it has given way, for single precision never solves without E
	}
	_, name, _ := strings.Cut(fmt.Sprintf("%T", solver), ".")
	return name
}

func TestEveryLinearSolverSolvesTheSystem(t *testing.T) {
	small, _ := offPath(mixed, 11)
	for _, c := range []struct {
		way     string
		problem *sdp.Problem
		options Options
	}{
		{"Dense", small, Options{Scaling: hkm}},
		{"Single", generate.Theta(1, 60, 1100), Options{Scaling: hkm}},
		{"Sparse", generate.Chain(1, 100, 3), Options{Scaling: hkm}},
		{"LU", small, Options{Scaling: scaling.Identity()}},
		{"LU", generate.Chain(1, 100, 3), Options{Scaling: scaling.Identity()}},
		{"Basis", small, Options{Scaling: hkm}},
		{"Iterative", small, Options{Scaling: hkm, Iterative: byColumns}},
	} {
		t.Run(c.way, func(t *testing.T) {
			_, point := offPath(c.problem.Cone, 1)
			point.Y, c.options.Map = make([]float64, len(c.problem.A)), aho
			system := systemAt(t, c.problem, point, c.options)
			if c.way == "Basis" {
				system.switchToBasis()
			}
			var first Direction
			if err := system.Solve(&first, Target{Phi: 1, Residual: 1, Slack: 1e-6}); err != nil {
				t.Fatal(err)
			}
			if got := wayOf(system); got != c.way {
				t.Errorf("the linear solver is %s", got)
			}
			predictor, corrector := corrected(t, system)
			checkSystem(t, c.problem, point, c.options, predictor.Point(), corrector.Point(), 0)
		})
	}
}

// counting is a solver from outside, which counts its factorisations.
type counting struct {
	linear.Dense
	factored int
}

func (q *counting) Factor(s *linear.System) error {
	q.factored++
	return q.Dense.Factor(s)
}

func TestAContextBringsItsSolver(t *testing.T) {
	p, point := offPath(mixed, 11)
	o, own := Options{Map: aho, Scaling: hkm}, new(counting)
	solver, err := NewSolver(linear.WithSolver(t.Context(), func() linear.Solver { return own }), p, o)
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	system, err := solver.At(point)
	if err != nil {
		t.Fatal(err)
	}
	predictor, corrector := corrected(t, system)
	checkSystem(t, p, point, o, predictor.Point(), corrector.Point(), 0)
	if own.factored != 1 || system.switchToBasis() {
		t.Errorf("the solver factored %d times, and then %s had its place", own.factored, wayOf(system))
	}
}

// A fickle set stops scaling the blocks of one order.
type fickle struct {
	scaling.ScalingSet
	order int
}

func (f *fickle) Choose(x, s mat.Symmetric) (scaling.Transform, error) {
	if x.SymmetricDim() == f.order {
		return scaling.Identity().Choose(x, s)
	}
	return f.ScalingSet.Choose(x, s)
}

func TestBasisGivesWayToAGeneralBlock(t *testing.T) {
	p, point := offPath(mixed, 11)
	_, center := generate.Feasible(3, mixed, 11)
	set := &fickle{ScalingSet: nt}
	o := Options{Map: aho, Scaling: set}
	system := systemAt(t, p, center, o)
	corrected(t, system) // leaves Kronecker terms in the last block, which must not be used again
	if set.order = 5; !system.switchToBasis() {
		t.Fatal("no basis")
	}
	system, err := system.solver.At(point)
	if err != nil {
		t.Fatal(err)
	}
	predictor, corrector := corrected(t, system)
	checkSystem(t, p, point, o, predictor.Point(), corrector.Point(), 0)
	if terms := system.reduced.Operators[3].Terms; wayOf(system) != "LU" || terms != nil {
		t.Errorf("the solver is %s, with %d terms of an earlier point", wayOf(system), len(terms))
	}
}
