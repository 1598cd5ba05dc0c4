package pattern

import (
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// The routines of this file serve blocks that are stored as matrices.

// Trim returns the values without those at the positions that no constraint touches,
// if all of these are zero, as in a step from a feasible point. The routines below
// take the shorter slice to end in zeros.
func (b *Block) Trim(values []float64) []float64 {
	if rest := values[b.Touched:]; len(rest) == 0 || rest[0]*rest[0] == 0 && dense.Dot(rest, rest) == 0 {
		return values[:b.Touched]
	}
	return values
}

// Rows returns the symmetric matrix with the given values as sparse rows,
// without its zeros. It reuses the storage of old.
func (b *Block) Rows(old dense.Sparse, values []float64) dense.Sparse {
	start := resize(old.Start, b.Order+2)
	clear(start)
	for p, v := range values {
		if v != 0 {
			start[b.Row[p]+2]++
			if p >= b.Order {
				start[b.Col[p]+2]++
			}
			if i, j, _, ok := b.Twin(p); ok {
				start[i+2]++
				start[j+2]++
			}
		}
	}
	for i := range b.Order {
		start[i+2] += start[i+1]
	}
	count := int(start[b.Order+1])
	col, val := resize(old.Col, count), resize(old.Val, count)
	put := func(i, j int32, v float64) {
		t := start[i+1]
		col[t], val[t], start[i+1] = j, v, t+1
	}
	for p, v := range values {
		if v != 0 {
			put(b.Row[p], b.Col[p], v)
			if p >= b.Order {
				put(b.Col[p], b.Row[p], v)
			}
			if i, j, sign, ok := b.Twin(p); ok {
				put(int32(i), int32(j), sign*v)
				put(int32(j), int32(i), sign*v)
			}
		}
	}
	return dense.Sparse{Start: start[:b.Order+1], Col: col, Val: val}
}

func resize[T int32 | float64](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// A Buffer is reusable storage for one matrix at a time.
type Buffer struct{ data []float64 }

// Matrix returns a matrix in the buffer, with arbitrary entries.
func (b *Buffer) Matrix(rows, cols int) dense.Matrix {
	if len(b.data) < rows*cols {
		b.data = dense.Alloc(rows * cols)
	}
	return dense.Packed(rows, cols, b.data)
}

// A Sampler samples products of matrices. The zero value is ready.
type Sampler struct{ left, right Buffer }

// SampleCost returns the processor cycles that [Sampler.Product] takes for
// factors of k rows, and whether it then forms the whole product.
func (b *Block) SampleCost(k int) (cycles float64, whole bool) {
	n, rows, positions := float64(b.Order), float64(k), float64(b.Touched)/b.Share()
	product := n*n*(rows/12+0.3) + 4*positions
	dots := 2*n*rows + 2*positions*(12+rows/4)
	return min(product, dots), product < dots
}

// Product sets z to the sample of sym(PᵀQ), or with dense.Plain of sym(PQᵀ), at the
// positions that constraints touch. A Hermitian block has that of the nearest Hermitian matrix.
func (s *Sampler) Product(e *dense.Engine, b *Block, z []float64, op dense.Op, p, q dense.Matrix) {
	n, k := b.Order, p.Rows*p.Cols/b.Order
	if _, whole := b.SampleCost(k); whole {
		g := s.left.Matrix(n, n)
		e.Gemm(op, !op, 1, p, q, 0, g)
		for i := range n {
			z[i] = g.Data[i*n+i]
		}
		for t := n; t < b.Touched; t++ {
			i, j := int(b.Row[t]), int(b.Col[t])
			z[t] = g.Data[i*n+j] + g.Data[j*n+i]
		}
		if b.twins {
			b.averageTwins(z, g, dense.Matrix{})
		}
		return
	}
	if op == dense.Transposed {
		pt, qt := s.left.Matrix(n, k), s.right.Matrix(n, k)
		e.Transpose(pt, p)
		e.Transpose(qt, q)
		p, q = pt, qt
	}
	for i := range b.Order {
		z[i] = dense.Dot(p.Row(i), q.Row(i))
	}
	for t := b.Order; t < b.Touched; t++ {
		i, j := int(b.Row[t]), int(b.Col[t])
		z[t] = dense.Dot(p.Row(i), q.Row(j)) + dense.Dot(p.Row(j), q.Row(i))
	}
	if b.twins {
		b.averageTwins(z, p, q)
	}
}

// MulVec sets dst to the product of x and the symmetric matrix with the given values.
func (b *Block) MulVec(dst, values, x []float64) {
	for i, v := range values[:b.Order] {
		dst[i] = v * x[i]
	}
	for p := b.Order; p < len(values); p++ {
		i, j := b.Row[p], b.Col[p]
		dst[i] += values[p] * x[j]
		dst[j] += values[p] * x[i]
		if i, j, sign, ok := b.Twin(p); ok {
			dst[i] += sign * values[p] * x[j]
			dst[j] += sign * values[p] * x[i]
		}
	}
}

// Expand sets a to the symmetric matrix with the given values.
func (b *Block) Expand(a dense.Matrix, values []float64) {
	clear(a.Data)
	b.Scatter(a.Data, values)
}
