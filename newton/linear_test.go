package newton

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/dev/generate"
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
	m := float64(len(s.data.B))
	switch _, solve := s.schur.matrix.Cycles(); {
	case s.schur.shift == 0 && s.schur.basis == nil:
		return "iterative"
	case s.schur.basis != nil:
		return "basis"
	case s.schur.rounded:
		return "single"
	case s.Route() == sdp.General:
		return "LU"
	case solve < m*m:
		return "sparse"
	}
	return "dense"
}

func TestEveryLinearSolverSolvesTheSystem(t *testing.T) {
	small, _ := offPath(mixed, 11)
	for _, c := range []struct {
		way     string
		problem *sdp.Problem
		options Options
	}{
		{"dense", small, Options{Scaling: hkm}},
		{"single", generate.Theta(1, 60, 1100), Options{Scaling: hkm}},
		{"sparse", generate.Chain(1, 100, 3), Options{Scaling: hkm}},
		{"LU", small, Options{Scaling: scaling.Identity()}},
		{"LU", generate.Chain(1, 100, 3), Options{Scaling: scaling.Identity()}},
		{"basis", small, Options{Scaling: hkm}},
		{"iterative", small, Options{Scaling: hkm, Iterative: byColumns}},
	} {
		t.Run(c.way, func(t *testing.T) {
			_, point := offPath(c.problem.Cone, 1)
			point.Y, c.options.Map = make([]float64, len(c.problem.A)), aho
			system := systemAt(t, c.problem, point, c.options)
			if c.way == "basis" {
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
