package dense

import "unsafe"

type float interface{ float32 | float64 }

// A grid is a matrix without its shape: entry (i, j) lies i·down + j·right
// elements from p. The exported routines check shapes once, so that the code
// beneath them need not.
type grid[T float] struct {
	p           *T
	down, right int
}

// everything, as a diagonal, leaves out no entry. A routine that takes a
// diagonal writes entry (i, j) only if j ≤ i + diag.
const everything = 1 << 30

// grid returns op(m), having checked that m lies within its data.
func (m *Matrix) grid(op Op) grid[float64] {
	if m.Rows > 0 && m.Cols > 0 && (m.Stride < 0 || (m.Rows-1)*m.Stride+m.Cols > len(m.Data)) {
		panic("dense: matrix is larger than its data")
	}
	if op == Transposed {
		return grid[float64]{unsafe.SliceData(m.Data), 1, m.Stride}
	}
	return grid[float64]{unsafe.SliceData(m.Data), m.Stride, 1}
}

// shape returns the rows and columns of op(m).
func (m *Matrix) shape(op Op) (rows, cols int) {
	if op == Transposed {
		return m.Cols, m.Rows
	}
	return m.Rows, m.Cols
}

func mustFit(ok bool) {
	if !ok {
		panic("dense: shapes do not match")
	}
}

// past points n elements past p. That element must exist: the collector does not
// allow a pointer beyond its array.
func past[T float](p *T, n int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(p), n*int(unsafe.Sizeof(*p))))
}

// at points to entry (i, j), which must exist. It spells past out, to stay
// cheap enough for the compiler to inline its callers.
func (g grid[T]) at(i, j int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(g.p), (i*g.down+j*g.right)*int(unsafe.Sizeof(*g.p))))
}

// from returns the part of g that begins at entry (i, j).
func (g grid[T]) from(i, j int) grid[T] { return grid[T]{g.at(i, j), g.down, g.right} }

// row returns the first n entries of row i, which must be adjacent.
func (g grid[T]) row(i, n int) []T { return unsafe.Slice(g.at(i, 0), n) }

func (g grid[T]) transposed() grid[T] { return grid[T]{g.p, g.right, g.down} }

// upsideDown reverses the order of the first n rows.
func (g grid[T]) upsideDown(n int) grid[T] { return grid[T]{g.at(n-1, 0), -g.down, g.right} }

// reversed reverses rows and columns, which makes an upper triangle a lower.
func (g grid[T]) reversed(n int) grid[T] { return grid[T]{g.at(n-1, n-1), -g.down, -g.right} }

func ceilDiv(a, b int) int    { return (a + b - 1) / b }
func roundUp(a, unit int) int { return ceilDiv(a, unit) * unit }

// evenly returns the size, a multiple of unit, that cuts n into as few and as
// equal pieces as pieces of at most limit allow.
func evenly(n, limit, unit int) int { return roundUp(ceilDiv(n, ceilDiv(n, limit)), unit) }

// piece returns the bounds of piece i when n is cut into parts, at multiples of unit.
func piece(i, parts, n, unit int) (from, to int) {
	units := ceilDiv(n, unit)
	return i * units / parts * unit, min((i+1)*units/parts*unit, n)
}
