package block

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// An equation serves the requests to a PSD block by one route.
type equation interface {
	route() sdp.Route
	// operator returns E.
	operator() schur.Operator
	// sample sets z to the sample of ΔX at the positions that constraints touch.
	sample(e *dense.Engine, z []float64, r *Request)
	// expand stores all of ΔX in r.Direction.
	expand(e *dense.Engine, r *Request)
}

// linearize picks the block's route at the current point.
func (b *psd) linearize(e *dense.Engine) {
	switch f, isSparse := b.ls.(*sparseSlack); {
	case b.set.nature.Operator != nil:
		b.equation, b.err = newGiven(e, b)
	case b.set.scaled || !b.set.nature.Kronecker:
		b.equation, b.err = b.scaledEquation(e)
	case isSparse:
		b.equation = reuse[sparseKronecker](b).at(e, b, f)
	default:
		b.equation = reuse[kronecker](b).at(e, b)
	}
	if b.err == nil {
		b.route, b.set.Operators[b.index] = b.equation.route(), b.equation.operator()
	}
}

// scaledEquation evaluates the plug-ins, and returns the entrywise equation if
// they allow it, or else the general one.
func (b *psd) scaledEquation(e *dense.Engine) (equation, error) {
	l, err := b.evaluate(e)
	if err != nil {
		return nil, err
	}
	if q := reuse[entrywise](b); b.set.nature.Diagonalizes && l.diagonal && q.weigh(b, l) {
		if q.terms, q.exact = nil, true; !b.set.scaled {
			q.approximate(e)
		}
		return q, nil
	}
	return newGeneral(b, l)
}

// reuse returns the block's last equation if that has the type asked for, so that
// its storage serves again, and otherwise a new one.
func reuse[T kronecker | sparseKronecker | entrywise, P interface {
	*T
	equation
}](b *psd) P {
	if q, ok := b.equation.(P); ok && q != nil {
		return q
	}
	return new(T)
}

// diagonalTolerance is what rounding may leave off the diagonal near the optimum,
// where a set that is known to diagonalise does not give the pair exactly.
const diagonalTolerance = 1e-3

// evaluate calls the plug-ins at the block's pair.
func (b *psd) evaluate(e *dense.Engine) (*linearization, error) {
	point, tol := b.set.Point, 0.0
	if b.set.nature.Diagonalizes {
		tol = diagonalTolerance
	}
	if b.denseSlack() == nil {
		b.ls = newSlackFactor(b.Block, false)
		if b.factor(e, Dual); b.err != nil {
			return nil, b.err
		}
	}
	l, err := linearizeAt(e, b.set.nature.Plugins, point.X.Block(b.index), point.S.Block(b.index), b.lx, b.denseSlack().l, tol)
	if err == nil {
		b.trace = l.phi.Trace()
	}
	return l, err
}

// denseSlack returns the factor of S if that is dense, and otherwise nil.
func (b *psd) denseSlack() *denseSlack {
	f, _ := b.ls.(*denseSlack)
	return f
}

// cycles estimates the block's work at each point, and in each solve.
func (b *psd) cycles() (factor, solve float64) {
	n := float64(b.Order)
	product := 2 * n * n * n / schur.FlopsPerCycle
	boundary := 2e3 + 25*n*n
	switch q := b.equation.(type) {
	case *sparseKronecker:
		solves := n * q.factor.solveFlops / schur.FlopsPerCycle
		return product/4 + solves + 15*n*n, solves + 20*n*n + boundary
	case *kronecker:
		return 1e3 + product + 15*n*n, 2.5*product + 15*n*n + boundary
	case *entrywise:
		return 2e4 + 16*product + 300*n*n, 6*product + 20*n*n + boundary
	}
	return 8 * product * float64(4+len(b.A.Row)), 16*product + boundary
}
