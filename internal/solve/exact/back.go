package exact

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sort"

	"github.com/conepath/conepath/sdp"
)

const (
	// farthest is the exponent of 1e150, beyond which a lifted point is of no use.
	farthest = 498
	// spareBits are worked with beyond those of the point: a product of two entries that
	// large must still be right to its last bit. Half of them tell a zero from rounding.
	spareBits = 1280
	// exactBits are given to a point that has no error of its own.
	exactBits = 256
)

// Back takes an interior point of Problem to the given problem, with residuals that are
// no larger, in as many bits as that needs. Where a side was relaxed, multiples of the Z
// are added to its matrix, to bring it into the cone. If that is not possible, or only
// with numbers beyond 1e150, inCone is false for the side and none are added. The
// equations and the objectives are right all the same.
func (r *Reduced) Back(w sdp.WidePoint) (lifted sdp.WidePoint, inCone [2]bool) {
	p := r.reduced.read(w)
	l := newLifter(unmetered(), bitsOf(p))
	p.x = p.x.with(entry[*big.Float]{constant, l.of(one)})
	// X is best zero in a constant block, but may have to be definite to be lifted. That
	// costs a gap, which should be no more than the point has.
	gaps := []float64{1e-40, 1e-20, 1e-10}
	if n := r.reduced.cone.Degree(); n > 0 {
		gaps = []float64{l.dot(p.x, p.s) / float64(n)}
	}
	if slices.ContainsFunc(r.steps, (*step).dropsConstants) {
		for _, gap := range gaps {
			l.plans[X] = append(l.plans[X], plan{room: true, gap: gap})
		}
	}
	return r.write(l, r.lift(l, p)), [2]bool{len(l.plans[X]) > 0, len(l.plans[S]) > 0}
}

// BackRay takes a ray of Problem to the given problem, and reports whether it is a ray there.
func (r *Reduced) BackRay(status sdp.Status, ray sdp.WidePoint) (sdp.WidePoint, bool) {
	p := r.reduced.read(ray)
	return r.backRay(newLifter(unmetered(), bitsOf(p)), Side(slices.Index(infeasible[:], status)), p)
}

func (r *Reduced) backExactRay(m *meter, refuted Side, ray point[*big.Rat]) *sdp.WidePoint {
	l := newLifter(m, exactBits)
	if w, ok := r.backRay(l, refuted, point[*big.Float]{convert(l, ray.x), convert(l, ray.y), convert(l, ray.s)}); ok {
		return &w
	}
	return nil
}

func (r *Reduced) backRay(l *lifter, refuted Side, p point[*big.Float]) (sdp.WidePoint, bool) {
	if refuted == X {
		p.x = nil
	} else {
		p.y, p.s = nil, nil
	}
	l.ray, l.plans[refuted] = true, nil
	return r.write(l, r.lift(l, p)), len(l.plans[refuted.other()]) > 0
}

func unmetered() *meter { return &meter{ctx: context.Background(), limit: math.Inf(1)} }

func bitsOf(p point[*big.Float]) (bits uint) {
	for _, e := range slices.Concat(p.x, p.y, p.s) {
		bits = max(bits, e.value.Prec())
	}
	if bits == 0 {
		return exactBits
	}
	return bits
}

// write keeps the bits that the point came with, and those that its size takes up.
func (r *Reduced) write(l *lifter, p point[*big.Float]) sdp.WidePoint {
	_, x := math.Frexp(max(1, largest(l, p.x)))
	_, s := math.Frexp(max(1, largest(l, p.y), largest(l, p.s)))
	return r.given.write(p, r.constraints, l.bits-spareBits+uint(64+2*max(x, s)))
}

// A lifter undoes steps.
type lifter struct {
	floats
	ray bool
	// plans has, for each side, the ways to keep its matrix in the cone that are yet to
	// fail. The first is in use.
	plans  [2][]plan
	failed [2]bool
}

// A plan says how far inside the cone a matrix is kept. It is usually lifted across a
// block best from well inside, but one that is zero there may have to stay so.
type plan struct {
	room bool
	gap  float64 // XᵢᵢSᵢᵢ in a constant block
}

func newLifter(m *meter, bits uint) *lifter {
	w := floats{m, bits + spareBits, math.Ldexp(1, -min(int(bits)+spareBits/2, 1000))}
	return &lifter{floats: w, plans: [2][]plan{{{room: true}, {}}, {{room: true}, {}}}}
}

// lift undoes the steps, by the first plans that succeed.
func (r *Reduced) lift(l *lifter, p point[*big.Float]) point[*big.Float] {
	// A Z that is a certificate only to within rounding spoils the equations in a large multiple.
	var allowed [2]float64
	checked := r.rounded && r.Faces != [2]int{}
	if checked {
		const spoilt = sdp.DefaultTolerance / 10
		plain := lifter{floats: l.floats, ray: l.ray}
		residual, size := l.residuals(r.steps[0].from, plain.back(r.steps, p))
		allowed = [2]float64{2*residual[X] + spoilt*size[X], 2*residual[S] + spoilt*size[S]}
	}
	for {
		l.failed = [2]bool{}
		lifted := l.back(r.steps, p)
		if checked {
			residual, _ := l.residuals(r.steps[0].from, lifted)
			for side, plans := range l.plans {
				l.failed[side] = l.failed[side] || len(plans) > 0 && residual[side] > allowed[side]
			}
		}
		if l.failed == [2]bool{} {
			return lifted
		}
		for side, failed := range l.failed {
			if failed {
				l.plans[side] = l.plans[side][1:]
			}
		}
	}
}

// residuals returns the largest residual of each side, and the size that it is relative to.
func (l *lifter) residuals(of *problem, p point[*big.Float]) (residual, size [2]float64) {
	residual[S] = largest(l, l.slack(of, p.y).add(l.of(minusOne), p.s).take().variable())
	size[S] = 1 + largest(l, convert(l, of.c))
	for _, a := range of.a {
		residual[X] = max(residual[X], math.Abs(l.dot(convert(l, a), p.x)))
		size[X] = max(size[X], 1+largest(l, convert(l, a.row(tau))))
	}
	if l.ray {
		size = [2]float64{largest(l, p.x), largest(l, p.s)}
	}
	return residual, size
}

// slack begins a sum with C − Σ yᵢaᵢ, or for a ray with −Σ yᵢaᵢ.
func (l *lifter) slack(of *problem, y vector[*big.Float]) *sum[*big.Float] {
	s := newSum(l)
	if s.add(l.of(minusOne), s.combine(y, of.a).take()); !l.ray {
		s.add(l.of(one), convert(l, of.c))
	}
	return s
}

func (w floats) dot(x, s vector[*big.Float]) float64 {
	total := w.new()
	for _, e := range x.full() {
		if v := s.get(at(min(e.row(), e.col()), max(e.row(), e.col()))); v != nil {
			total.Add(total, w.new().Mul(e.value, v))
		}
	}
	product, _ := total.Float64()
	return product
}

func (s *step) dropsConstants() bool { return s.face == nil && s.dropped != nil }

func (l *lifter) back(steps []*step, p point[*big.Float]) point[*big.Float] {
	for k, s := range slices.Backward(steps) {
		again := slices.ContainsFunc(steps[:k], func(earlier *step) bool { return earlier.crossing && earlier.side == s.side })
		p.y = backY(l, s, p.y, l.ray)
		switch {
		case s.dropped == nil:
			continue
		case s.side == S:
			p.x, _ = l.raise(s, substitute(l, s.pivots, p.x), again)
		default:
			p = l.backS(s, p, again)
		}
		p.x, p.s = sheared(l, p.x, convert(l, s.shear.transposed())), sheared(l, p.s, convert(l, negated(s.shear)))
	}
	return p
}

// backS undoes a step that made rows of X zero, but for the change of basis.
func (l *lifter) backS(s *step, p point[*big.Float], again bool) point[*big.Float] {
	fresh := sheared(l, l.slack(s.from, p.y).take(), convert(l, s.shear)).where(s.from.set(s.dropped).meets)
	if p.s = p.s.with(fresh...); s.face != nil {
		var t *big.Float
		if p.s, t = l.raise(s, p.s, again); t != nil {
			p.y = newSum(l).add(l.of(one), p.y).add(t, convert(l, negated(s.face.y))).take()
		}
	} else if len(l.plans[X]) > 0 && l.plans[X][0].gap > 0 {
		var x vector[*big.Float]
		for _, i := range s.dropped {
			value := l.of(one)
			if d := fresh.get(at(i, i)); d != nil {
				value.Quo(big.NewFloat(l.plans[X][0].gap), d)
			}
			x = append(x, entry[*big.Float]{at(i, i), value})
		}
		p.x = p.x.with(x...)
	}
	return p
}

// raise returns m + tZ ⪰ 0 and t, which is within a factor of four of the least, for the
// matrix m that the step relaxed. If that is to be lifted across a block again, and the
// plan leaves room, tZ is at least of size 1. If no t is needed, or none serves, t is nil.
func (l *lifter) raise(s *step, m vector[*big.Float], again bool) (vector[*big.Float], *big.Float) {
	side := s.side.other()
	if len(l.plans[side]) == 0 || l.failed[side] {
		return m, nil
	}
	rest, ok := l.complement(s, m)
	z := convert(l, s.face.z)
	_, size := math.Frexp(largest(l, z))
	plus := func(m vector[*big.Float], e int) (vector[*big.Float], *big.Float) {
		t := l.new().SetMantExp(big.NewFloat(1), e-size)
		return newSum(l).add(l.of(one), m).add(t, z).take(), t
	}
	from := 0
	if ok && !(again && l.plans[side][0].room) {
		if len(rest) == 0 {
			return m, nil
		}
		_, from = math.Frexp(largest(l, rest) / (1 << 20))
	}
	e := from + sort.Search(farthest-from, func(e int) bool {
		raised, _ := plus(rest, from+e)
		return l.definite(raised, s.dropped, l.noise)
	})
	if l.failed[side] = !ok || e == farthest; l.failed[side] {
		return m, nil
	}
	return plus(m, e+1)
}

// complement returns the Schur complement of m in the dropped rows. There is none if the
// other rows are not semidefinite, or are singular where they meet the dropped ones.
func (l *lifter) complement(s *step, m vector[*big.Float]) (rest vector[*big.Float], ok bool) {
	gone, e, full := s.from.set(s.dropped), newEchelon(l.meter, l), m.full()
	for _, block := range s.from.blocks() {
		if !gone.crosses(block) {
			continue
		}
		for _, i := range gone.others(block) {
			if v := e.reduce(line(full, i)); len(v) > 0 && !e.pushDiagonal(v, i) {
				return nil, false
			}
		}
	}
	for _, i := range s.dropped {
		for _, term := range e.reduce(line(full, i)) {
			if term.col() >= i && gone[term.col()] {
				rest = append(rest, entry[*big.Float]{at(i, term.col()), term.value})
			}
		}
	}
	return rest, true
}

// Forward takes a start of the given problem to Problem, unless a step changed the basis.
func (r *Reduced) Forward(start sdp.Point) (sdp.Point, bool) {
	if r.Problem == nil || len(r.Problem.Cone) == 0 || slices.ContainsFunc(r.steps, func(s *step) bool { return len(s.shear) > 0 }) {
		return sdp.Point{}, false
	}
	y := slices.Clone(start.Y)
	for _, s := range r.steps {
		for i := range y {
			share := y[i]
			for _, e := range s.relations[i] {
				y[e.col()] -= share * doubles{}.of(e.value)
			}
		}
		next := make([]float64, len(s.kept))
		for j, i := range s.kept {
			next[j] = y[i]
		}
		y = next
	}
	p := r.reduced.write(r.given.read(start.Wide()), 0, 53).Rounded(r.Problem.Cone)
	p.Y = y
	return p, true
}
