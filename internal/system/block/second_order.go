package block

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// secondOrderKind serves the plain cones and the rotated ones.
type secondOrderKind struct{}

func (secondOrderKind) work(order int) (float64, bool) { return 32 * (float64(order) + 8), false }

func (secondOrderKind) numbers(order int, nature *Nature) float64 {
	const vectors, plugged = 32, 500 // the last for what the map keeps at a pair of order four
	if nature.Kronecker && nature.builtin {
		return vectors * float64(order)
	}
	return vectors*float64(order) + plugged
}

func (secondOrderKind) batches(blocks []*block) []batch {
	length := 0
	for _, b := range blocks {
		length += b.Order + operatorLength(b)
	}
	q, store := make(secondOrderBatch, len(blocks)), make([]float64, length)
	for i, b := range blocks {
		spin, _ := lift.SpinOf(b.Shape.Kind)
		q[i] = secondOrder{block: b, set: b.set, index: b.index, spin: spin, lo: b.Offset(), inverse: store[:b.Order:b.Order]}
		store = store[b.Order:]
		q[i].lend(store[:operatorLength(b)])
		store = store[operatorLength(b):]
	}
	return []batch{q}
}

// A secondOrder is a second-order cone. Its storage, its values and its sample are all the
// same. With ψ(t) = ct, the HRVW/KSH/M equation is that of matrices, in triple products:
//
//	Δx = ν/c·s⁻¹ − τx − {x, Δs, s⁻¹} − {Δxₐ, Δsₐ, s⁻¹}.
//
// Any other direction goes through the lift, in second_order_lift.go.
type secondOrder struct {
	*block
	// What a solve needs of the block, where it finds that without a miss of the cache.
	set   *Set
	index int
	lo    int     // where it starts in a vector on the pattern
	c     float64 // of ψ(t) = ct

	spin    lift.Spin
	det     [2]float64 // of each side
	inverse []float64  // s⁻¹
	lifted  *lifted    // nil while neither the plug-ins nor a scaled solver need it
}

// of is [pattern.Block.Of], without a visit to the pattern.
func (b *secondOrder) of(v []float64) []float64 { return v[b.lo:][:len(b.inverse)] }

type secondOrderBatch []secondOrder

// pair returns x and s of all blocks, on the pattern.
func (q secondOrderBatch) pair() [2][]float64 {
	return [...][]float64{Primal: q[0].set.Sample, Dual: q[0].set.Slack}
}

func (q secondOrderBatch) factor(_ *dense.Engine, side Side) {
	values := q.pair()[side]
	for i := range q {
		b := &q[i]
		if side == Primal {
			copy(b.of(values), b.x())
		}
		b.measure(side, b.of(values))
	}
}

// measure finds the determinant of one side.
func (b *secondOrder) measure(side Side, v []float64) {
	if b.det[side] = b.spin.Det(v); !(b.det[side] > 0 && v[0] > 0) {
		b.err = errOutside[side]
	}
}

func (q secondOrderBatch) advance(_ *dense.Engine, side Side, d *Direction, alpha float64) {
	set := q[0].set
	values, steps, whole := set.Sample, d.Sample, set.X
	if side == Dual {
		values, steps, whole = set.Slack, d.S, set.S
	}
	for i := range q {
		b := &q[i]
		v, old, stored := b.of(values), b.of(set.OldSlack), whole.Raw(b.index)
		if side == Primal {
			old = set.OldX.Raw(b.index)
		}
		for p, step := range b.of(steps) {
			v[p] = old[p] + alpha*step
			stored[p] = v[p]
		}
		b.measure(side, v)
	}
}

func (q secondOrderBatch) linearize(e *dense.Engine) {
	set := q[0].set
	for i := range q {
		b := &q[i]
		x, s := b.of(set.Sample), b.of(set.Slack)
		b.spin.Reflect(b.inverse, 1/b.det[Dual], s)
		if !b.hkm.take(set.due, func() bool { return b.givesHKM(e) }) {
			if b.err = b.linearizeLifted(e); b.err != nil {
				return
			}
			continue
		}
		product := 0.0
		for p, v := range x {
			product += v * s[p]
		}
		b.c, b.trace, b.route = b.profile.factor, b.profile.factor*product, sdp.Kronecker
		if b.lifted = nil; set.scaled {
			b.frameForRoot()
		}
		b.setOperator(e, &planar{f: x, g: b.inverse, fg: 0.5, kappa: product / (2 * b.det[Dual]), det: b.det[Primal] / b.det[Dual]})
	}
}

func (q secondOrderBatch) sample(e *dense.Engine, r *Request) {
	for i := range q {
		q[i].solve(e, q[i].of(r.Z), r)
	}
}

func (q secondOrderBatch) expand(e *dense.Engine, r *Request) {
	for i := range q {
		b := &q[i]
		z, dx := b.of(r.Direction.Sample), r.Direction.X.Raw(b.index)
		b.solve(e, z, r)
		for p := range z {
			if r.Add {
				z[p] += dx[p]
			}
			dx[p] = z[p]
		}
	}
}

// solve sets dx to the request's Δx.
func (b *secondOrder) solve(e *dense.Engine, dx []float64, r *Request) {
	if b.lifted != nil && b.lifted.linearization != nil {
		b.err = b.solveLifted(e, dx, r)
		return
	}
	x, nu := b.of(b.set.Sample), r.Nu/b.c
	if r.Images != nil { // which comes with no H
		clear(dx)
		b.lifted.addImage(dx, r, b.index)
		b.lifted.Scale(dx)
		return
	}
	for p, v := range b.inverse {
		dx[p] = nu*v - r.Tau*x[p]
	}
	b.spin.AddTriple(dx, -1, x, b.of(r.DS), b.inverse)
	if r.Earlier != nil {
		b.spin.AddTriple(dx, -1, b.of(r.Earlier.Sample), b.of(r.Earlier.S), b.inverse)
	}
}

func (q secondOrderBatch) boundary(e *dense.Engine, d *Direction) {
	least, pair := q[0].least(e), q.pair()
	primal, dual := least[Primal], least[Dual]
	for i := range q {
		b := &q[i]
		primal = b.spin.Lower(primal, b.of(pair[Primal]), b.det[Primal], b.of(d.Sample))
		dual = b.spin.Lower(dual, b.of(pair[Dual]), b.det[Dual], b.of(d.S))
	}
	least[Primal], least[Dual] = primal, dual
}

func (q secondOrderBatch) cycles() (factor, solve float64) {
	const perCone, perEntry, perCall = 150, 30, 1e4
	for i := range q {
		solve += perCone + perEntry*float64(len(q[i].inverse))
		if l := q[i].lifted; l != nil && l.linearization != nil {
			solve += perCall
		}
	}
	return solve, solve
}

// operator returns the block's share of M.
func (b *secondOrder) operator() *schur.Operator { return &b.set.Operators[b.index] }
