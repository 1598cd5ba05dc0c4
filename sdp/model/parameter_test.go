package model_test

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/model"
)

func samePattern(a, b sdp.Matrix) bool {
	return slices.EqualFunc(a, b, func(e, f sdp.Entry) bool { return e.Block == f.Block && e.Row == f.Row && e.Col == f.Col })
}

// A model with data in every place: the objective, the weight of a function, its argument, both sides of
// equalities, an inequality and an LMI. Updating its parameters must give what constants do.
func TestParametersAgreeWithConstants(t *testing.T) {
	type parts struct {
		x     model.Expr
		equal []model.Constraint
	}
	build := func(m *model.Model, data []model.Expr) parts {
		cost, weight, target, rhs, row, limit, a := data[0], data[1], data[2], data[3], data[4], data[5], data[6]
		x, y := m.Vector(4, model.Free), m.Vector(2, model.Free)
		equal := []model.Constraint{
			m.Equal("right side", y.Sum().Add(x.Sum()), rhs), m.Equal("coefficients", row.Dot(x), y.At(0, 0)),
			m.Equal("fixed", x.At(0, 0), x.At(1, 0).Add(y.At(1, 0))),
		}
		m.LessEq("limit", x, limit)
		m.GreaterEq("no variables", limit, model.Number(-1))
		m.Preceq("LMI", a.Mul(model.Diag(x)).Sym(), model.Number(9))
		m.Minimize(cost.Dot(x).Add(weight.Mul(model.SumSquares(x.Sub(target)))).Add(model.Norm(y)).Add(rhs))
		return parts{x, equal}
	}
	draw := func(seed uint64) []model.Expr {
		random := newRandom(seed)
		c := func(rows, cols int) model.Expr { return model.Const(randomDense(random, rows, cols)) }
		return []model.Expr{c(4, 1), model.Number(0.5 + random.Float64()), c(4, 1), c(1, 1), c(4, 1).Scale(float64(seed)), model.Number(2 + random.Float64()), c(4, 4)}
	}
	for _, compile := range []func(*model.Model) (*model.Compiled, error){(*model.Model).Compile, (*model.Model).CompileCones} {
		inBothForms(t, func(t *testing.T, m *model.Model) {
			parameters := draw(0)
			for k, value := range parameters {
				parameters[k] = m.Parameter(value, map[int]model.Domain{1: model.Nonnegative}[k])
			}
			ours := build(m, parameters)
			first, err := compile(m)
			if err != nil {
				t.Fatal(err)
			}
			for seed := range uint64(3) {
				for k, value := range draw(seed) {
					if err := m.Set(parameters[k], value); err != nil {
						t.Fatal(err)
					}
				}
				c, err := first.Update(m)
				if err != nil {
					t.Fatal(err)
				}
				if !slices.EqualFunc(c.Problem.A, first.Problem.A, samePattern) {
					t.Error("the pattern changed")
				}
				result, err := conepath.Solve(t.Context(), c.Problem, conepath.Options{})
				if err != nil {
					t.Fatal(err)
				}
				got, err := c.Solution(result)
				if err != nil || got.Err() != nil {
					t.Fatal(err, got.Err())
				}
				plain := model.New()
				theirs := build(plain, draw(seed))
				want := solveModel(t, plain)
				nearTo(t, "the objective", got.Objective, want.Objective)
				nearArgmin(t, "x", got.Value(ours.x.Add(parameters[0])), want.Value(theirs.x.Add(draw(seed)[0])))
				for k := range ours.equal {
					nearArgmin(t, "a multiplier", got.Dual(ours.equal[k]), want.Dual(theirs.equal[k]))
				}
			}
		})
	}
}

func TestMisusedParameters(t *testing.T) {
	m := model.New()
	p, x := m.Parameter(model.Column(1, 2), model.Nonnegative), m.Vector(2, model.Free)
	m.Equal("", x, p)
	for want, err := range map[string]error{
		"is 1×1, and must be 2×1":     m.Set(p, model.Number(1)),
		"has the entry -1":            m.Set(p, model.Column(0, -1)),
		"must be a real constant":     m.Set(p, x),
		"x0 (2×1) is not a parameter": m.Set(x, p),
		"p0 (2×1) is not a parameter": model.New().Set(p, model.Column(1, 1)),
		"the zero Expr has no shape":  m.Set(p, model.Expr{}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
	near(t, "x", solveModel(t, m).Value(x), mat.NewVecDense(2, []float64{1, 2}))
	m.Minimize(p.Dot(p.MulElem(x)))
	if _, err := m.Compile(); err == nil || !strings.Contains(err.Error(), "both have parameters") {
		t.Errorf("got error %v", err)
	}
}

func TestClonesGoTheirOwnWays(t *testing.T) {
	root := model.New()
	x, floor := root.Scalar(model.Free), root.Parameter(model.Number(0), model.Free)
	for range 3 { // so that the lists have room to spare
		root.GreaterEq("idle", root.Scalar(model.Free), x)
	}
	shared := root.GreaterEq("floor", x, floor)
	root.Minimize(x)
	var clones [4]*model.Model
	var own [4]model.Expr
	var group sync.WaitGroup
	for k := range clones {
		m := root.Clone()
		clones[k] = m
		group.Go(func() {
			own[k] = m.Scalar(model.Free)
			m.LessEq("own", model.Abs(own[k].Sub(x)), model.Number(float64(k)))
			m.Minimize(x.Add(own[k].Scale(0.5)))
			if err := m.Set(floor, model.Number(float64(k))); err != nil {
				t.Error(err)
			}
		})
	}
	root.GreaterEq("later", x, model.Number(7))
	group.Wait()
	for k, m := range clones {
		solution := solveModel(t, m)
		nearTo(t, "the objective", solution.Objective, float64(k))
		near(t, "the shared multiplier", solution.Dual(shared), number(1.5))
	}
	nearTo(t, "the root's objective", solveModel(t, root).Objective, 7)
	clones[0].Equal("", own[1], x)
	if _, err := clones[0].Compile(); err == nil || !strings.Contains(err.Error(), "another model") {
		t.Errorf("a sibling's variable gave the error %v", err)
	}
}

// In float64, 0.1 + 0.2 is neither 0.15 + 0.15 nor 0.3.
func TestRoundingInParametersIsNoConflict(t *testing.T) {
	inBothForms(t, func(t *testing.T, m *model.Model) {
		supply, demand := m.Parameter(model.Column(0.1, 0.2), model.Free), m.Parameter(model.Column(0.15, 0.15), model.Free)
		x := m.Matrix(2, 2, model.Nonnegative)
		m.Equal("supply", x.Mul(model.Ones(2, 1)), supply)
		m.Equal("demand", x.T().Mul(model.Ones(2, 1)), demand)
		m.LessEq("budget", supply.Sum(), model.Number(0.3))
		m.Minimize(x.Trace())
		nearTo(t, "the cost", solveModel(t, m).Objective, 0.05)
		if err := m.Set(demand, model.Column(0.15, 0.16)); err != nil {
			t.Fatal(err)
		}
		if solution, err := conepath.SolveModel(t.Context(), m); solution == nil || solution.Status != model.Infeasible {
			t.Errorf("a true shortage gave %v", err)
		}
	})
}

func TestLargeParameterInASumOfSquares(t *testing.T) {
	random := newRandom(3)
	a, b := model.Const(randomDense(random, 20, 5)), model.Const(randomDense(random, 20, 1)).Scale(1e6)
	plain, m := model.New(), model.New()
	plain.Minimize(model.SumSquares(a.Mul(plain.Vector(5, model.Free)).Sub(b)))
	m.Minimize(model.SumSquares(a.Mul(m.Vector(5, model.Free)).Sub(m.Parameter(b, model.Free))))
	got, want := solveModel(t, m), solveModel(t, plain)
	if nearTo(t, "the objective", got.Objective, want.Objective); got.Result.Iterations > 2*want.Result.Iterations {
		t.Errorf("it took %d iterations, and %d with a constant", got.Result.Iterations, want.Result.Iterations)
	}
}
