package schur

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// shapes returns a problem with constraints of every shape that has terms of its own.
func shapes() *sdp.Problem {
	const n = 14
	random := rand.New(rand.NewPCG(1, 1))
	p := &sdp.Problem{Cone: cone.Cone{{Order: n}, {Kind: cone.Nonnegative, Order: 30}, {Order: 3}}}
	for c := range 70 {
		var a sdp.Matrix
		v := make([]float64, n)
		for i := range v {
			v[i] = random.NormFloat64()
		}
		for i := range n {
			for j := range i + 1 {
				arrow, corner := i == c%n || j == c%n, i < c%7+2
				if value := [...]float64{
					v[i] * v[j] * indicator(corner), random.NormFloat64() * indicator(arrow), random.NormFloat64(),
					indicator(i*n+j == 15*(c%n)-c%2*(c%n)), random.NormFloat64() * indicator(random.IntN(20) == 0),
				}[c%5]; value != 0 {
					a = append(a, sdp.Entry{Row: i, Col: j, Value: value})
				}
			}
		}
		for i := range 30 {
			if i < 8 || random.IntN(15) == 0 {
				a = append(a, sdp.Entry{Block: 1, Row: i, Col: i, Value: random.NormFloat64()})
			}
		}
		if c%3 == 0 {
			a = append(a, sdp.Entry{Block: 2, Row: c % 2, Col: 2, Value: 1})
		}
		p.A, p.B = append(p.A, a), append(p.B, 1)
	}
	return p
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// A trial is a problem with an operator on its cone.
type trial struct {
	*sdp.Problem
	*Matrix
	engine    *dense.Engine
	x, s      *cone.Element
	operators []Operator // B ↦ sym(XBS)
}

func newTrial(t *testing.T, p *sdp.Problem) trial {
	t.Helper()
	_, point := generate.Feasible(7, p.Cone, 1)
	c := trial{Problem: p, Matrix: New(pattern.New(p, nil), 2), engine: dense.NewEngine(t.Context(), 2), x: point.X, s: point.S}
	t.Cleanup(c.engine.Close)
	for k, b := range c.blocks {
		if b.Shape.Len() == b.Order {
			c.operators = append(c.operators, Operator{Weights: floats.MulTo(make([]float64, b.Order), c.x.Raw(k), c.s.Raw(k))})
		} else {
			c.operators = append(c.operators, Operator{Terms: []Term{{dense.Square(b.Order, c.x.Raw(k)), dense.Square(b.Order, c.s.Raw(k))}}})
		}
	}
	return c
}

// image returns E(Σ yᵢAᵢ), where E takes block k of a to a matrix whose symmetric part counts.
func (c trial) image(y []float64, operator func(k int, a mat.Matrix) *mat.Dense) *cone.Element {
	sum := c.Cone.Zero()
	for i, a := range c.A {
		a.AddTo(sum, y[i])
	}
	for k := range c.Cone {
		g := dense.FromMatrix(operator(k, sum.Block(k)))
		c.engine.Symmetrize(g)
		sum.SetBlock(k, g.Sym())
	}
	return sum
}

func (c trial) kronecker(k int, a mat.Matrix) *mat.Dense {
	var g mat.Dense
	g.Product(c.x.Block(k), a, c.s.Block(k))
	return &g
}

// weighted is the operator Z(K ∘ ZᵀBZ)Zᵀ on block 0, with Z = X and K = exp(S).
func (c trial) weighted(k int, a mat.Matrix) *mat.Dense {
	if k > 0 {
		return c.kronecker(k, a)
	}
	var scaled, g mat.Dense
	scaled.Product(c.x.Block(0), a, c.x.Block(0))
	scaled.MulElem(&scaled, c.weights().Dense())
	g.Product(c.x.Block(0), &scaled, c.x.Block(0))
	return &g
}

func (c trial) weights() dense.Matrix {
	k := dense.FromMatrix(c.s.Block(0))
	for i, v := range k.Data {
		k.Data[i] = math.Exp(v)
	}
	return k
}

// checkSolve solves, by ranks, for the right-hand side of a known y.
func (c trial) checkSolve(t *testing.T, operator func(int, mat.Matrix) *mat.Dense, solve func(x []float64)) {
	t.Helper()
	y, rhs := make([]float64, len(c.A)), make([]float64, len(c.A))
	for i := range y {
		y[i] = math.Sin(float64(i + 1))
	}
	image := c.image(y, operator)
	for i, a := range c.A {
		rhs[i] = a.Dot(image)
	}
	x := c.Ranked(rhs)
	solve(x)
	if c.Unrank(rhs, x); !floats.EqualApprox(rhs, y, 1e-7) {
		t.Errorf("the solution is off by %g", floats.Distance(rhs, y, math.Inf(1)))
	}
}

// check is checkSolve with gonum's solver on m.
func (c trial) check(t *testing.T, operator func(int, mat.Matrix) *mat.Dense, m mat.Matrix) {
	t.Helper()
	c.checkSolve(t, operator, func(x []float64) {
		v := mat.NewVecDense(len(x), x)
		if err := v.SolveVec(m, v); err != nil {
			t.Fatal(err)
		}
	})
}

func (c trial) assembleAndCheck(t *testing.T, operator func(int, mat.Matrix) *mat.Dense) {
	t.Helper()
	c.Assemble(c.engine, c.operators)
	if !General(c.operators) {
		c.engine.MirrorLower(c.Dense())
	}
	c.check(t, operator, c.Dense().Dense())
}

func TestEveryFormulaGivesTheSchurMatrix(t *testing.T) {
	for _, f := range []formula{byEntries, byTerms, byPositions, byProducts} {
		t.Run(fmt.Sprint(f), func(t *testing.T) {
			c := newTrial(t, shapes())
			for _, task := range c.tasks {
				for i := range task {
					task[i].formula = f
				}
			}
			if len(c.blocks[1].columns.long) == 0 {
				t.Error("the diagonal block has no dense column")
			}
			for range 2 { // the second time over the first
				c.assembleAndCheck(t, c.kronecker)
			}
		})
	}
}

func TestRunsAlongTheDiagonal(t *testing.T) {
	p := generate.MaxCut(1, 100, 3)
	for i, a := range p.A {
		a[0].Value = 1 + float64(i)/50
	}
	p.A, p.B = append(p.A, sdp.Matrix{{Row: 3, Col: 70, Value: 2}}), append(p.B, 0)
	c := newTrial(t, p)
	if c.tasks[0][0].formula != byRun {
		t.Errorf("max-cut goes by formula %d", c.tasks[0][0].formula)
	}
	c.assembleAndCheck(t, c.kronecker)
}

func TestTermsAreFewForArrowsAndRankOne(t *testing.T) {
	c := newTrial(t, shapes())
	b := &c.blocks[0]
	for j, rank := range b.a.Row {
		for i, r := range c.rank {
			if want := [...]int{1, 2, 14, 0, 0}[i%5]; r == rank && want > 0 && b.terms.count(j) != want {
				t.Errorf("constraint %d has %d terms, want %d", i, b.terms.count(j), want)
			}
		}
	}
}

func TestSparseMatrix(t *testing.T) {
	c := newTrial(t, generate.Chain(1, 900, 3))
	if c.symbolic == nil {
		t.Fatal("the Schur matrix of a chain of blocks is dense")
	}
	c.Assemble(c.engine, c.operators)
	if err := c.Sparse().Factor(c.engine); err != nil {
		t.Fatal(err)
	}
	c.checkSolve(t, c.kronecker, func(x []float64) { c.Sparse().Solve(c.engine, x) })
	if m := float64(len(c.A)); m > smallOrder && Bytes(c.Problem) > m*m {
		t.Errorf("Bytes = %g, which is not sparse at order %g", Bytes(c.Problem), m)
	}
}

func TestWeightedAndGeneralOperators(t *testing.T) {
	c := newTrial(t, shapes())
	c.operators[0] = Operator{Z: dense.FromMatrix(c.x.Block(0)), K: c.weights()}
	c.assembleAndCheck(t, c.weighted)

	unsymmetric := func(k int, a mat.Matrix) *mat.Dense {
		if k > 0 {
			return c.kronecker(k, a)
		}
		return c.weighted(0, c.kronecker(0, a))
	}
	c.operators[0] = Operator{Apply: func(a dense.Matrix) dense.Matrix {
		g := dense.FromMatrix(unsymmetric(0, a.Dense()))
		new(dense.Engine).Symmetrize(g)
		return g
	}}
	c.assembleAndCheck(t, unsymmetric)
}

func TestRootSquaresToTheMatrix(t *testing.T) {
	p := shapes()
	p.Cone[2].Kind = cone.Nonnegative
	for _, a := range p.A {
		if last := &a[len(a)-1]; last.Block == 2 {
			last.Col = last.Row
		}
	}
	c := newTrial(t, p)
	c.operators[0] = Operator{Z: dense.FromMatrix(c.x.Block(0)), K: c.weights()}
	g, first := dense.New(len(p.A), 105+30+3), 0
	for k, width := range []int{105, 30, 3} {
		c.Root(c.engine, k, &c.operators[k], g.View(0, first, g.Rows, width), make([]float64, width))
		first += width
	}
	var square mat.Dense
	square.Mul(g.Dense(), g.Dense().T())
	c.check(t, c.weighted, &square)
}
