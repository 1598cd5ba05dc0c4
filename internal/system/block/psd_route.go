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
	b.plugged = nil
	switch f, isSparse := b.ls.(*sparseSlack); {
	case b.set.nature.Operator != nil:
		b.equation, b.err = newGiven(e, b)
		b.detour = "the direction is an operator that no map and scaling give: one that they do give is much faster"
	case b.set.scaled || !b.hkm.take(b.set.due, func() bool { return b.givesHKM(e) }):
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
	if b.denseSlack() == nil {
		b.ls = newSlackFactor(b.Block, false)
		if b.factor(e, Dual); b.err != nil {
			return nil, b.err
		}
	}
	l, err := b.evaluate(e)
	if err != nil {
		return nil, err
	}
	b.plugged, b.trace = l, b.Share()*l.phi.Trace()
	switch q := reuse[entrywise](b); {
	case !b.set.nature.Diagonalizes:
		b.detour = "the scaling does not make X and S diagonal, as every named one but identity does"
	case !l.diagonal:
		b.detour = "the scaled X and S are not diagonal, though they were at small pairs: " +
			"a set whose P loses digits can give them in Transform.X and Transform.S"
	case !q.weigh(b, l):
		b.detour = "the map's Φₓ and Φₛ do not multiply each entry by a weight of one sign at a diagonal pair, " +
			"as they do for a sound map without a trace of X or S"
	default:
		if q.terms, q.exact, q.close = nil, true, true; !b.set.scaled {
			q.approximate(e)
		}
		return q, nil
	}
	return newGeneral(b, l)
}

// curve makes Φ″ ready if the request needs it, at the first such request at a point.
func (b *psd) curve(e *dense.Engine, r *Request) error {
	l := b.plugged
	if r.Earlier == nil || l == nil || l.second != nil {
		return nil
	}
	if _, ok := b.equation.(*entrywise); !ok {
		return l.bend()
	}
	if b.bilinear.take(b.set.due, func() bool { return l.bend() == nil && l.bendsAsProduct(e, b.profile.factor) }) {
		return nil
	}
	return l.bend()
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

// evaluate calls the plug-ins at the block's pair.
func (b *psd) evaluate(e *dense.Engine) (*linearization, error) {
	x, s := b.set.X.Block(b.index), b.set.S.Block(b.index)
	f := b.denseSlack()
	if f == nil { // the closed form keeps its sparse factor while it is confirmed
		f = &denseSlack{block: b.Block, l: dense.New(b.Order, b.Order)}
		if f.factor(e, b.slack()) != nil {
			return nil, errOutside[Dual]
		}
	}
	return linearizeAt(e, b.set.nature.Plugins, x, s, b.lx, f.l, b.set.nature.Diagonalizes)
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
		product *= b.Share()
		return 1e3 + product + 15*n*n, 2.5*product + 15*n*n + boundary
	case *entrywise:
		// A further corrector evaluates a map that is not bilinear at a full pair.
		if solve = 6*product + 20*n*n + boundary; !q.bilinear.allowed {
			solve += 12*product + 200*n*n
		}
		return 2e4 + 16*product + 300*n*n, solve
	}
	return 8 * product * float64(4+len(b.A.Row)), 16*product + boundary
}
