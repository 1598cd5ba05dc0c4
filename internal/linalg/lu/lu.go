// Package lu solves general square systems by Gaussian elimination with partial
// pivoting, on the kernels of package dense.
package lu

import (
	"cmp"
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// leaf is the width of a panel that is eliminated a column at a time: one cache
// line of each row.
const leaf = 8

// Factors holds ΠA = LU. The ones are on the diagonal of U, as in Crout's form,
// so that L is what dense's triangular routines take.
type Factors struct {
	lu    dense.Matrix
	swaps []int   // step k exchanged rows k and swaps[k]
	tiny  float64 // stands in for a zero pivot
}

// Factor overwrites the square matrix a with its factors. It does not fail on a
// singular matrix: a zero pivot is replaced by one at the level of rounding, and
// [Factors.Solve] then returns a huge multiple of a null vector. The factors are
// undefined if the engine's context has ended.
func Factor(e *dense.Engine, a dense.Matrix) Factors {
	largest := 0.0
	for i := range a.Rows {
		for _, v := range a.Row(i) {
			if math.Abs(v) > largest {
				largest = math.Abs(v)
			}
		}
	}
	f := Factors{lu: a, swaps: make([]int, a.Rows), tiny: dense.Epsilon / 2 * cmp.Or(largest, 1)}
	f.factor(e, 0, a.Rows)
	return f
}

// factor eliminates the columns from k up to end by halving, which leaves
// nearly all the work to matrix products.
func (f Factors) factor(e *dense.Engine, k, end int) {
	if end-k <= leaf {
		f.eliminate(k, end)
		return
	}
	if e.Err() != nil {
		return
	}
	a, half := f.lu, ((end-k)/2+leaf-1)/leaf*leaf
	mid := k + half
	f.factor(e, k, mid)
	u, below := a.View(k, mid, half, end-mid), a.Rows-mid
	e.Trsm(dense.Left, dense.Plain, a.View(k, k, half, half), u)
	e.Gemm(dense.Plain, dense.Plain, -1, a.View(mid, k, below, half), u, 1, a.View(mid, mid, below, end-mid))
	f.factor(e, mid, end)
}

func (f Factors) eliminate(k, end int) {
	a := f.lu
	for ; k < end; k++ {
		f.pivot(k)
		top := a.Row(k)[k:end]
		for j := 1; j < len(top); j++ {
			top[j] /= top[0]
		}
		for i := k + 1; i < a.Rows; i++ {
			row := a.Data[i*a.Stride+k:][:len(top)]
			for j := 1; j < len(top); j++ {
				row[j] -= row[0] * top[j]
			}
		}
	}
}

// pivot brings the largest entry of what is left of column k to the diagonal.
func (f Factors) pivot(k int) {
	a, best, size := f.lu, k, 0.0
	for i := k; i < a.Rows; i++ {
		if v := math.Abs(a.At(i, k)); v > size {
			best, size = i, v
		}
	}
	f.swaps[k] = best
	if best != k {
		p, q := a.Row(k), a.Row(best)
		for j := range p {
			p[j], q[j] = q[j], p[j]
		}
	}
	if a.At(k, k) == 0 {
		a.Set(k, k, f.tiny)
	}
}

// Solve sets x = A⁻¹x.
func (f Factors) Solve(e *dense.Engine, x []float64) {
	for k, i := range f.swaps {
		x[k], x[i] = x[i], x[k]
	}
	e.SolveLower(dense.Plain, f.lu, x)
	for i := len(x) - 2; i >= 0; i-- {
		x[i] -= dense.Dot(f.lu.Row(i)[i+1:], x[i+1:])
	}
}
