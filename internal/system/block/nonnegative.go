package block

import (
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

type nonnegativeKind struct{}

func (nonnegativeKind) work(order int) (float64, bool) { return 16 * (float64(order) + 8), false }

func (nonnegativeKind) numbers(order int, _ *Nature) float64 {
	const vectors = 24
	return vectors * float64(order)
}

func (nonnegativeKind) batches(blocks []*block) []batch {
	q := make(nonnegativeBatch, len(blocks))
	for i, b := range blocks {
		n, all := b.Order, make([]float64, 4*b.Order)
		q[i] = nonnegative{block: b, ratio: all[:n], value: all[n : 2*n], slope: all[2*n : 3*n], bend: all[3*n:]}
	}
	return []batch{q}
}

// A nonnegative is a block of nonnegative numbers. Each entry has Φ = ψ(xs), so
//
//	ψ'·(sΔx + xΔs) = ν − τψ − ψ'·ΔxₐΔsₐ − ½ψ''·(sΔxₐ + xΔsₐ)²
//
// and E is x/s for every map. Its storage, its values and its sample are all the same.
type nonnegative struct {
	*block
	ratio              []float64 // x/s
	value, slope, bend []float64 // ψ, ψ' and ψ''
	bent               bool      // bend is that of this point
}

type nonnegativeBatch []nonnegative

func (q nonnegativeBatch) factor(_ *dense.Engine, side Side) {
	for i := range q {
		b := &q[i]
		values := b.slack()
		if side == Primal {
			values = b.x()
			copy(b.Of(b.set.Sample), values)
		}
		if !(slices.Min(values) > 0) {
			b.err = errOutside[side]
		}
	}
}

func (q nonnegativeBatch) advance(e *dense.Engine, side Side, d *Direction, alpha float64) {
	for i := range q {
		if b := &q[i]; side == Primal {
			b.moveX(d, alpha, 0, b.Order)
		} else {
			b.moveSlack(d, alpha)
			copy(b.set.S.Raw(b.index), b.slack())
		}
	}
	q.factor(e, side)
}

func (q nonnegativeBatch) linearize(*dense.Engine) {
	for k := range q {
		b := &q[k]
		s := b.slack()
		b.trace, b.route, b.set.Operators[b.index].Weights, b.bent = 0, sdp.Kronecker, b.ratio, false
		for i, x := range b.x() {
			if b.value[i], b.slope[i], b.err = b.profile.at(x*s[i], b.set.due); b.err != nil {
				return
			}
			b.ratio[i] = x / s[i]
			b.trace += b.value[i]
		}
		b.law.note(b.profile.closed, b.set.due)
	}
}

// findBend sets ψ″ at each entry, once at a point.
func (b *nonnegative) findBend() (err error) {
	if b.bent {
		return nil
	}
	s, psi := b.slack(), &b.profile
	for i, x := range b.x() {
		t := x * s[i]
		law := psi.lawBend(t, b.slope[i])
		if b.bend[i] = law; psi.closed && !b.set.due {
			continue
		}
		if b.bend[i], err = psi.callBend(t); err != nil {
			return err
		}
		psi.closed = psi.closed && t*math.Abs(b.bend[i]-law) <= trialTolerance*b.slope[i]
	}
	b.bent = true
	return nil
}

func (q nonnegativeBatch) sample(_ *dense.Engine, r *Request) {
	for i := range q {
		z := q[i].Of(r.Z)
		clear(z)
		q[i].addTo(z, r)
	}
}

func (q nonnegativeBatch) expand(_ *dense.Engine, r *Request) {
	for i := range q {
		b := &q[i]
		dx := r.Direction.X.Raw(b.index)
		if !r.Add {
			clear(dx)
		}
		b.addTo(dx, r)
		copy(b.Of(r.Direction.Sample), dx)
	}
}

func (q nonnegativeBatch) boundary(e *dense.Engine, d *Direction) {
	for i := range q {
		b, least := &q[i], q[i].least(e)
		least[Primal] = min(least[Primal], leastRatio(d.X.Raw(b.index), b.x()))
		least[Dual] = min(least[Dual], leastRatio(b.Of(d.S), b.slack()))
	}
}

func leastRatio(step, value []float64) float64 {
	least := 0.0
	for i, v := range value {
		if step[i] < least*v {
			least = step[i] / v
		}
	}
	return least
}

func (q nonnegativeBatch) cycles() (factor, solve float64) {
	for i := range q {
		factor += 20 * float64(q[i].Order)
	}
	return factor, factor
}

// addTo adds the request's ΔX to dx.
func (b *nonnegative) addTo(dx []float64, r *Request) {
	x, s := b.x(), b.slack()
	if r.Images != nil {
		r.Images.AddImage(b.index, dx)
	} else {
		dense.MulAdd(-1, b.ratio, b.Of(r.DS), dx)
	}
	if r.Nu != 0 || r.Tau != 0 {
		for i := range dx {
			dx[i] += (r.Nu - r.Tau*b.value[i]) / (b.slope[i] * s[i])
		}
	}
	if r.Earlier == nil {
		return
	}
	if b.err = b.findBend(); b.err != nil {
		return
	}
	dxa, dsa := r.Earlier.X.Raw(b.index), b.Of(r.Earlier.S)
	for i := range dx {
		change := s[i]*dxa[i] + x[i]*dsa[i]
		dx[i] -= (dxa[i]*dsa[i] + b.bend[i]*change*change/(2*b.slope[i])) / s[i]
	}
}
