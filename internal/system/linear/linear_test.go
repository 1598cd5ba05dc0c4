package linear

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// diagonal returns a linear program with the given rows, and its system for E = I.
func diagonal(rows ...[]float64) (*sdp.Problem, *System) {
	n := len(rows[0])
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.Nonnegative, Order: n}}, A: make([]sdp.Matrix, len(rows)), B: make([]float64, len(rows))}
	for i, row := range rows {
		for j, v := range row {
			p.A[i] = append(p.A[i], sdp.Entry{Row: j, Col: j, Value: v})
		}
	}
	data := pattern.New(p, nil)
	s := &System{Engine: new(dense.Engine), Data: data, Matrix: schur.New(data, 1), Operators: []schur.Operator{{Weights: slices.Repeat([]float64{1}, n)}}}
	s.Apply = func(dst, v []float64) error {
		x := data.Vector()
		data.Adjoint(x, 1, v)
		clear(dst)
		data.Apply(dst, 1, x)
		return nil
	}
	return p, s
}

func solve(t *testing.T, q Solver, s *System, rhs ...float64) []float64 {
	t.Helper()
	dy := make([]float64, len(rhs))
	if err := errors.Join(q.Factor(s), q.Solve(s, dy, rhs, 0)); err != nil {
		t.Fatal(err)
	}
	return dy
}

func TestSingleGivesWayToDouble(t *testing.T) {
	// The rows (1, 0) and (1, δ) give M = [1 1; 1 1+δ²], which takes (1, −1) to (0, −δ²).
	for delta, rounded := range map[float64]bool{1: true, 0x1p-14: false} {
		_, s := diagonal([]float64{0, 0, 1}, []float64{1, 0, 0}, []float64{1, delta, 0})
		var q Single
		if dy := solve(t, &q, s, 0, 0, -delta*delta); !floats.EqualApprox(dy, []float64{0, 1, -1}, 1e-6) {
			t.Errorf("δ = %g: the solution is %v, want (0, 1, −1)", delta, dy)
		}
		if (s.factored == &q) != rounded || !rounded && !q.worn {
			t.Errorf("δ = %g: the factor is %T, worn: %v", delta, s.factored, q.worn)
		}
	}
}

func TestShiftGrowsUntilTheFactorExists(t *testing.T) {
	_, s := diagonal([]float64{1}, []float64{1})
	if dy := solve(t, Dense{}, s, 1, 1); math.Abs(dy[0]+dy[1]-1) > 1e-12 || s.shift <= minShift {
		t.Errorf("with a shift of %g, equal rows give %v, whose sum should be 1", s.shift, dy)
	}
	s.Operators[0].Weights[0] = -2
	if err := (Dense{}).Factor(s); err == nil {
		t.Error("a negative matrix has a factor")
	}
}

func TestBasisSolvesWhereTheNormalEquationsCannot(t *testing.T) {
	// The rows (1, 1) and (1, 1+δ) have a Gram matrix that rounds to a singular one.
	const delta = 0x1p-32
	p, s := diagonal([]float64{1, 1}, []float64{1, 1 + delta})
	basis, x := NewBasis(p, math.Inf(1), math.Inf(1)), make([]float64, 2)
	for point := range 3 { // each but the first starts from the factors of the last
		solve(t, basis, s, 0, delta)
		clear(x)
		if basis.AddImage(0, x); !floats.EqualApprox(x, []float64{-1, 1}, 1e-5) || point > 0 && basis.passes != 2 {
			t.Errorf("point %d: the solution of Gx = (0, δ) is %v after %d passes, want (−1, 1)", point, x, basis.passes)
		}
	}
	if NewBasis(p, basis.Bytes(p)-1, math.Inf(1)) != nil || NewBasis(p, math.Inf(1), 1) != nil {
		t.Error("a basis outgrew its room or its time")
	}
}
