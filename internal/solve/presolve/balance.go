package presolve

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/krylov"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

const (
	// witnesses is about how many entries are sampled for each row and constraint.
	witnesses = 8
	// The fit is reweighted up to rounds times, with steps of conjugate gradients in
	// each. Data that stay near their own scaling for the first few are left there.
	rounds      = 20
	firstRounds = 2
	steps       = 10
	// A round that changes the cost by less than the share flat is the last.
	flat = 3e-3
	// outlier is the misfit, in powers of two, beyond which a number loses its say.
	outlier = 6
)

// A term is one number of the data. Scaled, its logarithm is size plus the exponents
// of three unknowns: for an entry, those of its matrix, its row and its column; for
// bᵢ, that of its constraint and twice half that of b.
type term struct {
	unknown [3]int32
	size    float32
	kind    kind
}

type kind uint8

const (
	inA kind = iota
	inB
	inC
)

func (t *term) sum(x []float64) float64 { return x[t.unknown[0]] + x[t.unknown[1]] + x[t.unknown[2]] }

func (t *term) spread(dst []float64, v float64) {
	dst[t.unknown[0]] += v
	dst[t.unknown[1]] += v
	dst[t.unknown[2]] += v
}

// loss returns the cost of the misfit of t at x, and the weight of its square in the
// next fit. A misfit counts by its size. If forgiving, it counts for less and less
// where it is to be expected: a tiny entry may be rounding error, and b and C hold
// loose bounds and vary by nature.
func (t *term) loss(x []float64, forgiving bool) (cost, weight float64) {
	misfit := float64(t.size) + t.sum(x)
	cost = math.Abs(misfit)
	weight = 1 / max(1, cost)
	if forgiving && (misfit < 0 || t.kind != inA) {
		cost, weight = outlier*cost/(outlier+cost), weight*outlier*outlier/((outlier+cost)*(outlier+cost))
	}
	if t.kind == inC {
		return cost / 4, weight / 4
	}
	return cost, weight
}

// A balance is a fit of exponents to a sample of the data.
type balance struct {
	engine  *dense.Engine
	terms   []term
	weights []float64
	rows    []int // the unknowns of the rows that have entries
}

// improve reweights and refits x up to count times, and returns its cost.
func (b *balance) improve(x []float64, count int, forgiving bool) float64 {
	before := make([]float64, len(x))
	for settled, last := false, math.Inf(1); ; count-- {
		total := 0.0
		for i := range b.terms {
			cost, weight := b.terms[i].loss(x, forgiving)
			total, b.weights[i] = total+cost, weight
		}
		if count == 0 || settled || math.Abs(last-total) < flat*total || b.engine.Err() != nil {
			return total
		}
		copy(before, x)
		fit(x, b.terms, b.weights)
		settled, last = floats.Distance(x, before, math.Inf(1)) < 0.25, total
	}
}

// sorted returns the exponents of the rows in ascending order, and their range.
func (b *balance) sorted(x []float64) (exponents []float64, extent float64) {
	for _, j := range b.rows {
		exponents = append(exponents, x[j])
	}
	slices.Sort(exponents)
	return exponents, exponents[len(exponents)-1] - exponents[0]
}

// balanceCone returns the exponents of a diagonal congruence that makes the data of p
// alike in size, or nil if the units of p are trusted and nearly as good.
//
// It brings the logarithms of the scaled numbers near zero, as Curtis and Reid do for
// a matrix, but robustly. A balance of the largest entries would not do: it is content
// with any scaling of X that the constraints can absorb, however extreme.
func balanceCone(e *dense.Engine, p *sdp.Problem, trusted bool) []int {
	rows := number(p.Cone)
	terms, unknowns := sample(p, rows)
	b := &balance{engine: e, terms: terms, weights: make([]float64, len(terms))}
	used := make([]bool, unknowns)
	for _, t := range terms {
		used[t.unknown[1]], used[t.unknown[2]] = true, true
	}
	for j := range rows.count() {
		if used[j] {
			b.rows = append(b.rows, j)
		}
	}
	if len(b.rows) == 0 {
		return nil
	}

	x := firstGuess(terms, unknowns)
	for _, slack := range []float64{coneSlack / 2, coneSlack} {
		b.improve(x, firstRounds, true)
		if _, extent := b.sorted(x); trusted && extent <= slack {
			return nil
		}
	}
	// The forgiving loss has local minima, in which badly scaled entries pass for noise.
	// The other loss has none, but heeds noise. Its minimum is a second start.
	cost, second := b.improve(x, rounds, true), slices.Clone(x)
	b.improve(second, rounds, false)
	if b.improve(second, rounds, true) < cost {
		x = second
	}

	sorted, _ := b.sorted(x)
	exponents := make([]int, rows.count())
	for _, j := range b.rows {
		exponents[j] = int(math.Round(x[j] - sorted[len(sorted)/2]))
	}
	return exponents
}

// firstGuess leaves the cone as it is, and brings the largest entry of each matrix,
// and then of b, to 1.
func firstGuess(terms []term, unknowns int) []float64 {
	x, seen := make([]float64, unknowns), make([]bool, unknowns)
	lower := func(u int32, v float64) {
		if !seen[u] || v < x[u] {
			x[u], seen[u] = v, true
		}
	}
	for _, t := range terms {
		if t.kind != inB {
			lower(t.unknown[0], -float64(t.size))
		}
	}
	for _, t := range terms {
		if t.kind == inB {
			lower(t.unknown[1], -(float64(t.size)+x[t.unknown[0]])/2)
		}
	}
	return x
}

// sample returns terms that determine every unknown, and the number of unknowns:
// the rows, the constraints, the scales of C and of b, in that order. Which entries
// it takes depends on their places alone.
func sample(p *sdp.Problem, rows numbering) ([]term, int) {
	n, m := rows.count(), len(p.A)
	scaleOfC, scaleOfB := int32(n+m), int32(n+m+1)
	entries := pattern.Entries(p)
	share := min(1, witnesses*float64(n+m)/float64(entries))
	terms := make([]term, 0, min(entries, 2*witnesses*(n+m))+m)
	seen, serial := make([]int32, n+m+2), uint64(0)
	for i, a := range matrices(p) {
		owner, in := int32(n+i), inA
		switch {
		case i == objective:
			owner, in = scaleOfC, inC
		case len(a) > 0 && p.B[i] != 0:
			terms = append(terms, term{[3]int32{owner, scaleOfB, scaleOfB}, log2(p.B[i]), inB})
		}
		for _, e := range a {
			row, col := rows.units(p.Cone, e.Block, e.Row, e.Col)
			serial++
			drawn := float64(mix(serial)>>11) < share*(1<<53)
			if drawn || min(seen[owner], seen[row], seen[col]) < witnesses/2 {
				terms = append(terms, term{[3]int32{owner, int32(row), int32(col)}, log2(e.Value), in})
				if i != objective {
					seen[row]++
					seen[col]++
				}
				seen[owner]++
			}
		}
	}
	return terms, len(seen)
}

func log2(v float64) float32 { return float32(math.Log2(math.Abs(v))) }

// fit improves x towards the least Σ weight·(size + sum of unknowns)², by conjugate
// gradients on the normal equations with their diagonal as preconditioner.
func fit(x []float64, terms []term, weights []float64) {
	diagonal, r := make([]float64, len(x)), make([]float64, len(x))
	for i := range terms {
		t := &terms[i]
		t.spread(diagonal, weights[i])
		t.spread(r, -weights[i]*(float64(t.size)+t.sum(x)))
	}
	apply := func(dst, v []float64) {
		clear(dst)
		// The terms of a matrix follow each other, so its sum stays in a register.
		for i := 0; i < len(terms); {
			owner, sum := terms[i].unknown[0], 0.0
			for own := v[owner]; i < len(terms) && terms[i].unknown[0] == owner; i++ {
				row, col := terms[i].unknown[1], terms[i].unknown[2]
				share := weights[i] * (own + v[row] + v[col])
				if sum += share; row == col {
					dst[row] += 2 * share
				} else {
					dst[row] += share
					dst[col] += share
				}
			}
			dst[owner] += sum
		}
	}
	precondition := func(dst, v []float64) {
		for j, d := range diagonal {
			dst[j] = v[j] / cmp.Or(d, 1)
		}
	}
	for k, energy := range krylov.ConjugateGradients(x, r, apply, precondition) {
		if k == steps || energy < 1e-4 {
			break
		}
	}
}
