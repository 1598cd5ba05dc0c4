package dense

import (
	"math"
	"unsafe"
)

// The tile of the portable kernels, and of NEON's, which shares the others.
const (
	portableRows  = 6
	portableWidth = 8
)

func portable() instructionSet {
	return instructionSet{
		name: "portable", double: portableKernels[float64](), single: portableKernels[float32](),
		dot: dot, mulAdd: mulAdd, narrow: narrow, reflect: reflect,
		sparse: sparse, hadamard: sparse, sparseWidth: portableSparseWidth,
	}
}

func portableKernels[T float]() kernels[T] {
	return kernels[T]{
		mr: portableRows, nr: portableWidth, block: 32 << 10,
		tile: tile[T], solve: solve[T], multiply: multiply[T], factor: factor[T],
		blend: blend[T], transpose: transpose[T], gather: gather[T], scatter: scatter[T], relax: relax[T],
	}
}

// tile sets C = αAB + βC up to the diagonal diag, for A of m × k and B of k × n,
// with 0 < m ≤ mr, 0 < n ≤ nr and 0 < k. The rows of B and C have adjacent
// entries. Two rows of A from row ahead, which need not exist, are wanted soon.
func tile[T float](m, n, k int, alpha T, a, b grid[T], beta T, c grid[T], diag, _ int) {
	var sums [portableRows][portableWidth]T
	for i := 0; i < m; i += 3 {
		// At an edge, the last row or column stands in for those that are missing.
		a0, a1, a2 := a.at(i, 0), a.at(min(i+1, m-1), 0), a.at(min(i+2, m-1), 0)
		for j := 0; j < n; j += 2 {
			sums[i][j], sums[i][j+1], sums[i+1][j], sums[i+1][j+1], sums[i+2][j], sums[i+2][j+1] =
				threeByTwo(k, a0, a1, a2, a.right, b.at(0, j), b.at(0, min(j+1, n-1)), b.down)
		}
	}
	blend(m, n, alpha, grid[T]{&sums[0][0], portableWidth, 1}, beta, c, diag)
}

// threeByTwo is the largest product that the compiler keeps in 16 registers.
func threeByTwo[T float](k int, a0, a1, a2 *T, right int, b0, b1 *T, down int) (s00, s01, s10, s11, s20, s21 T) {
	for i, j := 0, 0; k > 0; i, j, k = i+right, j+down, k-1 {
		x0, x1, x2, y0, y1 := *past(a0, i), *past(a1, i), *past(a2, i), *past(b0, j), *past(b1, j)
		s00, s01 = s00+x0*y0, s01+x0*y1
		s10, s11 = s10+x1*y0, s11+x1*y1
		s20, s21 = s20+x2*y0, s21+x2*y1
	}
	return s00, s01, s10, s11, s20, s21
}

// strip returns m rows of nr entries.
func strip[T float](x *T, m int) [][portableWidth]T {
	return unsafe.Slice((*[portableWidth]T)(unsafe.Pointer(x)), m)
}

// addScaled sets x += αy on rows of a strip.
func addScaled[T float](x, y *[portableWidth]T, alpha T) {
	x[0], x[1], x[2], x[3] = x[0]+alpha*y[0], x[1]+alpha*y[1], x[2]+alpha*y[2], x[3]+alpha*y[3]
	x[4], x[5], x[6], x[7] = x[4]+alpha*y[4], x[5]+alpha*y[5], x[6]+alpha*y[6], x[7]+alpha*y[7]
}

// flush rounds a single-precision number to a multiple of 2⁻⁵⁴. Products and
// sums of those are never subnormal, which costs some processors a hundred
// cycles. The entries of a factor with unit diagonal lose nothing that matters.
func flush[T float](x T) T {
	if isSingle[T]() {
		return x + 0x1p-30 - 0x1p-30
	}
	return x
}

// solve sets X = L⁻¹X for a strip of 0 < m ≤ mr rows.
func solve[T float](m int, l grid[T], x *T) {
	rows := strip(x, m)
	for r := range rows {
		for s := range r {
			addScaled(&rows[r], &rows[s], -*l.at(r, s))
		}
		inverse := 1 / *l.at(r, r)
		for j := range portableWidth {
			rows[r][j] = flush(rows[r][j] * inverse)
		}
	}
}

// multiply sets X = LX for a strip of 0 < m ≤ mr rows.
func multiply[T float](m int, l grid[T], x *T) {
	rows := strip(x, m)
	for r := m - 1; r >= 0; r-- {
		var sum [portableWidth]T
		for s := range r + 1 {
			addScaled(&sum, &rows[s], *l.at(r, s))
		}
		rows[r] = sum
	}
}

// factor overwrites the upper triangle of X, a strip of 0 < n ≤ nr rows, with U,
// where X = UᵀU, and spoils the rest. It returns n, or else the first row whose
// pivot is not positive and finite, and leaves that pivot on the diagonal.
func factor[T float](n int, x *T) int {
	rows := strip(x, n)
	for r := range rows {
		for s := range r {
			addScaled(&rows[r], &rows[s], -rows[s][r])
		}
		pivot := float64(rows[r][r])
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return r
		}
		root := T(math.Sqrt(pivot))
		for j := r; j < n; j++ {
			rows[r][j] = flush(rows[r][j] / root)
		}
	}
	return n
}

// blend sets dst = α·src + β·dst up to the diagonal diag. Rows have adjacent entries.
func blend[T float](m, n int, alpha T, src grid[T], beta T, dst grid[T], diag int) {
	for i := max(0, -diag); i < m; i++ {
		x := src.row(i, min(n, i+diag+1))
		y := dst.row(i, len(x))[:len(x)]
		switch {
		case beta != 0:
			for j, v := range x {
				y[j] = alpha*v + beta*y[j]
			}
		case alpha != 1:
			for j, v := range x {
				y[j] = alpha * v
			}
		default:
			copy(y, x)
		}
	}
}

// transpose sets dst = srcᵀ for src of m × n, not empty. Rows have adjacent entries.
func transpose[T float](m, n int, src, dst grid[T]) {
	for i := range m {
		for j, v := range src.row(i, n) {
			*dst.at(j, i) = v
		}
	}
}
