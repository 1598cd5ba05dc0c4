package model_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/model"
)

func TestConflictLeavesOutTheInnocent(t *testing.T) {
	inBothForms(t, func(t *testing.T, m *model.Model) {
		x := m.Vector(8, model.Nonnegative)
		for i := range 8 {
			m.LessEq(fmt.Sprint("cap ", i), x.At(i, 0), model.Number(10))
		}
		m.GreaterEq("demand", x.At(0, 0).Add(x.At(1, 0)), model.Number(3))
		m.LessEq("ball", model.Norm(x.Slice(1, 8, 0, 1)), model.Number(1))
		m.Equal("link", x.At(5, 0), x.At(6, 0))
		m.Maximize(x.Sum())
		if conflict, err := conepath.Conflict(t.Context(), m); conflict != nil || err != nil {
			t.Errorf("a feasible model has the conflict %v, %v", conflict, err)
		}
		m.LessEq("", x.At(0, 0), x.At(2, 0))
		solution, err := conepath.SolveModel(t.Context(), m)
		if err == nil || solution.Status != model.Infeasible || !math.IsNaN(solution.Violations()[0].Amount) {
			t.Fatalf("got %+v, %v", solution, err)
		}
		if conflict, err := conepath.Conflict(t.Context(), m); fmt.Sprint(conflict) != `["demand" "ball" 11]` || err != nil {
			t.Errorf("got %v, %v", conflict, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := conepath.Conflict(ctx, m); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v after a cancel", err)
		}
	})
}

func TestViolationsOfAPointOfOurOwn(t *testing.T) {
	m := &model.Model{Form: model.Dual}
	x := m.Vector(2, model.Free)
	m.Equal("equality", x, m.Parameter(model.Column(0, 1), model.Free).MulElem(x))
	m.LessEq("met", x, model.Number(5))
	m.GreaterEq("inequality", x, model.Number(0))
	m.NormAtMost("norm", x, model.Number(3))
	m.Preceq("LMI", x.At(0, 0).Mul(model.Ones(2, 2)), model.Number(0.5))
	m.LessEq("function", model.Norm1(x), model.Number(1))
	c, err := m.CompileCones()
	if err != nil {
		t.Fatal(err)
	}
	point := sdp.Point{X: c.Problem.Cone.Zero(), Y: make([]float64, len(c.Problem.A)), S: c.Problem.Cone.Zero()}
	point.Y[0], point.Y[1] = 3, -4
	solution, err := c.Solution(sdp.Result{Status: sdp.IterationLimit, Point: point})
	if err != nil {
		t.Fatal(err)
	}
	for k, v := range solution.Violations() {
		nearTo(t, v.Constraint.Name(), v.Amount, []float64{3, 0, 4, 2, 5.5, 6}[k])
	}
}

func TestEvidenceAndProofComeThrough(t *testing.T) {
	for _, sense := range []float64{1, -1} {
		inBothForms(t, func(t *testing.T, m *model.Model) {
			x := m.Vector(2, model.Free)
			m.NormAtMost("disc", x, model.Number(1))
			objective := model.Column(3, 4).Dot(x).Add(model.Number(2))
			if m.Maximize(objective); sense < 0 {
				m.Minimize(objective)
			}
			solution, err := conepath.Options{Certify: true}.SolveModel(t.Context(), m)
			if err != nil {
				t.Fatal(err)
			}
			for _, in := range []model.Interval{solution.Evidence, solution.Proved} {
				if want := 2 + 5*sense; !(in.Lower <= want && want <= in.Upper && in.Upper-in.Lower < 1e-5) {
					t.Errorf("%v is no tight interval around %v", in, want)
				}
			}
			if in := solveModel(t, m).Proved; !math.IsInf(in.Lower, -1) || !math.IsInf(in.Upper, 1) {
				t.Errorf("%v was proved unasked", in)
			}
			m.GreaterEq("outside", x, model.Number(1))
			solution, _ = conepath.Options{Certify: true}.SolveModel(t.Context(), m)
			if inf := math.Inf(-int(sense)); solution.Proved != (model.Interval{Lower: inf, Upper: inf}) || solution.Evidence != solution.Proved {
				t.Errorf("an infeasible model has %v and %v", solution.Evidence, solution.Proved)
			}
		})
	}
}

func TestMistakesHaveTheirPosition(t *testing.T) {
	m := model.New()
	x := m.Vector(2, model.Free)
	_, file, line, _ := runtime.Caller(0)
	wrong := x.Mul(model.Identity(3))
	m.Equal("late", model.Block([][]model.Expr{{model.Norm(wrong)}}), x)
	other := model.New()
	other.Maximize(model.Norm(other.Scalar(model.Free)))
	for m, want := range map[*model.Model]int{m: line + 1, other: line + 4} {
		_, err := conepath.SolveModel(t.Context(), m)
		var mistake *model.Error
		if !errors.As(err, &mistake) || mistake.File != file || mistake.Line != want || strings.Contains(err.Error(), ".go") {
			t.Errorf("got %#v, want line %d", err, want)
		}
	}
}

func TestBadConstantsAndShapes(t *testing.T) {
	var missing *mat.Dense
	four := model.Identity(4)
	for want, list := range map[string][]model.Expr{
		"a constant is nil":                 {model.Const(missing), model.Const(missing.T()), model.Const((*mat.VecDense)(nil)), model.ComplexConst((*mat.CDense)(nil).H())},
		"a matrix cannot be":                {model.Column(), model.Rows(nil), model.Rows([][]float64{{}}), model.Ones(0, 1)},
		"row 1 of a constant has 1 entries": {model.Rows([][]float64{{1, 2}, {3}})},
		"of a constant is NaN":              {model.Column(math.NaN()), model.ComplexConst(mat.NewCDense(1, 1, []complex128{complex(0, math.NaN())}))},
		"Select keeps no entry":             {four.Select(nil), four.Select(func(int, int) bool { return false })},
		"cannot multiply the entries":       {four.MulElem(model.Ones(4, 1))},
		"is no operator on spaces":          {four.PartialTrace([]int{2, 3}, 0), four.PartialTrace(nil, 0), four.PartialTranspose([]int{-2, -2}, 0)},
		"must be distinct":                  {four.PartialTrace([]int{2, 2}, 2), four.PartialTranspose([]int{2, 2}, 1, 1)},
		"at least one space":                {four.PartialTrace([]int{2, 2})},
		"is too large":                      {model.Kron(model.Zeros(30000, 30000), four)},
		"has no shape":                      {model.Norm(model.Expr{}), model.Kron(four, model.Expr{})},
	} {
		for k, e := range list {
			m := model.New()
			m.LessEq("", e, model.Expr{})
			if _, err := m.Compile(); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("case %d: got error %v, want %q", k, err, want)
			}
		}
	}
}

func TestString(t *testing.T) {
	m := model.New()
	x, s, h := m.Vector(2, model.Free), m.Scalar(model.Free), m.Hermitian(2, model.Free)
	p := m.Parameter(model.Number(1), model.Free)
	for want, e := range map[string]model.Expr{
		"0":                                    {},
		"x0 (2×1)":                             x,
		"[2 x0[0] - 1; -x0[1] + p0 x1]":        model.Column(2, -1).MulElem(x).Sub(model.Column(1, 0)).Add(model.Column(0, 1).Mul(p).Mul(s)),
		"x1 + Norm(x0 (2×1)) - 3 Min([x1; 1])": s.Add(model.Norm(x)).Sub(model.Min(s, model.Number(1)).Scale(3)),
		"Re x2[1,0] - 1i Im x2[1,0]":           h.At(0, 1),
		"[1, 0; 0, 1]":                         model.Identity(2),
		"[1; 1; 1; 1; 1; 1; …] (100×1)":        model.Ones(100, 1),
		"[1; +Inf]":                            model.Column(1, math.Inf(1)),
		"mistake: a number is NaN":             s.Scale(math.NaN()),
	} {
		if got := fmt.Sprint(e); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// Scales are put off, in chains that must give what scaling at once would.
func TestChainsOfScales(t *testing.T) {
	const n = 300
	m := model.New()
	x, values := m.Vector(n, model.Free), randomDense(newRandom(12), n, 1)
	m.Equal("x", x, model.Const(values))
	solution := solveModel(t, m)
	var s model.Expr
	want := 0.0
	for i := range 5 * n {
		c := []float64{0.9999, -1.01, 1}[i%3]
		s, want = s.Scale(c).Add(x.At(i%n, 0)), c*want+values.At(i%n, 0)
		if i%97 == 0 {
			nearTo(t, "the sum so far", solution.Float(s), want)
		}
	}
	far := s.Scale(1e-250).Scale(1e50).Scale(1e200).Scale(1e200).Scale(1e-200)
	nearTo(t, "the sum", solution.Float(far), want)
	if zero := s.Scale(3).Sub(s.Scale(3)).Add(s.Scale(0)); zero.String() != "0" {
		t.Errorf("3s − 3s is %v", zero)
	}
}

// Released programs compare these with ==.
var _ = map[model.Expr]map[model.Constraint]bool{}

func TestConflictWithTheDomainOfTheObjective(t *testing.T) {
	m := model.New()
	x := m.Symmetric(2, model.Free)
	m.LessEq("lid", x, model.Number(5))
	m.LessEq("negative", x.Trace(), model.Number(-1))
	m.Maximize(model.DetRoot(x))
	if conflict, err := conepath.Conflict(t.Context(), m); fmt.Sprint(conflict) != `["negative"]` || err != nil {
		t.Errorf("got %v, %v", conflict, err)
	}
}

func TestObjectiveIsThatOfTheValues(t *testing.T) {
	m := model.New()
	x := m.Scalar(model.Free)
	m.Minimize(model.Abs(x.Sub(model.Number(3))).Add(model.SumSquares(x)))
	solution, _ := conepath.Options{MaxIterations: 1}.SolveModel(t.Context(), m)
	v := solution.Float(x)
	nearTo(t, "the objective", solution.Objective, math.Abs(v-3)+v*v)
}

func TestFactoredAnswerIsReadAsTheDenseOne(t *testing.T) {
	inBothForms(t, func(t *testing.T, m *model.Model) {
		x, h := m.Symmetric(3, model.PSD), m.Hermitian(2, model.PSD)
		unit, lid := m.Equal("", x.Diagonal(), h.Trace()), m.Preceq("", h, qubit(0.2, 0.4, 0.4))
		m.Maximize(x.At(0, 1).Sub(model.Norm(x).Scale(0.1)))
		c, err := m.CompileCones()
		if err != nil {
			t.Fatal(err)
		}
		want := solveModel(t, m)
		result, factored := want.Result, want.Result.Point.Factored()
		result.Point, result.Factored = sdp.Point{}, &factored
		got, err := c.Solution(result)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "X", got.Value(x), want.Value(x))
		near(t, "Im H", got.Value(h.Imag()), want.Value(h.Imag()))
		near(t, "a multiplier", got.Dual(unit), want.Dual(unit))
		if !mat.CEqualApprox(got.ComplexDual(lid), want.ComplexDual(lid), 1e-6) {
			t.Error("the complex multipliers differ")
		}
	})
}
