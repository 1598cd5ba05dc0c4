package dense

import (
	"math"
	"unsafe"
)

// Lanes divides the width of the rows that [Relax] takes.
const Lanes = 8

// Relax lowers A•RRᵀ by over-relaxation, where the rows of R are unit vectors and A has no diagonal.
// For i from lo up to hi in turn, with g = −(AR)ᵢ, it sets rᵢ to the unit vector along
//
//	ωg + (1 − ω)‖g‖rᵢ,   1 ≤ ω < 2.
//
// A has the pattern of a, which lists its rows in order, and the entries val. A row whose g
// is under 10⁻¹⁵ or so stays as it is. The spill is room for one row, and gives the width.
func Relax[T float32 | float64](a *Sparse, val []T, lo, hi int, omega T, r, spill []T) {
	n := len(spill)
	mustFit(n%Lanes == 0 && len(val) >= len(a.Col))
	const tiny = 1e-15 // its square is a normal float32
	if lo < hi && !kernelsOf[T]().relax(hi-lo, n, &a.Start[lo : hi+1][0], unsafe.SliceData(a.Col), unsafe.SliceData(val), len(a.Col),
		omega, 1-omega, tiny, &r[0], len(r)/n, &r[lo*n : hi*n][0], &spill[0]) {
		panic("dense: sparse index out of range")
	}
}

// relax is Relax on 0 < m rows from row on, where rest is 1 − ω. It reports whether
// every index was in range.
func relax[T float](m, n int, start, col *int32, val *T, entries int, omega, rest, tiny T, pr *T, rows int, row, spill *T) bool {
	starts, cols, vals := unsafe.Slice(start, m+1), unsafe.Slice(col, entries), unsafe.Slice(val, entries)
	r, g := unsafe.Slice(pr, rows*n), unsafe.Slice(spill, n)
	for i := range m {
		from, to := starts[i], starts[i+1]
		if from < 0 || to < from || int(to) > entries || !within(cols[from:to], rows) {
			return false
		}
		var squares T
		for j := 0; j < n; j += 4 {
			var s0, s1, s2, s3 T
			for p, v := range vals[from:to] {
				x := (*[4]T)(r[int(cols[int(from)+p])*n+j:])
				s0, s1, s2, s3 = s0-v*x[0], s1-v*x[1], s2-v*x[2], s3-v*x[3]
			}
			g[j], g[j+1], g[j+2], g[j+3] = s0, s1, s2, s3
			squares += (s0*s0 + s1*s1) + (s2*s2 + s3*s3)
		}
		old, factor := unsafe.Slice(past(row, i*n), n), rest*T(math.Sqrt(float64(squares)))+tiny
		squares = 0
		for j, v := range old {
			g[j] = omega*g[j] + factor*v
			squares += g[j] * g[j]
		}
		factor = 1 / T(math.Sqrt(float64(squares)))
		for j, v := range g {
			old[j] = factor * v
		}
	}
	return true
}

// InSingle rounds x to single precision in its own memory, lends it to use, and widens it again.
func InSingle(x []float64, use func(x []float32)) {
	single := unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(x))), len(x))
	for i, v := range x {
		single[i] = float32(v)
	}
	use(single)
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = float64(single[i])
	}
}
