package block

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/plugins"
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
	// Kronecker: the direction is that of Helmberg, Rendl, Vanderbei and
	// Wolkowicz, Kojima, Shindoh and Hara, and Monteiro (HRVW/KSH/M).
	Kronecker bool
	// Bilinear: Φ″[A,B]² = 2c·sym(AB) at every pair, where ψ(t) = ct.
	Bilinear bool
	// Diagonalizes: the set makes X and S diagonal.
	Diagonalizes bool
	// builtin plug-ins are one formula at every order and scale, so the trials settle
	// their nature. Of others they are a guess, which leaves out Φ″, and which each
	// block confirms on its own iterates: see shortcut.go.
	builtin bool
	// lifted is what [Nature.lifts] has found, once it has been asked.
	lifted *bool
}

// trialTolerance separates rounding from a true difference at a pair whose condition
// is moderate: a trial pair, or an iterate once it is scaled.
const trialTolerance = 1e-9

// Study tries the plug-ins.
func Study(e *dense.Engine, o Plugins) Nature {
	unknown := Nature{Plugins: o, builtin: plugins.BuiltinMap(o.Map) && plugins.BuiltinSet(o.Scaling)}
	if o.Operator != nil {
		return unknown
	}
	n := unknown
	n.Kronecker, n.Bilinear, n.Diagonalizes = !o.Exact, !o.Exact, true
	// The default direction passes every trial, and a tiny solve takes less time than they do.
	if !plugins.Usual(o.Map, o.Scaling) && n.trials(e) != nil {
		return unknown // the first iterate will report it
	}
	return n
}

// trials strikes out what does not hold at two random pairs.
func (n *Nature) trials(e *dense.Engine) error {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, trial := range []struct {
		order  int
		spread float64
	}{{3, 3}, {5, 100}} {
		x, s := random.Definite(rng, trial.order, trial.spread).Sym(), random.Definite(rng, trial.order, trial.spread).Sym()
		if err := n.try(e, x, s); err != nil {
			return err
		}
	}
	return nil
}

// try strikes out what does not hold at the pair.
func (n *Nature) try(e *dense.Engine, x, s *mat.SymDense) (err error) {
	defer lift.Contain(&err)
	l, err := linearizeMatrices(e, n.Plugins, x, s)
	if err == nil && n.builtin {
		err = l.bend()
	}
	if err != nil {
		return err
	}
	c := l.phi.Trace() / dense.Dot(dense.FromMatrix(x).Data, dense.FromMatrix(s).Data)
	n.Diagonalizes = n.Diagonalizes && nearlyDiagonal(l.x, trialTolerance) && nearlyDiagonal(l.s, trialTolerance)
	n.Kronecker = n.Kronecker && l.solvedByKronecker(e, c)
	n.Bilinear = n.Bilinear && (l.second == nil || l.bendsAsProduct(e, c))
	return nil
}

// bendsAsProduct reports whether Φ″[A,B]² = 2c·sym(AB) for random A and B.
func (l *linearization) bendsAsProduct(e *dense.Engine, c float64) bool {
	rng, n := rand.New(rand.NewPCG(5, 6)), l.x.SymmetricDim()
	a, b, want := probeLike(rng, l.x), probeLike(rng, l.s), dense.New(n, n)
	e.Gemm(dense.Plain, dense.Plain, 2*c, a, b, 0, want)
	e.Symmetrize(want)
	return agree(dense.FromMatrix(l.second(a.Sym(), b.Sym())), want)
}

// solvedByKronecker reports whether Φ•I = c·X•S, and for random ν, τ, ΔS, ΔXₐ and ΔSₐ,
//
//	ΔX = sym((ν/c·I − XΔS − ΔXₐΔSₐ)S⁻¹) − τX
//
// solves the linearised equation. No scaling changes that formula, so it is tried at
// the scaled pair. ΔXₐ and ΔSₐ are zero unless l has its Φ″.
func (l *linearization) solvedByKronecker(e *dense.Engine, c float64) bool {
	rng, n := rand.New(rand.NewPCG(7, 8)), l.x.SymmetricDim()
	inverse, t, dx := dense.FromMatrix(l.s), dense.New(n, n), dense.FromMatrix(l.x)
	trace := c * dense.Dot(dx.Data, inverse.Data)
	r := Request{Nu: (1 + rng.Float64()) * trace / float64(n), Tau: 1 + rng.Float64()}
	if !(math.Abs(l.phi.Trace()-trace) <= trialTolerance*trace) || e.Cholesky(inverse) != nil {
		return false
	}
	e.CholeskyInverse(inverse)
	ds := probeLike(rng, l.s)
	e.Gemm(dense.Plain, dense.Plain, -1, dx, ds, 0, t)
	var dxa, dsa *mat.SymDense
	if l.second != nil {
		a, b := probeLike(rng, l.x), probeLike(rng, l.s)
		e.Gemm(dense.Plain, dense.Plain, -1, a, b, 1, t)
		dxa, dsa = a.Sym(), b.Sym()
	}
	t.AddToDiagonal(r.Nu / c)
	e.Gemm(dense.Plain, dense.Plain, 1, t, inverse, -r.Tau, dx)
	e.Symmetrize(dx)

	l.rightSide(e, t, &r, dxa, dsa)
	dense.Axpy(-1, dense.FromMatrix(l.phiS.Apply(ds.Sym())).Data, t.Data)
	return agree(dense.FromMatrix(l.phiX.Apply(dx.Sym())), t)
}

// agree reports whether a is b but for rounding, and overwrites a.
func agree(a, b dense.Matrix) bool {
	dense.Axpy(-1, b.Data, a.Data)
	size := dense.Norm(b.Data)
	return dense.Finite(size) && dense.Norm(a.Data) <= trialTolerance*size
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

// probeLike returns a probe of about the size of the definite matrix a, row by row.
func probeLike(rng *rand.Rand, a mat.Symmetric) dense.Matrix {
	n := a.SymmetricDim()
	probe, roots := newProbe(rng, n), make([]float64, n)
	for i := range roots {
		roots[i] = math.Sqrt(a.At(i, i) / math.Sqrt(float64(n)))
	}
	for i, root := range roots {
		for j, v := range probe.Row(i) {
			probe.Set(i, j, root*roots[j]*v)
		}
	}
	return probe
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
