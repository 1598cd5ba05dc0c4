package proof

import (
	"math"
	"math/big"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
)

// A projector moves points onto the equations of a restriction, whose groups are all proved independent.
type projector struct {
	*search
	*restriction
	factors []factor
}

// A factor is the Cholesky factor of a group's BBᵀ, in float64 or else in wide numbers.
type factor struct {
	l     dense.Matrix
	exact *wide.Matrix
}

// newProjector returns nil if the equations of the side and the face cannot be proved solvable.
func (q *quest) newProjector(face []null) *projector {
	p := &projector{search: q.search, restriction: q.side.restrict(face)}
	need := 0.0
	for _, g := range p.groups {
		n := float64(len(g.rows))
		if bytes := need + 4*8*n*n; !q.fits(bytes) {
			q.err = q.lacks(bytes, "the proof factors a dense matrix with a row for each constraint")
			return nil
		}
		need += 8 * n * n
	}
	for _, g := range p.groups {
		f, ok := q.factor(g)
		if !ok {
			return nil
		}
		p.factors = append(p.factors, f)
	}
	return p
}

// factor drops the dependent rows of g, and has the checker prove the others independent.
func (q *quest) factor(g *group) (factor, bool) {
	product := g.roundedGram()
	if f, ok := q.factorInFloats(g, product); ok {
		return f, true
	}
	if q.dropDependent(g, product) {
		if f, ok := q.factorInFloats(g, product); ok {
			return f, true
		}
	}
	n := len(g.rows)
	work := math.Pow(float64(n), 3)
	for _, column := range g.columns {
		work += float64(len(column)) * float64(len(column))
	}
	if q.bits == 0 || !q.fits(4*numberBytes(q.bits)*float64(n)*float64(n)) || !q.spend(bigCost*work) {
		return factor{}, false
	}
	g.live = upTo(n)
	product = g.exactGram()
	// The Gram matrix is exact, so a relation with long weights shows in enough digits.
	tiny := math.Ldexp(1, -min(int(q.bits), mostBits))
	for _, d := range wideDependences(q.engine, product.vector, product.block, slices.Repeat([]float64{1}, len(g.rows)), tiny, 2*q.bits) {
		for k, w := range d.weights.exact {
			d.weights.set(k, shifted(w, g.power[d.basis[k]]-g.power[d.row]))
		}
		if weights := d.relation(tiny, nil); weights != nil {
			g.drop(weights, q.side.combiner())
		}
	}
	n, product.rows = len(g.live), g.live
	l := precisionOf(q.bits).New(n, n)
	for i := range n {
		for j := range i + 1 {
			l.SetBig(i, j, product.at(product.index(i, j), new(big.Float)))
		}
	}
	f := factor{exact: &l}
	return f, wide.Cholesky(q.engine, l) == nil && q.proveIndependent(g, product, f)
}

func (q *quest) factorInFloats(g *group, product gram) (factor, bool) {
	n := len(g.live)
	if n == 0 {
		return factor{}, true
	}
	f := factor{l: dense.New(n, n)}
	for i, row := range g.live {
		from, to := product.near[product.block.at(row, 0):], f.l.Row(i)
		for j, column := range g.live[:i+1] {
			to[j] = from[column]
		}
	}
	return f, q.engine.Cholesky(f.l) == nil && q.proveIndependent(g, product, f)
}

// proveIndependent estimates the least eigenvalue of BBᵀ by inverse iteration, and claims a part of it.
func (q *quest) proveIndependent(g *group, product gram, f factor) bool {
	v, estimate := make([]float64, len(g.live)), 0.0
	for i := range v {
		v[i] = math.Sin(float64(i*i + 1)) // anything irregular
	}
	for range min(len(v), 6) {
		dense.Scale(1/dense.Norm(v), v)
		if f.exact == nil {
			f.solve(q.engine, v)
		} else {
			v = q.solveWide(f, v).near
		}
		if estimate = 1 / dense.Norm(v); !(estimate > 0) || math.IsInf(estimate, 0) {
			return false
		}
	}
	// Below this, rounding spoils both the proof and the projection.
	const leastInFloats = 1e-13
	if f.exact == nil && estimate < leastInFloats {
		return false
	}
	return q.independent(g, product, estimate/4) || q.independent(g, product, estimate/256)
}

func (f factor) solve(e *dense.Engine, v []float64) {
	e.SolveLower(dense.Plain, f.l, v)
	e.SolveLower(dense.Transposed, f.l, v)
}

// solveWide returns (BBᵀ)⁻¹r, as a vector that has wide numbers if the factor has.
func (s *search) solveWide(f factor, r []float64) vector {
	if f.exact == nil {
		f.solve(s.engine, r)
		return vector{near: r}
	}
	column, z := f.exact.Precision().New(len(r), 1), newWideVector(len(r))
	for i, v := range r {
		column.SetFloat(i, 0, v)
	}
	solveFactored(s.engine, *f.exact, column)
	for i := range r {
		z.set(i, column.Big(i, 0))
	}
	return z
}

func solveFactored(e *dense.Engine, l, b wide.Matrix) {
	wide.Trsm(e, dense.Plain, l, b)
	wide.Trsm(e, dense.Transposed, l, b)
}

// dropDependent guesses the relations between the rows of g, and reports whether any was true.
func (q *quest) dropDependent(g *group, product gram) bool {
	const tiny, tolerance = 1e-12, 1e-9
	before := len(g.live)
	lead := func(i int) *big.Rat {
		r, _ := g.rows[i].terms[0].exact.Rat(nil)
		return r
	}
	for _, d := range dependences(q.engine, product.near, product.block, tiny) {
		for k, w := range d.weights.near {
			if math.Abs(w) < tolerance {
				w = 0
			}
			d.weights.near[k] = math.Ldexp(w, g.power[d.basis[k]]-g.power[d.row])
		}
		drops := func(weights []term) bool {
			return weights != nil && q.engine.Err() == nil && g.drop(weights, q.side.combiner())
		}
		// The weights are simple as they stand, or once each row starts with a 1.
		if !drops(d.relation(tolerance, nil)) && len(g.rows[d.row].terms) > 0 {
			drops(d.relation(tolerance, func(k int) *big.Rat { return new(big.Rat).Quo(lead(d.row), lead(d.basis[k])) }))
		}
	}
	return len(g.live) < before
}

// project returns the nearest point to u that meets the equations, as well as the precision allows.
func (p *projector) project(u vector) vector {
	if len(p.groups) == 0 || !u.finite() {
		return u
	}
	u = p.working(u)
	for k, g := range p.groups {
		r, last := make([]float64, len(g.live)), math.Inf(1)
		for round := 0; round < 2+int(p.bits)/16 && len(r) > 0 && p.engine.Err() == nil; round++ {
			size := 0.0
			for at, i := range g.live {
				if p.bits == 0 {
					r[at] = math.Ldexp(g.rows[i].rough(u.near), g.power[i])
				} else {
					r[at] = rounded(shifted(g.rows[i].value(u), g.power[i]))
				}
				size += math.Abs(r[at])
			}
			if size == 0 || !(size < last/2) {
				break
			}
			z := p.solveWide(p.factors[k], r)
			if !z.finite() {
				break
			}
			last = size
			p.subtract(u, g, z)
		}
	}
	return u
}

// subtract takes Bᵀz from u.
func (p *projector) subtract(u vector, g *group, z vector) {
	var room big.Float
	for at, i := range g.live {
		if p.bits == 0 {
			weight := math.Ldexp(z.near[at], g.power[i])
			for _, t := range g.rows[i].terms {
				u.near[t.at] -= weight * t.near
			}
			continue
		}
		weight, product := shifted(z.at(at, &room), g.power[i]), p.number()
		for _, t := range g.rows[i].terms {
			u.set(t.at, p.number().Sub(u.at(t.at, &room), product.Mul(weight, t.exact)))
		}
	}
}
