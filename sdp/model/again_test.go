package model_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/model"
)

// A changing is a model whose parameters are shaken about their first values.
type changing struct {
	m          *model.Model
	parameters []model.Expr
	values     []*mat.Dense
	random     *rand.Rand
	size       int // as a multiple of the smallest
}

func newChanging() *changing { return &changing{m: model.New(), random: newRandom(13), size: 5} }

func (c *changing) parameter(value *mat.Dense) model.Expr {
	p := c.m.Parameter(model.Const(value), model.Free)
	c.parameters, c.values = append(c.parameters, p), append(c.values, value)
	return p
}

func (c *changing) shake(t testing.TB, by float64) {
	for k, p := range c.parameters {
		var value mat.Dense
		value.Apply(func(_, _ int, v float64) float64 { return v * (1 + by*c.random.NormFloat64()) }, c.values[k])
		if err := c.m.Set(p, model.Const(&value)); err != nil {
			t.Fatal(err)
		}
	}
}

// portfolio is long only, with the risk of a few factors and of each asset. Its returns change.
func (c *changing) portfolio() string {
	n := 12 * c.size * c.size
	factors, own := model.Const(randomDense(c.random, 3*c.size, n)).Scale(0.1), model.Identity(n).Scale(0.2)
	returns := randomDense(c.random, n, 1)
	returns.Apply(func(_, _ int, v float64) float64 { return 0.05 + 0.02*v }, returns)
	w := c.m.Vector(n, model.Nonnegative)
	c.m.Equal("budget", w.Sum(), model.Number(1))
	c.m.Maximize(c.parameter(returns).Dot(w).Sub(model.SumSquares(model.Block([][]model.Expr{{factors}, {own}}).Mul(w))))
	return "portfolio"
}

// lmi is a common Lyapunov function of four systems. Their matrices change.
func (c *changing) lmi() string {
	n := 3 * c.size
	p := c.m.Symmetric(n, model.PSD)
	for range 4 {
		a := randomDense(c.random, n, n)
		a.Apply(func(i, j int, v float64) float64 {
			if i == j {
				return -2
			}
			return v / math.Sqrt(float64(n))
		}, a)
		c.m.Preceq("decay", p.Mul(c.parameter(a)).Sym(), model.Number(-1))
	}
	c.m.Minimize(p.Trace())
	return "lmi"
}

func TestSolvingAgainIsRightAndNoSlower(t *testing.T) {
	for _, build := range []func(*changing) string{(*changing).portfolio, (*changing).lmi} {
		c := newChanging()
		c.size = 1
		name, prepared := build(c), conepath.PrepareModel(c.m)
		for _, change := range []struct {
			by   float64
			most int // iterations more than cold, in the median
		}{{0.01, -1}, {0.2, 2}, {3, 2}} {
			var extra []int
			for range 5 {
				c.shake(t, change.by)
				cold, _ := conepath.SolveModel(t.Context(), c.m)
				warm, _ := prepared.Solve(t.Context(), conepath.Options{})
				if warm.Status != cold.Status {
					t.Fatalf("%s: the status is %s, and cold it is %s", name, warm.Status, cold.Status)
				} else if cold.Status == model.Optimal {
					nearTo(t, name, warm.Objective, cold.Objective)
				}
				extra = append(extra, warm.Result.Iterations-cold.Result.Iterations)
			}
			if slices.Sort(extra); extra[2] > change.most {
				t.Errorf("%s: a change of %g took %v iterations more than cold", name, change.by, extra)
			}
		}
	}
}

func TestPreparedModelFollowsAnyChange(t *testing.T) {
	m := model.New()
	x, floor := m.Scalar(model.Free), m.Parameter(model.Number(1), model.Free)
	m.GreaterEq("floor", x, floor)
	m.LessEq("lid", x, model.Number(9))
	m.Minimize(x)
	prepared := conepath.PrepareModel(m)
	check := func(p *conepath.PreparedModel, want float64) *model.Solution {
		t.Helper()
		solution, err := p.Solve(t.Context(), conepath.Options{})
		if err != nil {
			t.Fatal(err)
		}
		nearTo(t, "x", solution.Float(x), want)
		return solution
	}
	first, clone := check(prepared, 1), m.Clone()
	if m.Set(floor, model.Number(2)) != nil || clone.Set(floor, model.Number(3)) != nil {
		t.Fatal("the floor cannot be set")
	}
	check(prepared, 2)
	check(prepared.Fork(clone), 3)
	m.GreaterEq("higher", x, model.Number(4))
	check(prepared, 4)
	m.Maximize(x)
	check(prepared, 9)
	nearTo(t, "the floor of the first solution", first.Float(floor), 1)
	if _, err := conepath.PrepareModel(nil).Solve(t.Context(), conepath.Options{}); err == nil {
		t.Error("a nil model was solved")
	}
}

// The optimum is 100 ± 12, so cutoffs that were left in the problem's terms would act otherwise.
func TestCutoffAndObserverAreInTheModelsTerms(t *testing.T) {
	for _, sense := range []float64{1, -1} {
		inBothForms(t, func(t *testing.T, m *model.Model) {
			x := m.Symmetric(4, model.PSD)
			m.Equal("diagonal", x.Diagonal(), model.Number(1))
			if m.Maximize(x.Sum().Add(model.Number(96))); sense < 0 {
				m.Minimize(model.Number(104).Sub(x.Sum()))
			}
			for beyond, want := range map[float64]model.Status{14: model.Cutoff, 10: model.Optimal} {
				var last sdp.Progress
				cutoff, opts := 100+sense*beyond, conepath.Options{Observer: func(p sdp.Progress) { last = p }}
				if opts.CutoffBelow = &cutoff; sense < 0 {
					opts.CutoffBelow, opts.CutoffAbove = nil, &cutoff
				}
				solution, _ := opts.SolveModel(t.Context(), m)
				if gain := sense * (solution.Bound - 100); solution.Status != want || !(gain >= 12 && gain < 14) {
					t.Errorf("with the cutoff %g: %s, and the bound %g", cutoff, solution.Status, solution.Bound)
				}
				if want == model.Optimal {
					nearTo(t, "the last objective seen", last.PrimalObjective, 100+12*sense)
				}
			}
		})
	}
}

// Values that leave whole rows and columns of the problem zero, or make it infeasible, and back.
func TestDegenerateValuesOfParameters(t *testing.T) {
	inBothForms(t, func(t *testing.T, m *model.Model) {
		target, weight := m.Parameter(model.Identity(2), model.Free), m.Parameter(model.Number(1), model.Nonnegative)
		x, y := m.Symmetric(2, model.PSD), m.Vector(2, model.Free)
		m.Equal("target", x, target)
		m.Equal("weighted", weight.Mul(y.Sum()), weight.Scale(2))
		m.Minimize(x.Sum().Add(weight.Mul(model.SumSquares(y))))
		prepared := conepath.PrepareModel(m)
		for _, step := range []struct{ corner, weight, want float64 }{{0, 1, 4}, {0, 0, 2}, {1, 1, math.Inf(1)}, {0, 3, 8}} {
			if m.Set(target, model.Rows([][]float64{{1, step.corner}, {0, 1}})) != nil || m.Set(weight, model.Number(step.weight)) != nil {
				t.Fatal("the parameters cannot be set")
			}
			solution, err := prepared.Solve(t.Context(), conepath.Options{})
			if solution == nil || solution.Objective != step.want && (err != nil || !(math.Abs(solution.Objective-step.want) < 1e-5)) {
				t.Errorf("%v: got %+v, %v", step, solution, err)
			}
		}
	})
}
