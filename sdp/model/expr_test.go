package model_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/sdp/model"
)

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

func randomDense(random *rand.Rand, rows, cols int) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, a)
	return a
}

// randomDefinite returns GGᵀ + I.
func randomDefinite(random *rand.Rand, n int) *mat.Dense {
	g := randomDense(random, n, n)
	a := product(g, g.T())
	for i := range n {
		a.Set(i, i, a.At(i, i)+1)
	}
	return a
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func combination(alpha float64, a mat.Matrix, beta float64, b mat.Matrix) *mat.Dense {
	c := mat.DenseCopyOf(a)
	c.Apply(func(i, j int, v float64) float64 { return alpha*v + beta*b.At(i, j) }, c)
	return c
}

func number(v float64) *mat.Dense { return mat.NewDense(1, 1, []float64{v}) }

func dot(a, b mat.Matrix) float64 { return product(a.T(), b).Trace() }

func TestExpressionsAgainstGonum(t *testing.T) {
	random := newRandom(1)
	kv, pv, vv, a := randomDense(random, 2, 3), randomDefinite(random, 3), randomDense(random, 3, 1), randomDense(random, 3, 2)
	band := mat.NewSymBandDense(3, 1, []float64{1, 2, 3, 4, 5, 0})

	m := model.New()
	k, p, v, s := m.Matrix(2, 3, model.Free), m.Symmetric(3, model.Free), m.Vector(3, model.Free), m.Scalar(model.Free)
	m.Equal("k", k, model.Const(kv))
	m.Equal("p", p, model.Const(pv))
	m.Equal("v", model.Const(vv), v)
	m.Equal("s", s, model.Number(3))
	solution := solve(t, m, model.Optimal)

	var total model.Expr
	for i := range 300 {
		total = total.Add(v.At(i%3, 0)).Sub(model.Number(1))
	}
	doubled := p
	for range 100 {
		doubled = doubled.Add(doubled).Scale(0.5)
	}
	var top, bottom, block, stacked mat.Dense
	top.Augment(pv, kv.T())
	bottom.Augment(mat.NewDense(1, 3, nil), a.Slice(0, 1, 0, 2))
	block.Stack(&top, &bottom)
	stacked.Stack(kv.ColView(1), kv.ColView(2))

	c := model.Const(a)
	for name, test := range map[string]struct {
		got  model.Expr
		want mat.Matrix
	}{
		"sum":             {k.T().Add(c).Sub(k.T().Scale(3)), combination(-2, kv.T(), 1, a)},
		"long sum":        {total, number(100*mat.Sum(vv) - 300)},
		"shared sum":      {doubled, pv},
		"products":        {c.T().Mul(p).Mul(c), product(a.T(), pv, a)},
		"affine product":  {k.Add(c.T()).Mul(c.Mul(c.T())), product(combination(1, kv, 1, a.T()), a, a.T())},
		"number times":    {s.Mul(c).Add(k.T().Mul(model.Number(2))), combination(3, a, 2, kv.T())},
		"trace":           {p.Trace(), number(pv.Trace())},
		"trace of AK":     {c.Mul(k).Trace(), number(product(a, kv).Trace())},
		"trace of KA":     {k.Mul(c).Trace(), number(product(a, kv).Trace())},
		"dot":             {k.Dot(c.T()), number(dot(kv, a.T()))},
		"entries' sum":    {p.Sum(), number(mat.Sum(pv))},
		"entry":           {c.Mul(k).At(2, 1), number(product(a, kv).At(2, 1))},
		"slice":           {p.Slice(1, 3, 0, 2), pv.Slice(1, 3, 0, 2)},
		"vec":             {k.Slice(0, 2, 1, 3).Vec(), &stacked},
		"sym":             {c.Mul(k).Sym(), combination(0.5, product(a, kv), 0.5, product(a, kv).T())},
		"diagonal":        {model.Diag(p.Diagonal().T()), pv.DiagView()},
		"diag":            {model.Diag(v), mat.NewDiagDense(3, vv.RawMatrix().Data)},
		"block":           {model.Block([][]model.Expr{{p, k.T()}, {{}, c.Slice(0, 1, 0, 2)}}), &block},
		"band":            {model.Const(band).Mul(v), product(band, vv)},
		"diagonal matrix": {model.Const(pv.DiagView()).Add(model.Zeros(3, 3)).Mul(model.Identity(3)), pv.DiagView()},
	} {
		if got := solution.Value(test.got); !mat.EqualApprox(got, test.want, 1e-12) {
			t.Errorf("%s: got\n%v\nwant\n%v", name, mat.Formatted(got), mat.Formatted(test.want))
		}
	}
}

func TestMistakesNameTheirConstraint(t *testing.T) {
	one, wide := model.Number(1), model.Zeros(2, 3)
	foreign := model.New().Symmetric(2, model.Free)
	expressions := map[string]func(p model.Expr) model.Expr{
		"add or subtract matrices that are 2×2 and 2×3": func(p model.Expr) model.Expr { return p.Add(wide).T().Trace() },
		"add or subtract matrices that are 2×2 and 1×1": func(p model.Expr) model.Expr { return p.Sub(one) },
		"multiply matrices that are 2×3 and 2×2":        wide.Mul,
		"inner product of matrices":                     wide.Dot,
		"is not affine":                                 func(p model.Expr) model.Expr { return p.T().Mul(p) },
		"no entry (2, 0)":                               func(p model.Expr) model.Expr { return p.At(2, 0) },
		"no slice [1:1, 0:2]":                           func(p model.Expr) model.Expr { return p.Slice(1, 1, 0, 2) },
		"2×3 matrix has no diagonal or trace":           func(p model.Expr) model.Expr { return p.Mul(wide).Trace() },
		"Diag takes a vector":                           model.Diag,
		"a number is NaN":                               func(p model.Expr) model.Expr { return p.Scale(math.NaN()) },
		"entry (0, 0) of a constant is +Inf":            func(model.Expr) model.Expr { return model.Const(number(math.Inf(1))) },
		"overflows":                                     func(p model.Expr) model.Expr { return p.Scale(1e200).Scale(1e200) },
		"a constant is nil":                             func(model.Expr) model.Expr { return model.Const(nil) },
		"cannot be 0×0":                                 func(model.Expr) model.Expr { return model.Const(&mat.Dense{}) },
		"cannot be -1×-1":                               func(model.Expr) model.Expr { return model.Identity(-1) },
		"cannot be 100000×100000":                       func(model.Expr) model.Expr { return model.Identity(100000) },
		"zero Expr has no shape":                        model.Expr{}.Mul,
		"two models":                                    foreign.Add,
		"another model":                                 func(model.Expr) model.Expr { return foreign },
		"is 2×3, and must be square":                    func(p model.Expr) model.Expr { return p.Mul(wide) },
		"not symmetric: entries (0, 1) and (1, 0)":      model.Diag(model.Const(mat.NewVecDense(2, []float64{1, 2}))).Mul,
		"block (1, 0) is 2×3, in a column of width 2":   func(p model.Expr) model.Expr { return model.Block([][]model.Expr{{p}, {wide}}) },
		"block (0, 1) is 1×1, in a row of height 2":     func(p model.Expr) model.Expr { return model.Block([][]model.Expr{{p, one}}) },
		"row 1 of a block matrix has 1 blocks":          func(p model.Expr) model.Expr { return model.Block([][]model.Expr{{p, p}, {p}}) },
		"a row or column of a block matrix":             func(p model.Expr) model.Expr { return model.Block([][]model.Expr{{p, {}}}) },
		"block (0, 0): a product":                       func(p model.Expr) model.Expr { return model.Block([][]model.Expr{{p.Mul(p)}}) },
		"has no blocks":                                 func(model.Expr) model.Expr { return model.Block(nil) },
	}
	for want, build := range expressions {
		m := model.New()
		p := m.Symmetric(2, model.Free)
		m.Succeq("sound", p, one)
		m.Succeq("culprit", build(p), one)
		m.Equal("later", p, wide)
		if _, err := m.Compile(); err == nil || !strings.HasPrefix(err.Error(), `model: constraint "culprit": `) || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}

	for want, build := range map[string]func(m *model.Model){
		"constraint 0: cannot compare matrices that are 3×1 and 2×3": func(m *model.Model) { m.LessEq("", m.Vector(3, model.Free), wide) },
		`constraint "n": the bound is 2×3`:                           func(m *model.Model) { m.NormAtMost("n", one, wide) },
		"the objective: it is 2×3":                                   func(m *model.Model) { m.Minimize(wide) },
		"variable 0: a matrix cannot be 0×1":                         func(m *model.Model) { m.Vector(0, model.Free) },
		"variable 0: only a variable declared by Symmetric":          func(m *model.Model) { m.Matrix(2, 2, model.PSD) },
		"variable 0: 7 is no domain":                                 func(m *model.Model) { m.Scalar(7) },
		"variable 1: the variables and constraints have more": func(m *model.Model) {
			m.Vector(1e9, model.Free)
			m.Vector(1e9, model.Free)
		},
		`the form is "both"`: func(m *model.Model) { m.Form = "both" },
	} {
		m := model.New()
		build(m)
		if _, err := m.Compile(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}
