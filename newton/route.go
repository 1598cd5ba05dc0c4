package newton

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// routes lists the routes from the most special to the most general.
var routes = []sdp.Route{sdp.Kronecker, sdp.Entrywise, sdp.General}

// An equation is one block of (12a), solved for ΔX in the original variables:
//
//	ΔX = h − E(ΔS),   h the pull-back of Φₓ⁻¹(νI − τΦ − ½Φ''[ΔXₐ,ΔSₐ]²).
type equation interface {
	route() sdp.Route
	// operator returns E.
	operator() schur.Operator
	// sample sets z to the sample of ΔX at the positions that constraints touch.
	sample(e *dense.Engine, z []float64, r *request)
	// expand stores all of ΔX in r.direction.
	expand(e *dense.Engine, r *request)
}

// A request is the right-hand side of an [equation].
type request struct {
	nu, tau float64
	earlier *Direction // (ΔXₐ, ΔSₐ), or nil
	reach   float64    // the α of the remainder along it
	ds      []float64  // ΔS on the pattern
	// resume tells expand that the last call of sample had the same h, so that
	// its work may be used again.
	resume bool
	// add tells expand to add to the direction rather than overwrite it.
	add bool
	// images, if not nil, has just solved for the ΔS of the request. It supplies
	// E(ΔS), more accurately than the operator would.
	images    linear.Scaled
	direction *Direction
	z         []float64 // where the samples go, on the pattern
}

// linearize picks the block's route at the current point.
func (b *block) linearize(e *dense.Engine) (err error) {
	solver := b.system.solver
	switch f, isSparse := b.ls.(*sparseSlack); {
	case b.Diagonal:
		b.equation, err = reuse[scalars](b).at(b)
	case solver.options.Operator != nil:
		b.equation, err = newGiven(e, b)
	case b.system.scaled() != nil || !solver.nature.kronecker:
		b.equation, err = b.scaledEquation(e)
	case isSparse:
		b.equation = reuse[sparseKronecker](b).at(e, b, f)
	default:
		b.equation = reuse[kronecker](b).at(e, b)
	}
	if err == nil {
		b.system.reduced.Operators[b.index] = b.equation.operator()
	}
	return err
}

// scaledEquation evaluates the plug-ins, and returns the entrywise equation if
// they allow it, or else the general one.
func (b *block) scaledEquation(e *dense.Engine) (equation, error) {
	l, err := b.evaluate(e)
	if err != nil {
		return nil, err
	}
	if q := reuse[entrywise](b); b.system.solver.nature.diagonalizes && l.diagonal && q.weigh(b, l) {
		if q.terms, q.exact = nil, true; b.system.scaled() == nil {
			q.approximate(e)
		}
		return q, nil
	}
	return newGeneral(b, l)
}

// reuse returns the block's last equation if that has the type asked for, so that
// its storage serves again, and otherwise a new one.
func reuse[T scalars | kronecker | sparseKronecker | entrywise, P interface {
	*T
	equation
}](b *block) P {
	if q, ok := b.equation.(P); ok && q != nil {
		return q
	}
	return new(T)
}

// sampleEquation and expandEquation are the stages that serve a request.
func (b *block) sampleEquation(e *dense.Engine) error {
	r := &b.system.blocks.request
	b.equation.sample(e, b.Of(r.z), r)
	return nil
}

func (b *block) expandEquation(e *dense.Engine) error {
	r := &b.system.blocks.request
	b.equation.expand(e, r)
	b.Sample(b.Of(r.direction.sample), r.direction.x.Raw(b.index))
	return nil
}

// homogeneous reports whether H = 0.
func (r *request) homogeneous() bool { return r.nu == 0 && r.tau == 0 && r.earlier == nil }

// kept returns the factor of the direction's old value in its new one.
func (r *request) kept() float64 {
	if r.add {
		return 1
	}
	return 0
}
