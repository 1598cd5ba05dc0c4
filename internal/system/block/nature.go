package block

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
)

// Plugins define the direction.
type Plugins struct {
	Map     centralmap.CentralMap
	Scaling scaling.ScalingSet
	// Operator, if not nil, gives the E of each PSD block in their place.
	Operator func(x, s mat.Symmetric) (cone.Operator, error)
	// Exact forbids every closed form.
	Exact bool
}

// A Nature is the plug-ins, and what trials on small random pairs have shown of them.
// It only selects among ways to compute the same direction.
type Nature struct {
	Plugins
	Profile Profile
	// Kronecker: the direction is that of Helmberg, Rendl, Vanderbei and
	// Wolkowicz, Kojima, Shindoh and Hara, and Monteiro (HRVW/KSH/M).
	Kronecker bool
	// Bilinear: Φ″[A,B]² = 2c·sym(AB) at every pair, where ψ(t) = ct.
	Bilinear bool
	// Diagonalizes: the set makes X and S diagonal.
	Diagonalizes bool
}

// trialTolerance separates rounding from a true difference at the trial pairs,
// whose condition is at most 1e4.
const trialTolerance = 1e-9

// Study tries the plug-ins.
func Study(e *dense.Engine, o Plugins) Nature {
	n := Nature{Plugins: o, Profile: newProfile(o.Map)}
	if o.Operator != nil {
		return n
	}
	if o.Exact {
		n.Profile = Profile{m: o.Map}
	}
	n.Kronecker, n.Bilinear, n.Diagonalizes = n.Profile.Linear(), n.Profile.Linear(), true
	rng := rand.New(rand.NewPCG(1, 2))
	for _, trial := range []struct {
		order  int
		spread float64
	}{{3, 3}, {5, 100}} {
		x, s := random.Definite(rng, trial.order, trial.spread).Sym(), random.Definite(rng, trial.order, trial.spread).Sym()
		lx, ls := dense.FromMatrix(x), dense.FromMatrix(s)
		if e.Cholesky(lx) != nil || e.Cholesky(ls) != nil {
			return Nature{Plugins: o, Profile: n.Profile}
		}
		l, err := linearizeAt(e, o, x, s, lx, ls, 0)
		if err != nil {
			return Nature{Plugins: o, Profile: n.Profile} // the first iterate will report it
		}
		n.Diagonalizes = n.Diagonalizes && nearlyDiagonal(l.x, trialTolerance) && nearlyDiagonal(l.s, trialTolerance)
		n.Kronecker = n.Kronecker && l.solvedByKronecker(e, rng, x, s, n.Profile.factor)
		n.Bilinear = n.Bilinear && l.bendsAsProduct(e, rng, n.Profile.factor)
	}
	return n
}

// bendsAsProduct reports whether Φ″[A,B]² = 2c·sym(AB) for random A and B.
func (l *linearization) bendsAsProduct(e *dense.Engine, rng *rand.Rand, c float64) bool {
	n := l.x.SymmetricDim()
	a, b, want := newProbe(rng, n), newProbe(rng, n), dense.New(n, n)
	e.Gemm(dense.Plain, dense.Plain, 2*c, a, b, 0, want)
	e.Symmetrize(want)
	return distance(dense.FromMatrix(l.second(a.Sym(), b.Sym())), want) <= trialTolerance*dense.Norm(want.Data)
}

// solvedByKronecker reports whether, for random ν, τ, ΔS, ΔXₐ and ΔSₐ,
//
//	ΔX = sym((ν/c·I − XΔS − ΔXₐΔSₐ)S⁻¹) − τX
//
// solves the linearised equation, and Φ•I = c·X•S.
func (l *linearization) solvedByKronecker(e *dense.Engine, rng *rand.Rand, x, s *mat.SymDense, c float64) bool {
	n := x.SymmetricDim()
	nu, tau := 1+rng.Float64(), 1+rng.Float64()
	ds, dxa, dsa := newProbe(rng, n), newProbe(rng, n), newProbe(rng, n)
	inverse, t, dx := dense.FromMatrix(s), dense.New(n, n), dense.FromMatrix(x)
	gap := dense.Dot(dx.Data, inverse.Data)
	if e.Cholesky(inverse) != nil {
		return false
	}
	e.CholeskyInverse(inverse)
	e.Gemm(dense.Plain, dense.Plain, -1, dx, ds, 0, t)
	e.Gemm(dense.Plain, dense.Plain, -1, dxa, dsa, 1, t)
	t.AddToDiagonal(nu / c)
	e.Gemm(dense.Plain, dense.Plain, 1, t, inverse, -tau, dx)
	e.Symmetrize(dx)

	left := dense.FromMatrix(l.phiX.Apply(l.transform.Primal(dx.Sym())))
	right := dense.New(n, n)
	l.rightSide(e, right, &Request{Nu: nu, Tau: tau}, l.transform.Primal(dxa.Sym()), l.transform.Dual(dsa.Sym()))
	dense.Axpy(-1, dense.FromMatrix(l.phiS.Apply(l.transform.Dual(ds.Sym()))).Data, right.Data)
	return mat.Norm(right.Dense(), 2) < math.Inf(1) && distance(left, right) <= trialTolerance*dense.Norm(right.Data) &&
		math.Abs(l.phi.Trace()-c*gap) <= trialTolerance*c*gap
}

// distance returns ‖a − b‖, and overwrites a.
func distance(a, b dense.Matrix) float64 {
	dense.Axpy(-1, b.Data, a.Data)
	return dense.Norm(a.Data)
}

// newProbe returns a random symmetric matrix with entries of either sign and of size
// ½ to 1½, so that no entry of an operator's image escapes a check.
func newProbe(rng *rand.Rand, n int) dense.Matrix {
	a := dense.New(n, n)
	for i := range n {
		for j := range i + 1 {
			v := 2*rng.Float64() - 1
			v += math.Copysign(0.5, v)
			a.Set(i, j, v)
			a.Set(j, i, v)
		}
	}
	return a
}

// nearlyDiagonal reports whether |aᵢⱼ| ≤ tol·√(aᵢᵢaⱼⱼ) off the diagonal.
func nearlyDiagonal(a mat.Symmetric, tol float64) bool {
	if _, ok := a.(*mat.DiagDense); ok {
		return true
	}
	for i := range a.SymmetricDim() {
		for j := range i {
			if v := a.At(i, j); !(v*v <= tol*tol*a.At(i, i)*a.At(j, j)) {
				return false
			}
		}
	}
	return true
}
