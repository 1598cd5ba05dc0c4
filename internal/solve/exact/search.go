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
	if c, none = (&searcher{r.rationals, r.Threads, side, ray}).find(h); c != nil && c.z[0].row() == scale {
		c.z = c.z[1:].with(entry[*big.Rat]{constant, c.z[0].value})
	}
	return c, none
}

type searcher struct {
	rationals
	threads int
	want    Side
	ray     bool
}

// useful reports whether c is what is wanted, or narrows the search for that.
func (f *searcher) useful(c *certificate) bool {
	return c != nil && len(c.z) > 0 && (c.side != f.want || !f.ray || c.z[0].row() == scale)
}

func (f *searcher) find(h *problem) (c *certificate, none bool) {
	if len(h.rows) == 0 || f.ray && h.rows[0] != scale {
		return nil, true
	}
	if c = f.total(f.evident(h, f.want)); !f.useful(c) {
		if c = f.total(f.evident(h, f.want.other())); c == nil {
			c = f.solve(h)
		}
	}
	if c == nil || c.side == f.want {
		return c, false
	}
	z, against := f.split(c.z)
	if against != nil {
		return nil, false
	}
	if len(z.basic) == len(h.rows) {
		return nil, true
	}
	n := f.narrow(h, f.want, z)
	c, none = f.find(n.problem)
	return f.widen(n, c), none
}

// A narrowing is a homogeneous problem, in which the certificates of one side are
// confined to a face, and the steps that led to it.
type narrowing struct {
	*problem
	steps []*step
}

// narrow confines the certificates of a side of h to the kernel of z.
func (f *searcher) narrow(h *problem, side Side, z split) narrowing {
	s := f.restrict(h, side.other(), z)
	if rest, _ := f.independent(s.to); rest != nil {
		return narrowing{rest.to, []*step{s, rest}}
	}
	return narrowing{s.to, []*step{s}}
}

// widen takes a certificate of the side that was confined, or nil, back through n.
func (f *searcher) widen(n narrowing, c *certificate) *certificate {
	if c == nil {
		return nil
	}
	exact, first := rationals{meter: f.meter}, n.steps[0]
	if c.side == S {
		return &certificate{side: S, z: sheared(exact, c.z, first.shear.transposed())}
	}
	y := c.y
	for _, s := range slices.Backward(n.steps) {
		y = backY(exact, s, y, true)
	}
	return &certificate{X, sheared(exact, c.z, negated(first.shear)), y}
}

// mostDigits bounds the digits of an auxiliary run.
const mostDigits = 256

// solve follows the central path of
//
//	min t  subject to  aᵢ•(X − tI) = 0,  trace X + t = n + 1,  X ⪰ 0,  t ≥ 0,
//
// which is strictly feasible on both sides, until a point rounds to a useful certificate.
// X − tI tends to one for S of the greatest rank, and −Σ yᵢaᵢ to one for X.
func (f *searcher) solve(h *problem) (c *certificate) {
	aux, weights := f.auxiliary(h)
	p, l := aux.export()
	start := sdp.Point{X: p.Cone.Identity(), Y: make([]float64, len(p.A)), S: p.Cone.Identity()}
	start.Y[len(h.a)] = -1
	rounded := p.Rounded()
	rounded.C.AddTo(start.S, 1)
	tried := map[string]bool{}
	try := func(w sdp.WidePoint, mu float64) bool {
		c = f.round(h, l.read(w), weights, mu, tried)
		return c != nil
	}

	const doubleStages = 0.5 // the cost of a whole run in float64, as a part of a wide stage
	f.charge(1e6 + doubleStages*zoom.Cost(p.Cone, len(p.A), 0))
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
	f.charge(out.Work)
	return c
}

// auxiliary returns the problem of [searcher.solve], and the weights that its constraints were given.
func (f *searcher) auxiliary(h *problem) (aux *problem, weights []*big.Rat) {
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
	trace := matrix{{constant, big.NewRat(-int64(len(aux.rows)), 1)}}
	for _, i := range aux.rows {
		trace = append(trace, entry[*big.Rat]{at(i, i), one})
	}
	aux.a = append(aux.a, trace)
	return aux, weights
}
