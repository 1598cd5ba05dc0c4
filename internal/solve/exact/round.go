package exact

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A guess is a range that a numerical certificate seems to have. The pivots of its
// factorisation are at least least in that range, and less by the factor drop outside it.
type guess struct {
	side        Side
	left        []int              // the rows without a pivot
	n           vector[*big.Float] // row k is the vector of the kernel that is 1 at k, without that
	least, drop float64
}

// A rounder turns points of the auxiliary problem of h into certificates.
type rounder struct {
	searcher
	h       *problem
	weights []*big.Rat
	want    Side
	useful  func(*certificate) bool
	seen    map[string]int // how often each range has been guessed
}

// round looks for a useful certificate near the point p, at which X•S/n is mu.
func (r rounder) round(p point[*big.Float], mu float64) *certificate {
	w, inH := floats{meter: r.meter, bits: bitsOf(p) + 64}, func(p place) bool { return p.col() < r.h.bound() }
	near := point[*big.Float]{x: p.x.where(inH), s: p.s.where(inH)}
	for _, e := range p.y {
		if i := e.col(); i < len(r.weights) {
			near.y = append(near.y, entry[*big.Float]{e.place, w.ratio(e.value, w.of(new(big.Rat).Inv(r.weights[i])))})
		}
	}
	// If the last multiplier λ is positive, −Σ yᵢaᵢ = S + λI is definite.
	if lambda := p.y.get(tag(len(r.weights))); lambda != nil && lambda.Sign() > 0 {
		if c := r.inside(narrowing{problem: r.h}, guess{side: X, least: w.size(lambda)}, near); c != nil && r.useful(c) {
			return c
		}
	}
	if r.want == X && r.plainlyDefinite(w, near.x) {
		// Of a certificate that is not the one wanted, only the range is used.
		if c := (&certificate{side: S, z: identity(r.h.rows)}); r.useful(c) {
			return c
		}
	}
	for _, side := range []Side{r.want, r.want.other()} {
		for _, g := range w.guesses(r.h, side, [2]vector[*big.Float]{X: near.s, S: near.x}[side], mu) {
			if c := r.try(g, near, mu); c != nil {
				return c
			}
		}
	}
	return nil
}

// try rounds a guess at several accuracies, and looks for a certificate with that range.
func (r rounder) try(g guess, near point[*big.Float], mu float64) *certificate {
	// Where the singularity degree is high, some eigenvalues vanish so slowly that they are
	// taken to be in the range. A range that lasts is therefore searched like any problem.
	const lasting, late = 3, 1e-30
	var name string
	// The error of a range is usually between the drop and its square root.
	for _, tolerance := range []float64{math.Pow(g.drop, 0.3), 10 * math.Sqrt(g.drop), math.Pow(g.drop, 0.75)} {
		kernel, ok := r.kernel(g, tolerance)
		if !ok || kernel.name(g.side) == name {
			continue
		}
		name = kernel.name(g.side)
		n := r.narrow(r.h, g.side, kernel)
		c := r.inside(n, g, near)
		if c == nil && mu < late && len(g.left) > 0 {
			if r.seen[name]++; r.seen[name] == lasting {
				c, _ = r.find(n.problem, g.side)
			}
		}
		if c = r.widen(n, c); c != nil && r.useful(c) {
			return c
		}
	}
	return nil
}

func (s split) name(side Side) string {
	text := fmt.Append(nil, side, s.basic)
	for _, e := range s.n {
		text = fmt.Appendln(text, e.place, e.value)
	}
	return string(text)
}

// plainlyDefinite reports whether a definite matrix near x is orthogonal to the constraints,
// without the exact elimination that dense data make dear. There is one within ‖r‖/σ of x,
// for the residual r and the least singular value σ of the constraints.
func (r rounder) plainlyDefinite(w floats, x vector[*big.Float]) bool {
	const sigma = 1e-5 // the weights bring the largest entries near 1
	m, residual := len(r.h.a), 0.0
	if m == 0 {
		return false
	}
	gram, users := mat.NewSymDense(m, nil), map[place]vector[float64]{}
	for i, a := range r.h.a {
		weight := doubles{}.of(r.weights[i])
		residual = math.Hypot(residual, weight*w.dot(convert(w, a), x))
		for _, e := range convert(doubles{}, a) {
			users[e.place] = append(users[e.place], entry[float64]{tag(i), weight * e.value})
			r.charge(5 * float64(len(users[e.place])))
			for _, u := range users[e.place] {
				gram.SetSym(u.col(), i, gram.At(u.col(), i)+u.value*weight*e.value)
			}
		}
		gram.SetSym(i, i, gram.At(i, i)*(1-sigma*sigma)-sigma*sigma) // the factor covers rounding
	}
	if !(residual < sigma) {
		return false
	}
	shifted := newSum(w).add(w.of(one), x).add(big.NewFloat(-2*residual/sigma), convert(w, identity(r.h.rows))).take()
	return w.definite(shifted, r.h.rows, 0x1p-60) && new(mat.Cholesky).Factorize(gram)
}

func identity(rows []int) (z matrix) {
	for _, i := range rows {
		z = append(z, entry[*big.Rat]{at(i, i), one})
	}
	return z
}

// guesses factors z with the largest pivot first, and returns the ranges at which the
// pivots drop, the steepest drop first. Pivots of the size of mu are zero.
func (w floats) guesses(h *problem, side Side, z vector[*big.Float], mu float64) (list []guess) {
	const steep, most = 1e-2, 4
	full, s, unit := z.full(), newSum(w), w.of(one)
	rows, height, left := make([]vector[*big.Float], h.bound()), make([]float64, h.bound()), slices.Clone(h.rows)
	set := func(i int, row vector[*big.Float]) {
		if rows[i], height[i] = row, 0; row.get(place(i)) != nil {
			height[i], _ = row.get(place(i)).Float64()
		}
	}
	for _, i := range left {
		set(i, append(line(full, i), entry[*big.Float]{tag(i), unit}))
	}
	for last := 0.0; ; {
		w.charge(10 * float64(len(left)))
		i, next := 0, mu
		for _, k := range left {
			if height[k] > next {
				i, next = k, height[k]
			}
		}
		if next < steep*last {
			g := guess{side: side, left: slices.Clone(left), least: last, drop: next / last}
			for _, k := range left {
				for _, e := range rows[k].row(tagRow).where(func(p place) bool { return p != tag(k) }) {
					g.n = append(g.n, entry[*big.Float]{at(k, e.col()), e.value})
				}
			}
			list = append(list, g)
		}
		if steep*next < mu {
			sortBy(list, func(g guess) float64 { return g.drop })
			return list[:min(most, len(list))]
		}
		left, last = slices.DeleteFunc(left, func(k int) bool { return k == i }), next
		for _, e := range rows[i].row(0) {
			if _, ok := slices.BinarySearch(left, e.col()); ok {
				set(e.col(), s.add(unit, rows[e.col()]).add(w.ratio(e.value, rows[i].get(place(i))), rows[i]).take())
			}
		}
	}
}

// kernel returns the complement of g's range, in simple fractions, if there are any that near.
func (f searcher) kernel(g guess, tolerance float64) (kernel split, ok bool) {
	kernel.basic = g.left
	for _, e := range g.n {
		v := f.simple(e.value, tolerance)
		if v == nil {
			return kernel, false
		} else if v.Sign() != 0 {
			kernel.n = append(kernel.n, entry[*big.Rat]{e.place, v.Neg(v)})
		}
	}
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
func (f searcher) inside(n narrowing, g guess, near point[*big.Float]) *certificate {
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
		c := &certificate{side: g.side, built: true}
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
