package proof

import (
	"math"
	"math/big"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
)

// room is the factor by which a shift exceeds the margin, for the rounding up in the checker.
const room = 1 + 0x1p-10

// guessFactor returns the Cholesky factor of a, less a diagonal that should cover the margin and
// the errors that [dominates] allows for. Those rest on (|L||L|ᵀ)ᵢⱼ ≤ √(aᵢᵢaⱼⱼ).
func (c *checker) guessFactor(a dense.Matrix, margin []float64) (dense.Matrix, bool) {
	n := a.Rows
	l, first, left := dense.New(n, n), make([]float64, n), make([]float64, n)
	var roots, leftRoots float64
	for i := range n {
		left[i] = math.Sqrt(max(0, a.At(i, i)-a.At(i, 0)*a.At(i, 0)/a.At(0, 0)))
		roots, leftRoots = roots+math.Sqrt(a.At(i, i)), leftRoots+left[i]
	}
	for i := range n {
		row := l.Row(i)[:i+1]
		copy(row, a.Row(i))
		row[i] -= room*margin[i] + gamma(8)*math.Sqrt(row[i])*roots + gamma(2*n+16)*left[i]*leftRoots
		if first[i] = row[0] / first[0]; i == 0 {
			first[0] = math.Sqrt(row[0])
		}
		dense.Axpy(-first[i], first[1:i+1], row[1:])
		row[0] = first[i]
	}
	return l, first[0] > 0 && c.engine.Cholesky(l.View(1, 1, n-1, n-1)) == nil
}

// plausible is a quick forecast, in float64, of whether the checker will accept u.
func (p *projector) plausible(u []float64) bool {
	m := p.roughMatrix(u)
	for k, b := range p.blocks {
		part, power := submatrix{vector{near: m}, b, p.kept[k]}, make([]int, len(p.kept[k]))
		for i := range power {
			diagonal := m[part.index(i, i)]
			if !(diagonal > 0) {
				return false
			}
			_, exponent := math.Frexp(diagonal)
			power[i] = -(exponent >> 1)
		}
		if len(power) > 1 {
			if _, ok := p.guessFactor(part.scaled(power), make([]float64, len(power))); !ok {
				return false
			}
		}
	}
	return true
}

// guessWideFactor is guessFactor for [dominatesExactly].
func (c *checker) guessWideFactor(a func(i, j int) *big.Float, margin []float64) ([][]*big.Int, bool) {
	n := len(margin)
	w := precisionOf(c.bits).New(n, n)
	noise := math.Ldexp(float64(n)*float64(n), max(6-int(c.bits), -880))
	for i := range n {
		for j := range i {
			w.SetBig(i, j, a(i, j))
		}
		w.SetBig(i, i, exactly().Sub(a(i, i), big.NewFloat(room*margin[i]+noise)))
	}
	if wide.Cholesky(c.engine, w) != nil {
		return nil, false
	}
	l := make([][]*big.Int, n)
	for i := range l {
		l[i] = make([]*big.Int, i+1)
		for j := range l[i] {
			if l[i][j], _ = shifted(w.Big(i, j), int(c.bits)).Int(nil); l[i][j] == nil {
				return nil, false
			}
		}
	}
	return l, true
}

func precisionOf(bits uint) wide.Precision {
	if bits <= uint(wide.DoubleDouble) {
		return wide.DoubleDouble
	}
	return wide.ForDigits(int(float64(bits)*math.Log10(2)) + 1)
}

// A dependence says that row of a semidefinite matrix is Σ weights[k]·(row basis[k]).
type dependence struct {
	row     int
	basis   []int
	weights []float64
}

// dependences eliminates the largest diagonal entry of a block of m again and again, after scaling
// row and column i by scale[i], until none is above tiny. It returns the rows that are left.
func dependences(e *dense.Engine, m []float64, b block, scale []float64, tiny float64) []dependence {
	n := b.order
	l, order, rest, column := dense.New(n, n), upTo(n), make([]float64, n), make([]float64, n)
	for i := range rest {
		rest[i] = m[b.at(i, i)] * scale[i] * scale[i]
	}
	rank := 0
	for ; rank < n && e.Err() == nil; rank++ {
		best := rank
		for i := rank; i < n; i++ {
			if rest[i] > rest[best] {
				best = i
			}
		}
		if !(rest[best] > tiny) {
			break
		}
		order[rank], order[best], rest[rank], rest[best] = order[best], order[rank], rest[best], rest[rank]
		top, other := l.Row(rank)[:rank], l.Row(best)
		for k := range top {
			top[k], other[k] = other[k], top[k]
		}
		pivot, below := math.Sqrt(rest[rank]), column[:n-rank-1]
		l.Set(rank, rank, pivot)
		for k, i := range order[rank+1:] {
			below[k] = m[b.at(i, order[rank])] * scale[i] * scale[order[rank]]
		}
		if rank > 0 && len(below) > 0 {
			e.Gemv(dense.Plain, -1, l.View(rank+1, 0, len(below), rank), top, 1, below)
		}
		for k, v := range below {
			l.Set(rank+1+k, rank, v/pivot)
			rest[rank+1+k] -= v / pivot * v / pivot
		}
	}
	if 0 < rank && rank < n {
		e.Trsm(dense.Right, dense.Plain, l.View(0, 0, rank, rank), l.View(rank, 0, n-rank, rank))
	}
	var found []dependence
	for i := rank; i < n; i++ {
		d := dependence{order[i], order[:rank], l.Row(i)[:rank]}
		for k, j := range d.basis {
			d.weights[k] *= scale[j] / scale[d.row]
		}
		found = append(found, d)
	}
	return found
}

// relation returns whole numbers in the ratio 1 : −weights, as terms at the row and its basis, or
// nil. Weight k is taken as unit(k) times a fraction with a small denominator, within the tolerance.
func (d dependence) relation(tolerance float64, unit func(k int) *big.Rat) []term {
	rows, ratios := []int{d.row}, []*big.Rat{big.NewRat(1, 1)}
	for k, w := range d.weights {
		var u *big.Rat
		if unit != nil {
			u = unit(k)
			size, _ := u.Float64()
			w /= size
		}
		if math.Abs(w) <= tolerance {
			continue
		}
		r := fraction(-w, tolerance)
		if r == nil {
			return nil
		} else if u != nil {
			r.Mul(r, u)
		}
		rows, ratios = append(rows, d.basis[k]), append(ratios, r)
	}
	common := commonDenominator(ratios)
	if common == nil {
		return nil
	}
	return wholeTerms(rows, ratios, common)
}

func wholeTerms(rows []int, ratios []*big.Rat, common *big.Int) []term {
	terms := make([]term, len(rows))
	for k, r := range ratios {
		if terms[k] = (term{rows[k], newNumber(cleared(r, common))}); terms[k].exact.Cmp(one.exact) == 0 {
			terms[k].number = one
		}
	}
	return terms
}

// fraction returns the first convergent of x that is within the tolerance, or nil if that is so
// long that it fits by chance.
func fraction(x, tolerance float64) *big.Rat {
	p, q, p0, q0 := math.Floor(x), 1.0, 1.0, 0.0
	for rest := x - p; q*q*tolerance < 0.1 && math.Abs(p) < 1<<53; {
		if math.Abs(x-p/q) <= tolerance*max(1, math.Abs(x)) {
			return big.NewRat(int64(p), int64(q))
		}
		whole := math.Floor(1 / rest)
		p, q, p0, q0, rest = whole*p+p0, whole*q+q0, p, q, 1/rest-whole
	}
	return nil
}
