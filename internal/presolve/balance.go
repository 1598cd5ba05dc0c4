package presolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/sdp"
)

const (
	// witnesses is about how many entries are sampled for each row and constraint.
	witnesses = 8
	// The fit is reweighted up to rounds times, with steps of conjugate gradients in
	// each. Data that stay near their own scaling for the first few are left there.
	rounds      = 30
	firstRounds = 2
	steps       = 10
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

// weight returns the say of t in the next fit. Misfits count by their size, not their
// square, and less still where they are to be expected: a tiny entry may be rounding
// error, and b and C hold loose bounds and vary by nature.
func (t *term) weight(x []float64) float64 {
	misfit := float64(t.size) + t.sum(x)
	weight := 1 / max(1, math.Abs(misfit))
	if misfit < 0 || t.kind != inA {
		weight /= 1 + misfit*misfit/(outlier*outlier)
	}
	if t.kind == inC {
		weight /= 4
	}
	return weight
}

// balanceCone returns the exponents of a diagonal congruence that makes the data of p
// alike in size, or nil if they would span no more than slack.
//
// It brings the logarithms of the scaled numbers near zero, as Curtis and Reid do for
// a matrix, but robustly. A balance of the largest entries would not do: it is content
// with any scaling of X that the constraints can absorb, however extreme.
func balanceCone(p *sdp.Problem, slack float64) []int {
	if narrow(p) {
		return nil
	}
	rows := number(p.Cone)
	terms, unknowns := sample(p, rows)
	used := make([]bool, unknowns) // rows without entries stay as they are
	for _, t := range terms {
		used[t.unknown[1]], used[t.unknown[2]] = true, true
	}
	x, weights := firstGuess(terms, unknowns), make([]float64, len(terms))
	var found []float64
	for round := 1; round <= rounds; round++ {
		for i := range terms {
			weights[i] = terms[i].weight(x)
		}
		before := slices.Clone(x)
		fit(x, terms, weights)
		found = found[:0]
		for j, v := range x[:rows.count()] {
			if used[j] {
				found = append(found, v)
			}
		}
		if len(found) == 0 || round >= firstRounds && !(span(found) > slack*min(1, float64(round)/(2*firstRounds))) {
			return nil
		}
		if floats.Distance(x, before, math.Inf(1)) < 0.25 {
			break
		}
	}
	if !(span(found) > slack) {
		return nil
	}
	slices.Sort(found)
	exponents := make([]int, rows.count())
	for j := range exponents {
		if used[j] {
			exponents[j] = int(math.Round(x[j] - found[len(found)/2]))
		}
	}
	return exponents
}

func span(v []float64) float64 { return floats.Max(v) - floats.Min(v) }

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

// narrow reports whether the numbers of p are so alike that no fit is needed.
func narrow(p *sdp.Problem) bool {
	low, high := math.MaxInt32, math.MinInt32
	note := func(v float64) { low, high = min(low, exponent(v)), max(high, exponent(v)) }
	for _, a := range matrices(p) {
		for _, e := range a {
			note(e.Value)
		}
	}
	for _, b := range p.B {
		if b != 0 {
			note(b)
		}
	}
	return high <= low+coneSlack
}

// sample returns terms that determine every unknown, and the number of unknowns:
// the rows, the constraints, the scales of C and of b, in that order. Which entries
// it takes depends on their places alone.
func sample(p *sdp.Problem, rows numbering) ([]term, int) {
	n, m := rows.count(), len(p.A)
	scaleOfC, scaleOfB := int32(n+m), int32(n+m+1)
	entries := countEntries(p)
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
			row, col := rows.of(e)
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
	n := len(x)
	diagonal, r, z := make([]float64, n), make([]float64, n), make([]float64, n)
	direction, image := make([]float64, n), make([]float64, n)
	for i := range terms {
		t := &terms[i]
		t.spread(diagonal, weights[i])
		t.spread(r, -weights[i]*(float64(t.size)+t.sum(x)))
	}
	previous := math.Inf(1)
	for range steps {
		for j, d := range diagonal {
			if d > 0 {
				z[j] = r[j] / d
			}
		}
		rz := floats.Dot(r, z)
		if rz < 1e-4 {
			return
		}
		floats.AddScaledTo(direction, z, rz/previous, direction)
		clear(image)
		for i := range terms {
			t := &terms[i]
			t.spread(image, weights[i]*t.sum(direction))
		}
		alpha := rz / floats.Dot(direction, image)
		floats.AddScaled(x, alpha, direction)
		floats.AddScaled(r, -alpha, image)
		previous = rz
	}
}
