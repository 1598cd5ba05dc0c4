package proof

import (
	"math"
	"math/big"

	"github.com/conepath/conepath/internal/linalg/dense"
)

const (
	// In float64, nothing is scaled by more than 2^maxPower. An underflow, of 2⁻¹⁰⁷⁴, then grows
	// to 2⁻⁶⁷⁴ at most in an entry, and all those of a row come to less than underflow.
	maxPower  = 200
	underflow = 0x1p-600
)

// A submatrix is some rows, in order, and the same columns, of a block of a vector.
type submatrix struct {
	vector
	block block
	rows  []int
}

func (m submatrix) index(i, j int) int { return m.block.at(m.rows[i], m.rows[j]) }

// definite tries to prove that M − diag(margin) is positive definite. The margin is indexed by
// the rows of the whole block.
//
// Scale M by powers of two to an A whose diagonal is near 1, and take any matrix L. If A − LLᵀ
// is strictly diagonally dominant, by more than the margin, that is the proof. L is only a guess,
// so it does not matter how it was computed.
func (c *checker) definite(m submatrix, margin []float64) bool {
	var room big.Float
	power, scaled := make([]int, len(m.rows)), make([]float64, len(m.rows))
	inRange := true
	for i, row := range m.rows {
		at := m.index(i, i)
		if !dense.Finite(m.near[at]) || !dense.Finite(margin[row]) {
			return false
		}
		diagonal := m.at(at, &room)
		if diagonal.Cmp(big.NewFloat(margin[row])) <= 0 {
			return false
		}
		power[i] = -(diagonal.MantExp(nil) >> 1)
		scaled[i] = above(math.Ldexp(margin[row], 2*power[i]))
		inRange = inRange && -maxPower <= power[i] && power[i] <= maxPower
	}
	return len(m.rows) <= 1 || inRange && c.definiteInFloats(m, power, scaled) || c.bits > 0 && c.definiteExactly(m, power, scaled)
}

// scaled returns the lower triangle of the rounding of A.
func (m submatrix) scaled(power []int) dense.Matrix {
	n := len(m.rows)
	a, scale := dense.New(n, n), make([]float64, n)
	for i := range n {
		scale[i] = math.Ldexp(1, power[i])
		from, row := m.near[m.block.at(m.rows[i], 0):], a.Row(i)
		for j, column := range m.rows[:i+1] {
			row[j] = from[column] * scale[i] * scale[j]
		}
	}
	return a
}

func (c *checker) definiteInFloats(m submatrix, power []int, margin []float64) bool {
	a := m.scaled(power)
	l, ok := c.guessFactor(a, margin)
	return ok && dominates(c.engine, a, l, margin)
}

// dominates reports whether A − LLᵀ is diagonally dominant by more than the margin, where a is
// the rounding of A. It reads the lower triangles of a and l, and overwrites both matrices.
func dominates(e *dense.Engine, a, l dense.Matrix, margin []float64) bool {
	n := a.Rows
	for i := range n {
		clear(l.Row(i)[i+1:])
	}
	// The first column goes alone. Where it is most of A, as beside the huge multiplier of a face,
	// only the little that is left meets the error of a long sum.
	first, rest := subtractSquare(e, a, l.View(0, 0, n, 1), 0), subtractSquare(e, a, l.View(0, 1, n, n-1), 1)
	if e.Err() != nil { // a product may be unfinished
		return false
	}
	for i, others := range offDiagonalSums(a) {
		if !(a.At(i, i) > above(others+first[i]+rest[i]+underflow+margin[i])) {
			return false
		}
	}
	return true
}

// subtractSquare takes LLᵀ from a, where column j of L is zero above row top + j. It returns a bound
// on the sum of the errors in each row, apart from underflow.
//
// For k columns, an entry is a sum of k + 1 terms, each a product or an entry of a that may have
// been rounded. So it errs by at most γₖ₊₁·(|a| + |L||L|ᵀ).
func subtractSquare(e *dense.Engine, a, l dense.Matrix, top int) []float64 {
	n, k := l.Rows, l.Cols
	errs, columns := offDiagonalSums(a), make([]float64, k)
	for i := range n {
		for j, v := range l.Row(i)[:min(k, i+1)] {
			columns[j] += math.Abs(v)
		}
	}
	for i := range n {
		size := errs[i] + math.Abs(a.At(i, i))
		for j, v := range l.Row(i)[:min(k, i+1)] {
			size += math.Abs(v) * columns[j]
		}
		errs[i] = gamma(k+1) * size
	}
	const width = 256 // of the panels, which skip the zeros
	for j := 0; j < k; j += width {
		i := top + j
		e.Syrk(dense.Plain, -1, l.View(i, j, n-i, min(width, k-j)), 1, a.View(i, i, n-i, n-i))
	}
	return errs
}

// offDiagonalSums returns Σ|aᵢⱼ| over j ≠ i, from the lower triangle of a symmetric matrix.
func offDiagonalSums(a dense.Matrix) []float64 {
	sums := make([]float64, a.Rows)
	for i := range sums {
		sum := 0.0
		for j, v := range a.Row(i)[:i] {
			sum += math.Abs(v)
			sums[j] += math.Abs(v)
		}
		sums[i] = sum
	}
	return sums
}

func (c *checker) definiteExactly(m submatrix, power []int, margin []float64) bool {
	a := func(i, j int) *big.Float { return shifted(m.at(m.index(i, j), new(big.Float)), power[i]+power[j]) }
	if !m.part().finite() {
		return false
	}
	l, ok := c.guessWideFactor(a, margin)
	return ok && dominatesExactly(c.engine, a, l, int(c.bits), margin)
}

// part returns the storage of the whole block.
func (m submatrix) part() vector {
	return vector{near: m.near[m.block.offset:][:m.block.order*m.block.order]}
}

// dominatesExactly is [dominates] with no rounding, for L = l/2^bits. Row i of l has i + 1 entries.
func dominatesExactly(e *dense.Engine, a func(i, j int) *big.Float, l [][]*big.Int, bits int, margin []float64) bool {
	n := len(l)
	// Each entry of A − LLᵀ is rounded to the side that is safe: down on the diagonal, and up in size off it.
	rest := dense.New(n, n)
	e.For(n, func(_ *dense.Engine, i int) {
		var sum, product big.Int
		for j := 0; j <= i && e.Err() == nil; j++ {
			sum.SetInt64(0)
			for k, v := range l[j] {
				sum.Add(&sum, product.Mul(l[i][k], v))
			}
			difference := exactly().Sub(a(i, j), shifted(new(big.Float).SetInt(&sum), -2*bits))
			v, _ := difference.Float64()
			if j == i {
				rest.Set(i, i, math.Nextafter(v, math.Inf(-1)))
			} else {
				rest.Set(i, j, v) // above allows for this rounding
			}
		}
	})
	for i, others := range offDiagonalSums(rest) {
		if !(rest.At(i, i) > above(others+margin[i])) {
			return false
		}
	}
	return e.Err() == nil
}
