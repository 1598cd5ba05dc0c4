package dense

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

// A Matrix is a row-major view of a slice. It converts to and from
// [blas64.General].
type Matrix struct {
	Rows, Cols int
	Data       []float64
	Stride     int
}

// An Op says whether a routine uses a matrix or its transpose.
type Op bool

// The two ways to use a matrix.
const (
	Plain      Op = false
	Transposed Op = true
)

// A Side says on which side a triangular matrix multiplies.
type Side bool

// The two sides.
const (
	Left  Side = false
	Right Side = true
)

// New returns a zero matrix.
func New(rows, cols int) Matrix { return Packed(rows, cols, Alloc(rows*cols)) }

// Packed views the start of data as a matrix with no gaps between its rows.
func Packed(rows, cols int, data []float64) Matrix { return Matrix{rows, cols, data[:rows*cols], cols} }

// Square views the first n² numbers of data as a matrix of order n.
func Square(n int, data []float64) Matrix { return Packed(n, n, data) }

// View returns the rows × cols part of m whose first entry is (i, j).
func (m Matrix) View(i, j, rows, cols int) Matrix {
	if i|j|rows|cols|(m.Rows-i-rows)|(m.Cols-j-cols) < 0 {
		panic("dense: view out of range")
	}
	var data []float64
	if rows > 0 && cols > 0 {
		data = m.Data[i*m.Stride+j : (i+rows-1)*m.Stride+j+cols]
	}
	return Matrix{rows, cols, data, m.Stride}
}

// Row returns row i, without a copy.
func (m Matrix) Row(i int) []float64 {
	if m.Cols == 0 {
		return nil
	}
	return m.Data[i*m.Stride:][:m.Cols]
}

// At returns entry (i, j).
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set changes entry (i, j).
func (m Matrix) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// Dense views m as a gonum matrix.
func (m Matrix) Dense() *mat.Dense {
	var d mat.Dense
	d.SetRawMatrix(blas64.General(m))
	return &d
}

// Sym views m as a symmetric gonum matrix, which reads the upper triangle.
func (m Matrix) Sym() *mat.SymDense {
	var s mat.SymDense
	s.SetRawSymmetric(blas64.Symmetric{N: m.Rows, Stride: m.Stride, Data: m.Data, Uplo: blas.Upper})
	return &s
}

// FromMatrix returns a copy of a, with both triangles filled if it is symmetric.
func FromMatrix(a mat.Matrix) Matrix {
	m := New(a.Dims())
	if len(m.Data) == 0 {
		return m
	}
	switch a := a.(type) {
	case *mat.DiagDense:
		for i := range m.Rows {
			m.Set(i, i, a.At(i, i))
		}
	case *mat.SymDense:
		raw := a.RawSymmetric()
		var serial Engine
		serial.Copy(m, Matrix{raw.N, raw.N, raw.Data, raw.Stride})
		serial.MirrorUpper(m)
	default:
		m.Dense().Copy(a)
	}
	return m
}

// Unpack sets m to the symmetric matrix that has the coordinates v of cone.Svec.
func (m Matrix) Unpack(v []float64) {
	for i := range m.Rows {
		m.Set(i, i, v[0])
		for j := i + 1; j < m.Rows; j++ {
			entry := v[j-i] / math.Sqrt2
			m.Set(i, j, entry)
			m.Set(j, i, entry)
		}
		v = v[m.Rows-i:]
	}
}

// AddToDiagonal adds vI to a square matrix.
func (m Matrix) AddToDiagonal(v float64) {
	for i := range m.Rows {
		m.Row(i)[i] += v
	}
}
