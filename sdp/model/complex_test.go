package model_test

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/sdp/model"
)

func complexMatrix(rows, cols int, entry func(i, j int) complex128) *mat.CDense {
	a := mat.NewCDense(rows, cols, nil)
	for k := range rows * cols {
		a.Set(k/cols, k%cols, entry(k/cols, k%cols))
	}
	return a
}

func randomComplex(random *rand.Rand, rows, cols int) *mat.CDense {
	return complexMatrix(rows, cols, func(int, int) complex128 { return complex(random.NormFloat64(), random.NormFloat64()) })
}

func complexProduct(a *mat.CDense, op blas.Transpose, b *mat.CDense) *mat.CDense {
	rows, cols := a.RawCMatrix().Rows, b.RawCMatrix().Rows
	if op == blas.NoTrans {
		cols = b.RawCMatrix().Cols
	}
	c := mat.NewCDense(rows, cols, nil)
	cblas128.Gemm(blas.NoTrans, op, 1, a.RawCMatrix(), b.RawCMatrix(), 0, c.RawCMatrix())
	return c
}

func TestComplexExpressionsAgainstGonum(t *testing.T) {
	random := newRandom(11)
	g, kv, av := randomComplex(random, 3, 3), randomComplex(random, 3, 2), randomComplex(random, 2, 3)
	hv, bv := complexProduct(g, blas.ConjTrans, g), randomComplex(random, 2, 2)

	m := model.New()
	h, k := m.Hermitian(3, model.Free), model.Complex(m.Matrix(3, 2, model.Free), m.Matrix(3, 2, model.Free))
	m.Equal("h", h, model.ComplexConst(hv))
	m.Equal("k", k, model.ComplexConst(kv))
	solution := solveModel(t, m)

	a, b := model.ComplexConst(av), model.ComplexConst(bv)
	one := func(v complex128) *mat.CDense { return mat.NewCDense(1, 1, []complex128{v}) }
	ak, trace := complexProduct(av, blas.NoTrans, kv), bv.At(0, 0)+bv.At(1, 1)
	kron := func(a, b mat.CMatrix) *mat.CDense {
		return complexMatrix(6, 6, func(i, j int) complex128 { return a.At(i/3, j/3) * b.At(i%3, j%3) })
	}
	dims := []int{2, 3, 2}
	for name, test := range map[string]struct {
		got  model.Expr
		want mat.CMatrix
	}{
		"product":   {a.Mul(h).Mul(a.H()), complexProduct(complexProduct(av, blas.NoTrans, hv), blas.ConjTrans, av)},
		"constants": {b.Mul(a), complexProduct(bv, blas.NoTrans, av)},
		"transpose": {h.T(), hv.T()},
		"adjoint":   {k.H(), kv.H()},
		"conjugate": {k.Conj().T(), kv.H()},
		"parts":     {model.Complex(k.Imag(), k.Real()), complexMatrix(3, 2, func(i, j int) complex128 { return 1i * cmplx.Conj(kv.At(i, j)) })},
		"trace":     {a.Mul(k).Trace(), one(ak.At(0, 0) + ak.At(1, 1))},
		"dot":       {k.Dot(a.H()), one(cmplx.Conj(ak.At(0, 0) + ak.At(1, 1)))},
		"entrywise": {k.MulElem(a.T()), complexMatrix(3, 2, func(i, j int) complex128 { return kv.At(i, j) * av.At(j, i) })},
		"sym":       {a.Mul(k).Sym(), complexMatrix(2, 2, func(i, j int) complex128 { return (ak.At(i, j) + cmplx.Conj(ak.At(j, i))) / 2 })},
		"select":    {h.Select(func(i, j int) bool { return i > j }), mat.NewCDense(3, 1, []complex128{hv.At(1, 0), hv.At(2, 0), hv.At(2, 1)})},
		"kron":      {model.Kron(b, h), kron(bv, hv)},
		"partial traces": {
			model.Kron(model.Kron(b, h), b).PartialTrace(dims, 2, 0),
			complexMatrix(3, 3, func(i, j int) complex128 { return trace * trace * hv.At(i, j) }),
		},
		"partial transpose": {
			model.Kron(model.Kron(b, h), model.Identity(2).Scale(0.5)).PartialTranspose(dims, 1).PartialTrace(dims, 2), kron(bv, hv.T()),
		},
		"transpose of the first": {model.Kron(b, h).PartialTranspose(dims[:2], 0), kron(bv.T(), hv)},
	} {
		if got := solution.ComplexValue(test.got); !mat.CEqualApprox(got, test.want, 1e-12) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

// The least energy of a state is the least eigenvalue λ, and the multiplier of its cone is H − λI.
// H is Hermitian only to rounding, which must not make the imaginary part of tr Hρ an equation.
func TestComplexDuals(t *testing.T) {
	noise := model.Complex(model.Expr{}, model.Rows([][]float64{{1e-16, 0}, {3e-16, 0}}))
	energy := qubit(2, 3, 6).Scale(2)
	m := model.New()
	rho, e := m.Hermitian(2, model.Free), m.Scalar(model.Free)
	positive := m.Succeq("positive", rho, model.Expr{})
	m.Equal("trace", rho.Trace(), model.Number(1))
	m.Equal("energy", energy.Add(noise).Mul(rho).Trace(), e)
	z := model.Complex(m.Scalar(model.Free), m.Scalar(model.Free))
	fixed := m.Equal("fixed", z, model.Complex(model.Number(3), model.Number(-4)))
	m.Minimize(e.Add(model.Abs(z)))
	everyWay(t, m, func(t *testing.T, solution *model.Solution) {
		nearTo(t, "the objective", solution.Objective, -6+5)
		if got := solution.ComplexDual(positive); !mat.CEqualApprox(got, solution.ComplexValue(energy.Add(model.Identity(2).Scale(6))), 1e-5) {
			t.Errorf("the multiplier of the cone is %v", got)
		}
		if got := solution.ComplexDual(fixed).At(0, 0); cmplx.Abs(got-(0.6-0.8i)) > 1e-4 {
			t.Errorf("the gradient of |z| is %v", got)
		}
	})
}
