package proof

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/linalg/wide"
)

// A search looks for points that the checker accepts. Nothing that it computes is trusted.
type search struct {
	checker
	limit int64   // bytes
	held  float64 // bytes that the point, the data and the tests take
	err   error   // a lack of memory that cost a proof

	x, minusY, slack vector // the given point
	given            uint   // its bits, if it is wide
	gap              float64
	inside           func(maxMemory int64) *cone.Element
}

func newSearch(ctx context.Context, opts Options) *search {
	return &search{checker: checker{engine: dense.NewEngine(ctx, opts.Threads)}, limit: cmp.Or(opts.MaxMemory, memory.Limit()), inside: opts.Inside}
}

// A quest is the search on one side.
type quest struct {
	*search
	side   *side
	start  vector     // the given unknowns
	value  *big.Float // their objective
	spare  float64    // a bound that adds no more than twice this is good enough
	budget float64    // the multiplications in double-double that are left
	best   *big.Float
}

// least returns the least bound that it can prove for the side, or nil. Its attempts grow in
// cost, and it stops at a bound that is about as good as the given point.
func (s *search) least(side *side, ray bool) *big.Float {
	q := &quest{search: s, side: side, start: s.minusY, spare: s.gap, budget: wideWork}
	if side.isPrimal() {
		q.start = s.x
	}
	q.value = side.unscaled(side.objective.value(q.start))
	if ray && q.value.Sign() >= 0 {
		return nil
	} else if ray {
		q.spare = math.Abs(rounded(q.value)) / 4
	}
	if s.bits = 0; s.given > 0 {
		s.bits = s.given + guardBits
	}
	if !ray && side.isHomogeneous() {
		if q.best = q.bound(side.restrict(nil), vector{near: make([]float64, side.unknowns)}); q.done() {
			return q.best
		}
	}
	face := side.faceOfData()
	p := q.newProjector(face)
	if q.try(p, q.start) || q.moveInside(p, q.start, side.anchor(q.start.near)) || q.best == nil && q.tryOwnFace(len(face)) {
		return q.best
	}
	if side.isPrimal() && !ray && s.inside != nil {
		if face = q.tryInside(p, face); q.done() {
			return q.best
		}
	}
	// A repair squares the condition, so it may need twice the digits of the point, or more.
	own := max(s.given, uint(wide.DoubleDouble))
	for _, s.bits = range []uint{own, 2*own + guardBits} {
		if q.repair(face) {
			break
		}
	}
	return q.best
}

// isHomogeneous reports whether zero is feasible, because b or C is zero.
func (s *side) isHomogeneous() bool {
	if s.isPrimal() {
		return !slices.ContainsFunc(s.b, func(v *number) bool { return v.exact.Sign() != 0 })
	}
	return len(s.c) == 0
}

// done reports whether there is no point in going on.
func (q *quest) done() bool {
	return q.engine.Err() != nil || q.best != nil && rounded(exactly().Sub(q.best, q.value)) <= 2*q.spare
}

// try moves u onto the equations and hands it to the checker. It reports whether the quest is done.
func (q *quest) try(p *projector, u vector) bool {
	if p != nil && u.finite() {
		if u = p.project(u); q.bits > 0 || p.plausible(u.near) {
			q.accepts(p, u)
		}
	}
	return q.done()
}

func (q *quest) accepts(p *projector, u vector) bool {
	v := q.bound(p.restriction, u)
	if v != nil && (q.best == nil || v.Cmp(q.best) < 0) {
		q.best = v
	}
	return v != nil
}

// cost returns how much of the objective to give up for a first move inside.
func (q *quest) cost() float64 { return min(q.spare, 1e-7*(1+math.Abs(rounded(q.value)))) / 16 }

// tryInside mixes the start with the caller's interior point, on any larger face that this shows.
// It returns the face.
func (q *quest) tryInside(p *projector, face []null) []null {
	x := q.inside(max(1, q.limit-int64(q.held)))
	if x == nil {
		return face
	}
	var anchor vector
	for k := range x.Cone() {
		anchor.near = append(anchor.near, x.Raw(k)...)
	}
	if len(anchor.near) != q.side.size || !anchor.finite() {
		return face
	}
	if q.moveInside(p, q.start, anchor); q.best == nil {
		// Off the face, the point has eigenvalues as large as its residual.
		const tiny = 1e-8
		if found, on := q.guessFace(anchor, q.side.sizes(anchor.near, tiny), tiny, len(face)); on != nil {
			q.moveInside(on, q.start, anchor)
			return found
		}
	}
	return face
}

// moveInside mixes the start with more and more of a point that is likely to be well inside.
func (q *quest) moveInside(p *projector, start, anchor vector) bool {
	if p == nil {
		return false
	}
	u, anchor := p.project(start), p.project(anchor)
	if !u.finite() || !anchor.finite() {
		return false
	}
	rise := math.Abs(q.side.objective.rough(anchor.near)-q.side.objective.rough(u.near)) / q.side.scale.near
	const mostAtFirst, attempts = 1e-6, 10
	share := mostAtFirst
	if q.cost() < mostAtFirst*rise {
		share = max(q.cost()/rise, 0x1p-900)
	}
	works := func(share float64) bool {
		v := q.mix(u, anchor, share)
		if q.bits == 0 {
			return p.plausible(v.near)
		}
		return q.accepts(p, p.project(v))
	}
	// Grow the share ever faster until it works, and then take back what was too much.
	failed := share
	for k := 0; !works(share); k++ {
		if failed, share = share, share*float64(int(4)<<k); k == attempts || share > 1 || q.engine.Err() != nil {
			return q.done()
		}
	}
	for share > 2*failed {
		if middle := math.Sqrt(share) * math.Sqrt(failed); works(middle) {
			share = middle
		} else {
			failed = middle
		}
	}
	for k := 0; k < 2 && q.bits == 0 && !q.accepts(p, p.project(q.mix(u, anchor, share))); k++ {
		share *= 8
	}
	return q.done()
}

// mix returns u + share·(v − u).
func (s *search) mix(u, v vector, share float64) vector {
	w := s.working(u)
	if s.bits == 0 {
		dense.Axpby(share, v.near, 1-share, w.near)
		return w
	}
	var roomU, roomV big.Float
	for i := range w.near {
		step := s.number().Sub(v.at(i, &roomV), u.at(i, &roomU))
		w.set(i, step.Add(u.at(i, &roomU), step.Mul(step, big.NewFloat(share))))
	}
	return w
}

// working returns a copy of u that can take numbers of the present precision.
func (s *search) working(u vector) vector {
	w := vector{near: slices.Clone(u.near)}
	if s.bits > 0 {
		w.exact = make([]*big.Float, len(u.near))
		copy(w.exact, u.exact)
	}
	return w
}

func (s *search) number() *big.Float { return new(big.Float).SetPrec(s.bits) }

// anchor returns unknowns whose matrix is about a multiple of I for the primal, and about
// M(u) plus such a multiple for the dual.
func (s *side) anchor(u []float64) vector {
	m, identity := s.roughMatrix(u), make([]float64, s.size)
	mean := s.trace(m) / float64(len(slices.Collect(s.diagonal)))
	if !(mean > 0) {
		mean = 1
	}
	for at := range s.diagonal {
		identity[at] = mean
	}
	if s.isPrimal() {
		return vector{near: identity}
	}
	anchor := s.fit(identity)
	dense.Axpy(1, u, anchor)
	return vector{near: anchor}
}

// fit returns weights for which Σ wᵢAᵢ is near the given matrix, and leaves what they miss in that.
// Coordinate descent is exact at once for the usual rows that give the identity.
func (d *data) fit(rest []float64) []float64 {
	const sweeps = 10
	weights := make([]float64, len(d.a))
	for range sweeps {
		for i, a := range d.a {
			dot, square := 0.0, 0.0
			for _, e := range a {
				dot, square = dot+e.near*rest[e.at], square+e.near*e.near
			}
			if dot != 0 {
				weights[i] += dot / square
				for _, e := range a {
					rest[e.at] -= dot / square * e.near
				}
			}
		}
	}
	return weights
}

// diagonal yields where the diagonal of M is stored.
func (d *data) diagonal(yield func(int) bool) {
	for _, b := range d.blocks {
		for i := range b.order {
			if !yield(b.at(i, i)) {
				return
			}
		}
	}
}

func (d *data) trace(m []float64) float64 {
	sum := 0.0
	for at := range d.diagonal {
		sum += math.Abs(m[at])
	}
	return sum
}

func (d *data) unscaled(v *big.Float) *big.Float {
	return new(big.Float).SetPrec(v.MinPrec()+guardBits).Quo(v, d.scale.exact)
}

// rough is [form.value] in float64.
func (f form) rough(u []float64) float64 {
	sum := f.constant.near
	for _, t := range f.terms {
		sum += t.near * u[t.at]
	}
	return sum
}

// roughMatrix is [side.matrix] in float64.
func (s *side) roughMatrix(u []float64) []float64 {
	if s.isPrimal() {
		return u
	}
	m := make([]float64, s.size)
	for t, k := range s.slackAt {
		if k != 0 {
			m[t] = s.slack[k].rough(u)
		}
	}
	return m
}

func rounded(v *big.Float) float64 {
	near, _ := v.Float64()
	return near
}

// fits reports whether there is room for so many more bytes.
func (s *search) fits(bytes float64) bool { return s.held+bytes <= float64(s.limit) }

func (s *search) lacks(bytes float64, reason string) error {
	return &memory.Error{Need: s.held + bytes, Limit: s.limit, Reason: reason}
}
