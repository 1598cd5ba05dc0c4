package exact

import (
	"fmt"
	"math"
	"math/big"
	"slices"
)

// A guess is a range that a numerical certificate seems to have. The pivots of its
// factorisation are at least least in that range, and less by the factor drop outside it.
type guess struct {
	side        Side
	basic       []int
	n           vector[*big.Float] // as in a split
	least, drop float64
}

// round looks for a useful certificate near a point of the auxiliary problem. It skips
// the ranges that tried says hold none, and adds to those.
func (f *searcher) round(h *problem, p point[*big.Float], weights []*big.Rat, mu float64, tried map[string]bool) *certificate {
	w := floats{meter: f.meter, bits: bitsOf(p) + 64}
	var y vector[*big.Float]
	for _, e := range p.y {
		if i := e.col(); i < len(weights) {
			y = append(y, entry[*big.Float]{e.place, w.new().Mul(e.value, w.of(new(big.Rat).Neg(weights[i])))})
		}
	}
	inside := func(p place) bool { return p.col() < h.bound() }
	near := point[*big.Float]{p.x.where(inside), y, p.s.where(inside)}
	if lambda := p.y.get(tag(len(weights))); lambda != nil && lambda.Sign() > 0 {
		// −Σ yᵢaᵢ = S + λI is definite, which settles both sides.
		size, _ := lambda.Float64()
		if c := f.inside(narrowing{problem: h}, guess{side: X, least: size}, near); c != nil {
			return c
		}
	}
	for _, side := range []Side{f.want, f.want.other()} {
		for _, g := range w.guesses(h, side, [2]vector[*big.Float]{X: near.s, S: near.x}[side], mu) {
			// The error of a range is between the drop and its square root.
			for _, tolerance := range []float64{10 * math.Sqrt(g.drop), math.Pow(g.drop, 0.75), math.Pow(g.drop, 0.3)} {
				kernel, ok := f.kernel(h, g, tolerance)
				name := fmt.Sprint(side, kernel)
				if !ok || tried[name] {
					continue
				}
				n := f.narrow(h, side, kernel)
				if c := f.widen(n, f.inside(n, g, near)); f.useful(c) {
					return c
				}
				tried[name] = side == X && len(n.a) == 0
				if len(g.n) == 0 {
					break
				}
			}
		}
	}
	return nil
}

// guesses factors z with the largest pivot first, and returns the ranges at which the
// pivots drop, the steepest drop first. Pivots of the size of mu are zero.
func (w floats) guesses(h *problem, side Side, z vector[*big.Float], mu float64) (list []guess) {
	const steep, most = 1e-2, 4
	full, s, unit := z.full(), newSum(w), w.of(one)
	rows, left := map[int]vector[*big.Float]{}, slices.Clone(h.rows)
	for _, i := range left {
		rows[i] = append(line(full, i), entry[*big.Float]{tag(i), unit})
	}
	height := func(i int) (d float64) {
		if v := rows[i].get(place(i)); v != nil {
			d, _ = v.Float64()
		}
		return d
	}
	var basic []int
	for last := 0.0; ; {
		sortBy(left, func(i int) float64 { return -height(i) })
		next := mu
		if len(left) > 0 {
			next = max(mu, height(left[0]))
		}
		if next < steep*last {
			g := guess{side: side, basic: slices.Sorted(slices.Values(basic)), least: last, drop: next / last}
			for _, k := range left {
				for _, e := range rows[k].row(tagRow).where(func(p place) bool { return p != tag(k) }) {
					g.n = append(g.n, entry[*big.Float]{at(e.col(), k), e.value})
				}
			}
			list = append(list, g)
		}
		if len(left) == 0 || steep*next < mu {
			sortBy(list, func(g guess) float64 { return g.drop })
			return list[:min(most, len(list))]
		}
		i := left[0]
		basic, left, last = append(basic, i), left[1:], next
		for _, k := range left {
			if v := rows[k].get(place(i)); v != nil {
				rows[k] = s.add(unit, rows[k]).add(w.ratio(v, rows[i].get(place(i))), rows[i]).take()
			}
		}
	}
}

// kernel returns the complement of g's range, in simple fractions, if there are any that near.
func (f *searcher) kernel(h *problem, g guess, tolerance float64) (kernel split, ok bool) {
	kernel.basic = h.set(g.basic).others(h.rows)
	for _, e := range g.n {
		v := f.simple(e.value, tolerance)
		if v == nil {
			return kernel, false
		} else if v.Sign() != 0 {
			kernel.n = append(kernel.n, entry[*big.Rat]{at(e.col(), e.row()), v.Neg(v)})
		}
	}
	kernel.n.sorted()
	return kernel, true
}

// simple returns the first convergent of x's continued fraction that is within the
// tolerance. It returns nil if that is so long that most numbers have one as near.
func (q rationals) simple(x *big.Float, tolerance float64) *big.Rat {
	exact, _ := x.Rat(nil)
	a, b := new(big.Int).Set(exact.Num()), new(big.Int).Set(exact.Denom())
	num, den, lastNum, lastDen := big.NewInt(1), new(big.Int), new(big.Int), big.NewInt(1)
	for {
		q.charge(500)
		term, rest := new(big.Int).DivMod(a, b, new(big.Int))
		num, lastNum = lastNum.Add(lastNum, new(big.Int).Mul(term, num)), num
		den, lastDen = lastDen.Add(lastDen, term.Mul(term, den)), den
		a, b = b, rest
		d, _ := den.Float64()
		if d*d*tolerance > 0.5 {
			return nil
		}
		// The error of a convergent is rest/d, over the denominator of x.
		if miss, _ := new(big.Float).Quo(new(big.Float).SetInt(rest), new(big.Float).SetInt(exact.Denom())).Float64(); miss <= tolerance*d {
			return new(big.Rat).SetFrac(num, den)
		}
	}
}

// inside returns a definite certificate of n that is near the numerical one, or nil.
func (f *searcher) inside(n narrowing, g guess, near point[*big.Float]) *certificate {
	exact := rationals{meter: f.meter}
	z, e := near.y, newEchelon(f.meter, f.rationals)
	if g.side == X {
		for _, s := range n.steps {
			var next vector[*big.Float]
			for j, i := range s.kept {
				if v := z.get(tag(i)); v != nil {
					next = append(next, entry[*big.Float]{tag(j), v})
				}
			}
			z = next
		}
	} else {
		kept := n.set(n.rows)
		z = near.x.where(func(p place) bool { return p.col() < len(kept) && kept.holds(p) })
		for _, a := range n.a {
			e.push(e.reduce(a), isVariable)
		}
	}
	// Short numbers are much the cheaper, and often enough.
	_, depth := math.Frexp(1 / g.least)
	for _, bits := range []uint{uint(max(depth, 0)) + 16, bitsOf(near)} {
		short := make(matrix, len(z))
		for t, term := range z {
			short[t].place = term.place
			short[t].value, _ = new(big.Float).SetPrec(bits).Set(term.value).Rat(nil)
		}
		c := &certificate{side: g.side}
		if g.side == X {
			c.z, c.y = newSum(exact).combine(short, n.a).take(), short
		} else {
			c.z = substitute(exact, e.pivots, short)
		}
		w := floats{meter: f.meter, bits: bits + 128}
		if w.definite(convert(w, c.z), n.rows, math.Ldexp(1, -min(int(bits)+64, 1000))) {
			return c
		}
	}
	return nil
}
