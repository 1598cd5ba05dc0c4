package block

import (
	"errors"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

type freeKind struct{}

func (freeKind) work(order int) (float64, bool) { return 2 * (float64(order) + 8), false }

func (freeKind) numbers(order int, _ *Nature) float64 {
	const vectors = 16
	return vectors * float64(order)
}

func (freeKind) batches(blocks []*block) []batch { return []batch{freeBatch(blocks)} }

// A freeBatch is blocks of free variables. They have no barrier and no E: S is zero, and ΔX
// is whatever the linear solver finds, which a request brings as its Free.
type freeBatch []*block

func (q freeBatch) factor(_ *dense.Engine, side Side) {
	for _, b := range q {
		if side == Primal {
			copy(b.Of(b.set.Sample), b.x())
		} else if dense.Norm(b.slack()) != 0 {
			b.err = errFreeSlack
		}
	}
}

var errFreeSlack = errors.New("S must be zero on free variables")

func (q freeBatch) advance(e *dense.Engine, side Side, d *Direction, alpha float64) {
	if side == Primal {
		for _, b := range q {
			b.moveX(d, alpha, 0, b.Order)
		}
		q.factor(e, side)
	}
}

func (q freeBatch) linearize(*dense.Engine) {
	for _, b := range q {
		b.trace, b.route = 0, sdp.Kronecker
	}
}

func (q freeBatch) sample(_ *dense.Engine, r *Request) {
	for _, b := range q {
		if z := b.Of(r.Z); r.Free == nil {
			clear(z)
		} else {
			copy(z, b.Of(r.Free))
		}
	}
}

func (q freeBatch) expand(_ *dense.Engine, r *Request) {
	for _, b := range q {
		dx := r.Direction.X.Raw(b.index)
		dense.Axpby(1, b.Of(r.Free), r.kept(), dx)
		copy(b.Of(r.Direction.Sample), dx)
	}
}

func (freeBatch) boundary(*dense.Engine, *Direction) {}

func (q freeBatch) cycles() (factor, solve float64) {
	for _, b := range q {
		factor += 4 * float64(b.Order)
	}
	return factor, factor
}
