package wide

import (
	"math"
	"math/big"
)

// A Precision is a number of bits.
type Precision uint

// DoubleDouble is the least precision, and by far the fastest.
const DoubleDouble Precision = 106

// ForDigits returns the precision that holds so many decimal digits.
func ForDigits(digits int) Precision {
	if digits <= DoubleDouble.Digits() {
		return DoubleDouble
	}
	return Precision(math.Ceil(float64(digits) * math.Log2(10)))
}

// Digits returns the number of decimal digits.
func (p Precision) Digits() int { return int(math.Round(float64(p) * math.Log10(2))) }

// width returns the 64-bit words in a number. A long one has a head, a first limb that
// may hold a single bit, and eight bits or more to guard against what products cut off.
func (p Precision) width() int {
	if p <= DoubleDouble {
		return 2
	}
	return 2 + (int(p)+8+63)/64
}

// Bytes returns the memory that a number takes.
func (p Precision) Bytes() int { return 8 * p.width() }

// A Matrix is a view of numbers of one precision. The operands of a routine have one
// precision, and do not overlap its result.
type Matrix struct {
	Rows, Cols  int
	down, right int // the steps to the next row and column, in words
	precision   Precision
	data        []uint64
}

// New returns a zero matrix, stored row by row.
func (p Precision) New(rows, cols int) Matrix {
	return Matrix{rows, cols, cols * p.width(), p.width(), p, make([]uint64, rows*cols*p.width())}
}

// scalarSpace holds a number of moderate precision on the stack.
type scalarSpace [shortLimbs + 1]uint64

// scalar returns the 1 × 1 matrix v.
func (s *scalarSpace) scalar(p Precision, v float64) Matrix {
	a := Matrix{1, 1, p.width(), p.width(), p, s[:]}
	if p.width() > len(s) {
		a.data = make([]uint64, p.width())
	}
	a.SetFloat(0, 0, v)
	return a
}

// Precision returns that of the entries.
func (a Matrix) Precision() Precision { return a.precision }

// View returns the submatrix of the given size that starts at (i, j).
func (a Matrix) View(i, j, rows, cols int) Matrix {
	return Matrix{rows, cols, a.down, a.right, a.precision, a.data[min(i*a.down+j*a.right, len(a.data)):]}
}

// Row returns a view of row i.
func (a Matrix) Row(i int) Matrix { return a.View(i, 0, 1, a.Cols) }

// T returns a view of the transpose.
func (a Matrix) T() Matrix { return Matrix{a.Cols, a.Rows, a.right, a.down, a.precision, a.data} }

// Diagonal returns a view of the diagonal of a square matrix, as a row.
func (a Matrix) Diagonal() Matrix { return Matrix{1, a.Cols, 0, a.down + a.right, a.precision, a.data} }

// Reshape returns the same numbers in another shape. They must be contiguous, row by row.
func (a Matrix) Reshape(rows, cols int) Matrix {
	width := a.precision.width()
	return Matrix{rows, cols, cols * width, width, a.precision, a.data}
}

func (a *Matrix) paired() bool { return a.precision <= DoubleDouble }

// from returns the words from entry (i, j) on, and at those of that entry alone.
func (a *Matrix) from(i, j int) []uint64 { return a.data[i*a.down+j*a.right:] }
func (a *Matrix) at(i, j int) long       { return a.from(i, j)[:a.precision.width()] }

// Float returns entry (i, j), rounded.
func (a Matrix) Float(i, j int) float64 {
	if a.paired() {
		return math.Float64frombits(a.data[i*a.down+j*a.right])
	}
	return a.at(i, j).float()
}

// SetFloat sets entry (i, j).
func (a Matrix) SetFloat(i, j int, v float64) {
	if a.paired() {
		pair{high: v}.put(a.from(i, j))
	} else {
		a.at(i, j).setFloat(v)
	}
}

// Big returns a copy of entry (i, j). It gives +Inf for NaN.
func (a Matrix) Big(i, j int) *big.Float {
	z := new(big.Float).SetPrec(uint(a.precision))
	if !a.paired() {
		return a.at(i, j).big(z)
	}
	p := pairAt(a.from(i, j))
	if sum := p.high + p.low; sum-sum != 0 {
		return z.SetInf(p.high < 0)
	}
	return z.Add(big.NewFloat(p.high), big.NewFloat(p.low))
}

// SetBig sets entry (i, j) to v, rounded.
func (a Matrix) SetBig(i, j int, v *big.Float) {
	if !a.paired() {
		a.at(i, j).setBig(v)
		return
	}
	var p pair
	var accuracy big.Accuracy
	if p.high, accuracy = v.Float64(); accuracy != big.Exact && !math.IsInf(p.high, 0) {
		p.low, _ = new(big.Float).Sub(v, big.NewFloat(p.high)).Float64()
	}
	p.put(a.from(i, j))
}

// Copy sets a to b, which may have another precision.
func (a Matrix) Copy(b Matrix) {
	width := a.precision.width()
	for i := 0; i < a.Rows && a.Cols > 0; i++ {
		to, from := a.from(i, 0), b.from(i, 0)
		switch {
		case width != b.precision.width():
			for j := range a.Cols {
				a.SetBig(i, j, b.Big(i, j))
			}
		case a.right == width && b.right == width:
			copy(to, from[:a.Cols*width])
		case a.paired():
			for j := range a.Cols {
				to[j*a.right], to[j*a.right+1] = from[j*b.right], from[j*b.right+1]
			}
		default:
			for j := range a.Cols {
				copy(to[j*a.right:], from[j*b.right:][:width])
			}
		}
	}
}

// Clone returns a contiguous copy.
func (a Matrix) Clone() Matrix {
	c := a.precision.New(a.Rows, a.Cols)
	c.Copy(a)
	return c
}

// MirrorLower copies the lower triangle of a square matrix to the upper.
func (a Matrix) MirrorLower() {
	const band = 16 // columns at a time, so that each line of the cache is fetched once
	for j := 0; j < a.Rows; j += band {
		end := min(j+band, a.Rows)
		for i := j + 1; i < end; i++ {
			a.View(j, i, i-j, 1).T().Copy(a.View(i, j, 1, i-j))
		}
		a.View(j, end, end-j, a.Rows-end).T().Copy(a.View(end, j, a.Rows-end, end-j))
	}
}
