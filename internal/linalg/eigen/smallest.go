package eigen

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// smallestTridiagonal returns the smallest eigenvalue λ₁ of the tridiagonal
// matrix T with diagonal d and subdiagonal sub, whose entries can be squared
// without overflow. The error is a few roundings of ‖T‖.
//
// At any x < λ₁ the sums g = Σ 1/(λᵢ−x) and h = Σ 1/(λᵢ−x)² bracket λ₁ between
// Laguerre's step, which converges cubically to a simple eigenvalue, and
// x + g/h, which converges quadratically to a multiple one. Where the bracket
// shrinks slowly, probes inside it take over.
func smallestTridiagonal(d, sub []float64) float64 {
	lo, hi, norm, above := math.Inf(1), math.Inf(1), 0.0, 0.0
	for i, di := range d {
		below := 0.0
		if i+1 < len(d) {
			below = math.Abs(sub[i])
		}
		lo, hi = min(lo, di-above-below), min(hi, di)
		norm = max(norm, math.Abs(di)+above+below)
		above = below
	}
	if hi <= lo {
		return hi
	}
	n, tolerance := float64(len(d)), 4*dense.Roundoff*norm
	lo -= tolerance
	for x := lo; hi-lo > tolerance; {
		width := hi - lo
		g, h, definite := poleSums(d, sub, x, norm)
		if !definite {
			hi, x = x, lo
			continue
		}
		lo = x + norm*n/(g+math.Sqrt(max(0, (n-1)*(n*h-g*g))))
		hi = min(hi, x+norm*g/h)
		if x = lo; hi-lo > width/4 {
			x = lo + 0.75*(hi-lo)
		}
	}
	return min(lo, hi)
}

// poleSums returns Σ unit/(λᵢ−x) and Σ unit²/(λᵢ−x)² if T − xI is positive
// definite, by differentiating twice the logarithms of the pivots of its LDLᵀ.
func poleSums(d, sub []float64, x, unit float64) (g, h float64, definite bool) {
	var inverse, first, second float64 // 1/q, −q′/q and −q″/q of the last pivot q
	for i, di := range d {
		t := 0.0
		if i > 0 {
			t = sub[i-1] * sub[i-1] * inverse
		}
		q := di - x - t
		if !(q > dense.Roundoff*dense.Roundoff*unit) {
			return 0, 0, false
		}
		inverse = 1 / q
		first, second = (unit+t*first)*inverse, t*(second+2*first*first)*inverse
		g += first
		h += second + first*first
	}
	return g, h, true
}
