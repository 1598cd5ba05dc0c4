package dense

import "unsafe"

// dot returns xᵀy.
func dot(n int, px, py *float64) float64 { return widenedDot(unsafe.Slice(px, n), unsafe.Slice(py, n)) }

func widenedDot[T float](x []T, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += float64(x[0]) * y[0]
		s1 += float64(x[1]) * y[1]
		s2 += float64(x[2]) * y[2]
		s3 += float64(x[3]) * y[3]
	}
	for i, v := range x {
		s0 += float64(v) * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// mulAdd sets dst += α·x∘y.
func mulAdd(n int, alpha float64, px, py, pdst *float64) {
	x, y, dst := unsafe.Slice(px, n), unsafe.Slice(py, n), unsafe.Slice(pdst, n)
	for i, v := range x {
		dst[i] += alpha * v * y[i]
	}
}

// narrow sets dst = α·x∘y + βz, flushed. The vector kernels need n to be a multiple of 8.
func narrow(n int, alpha float64, x, y *float64, beta float64, z *float64, dst *float32) {
	for i := range n {
		*past(dst, i) = flush(float32(alpha*(*past(x, i))*(*past(y, i)) + beta*(*past(z, i))))
	}
}

// gather sets y += αAx for A of m × n. In single precision, here and in
// scatter, n is a multiple of 8.
func gather[T float](m, n int, alpha float64, a grid[T], px, py *float64) {
	x, y := unsafe.Slice(px, n), unsafe.Slice(py, m)
	for i := range y {
		y[i] += alpha * widenedDot(a.row(i, n), x)
	}
}

// scatter sets v += αAᵀu for A of m × n.
func scatter[T float](m, n int, alpha float64, a grid[T], pu, pv *float64) {
	u, v := unsafe.Slice(pu, m), unsafe.Slice(pv, n)
	i := 0
	for ; i+2 <= m; i += 2 {
		first, second, s, t := a.row(i, n)[:len(v)], a.row(i+1, n)[:len(v)], alpha*u[i], alpha*u[i+1]
		for j := range v {
			v[j] += s*float64(first[j]) + t*float64(second[j])
		}
	}
	if i < m {
		for j, entry := range a.row(i, n) {
			v[j] += alpha * u[i] * float64(entry)
		}
	}
}

// reflect is gather and scatter in one pass over A.
func reflect(m, n int, alpha float64, a grid[float64], x, y, u, v *float64) {
	gather(m, n, alpha, a, x, y)
	scatter(m, n, alpha, a, u, v)
}

const portableSparseWidth = 64

// sparse is SparseMul, or SparseHadamard if there is a q, on 0 < m rows and
// 0 < n ≤ sparseWidth columns. It reports whether every index was in range.
func sparse(m, n int, row, start, col, other *int32, val *float64, entries int,
	b grid[float64], q *float64, bRows int, beta float64, c grid[float64], cRows int,
) bool {
	var sums [portableSparseWidth]float64
	starts, cols, vals := unsafe.Slice(start, m+1), unsafe.Slice(col, entries), unsafe.Slice(val, entries)
	for k := range m {
		from, to, i := starts[k], starts[k+1], k
		if row != nil {
			i = int(unsafe.Slice(row, m)[k])
		}
		if from < 0 || to < from || int(to) > entries || uint(i) >= uint(cRows) || !within(cols[from:to], bRows) {
			return false
		}
		if q == nil {
			sumRows(sums[:n], cols[from:to], vals[from:to], b)
		} else if others := unsafe.Slice(other, entries)[from:to]; within(others, bRows) {
			sumCrossed(sums[:n], cols[from:to], others, vals[from:to], b, grid[float64]{q, b.down, 1})
		} else {
			return false
		}
		blend(1, n, 1, grid[float64]{&sums[0], 0, 1}, beta, c.from(i, 0), everything)
	}
	return true
}

func within(indices []int32, n int) bool {
	for _, i := range indices {
		if uint(i) >= uint(n) {
			return false
		}
	}
	return true
}

// sumRows sets sums to a combination of rows of B, four columns at a time.
func sumRows(sums []float64, cols []int32, vals []float64, b grid[float64]) {
	j := 0
	for ; j+4 <= len(sums); j += 4 {
		var s0, s1, s2, s3 float64
		part := b.from(0, j)
		for p, v := range vals[:len(cols)] {
			x := (*[4]float64)(unsafe.Pointer(part.at(int(cols[p]), 0)))
			s0, s1, s2, s3 = s0+v*x[0], s1+v*x[1], s2+v*x[2], s3+v*x[3]
		}
		sums[j], sums[j+1], sums[j+2], sums[j+3] = s0, s1, s2, s3
	}
	for ; j < len(sums); j++ {
		s := 0.0
		for p, v := range vals[:len(cols)] {
			s += v * *b.at(int(cols[p]), j)
		}
		sums[j] = s
	}
}

func sumCrossed(sums []float64, cols, others []int32, vals []float64, p, q grid[float64]) {
	clear(sums)
	n := len(sums)
	for t, v := range vals {
		i, j := int(cols[t]), int(others[t])
		pi, pj, qi, qj := p.row(i, n)[:n], p.row(j, n)[:n], q.row(i, n)[:n], q.row(j, n)[:n]
		for s := range sums {
			sums[s] += v * (pi[s]*qj[s] + pj[s]*qi[s])
		}
	}
}
