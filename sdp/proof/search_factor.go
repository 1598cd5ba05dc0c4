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
