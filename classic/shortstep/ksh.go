package shortstep

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
	"github.com/conepath/conepath/internal/linalg/krylov"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
)

// KSH returns the direction of Kojima, Shindoh and Hara with parameter t in
// [0, 1], which is equation (6) of Monteiro's paper:
//
//	X(ΔS + tW) + (ΔX + (1−t)W)S = σμI − XS,   W skew-symmetric.
//
// At t = 1 it is the paper's direction (3), and at t = 0 its direction (7). In
// between no map and scaling give it, and each constraint costs an iterative
// solve for W.
func KSH(t float64) (newton.Operator, error) {
	if !(0 <= t && t <= 1) {
		return nil, fmt.Errorf("the Kojima–Shindoh–Hara parameter t is %g, and must lie in [0, 1]", t)
	}
	return func(x, s mat.Symmetric) (cone.Operator, error) { return newKSH(t, x, s) }, nil
}

// ksh is the operator E that writes (6) as ΔX + E(ΔS) = σμS⁻¹ − X.
//
// Take G with X = GVGᵀ, S⁻¹ = GV⁻¹Gᵀ and V = diag(v), and put B = GᵀΔSG and
// Z = t·GᵀWG. The symmetric and the skew part of (6)·S⁻¹ are then
//
//	E(ΔS) = G(K∘B + J∘Z)Gᵀ,        K = (vᵢ/vⱼ + vⱼ/vᵢ)/2,
//	T(Z) + (K−1)∘Z = −J∘B,         J = (vᵢ/vⱼ − vⱼ/vᵢ)/2,
//
// with T(Z) = Z + (1−t)/t·(GᵀG)⁻¹Z(GᵀG)⁻¹. All the ill-conditioning of X and S
// is in T, which the eigenvectors of GᵀG make entrywise. With T as its
// preconditioner the second equation has a condition number of at most max K,
// which is 1 on the central path.
type ksh struct {
	g, k, j dense.Matrix
	// T⁻¹(R) = Qᵀ(weights∘(QRQᵀ))Q.
	q, weights dense.Matrix
	// steps is the number of conjugate gradient steps that reach rounding level.
	steps int
}

// roundoff is the relative accuracy to which W is solved for.
const roundoff = 1e-15

func newKSH(t float64, x, s mat.Symmetric) (cone.Operator, error) {
	nt, err := scaling.NT().Choose(x, s)
	if err != nil {
		return nil, err
	}
	n := x.SymmetricDim()
	op := &ksh{
		g: dense.FromMatrix(nt.Inverse),
		k: dense.New(n, n), j: dense.New(n, n), q: dense.New(n, n), weights: dense.New(n, n),
	}
	e := dense.Borrow()
	defer e.Release()
	singular := make([]float64, n)
	if err := new(eigen.Solver).SVD(e, dense.FromMatrix(nt.Inverse), singular, dense.New(n, n), op.q); err != nil {
		return nil, err
	}
	for a := range n {
		for b := range n {
			ratio := nt.X.At(a, a) / nt.X.At(b, b)
			op.k.Set(a, b, (ratio+1/ratio)/2)
			op.j.Set(a, b, (ratio-1/ratio)/2)
			w := t * math.Pow(singular[a]*singular[b], 2)
			op.weights.Set(a, b, w/(w+(1-t)))
		}
	}
	op.steps = int(math.Sqrt(floats.Max(op.k.Data)) * math.Log(2/roundoff))
	return op, nil
}

func (op *ksh) Order() int { return op.g.Rows }

func (op *ksh) Apply(ds mat.Symmetric) *mat.SymDense {
	e := dense.Borrow()
	defer e.Release()
	n := op.Order()
	b, work := dense.FromMatrix(ds), dense.New(n, n)
	congruence(e, dense.Transposed, op.g, b, work)
	z := op.skew(e, b, work)
	floats.Mul(b.Data, op.k.Data)
	dense.MulAdd(1, op.j.Data, z.Data, b.Data)
	congruence(e, dense.Plain, op.g, b, work)
	e.Symmetrize(b)
	return b.Sym()
}

// skew solves for Z by preconditioned conjugate gradients. T is never applied:
// the search direction is p = T⁻¹r + βp, so Tp = r + βTp.
func (op *ksh) skew(e *dense.Engine, b, work dense.Matrix) dense.Matrix {
	n := op.Order()
	z, r, tp := dense.New(n, n), make([]float64, n*n), make([]float64, n*n)
	dense.MulAdd(-1, op.j.Data, b.Data, r)
	apply := func(dst, p []float64) {
		floats.SubTo(dst, tp, p)
		dense.MulAdd(1, op.k.Data, p, dst)
	}
	precondition := func(dst, v []float64) {
		copy(dst, v)
		congruence(e, dense.Plain, op.q, dense.Square(n, dst), work)
		floats.Mul(dst, op.weights.Data)
		congruence(e, dense.Transposed, op.q, dense.Square(n, dst), work)
	}
	enough, previous := roundoff*roundoff*dense.Dot(b.Data, b.Data), math.Inf(1)
	for k, energy := range krylov.ConjugateGradients(z.Data, r, apply, precondition) {
		if k >= op.steps || !(energy > enough) {
			break
		}
		dense.Axpby(1, r, energy/previous, tp)
		previous = energy
	}
	return z
}

// congruence sets A = op(P)·A·op(P)ᵀ, for any square A.
func congruence(e *dense.Engine, op dense.Op, p, a, work dense.Matrix) {
	e.Gemm(op, dense.Plain, 1, p, a, 0, work)
	e.Gemm(dense.Plain, !op, 1, work, p, 0, a)
}
