package block

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// entrywise is the equation of a block whose scaled pair is diagonal, and whose Φₓ
// and Φₛ multiply by weights Wₓ and Wₛ there. With Z = P⁻¹ and K = Wₛ/Wₓ,
//
//	ΔX = Z(H/Wₓ − K ∘ ZᵀΔS·Z)Zᵀ.
type entrywise struct {
	*psd
	*linearization
	z, wx, k dense.Matrix
	kroneckerTerms

	ones, probe dense.Matrix
	h           dense.Matrix // H/Wₓ of the last sample that had an H
	dx, ds, t   dense.Matrix // the first two are scaled
	product     slackProduct
}

// scaledStep is a direction's share of one block, in the scaled variables.
type scaledStep struct {
	dx, ds  dense.Matrix
	current bool // they hold all of the direction
}

// weigh reads the weights off the operators, and reports whether a random probe
// confirms them, and K is positive.
func (q *entrywise) weigh(b *psd, l *linearization) bool {
	if n := b.Order; q.psd == nil {
		q.ones, q.probe = weightProbes(n)
		q.h, q.dx, q.ds, q.t = dense.New(n, n), dense.New(n, n), dense.New(n, n), dense.New(n, n)
	}
	q.psd, q.linearization, q.z = b, l, dense.Matrix(l.transform.Inverse.RawMatrix())
	var entrywiseX, entrywiseS bool
	q.wx, entrywiseX = weightsOf(l.phiX, q.ones, q.probe)
	q.k, entrywiseS = weightsOf(l.phiS, q.ones, q.probe)
	floats.Div(q.k.Data, q.wx.Data)
	return entrywiseX && entrywiseS && slices.Min(q.k.Data) > 0 && floats.Max(q.k.Data) < math.Inf(1)
}

// weightProbes returns the matrix of ones, and a random one, of order n.
func weightProbes(n int) (ones, probe dense.Matrix) {
	ones = dense.New(n, n)
	floats.AddConst(1, ones.Data)
	return ones, newProbe(rand.New(rand.NewPCG(3, 4)), n)
}

// weightTolerance is the rounding that is allowed in a weight, relative to its size.
const weightTolerance = 1e-7

// weightsOf returns op's image of the ones, and reports whether op multiplies the probe by it.
func weightsOf(op cone.Operator, ones, probe dense.Matrix) (dense.Matrix, bool) {
	const absolute = 1e-13 // the rounding that is allowed besides, relative to the largest weight
	w, image := dense.FromMatrix(op.Apply(ones.Sym())), op.Apply(probe.Sym()).RawSymmetric()
	largest := 0.0
	for i := range w.Rows {
		largest = max(largest, math.Abs(w.At(i, i)))
	}
	for i := range w.Rows {
		probe, weights := probe.Row(i)[i:], w.Row(i)[i:]
		for j, v := range image.Data[i*image.Stride+i:][:len(probe)] {
			if !(math.Abs(v-weights[j]*probe[j]) <= weightTolerance*math.Abs(weights[j])+absolute*largest) {
				return w, false
			}
		}
	}
	return w, true
}

func (q *entrywise) route() sdp.Route {
	if len(q.terms) == 1 && q.exact || q.hkm.allowed {
		return sdp.Kronecker
	}
	return sdp.Entrywise
}

func (q *entrywise) operator() schur.Operator {
	return schur.Operator{Terms: q.terms, Inexact: !q.close, Z: q.z, K: q.k}
}

// formH sets q.h for the request.
func (q *entrywise) formH(e *dense.Engine, r *Request) {
	switch {
	case r.homogeneous():
		return
	case r.Earlier == nil:
		q.rightSide(e, q.h, r, nil, nil)
	case q.bilinear.allowed: // the same, with no call of the map and no allocation
		dx, ds := q.scaled(r.Earlier)
		q.rightSide(e, q.h, r, nil, nil)
		e.Gemm(dense.Plain, dense.Plain, -q.profile.factor, dx, ds, 1, q.h)
		e.Symmetrize(q.h)
	default:
		dx, ds := q.scaled(r.Earlier)
		q.rightSide(e, q.h, r, dx.Sym(), ds.Sym())
	}
	floats.Div(q.h.Data, q.wx.Data)
}

// solveScaled sets q.dx and q.ds to the scaled direction.
func (q *entrywise) solveScaled(e *dense.Engine, r *Request) {
	if r.homogeneous() {
		clear(q.dx.Data)
	} else {
		copy(q.dx.Data, q.h.Data)
	}
	moves := q.product.multiply(e, q.psd, realField{}, q.Of(r.DS), q.z, 0, q.t)
	if moves {
		e.GemmLower(dense.Transposed, dense.Plain, 1, q.z, q.t, 0, q.ds)
		e.MirrorLower(q.ds)
	} else {
		clear(q.ds.Data)
	}
	switch {
	case r.Images != nil:
		r.Images.AddImage(q.index, q.dx.Data)
	case moves:
		dense.MulAdd(-1, q.k.Data, q.ds.Data, q.dx.Data)
	}
}

// unscaleHalf sets q.t to a T with sym(TZᵀ) = Z·dx·Zᵀ. If that need not be symmetric itself, T is Z
// times the lower triangle of dx, doubled, which is half the work. That overwrites q.ds.
func (q *entrywise) unscaleHalf(e *dense.Engine, symmetric bool) {
	switch diagonal := exactDiagonal(q.dx); {
	case diagonal != nil:
		q.scaleColumns(diagonal)
	case symmetric:
		e.Gemm(dense.Plain, dense.Plain, 1, q.z, q.dx, 0, q.t)
	default:
		for i := range q.Order {
			dense.Axpby(2, q.dx.Row(i)[:i], 0, q.ds.Row(i))
			q.ds.Set(i, i, q.dx.At(i, i))
		}
		e.Copy(q.t, q.z)
		e.Trmm(dense.Right, dense.Plain, q.ds, q.t)
	}
}

// scaleColumns sets q.t to Z·diag(factors).
func (q *entrywise) scaleColumns(factors []float64) {
	clear(q.t.Data)
	for i := range q.Order {
		dense.MulAdd(1, q.z.Row(i), factors, q.t.Row(i))
	}
}

// exactDiagonal returns the diagonal of a symmetric matrix that is zero off it, or nil.
func exactDiagonal(a dense.Matrix) []float64 {
	var diagonal []float64
	for i := range a.Rows {
		if slices.ContainsFunc(a.Row(i)[:i], func(v float64) bool { return v != 0 }) {
			return nil
		}
		diagonal = append(diagonal, a.At(i, i))
	}
	return diagonal
}

func (q *entrywise) sample(e *dense.Engine, z []float64, r *Request) {
	q.formH(e, r)
	q.solveScaled(e, r)
	q.unscaleHalf(e, false)
	q.scratch(e).sampler.Product(e, q.Block, z, dense.Plain, q.z, q.t)
}

func (q *entrywise) expand(e *dense.Engine, r *Request) {
	if !r.Again {
		q.formH(e, r)
	}
	q.solveScaled(e, r)
	q.unscaleHalf(e, true)
	dx := q.square(r.Direction.X.Raw(q.index))
	e.GemmLower(dense.Plain, dense.Transposed, 1, q.t, q.z, r.kept(), dx)
	e.MirrorLower(dx)

	step := &r.Direction.scaled[q.index]
	if step.dx.Data == nil {
		step.dx, step.ds = dense.New(q.Order, q.Order), dense.New(q.Order, q.Order)
	}
	step.current = step.current || !r.Add
	dense.Axpby(1, q.dx.Data, r.kept(), step.dx.Data)
	dense.Axpby(1, q.ds.Data, r.kept(), step.ds.Data)
}

// scaled returns d in the scaled variables.
func (q *entrywise) scaled(d *Direction) (dx, ds dense.Matrix) {
	if step := d.scaled[q.index]; step.current {
		return step.dx, step.ds
	}
	return dense.FromMatrix(q.transform.Primal(d.X.Block(q.index))), dense.FromMatrix(q.transform.Dual(q.expanded(d.S)))
}
