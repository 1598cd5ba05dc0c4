package block

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// general is the equation of a block about which nothing more is known.
type general struct {
	*psd
	// solve returns ΔX for the request's h and the given ΔS.
	solve func(r *Request, ds mat.Symmetric) dense.Matrix
}

// newGeneral solves (12a) as it stands: ΔX = P⁻¹Φₓ⁻¹(H − Φₛ(P⁻ᵀΔS·P⁻¹))P⁻ᵀ.
func newGeneral(b *psd, l *linearization) (equation, error) {
	inverse, err := cone.Inverse(l.phiX)
	if err != nil {
		return nil, fmt.Errorf("the map's Φₓ has no inverse, so the direction does not exist: %w", err)
	}
	phiS, t := l.phiS, l.transform
	if !mat.Equal(t.P, mat.NewDiagDense(b.Order, slices.Repeat([]float64{1}, b.Order))) {
		inverse = cone.Compose(cone.Congruence(t.Inverse), inverse)
		phiS = cone.Compose(phiS, cone.Congruence(t.Inverse.T()))
	}
	return &general{b, func(r *Request, ds mat.Symmetric) dense.Matrix {
		var dxa, dsa *mat.SymDense
		if r.Earlier != nil {
			dxa, dsa = t.Primal(r.Earlier.X.Block(b.index)), t.Dual(b.expanded(r.Earlier.S))
		}
		var serial dense.Engine
		h := dense.New(b.Order, b.Order)
		l.rightSide(&serial, h, r, dxa, dsa)
		dense.Axpy(-1, dense.FromMatrix(phiS.Apply(ds)).Data, h.Data)
		return dense.FromMatrix(inverse.Apply(h.Sym()))
	}}, nil
}

// newGiven solves ΔX = νS⁻¹ − τX − E(ΔS) for the E of [Plugins.Operator].
func newGiven(e *dense.Engine, b *psd) (equation, error) {
	point := b.set.Point
	const role = "direction's operator"
	given := b.set.nature.Operator
	op, err := lift.Culprit{Role: role, Method: "Operator"}.Operator(b.Order, func() (cone.Operator, error) {
		return given(point.X.Block(b.index), point.S.Block(b.index))
	})
	if err != nil {
		return nil, lift.Blame(role, err)
	}
	inverse := dense.New(b.Order, b.Order)
	b.denseSlack().invert(e, inverse)
	b.trace = dense.Dot(b.Of(b.set.Sample), b.slack())
	return &general{b, func(r *Request, ds mat.Symmetric) dense.Matrix {
		dx := dense.FromMatrix(op.Apply(ds))
		dense.Axpby(r.Nu, inverse.Data, -1, dx.Data)
		dense.Axpy(-r.Tau, b.x(), dx.Data)
		return dx
	}}, nil
}

// expanded returns the block's share of a vector on the pattern as a new matrix.
func (b *psd) expanded(values []float64) *mat.SymDense {
	a := dense.New(b.Order, b.Order)
	b.Scatter(a.Data, b.Of(values))
	return a.Sym()
}

func (q *general) route() sdp.Route         { return sdp.General }
func (q *general) operator() schur.Operator { return schur.Operator{Apply: q.apply} }

// apply returns E(a).
func (q *general) apply(a dense.Matrix) dense.Matrix {
	image := q.solve(&Request{}, a.Sym())
	dense.Scale(-1, image.Data)
	return image
}

func (q *general) sample(_ *dense.Engine, z []float64, r *Request) {
	q.Sample(z, q.solve(r, q.expanded(r.DS)).Data)
}

func (q *general) expand(_ *dense.Engine, r *Request) {
	dense.Axpby(1, q.solve(r, q.expanded(r.DS)).Data, r.kept(), r.Direction.X.Raw(q.index))
}
