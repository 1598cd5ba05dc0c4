package dense

import "math"

// The routines of this file serve complex matrices in their real embedding, which has
// [[a, −b], [b, a]] in place of each entry a + ib. Its even rows hold every number once.
// So the real kernels, run on those rows alone, do complex arithmetic with no waste: at
// half the work of the same routine on the embedding.

// EvenRows views the rows 0, 2, 4, … of m, which has an even number.
func (m Matrix) EvenRows() Matrix {
	m.Rows, m.Stride = m.Rows/2, 2*m.Stride
	return m
}

// FillOddRows completes an embedding from its even rows.
func (m Matrix) FillOddRows() {
	for i := 0; i < m.Rows; i += 2 {
		even := m.Row(i)
		odd := m.Row(i + 1)[:len(even)]
		for j := 1; j < len(even); j += 2 {
			odd[j-1], odd[j] = -even[j], even[j-1]
		}
	}
}

// AverageTwins sets m to the nearest embedding.
func (m Matrix) AverageTwins() {
	for i := 0; i < m.Rows; i += 2 {
		even := m.Row(i)
		odd := m.Row(i + 1)[:len(even)]
		for j := 1; j < len(even); j += 2 {
			even[j-1], even[j] = (even[j-1]+odd[j])/2, (even[j]-odd[j-1])/2
			odd[j-1], odd[j] = -even[j], even[j-1]
		}
	}
}

// SymmetrizeComplex sets A to (A + Aᴴ)/2, from its even rows.
func SymmetrizeComplex(a Matrix) {
	const tile = 16 // two cache lines of each row
	for top := 0; top < a.Rows; top += tile {
		for j := 0; j < min(a.Rows, top+tile); j += 2 {
			evenJ, oddJ := a.Row(j), a.Row(j+1)
			for i := max(top, j); i < min(a.Rows, top+tile); i += 2 {
				even, odd := a.Data[i*a.Stride+j:][:2], a.Data[(i+1)*a.Stride+j:][:2]
				re, im := (even[0]+evenJ[i])/2, (evenJ[i+1]-even[1])/2
				even[0], even[1], odd[0], odd[1] = re, -im, im, re
				evenJ[i], evenJ[i+1], oddJ[i], oddJ[i+1] = re, im, -im, re
			}
		}
	}
}

// complexPanel is the number of real columns in a step of the two routines below.
const complexPanel = 48

// CholeskyComplex is [Engine.Cholesky] for an embedding. It reads the lower triangle.
// A [PivotError] counts its rows within a panel.
func (e *Engine) CholeskyComplex(a Matrix) error {
	n := a.Rows
	if n <= complexPanel {
		return choleskyComplexLeaf(a)
	}
	h := roundUp(n/2, complexPanel)
	corner, below := a.View(0, 0, h, h), a.View(h, 0, n-h, h)
	if err := e.CholeskyComplex(corner); err != nil {
		return err
	}
	e.Trsm(Right, Transposed, corner, below.EvenRows())
	below.FillOddRows()
	e.subtractGram(a.View(h, h, n-h, n-h), below)
	return e.CholeskyComplex(a.View(h, h, n-h, n-h))
}

// choleskyComplexLeaf goes row by row. The real routine would not do: its L is an embedding
// only up to its forward error, and the even rows of that are no stable factor.
func choleskyComplexLeaf(a Matrix) error {
	for i := 0; i < a.Rows; i += 2 {
		even, odd := a.Row(i), a.Row(i+1)
		for j := 0; j < i; j += 2 {
			pivot := a.At(j, j)
			even[j], even[j+1] = (even[j]-Dot(even[:j], a.Row(j)))/pivot, (even[j+1]-Dot(even[:j], a.Row(j+1)))/pivot
			odd[j], odd[j+1] = -even[j+1], even[j]
		}
		pivot := even[i] - Dot(even[:i], even)
		if !(pivot > 0 && Finite(pivot)) {
			return &PivotError{i, pivot}
		}
		even[i] = math.Sqrt(pivot)
		odd[i], odd[i+1] = 0, even[i]
	}
	return nil
}

// subtractGram takes BBᴴ from the lower triangle of C.
func (e *Engine) subtractGram(c, b Matrix) {
	n := c.Rows
	if n <= complexPanel {
		e.Syrk(Plain, -1, b, 1, c)
		return
	}
	h := roundUp(n/2, complexPanel)
	top, bottom, below := b.View(0, 0, h, b.Cols), b.View(h, 0, n-h, b.Cols), c.View(h, 0, n-h, h)
	e.subtractGram(c.View(0, 0, h, h), top)
	e.Gemm(Plain, Transposed, -1, bottom.EvenRows(), top, 1, below.EvenRows())
	below.FillOddRows()
	e.subtractGram(c.View(h, h, n-h, n-h), bottom)
}

// InverseComplex sets dst to (LLᴴ)⁻¹, for the L of [Engine.CholeskyComplex]. A band of its
// rows, from the diagonal on, needs only the part of L that lies below and to the right.
func (e *Engine) InverseComplex(dst, l Matrix) {
	spread(e, ceilDiv(l.Rows, complexPanel), complexInverse{dst, l})
	e.MirrorUpper(dst)
}

// A complexInverse finds a band of rows in each step.
type complexInverse struct{ dst, l Matrix }

func (job complexInverse) step(e *Engine, i int) {
	lo := i * complexPanel
	n := job.l.Rows - lo
	band, rest := job.dst.View(lo, lo, min(complexPanel, n), n), job.l.View(lo, lo, n, n)
	even := band.EvenRows()
	for r := range even.Rows {
		clear(even.Row(r))
		even.Set(r, 2*r, 1)
	}
	e.Trsm(Right, Transposed, rest, even)
	e.Trsm(Right, Plain, rest, even)
	band.FillOddRows()
	e.Symmetrize(band.View(0, 0, band.Rows, band.Rows))
}
