package block

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/plugins"
)

// lifts reports whether the plug-ins, which see real symmetric matrices, define a direction
// on the other symmetric cones. They must take the entrywise route, to a pair that follows
// from the eigenvalues of XS alone, and treat a real embedding as the matrix that it stands
// for: so depend on neither the order nor the trace.
func (n *Nature) lifts() bool {
	if !n.Diagonalizes || n.builtin {
		return n.Diagonalizes
	}
	if n.lifted == nil {
		e, rng := new(dense.Engine), rand.New(rand.NewPCG(9, 10))
		holds := n.liftsAt(e, rng, 2) && n.liftsAt(e, rng, 3)
		n.lifted = &holds
	}
	return *n.lifted
}

// liftsAt tries the plug-ins at a random pair of the given order.
func (n *Nature) liftsAt(e *dense.Engine, rng *rand.Rand, order int) bool {
	var err error
	defer lift.Contain(&err)
	const spread = 10
	x, s := random.Definite(rng, order, spread), random.Definite(rng, order, spread)
	l, err := linearizeMatrices(e, n.Plugins, x.Sym(), s.Sym())
	if err != nil {
		return false
	}
	twice, err := linearizeMatrices(e, n.Plugins, embedding(x.Sym()).Sym(), embedding(s.Sym()).Sym())
	if err != nil || !agree(dense.FromMatrix(twice.x), embedding(l.x)) ||
		!agree(dense.FromMatrix(twice.phi), embedding(l.phi)) {
		return false
	}
	lambda := make([]float64, order)
	for i := range lambda {
		lambda[i] = math.Sqrt(l.x.At(i, i) * l.s.At(i, i))
	}
	slices.SortFunc(lambda, func(a, b float64) int { return cmp.Compare(b, a) })
	again, _, err := scaledDiagonals(n.Plugins, lambda)
	if err != nil || !floats.EqualApprox(again, diagonalOf(l.x).RawBand().Data, trialTolerance) {
		return false
	}
	k, entrywise := l.weights()
	kTwice, entrywiseTwice := twice.weights()
	for i := range kTwice.Rows {
		for j := range kTwice.Cols {
			entrywise = entrywise && k.At(i/2, j/2) > 0 && math.Abs(kTwice.At(i, j)/k.At(i/2, j/2)-1) <= weightTolerance
		}
	}
	return entrywise && entrywiseTwice
}

// weights returns K, and whether Φₓ and Φₛ act entry by entry.
func (l *linearization) weights() (k dense.Matrix, entrywise bool) {
	ones, probe := weightProbes(l.x.SymmetricDim())
	wx, entrywiseX := weightsOf(l.phiX, ones, probe)
	k, entrywiseS := weightsOf(l.phiS, ones, probe)
	floats.Div(k.Data, wx.Data)
	return k, entrywiseX && entrywiseS
}

// embedding returns that of a real matrix: each entry times the identity of order two.
func embedding(symmetric mat.Symmetric) dense.Matrix {
	a := dense.FromMatrix(symmetric)
	twice := dense.New(2*a.Rows, 2*a.Rows)
	for i := range twice.Rows {
		for j, v := range a.Row(i / 2) {
			twice.Set(i, 2*j+i%2, v)
		}
	}
	return twice
}

// linearizeMatrices is linearizeAt for a pair that is not yet factored.
func linearizeMatrices(e *dense.Engine, o Plugins, x, s *mat.SymDense) (*linearization, error) {
	lx, ls := dense.FromMatrix(x), dense.FromMatrix(s)
	if err := cmp.Or(e.Cholesky(lx), e.Cholesky(ls)); err != nil {
		return nil, err
	}
	return linearizeAt(e, o, x, s, lx, ls, false)
}

// A splitter is a set that scales each eigenvalue of XS by itself, and keeps the largest first.
type splitter interface {
	Split(lambda float64) (x, s float64)
}

// scaledDiagonals returns the diagonals of the set's pair for X = S = diag(λ), with λ descending.
func scaledDiagonals(o Plugins, lambda []float64) (x, s []float64, err error) {
	n := len(lambda)
	x, s = make([]float64, n), make([]float64, n)
	if set, ok := o.Scaling.(splitter); ok && plugins.BuiltinSet(o.Scaling) {
		for i, v := range lambda {
			x[i], s[i] = set.Split(v * v)
		}
		return x, s, nil
	}
	v := mat.NewDiagDense(n, slices.Clone(lambda))
	t, err := lift.Choose(o.Scaling, v, v)
	if err != nil {
		return nil, nil, lift.Blame(lift.SetRole, err)
	}
	scaledX, scaledS := t.Pair(v, v)
	if !nearlyDiagonal(scaledX, weightTolerance) || !nearlyDiagonal(scaledS, weightTolerance) {
		return nil, nil, errNoLift
	}
	for i := range n {
		x[i], s[i] = scaledX.At(i, i), scaledS.At(i, i)
	}
	return x, s, nil
}
