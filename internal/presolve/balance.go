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
	// rounds of reweighting, and steps of conjugate gradients in each, fix the
	// exponents to within a bit or two.
	rounds = 6
	steps  = 10
	// outlier is the misfit, in powers of two, beyond which a number loses its say.
	outlier = 6
	// costWeight is the say of an entry of C against one of A. Costs and bounds
	// vary by nature, so they mostly settle what the constraints leave open.
	costWeight = 0.25
)

// A term is one number of the data. Scaled, its logarithm is size plus the
// exponents of its three unknowns: its matrix, its row and its column.
type term struct {
	unknown      [3]int32
	size, weight float32
}

func (t *term) sum(x []float64) float64 { return x[t.unknown[0]] + x[t.unknown[1]] + x[t.unknown[2]] }

func (t *term) spread(dst []float64, v float64) {
	for _, u := range t.unknown {
		dst[u] += v
	}
}

// balanceCone returns the exponents of a diagonal congruence that makes the data of
// p alike in size, or nil if they are about as alike as it can make them.
//
// It brings the logarithms of the scaled entries near zero, as Curtis and Reid do
// for a matrix. Unlike a balance of the largest entries, that has the same result
// however the problem was scaled before. The fit is in the 1-norm, so that it is
// not moved by a loose bound or by an entry that is only rounding error.
func balanceCone(p *sdp.Problem) []int {
	if narrow(p) {
		return nil
	}
	rows := number(p.Cone)
	terms, unknowns := sample(p, rows)
	x, weights := firstGuess(terms, unknowns), make([]float64, len(terms))
	for range rounds {
		for i := range terms {
			t := &terms[i]
			misfit := float64(t.size) + t.sum(x)
			weights[i] = float64(t.weight) / max(1, math.Abs(misfit))
			if misfit < 0 || int(t.unknown[1]) == unknowns-1 || t.weight < 1 {
				weights[i] /= 1 + math.Pow(misfit/outlier, 2)
			}
		}
		fit(x, terms, weights)
	}

	// Rows without entries have no say, and stay as they are.
	used := make([]bool, unknowns)
	for _, t := range terms {
		used[t.unknown[1]], used[t.unknown[2]] = true, true
	}
	var sorted []float64
	for j, v := range x[:rows.count()] {
		if used[j] {
			sorted = append(sorted, v)
		}
	}
	slices.Sort(sorted)
	if len(sorted) == 0 || !(sorted[len(sorted)-1]-sorted[0] > coneSlack) {
		return nil
	}
	exponents := make([]int, rows.count())
	for j := range exponents {
		if used[j] {
			exponents[j] = int(math.Round(x[j] - sorted[len(sorted)/2]))
		}
	}
	return exponents
}

// firstGuess leaves the cone as it is, and brings the largest entry of each matrix,
// and of b, to 1.
func firstGuess(terms []term, unknowns int) []float64 {
	x, seen := make([]float64, unknowns), make([]bool, unknowns)
	for _, isB := range []bool{false, true} {
		for _, t := range terms {
			u, v := t.unknown[0], -float64(t.size)
			if isB != (int(t.unknown[1]) == unknowns-1) {
				continue
			} else if isB {
				u, v = t.unknown[1], (v-x[u])/2
			}
			if !seen[u] || v < x[u] {
				x[u], seen[u] = v, true
			}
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
		owner, weight := int32(n+i), float32(1)
		switch {
		case i == objective:
			owner, weight = scaleOfC, costWeight
		case len(a) > 0 && p.B[i] != 0:
			terms = append(terms, term{[3]int32{owner, scaleOfB, scaleOfB}, log2(p.B[i]), 1})
		}
		for _, e := range a {
			row, col := rows.of(e)
			serial++
			drawn := float64(mix(serial)>>11) < share*(1<<53)
			if drawn || min(seen[owner], seen[row], seen[col]) < witnesses/2 {
				terms = append(terms, term{[3]int32{owner, int32(row), int32(col)}, log2(e.Value), weight})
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
