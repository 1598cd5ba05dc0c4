// Package wide has dense matrices of numbers with more digits than a float64.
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

// A Matrix is a view of numbers of one precision, row by row. The operands of a routine
// have one precision, and do not overlap its result.
type Matrix struct {
	Rows, Cols int
	stride     int
	precision  Precision
	data       []big.Float
}

// New returns a zero matrix.
func (p Precision) New(rows, cols int) Matrix {
	a := Matrix{rows, cols, cols, p, make([]big.Float, rows*cols)}
	for i := range a.data {
		a.data[i].SetPrec(uint(p))
	}
	return a
}

// Precision returns that of the entries.
func (a Matrix) Precision() Precision { return a.precision }

// View returns the submatrix of the given size that starts at (i, j).
func (a Matrix) View(i, j, rows, cols int) Matrix {
	return Matrix{rows, cols, a.stride, a.precision, a.data[min(i*a.stride+j, len(a.data)):]}
}

// Row returns a view of row i.
func (a Matrix) Row(i int) Matrix { return a.View(i, 0, 1, a.Cols) }

// Reshape returns the same numbers in another shape. They must be contiguous.
func (a Matrix) Reshape(rows, cols int) Matrix { return Matrix{rows, cols, cols, a.precision, a.data} }

func (a Matrix) at(i, j int) *big.Float { return &a.data[i*a.stride+j] }

// Float returns entry (i, j), rounded.
func (a Matrix) Float(i, j int) float64 {
	v, _ := a.at(i, j).Float64()
	return v
}

// SetFloat sets entry (i, j) to a finite number.
func (a Matrix) SetFloat(i, j int, v float64) { a.at(i, j).SetFloat64(v) }

// Big returns a copy of entry (i, j).
func (a Matrix) Big(i, j int) *big.Float { return new(big.Float).Copy(a.at(i, j)) }

// SetBig sets entry (i, j) to v, rounded.
func (a Matrix) SetBig(i, j int, v *big.Float) { a.at(i, j).Set(v) }

func (a Matrix) each(b Matrix, f func(x, y *big.Float)) {
	for i := range a.Rows {
		for j := range a.Cols {
			f(a.at(i, j), b.at(i, j))
		}
	}
}

// Copy sets a to b, which may have another precision.
func (a Matrix) Copy(b Matrix) { a.each(b, func(x, y *big.Float) { x.Set(y) }) }

// Clone returns a contiguous copy.
func (a Matrix) Clone() Matrix {
	c := a.precision.New(a.Rows, a.Cols)
	c.Copy(a)
	return c
}

// Scale sets a to αa.
func (a Matrix) Scale(alpha float64) {
	factor := big.NewFloat(alpha)
	a.each(a, func(x, _ *big.Float) { x.Mul(x, factor) })
}

// AddScaled sets a to a + αb.
func (a Matrix) AddScaled(alpha float64, b Matrix) {
	factor, t := big.NewFloat(alpha), new(big.Float).SetPrec(uint(a.precision))
	a.each(b, func(x, y *big.Float) { x.Add(x, t.Mul(factor, y)) })
}

// MulEntries multiplies each entry of a by that of b.
func (a Matrix) MulEntries(b Matrix) { a.each(b, func(x, y *big.Float) { x.Mul(x, y) }) }

// MirrorLower copies the lower triangle of a square matrix to the upper.
func (a Matrix) MirrorLower() {
	for i := range a.Rows {
		for j := range i {
			a.at(j, i).Set(a.at(i, j))
		}
	}
}
