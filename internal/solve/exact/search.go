package exact

import (
	"math"
	"math/big"
	"slices"

	"github.com/conepath/conepath/internal/method/zoom"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// search returns a certificate for a side of p, or proves that there is none, or neither.
// With ray set, only a ray will do.
//
// It works on a homogeneous problem, whose constraints span a space L. Its certificates
// for X are the semidefinite matrices in L, and those for S the ones orthogonal to L. One
// kind always exists, and each confines the other to a face.
func (r *reducer) search(p *problem, side Side, ray bool) (c *certificate, none bool) {
	h := &problem{rows: append([]int{scale}, p.rows...)}
	for _, a := range p.a {
		if side == X && a.get(constant) != nil {
			h.a = append(h.a, a.variable().with(entry[*big.Rat]{at(scale, scale), a[0].value}))
		} else {
			h.a = append(h.a, a.variable())
		}
	}
	if side == S {
		h.a = append(h.a, p.c.variable().with(entry[*big.Rat]{at(scale, scale), one}))
	}
	f := searcher{r.rationals, r.Threads}
	find := f.find
	if ray {
		find = f.findRay
	}
	if c, none = find(h, side); c != nil && c.hasScale() {
		c.z = c.z[1:].with(entry[*big.Rat]{constant, c.z[0].value})
		if r.gainIsRounding(p, c) {
			return nil, false
		}
	}
	return c, none
}

// gainIsRounding reports whether the objective of a ray cancels to within the rounding of
// the data. A problem that had a face before it was rounded often has such a ray after.
func (q rationals) gainIsRounding(p *problem, c *certificate) bool {
	terms := 0.0
	for _, e := range c.y {
		terms += math.Abs(q.size(e.value) * q.size(constantOf(p.a[e.col()])))
	}
	for _, e := range p.c.variable() {
		if v := c.z.get(e.place); v != nil && c.side == S {
			terms += 2 * math.Abs(q.size(e.value)*q.size(v))
		}
	}
	return q.size(constantOf(c.z)) < q.noise*terms
}

func (c *certificate) hasScale() bool { return c.z[0].row() == scale }

type searcher struct {
	rationals
	threads int
}

// find returns a certificate for a side of the homogeneous h, or proves that there is none.
func (f searcher) find(h *problem, want Side) (c *certificate, none bool) {
	if len(h.rows) == 0 {
		return nil, true
	}
	if c = f.total(f.evident(h, want)); c == nil {
		if c = f.total(f.evident(h, want.other())); c == nil {
			c = f.solve(h, want, func(*certificate) bool { return true })
		}
	}
	if c == nil || c.side == want {
		return c, false
	}
	return f.confined(h, c, f.find)
}

// findRay is like find, for a certificate that is not zero in the row scale. Once nothing
// is left to confine it, it can be definite.
func (f searcher) findRay(h *problem, want Side) (c *certificate, none bool) {
	if len(h.rows) == 0 || h.rows[0] != scale {
		return nil, true
	}
	if c, none = f.find(h, want); c == nil || c.hasScale() {
		return c, none
	}
	if c, _ = f.find(h, want.other()); c != nil {
		return f.confined(h, c, f.findRay)
	}
	return f.solve(h, want, func(c *certificate) bool { return c.side == want && c.hasScale() }), false
}

// confined goes on looking for a certificate of the other side, in the kernel of by.
func (f searcher) confined(h *problem, by *certificate, find func(*problem, Side) (*certificate, bool)) (c *certificate, none bool) {
	z, ok := f.check(by)
	if !ok || len(z.basic) == len(h.rows) {
		return nil, ok
	}
	n := f.narrow(h, by.side.other(), z)
	c, none = find(n.problem, by.side.other())
	return f.widen(n, c), none
}

// A narrowing is a homogeneous problem, in which the certificates of one side are
// confined to a face, and the steps that led to it.
type narrowing struct {
	*problem
	steps []*step
}

// narrow confines the certificates of a side of h to the kernel of z.
func (f searcher) narrow(h *problem, side Side, z split) narrowing {
	s := f.restrict(h, side.other(), z)
	if rest, _ := f.independent(s.to); rest != nil {
		return narrowing{rest.to, []*step{s, rest}}
	}
	return narrowing{s.to, []*step{s}}
}

// widen takes a certificate of the side that was confined, or nil, back through n.
func (f searcher) widen(n narrowing, c *certificate) *certificate {
	if c == nil {
		return nil
	}
	exact, first := rationals{meter: f.meter}, n.steps[0]
	if c.side == S {
		return &certificate{side: S, z: sheared(exact, c.z, first.shear.transposed()), built: c.built}
	}
	y := c.y
	for _, s := range slices.Backward(n.steps) {
		y = backY(exact, s, y, true)
	}
	return &certificate{X, sheared(exact, c.z, negated(first.shear)), y, c.built}
}

// mostDigits bounds the digits of an auxiliary run.
const mostDigits = 256

// solve follows the central path of
//
//	min t  subject to  aᵢ•(X − tI) = 0,  trace X + t = n + 1,  X ⪰ 0,  t ≥ 0,
//
// which is strictly feasible on both sides, until a point rounds to a useful certificate.
// X − tI tends to one for S of the greatest rank, and −Σ yᵢaᵢ to one for X.
func (f searcher) solve(h *problem, want Side, useful func(*certificate) bool) (c *certificate) {
	aux, weights := f.auxiliary(h)
	p, l := aux.export()
	rounded := p.Rounded()
	// A whole run in float64 takes about half the time of one wide stage.
	f.charge(1e6 + zoom.Cost(rounded, nil, sdp.Settings{}, 0)/2)
	start := sdp.Point{X: p.Cone.Identity(), Y: make([]float64, len(p.A)), S: p.Cone.Identity()}
	start.Y[len(h.a)] = -1
	rounded.C.AddTo(start.S, 1)
	r := rounder{f, h, weights, want, useful, map[string]int{}}
	try := func(w sdp.WidePoint, mu float64) bool {
		c = r.round(l.read(w), mu)
		return c != nil
	}

	settings := sdp.Settings{Start: &start, Tolerance: 1e-11, MaxIterations: 40, Threads: f.threads}
	result, err := longstep.Mehrotra{}.Run(f.ctx, rounded, settings)
	if at := result.Point; err == nil && at.X != nil {
		if mu := at.X.Dot(at.S) / float64(p.Cone.Degree()); mu > 0 && mu < 1 && try(at.Wide(), mu) {
			return c
		}
	}

	const least = 1e-100
	settings.Tolerance, settings.MaxIterations = least*least, 500
	out, _ := zoom.Run(f.ctx, zoom.Task{ // a run that fails has found nothing, like any other
		Problem: p, Method: longstep.Mehrotra{}, Settings: settings, Digits: 30, MostDigits: mostDigits, Work: f.limit - f.spent,
		Enough: func(s *zoom.Standing) bool { return s.Gap < least || s.Gap < 1e-3 && try(s.Point(), s.Gap) },
	})
	f.charge(min(out.Work, f.limit-f.spent))
	return c
}

// auxiliary returns the problem of [searcher.solve], and the weights that its constraints were given.
func (f searcher) auxiliary(h *problem) (aux *problem, weights []*big.Rat) {
	t, exact := h.bound(), rationals{meter: f.meter}
	aux = &problem{rows: append(slices.Clip(h.rows), t), c: matrix{{at(t, t), one}}}
	for _, a := range h.a {
		s := newSum(exact).add(one, a)
		for _, e := range a.where(place.diagonal) {
			s.put(s.cell(at(t, t)), minusOne, e.value)
		}
		weight := new(big.Rat).SetFloat64(1 / math.Max(largest(f, a), 0x1p-1000))
		aux.a, weights = append(aux.a, s.add(weight, s.take()).take()), append(weights, weight)
	}
	aux.a = append(aux.a, identity(aux.rows).with(entry[*big.Rat]{constant, big.NewRat(-int64(len(aux.rows)), 1)}))
	return aux, weights
}
