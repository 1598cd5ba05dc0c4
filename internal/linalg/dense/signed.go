package dense

import (
	"errors"
	"math"
)

// Pivots describes the diagonal of a quasi-definite matrix, column by column.
type Pivots struct {
	// Sign is 1 or −1: that of each pivot.
	Sign []float64
	// Floor is the least that a diagonal entry counts for, times its sign.
	Floor []float64
	// Size is the sum of the magnitudes that have been added to each diagonal entry. Its
	// rounding error is on that scale, so the entry moves from zero by Shift times as much.
	Size  []float64
	Shift float64
}

// Slice returns the pivots lo to hi.
func (p Pivots) Slice(lo, hi int) Pivots {
	return Pivots{p.Sign[lo:hi], p.Floor[lo:hi], p.Size[lo:hi], p.Shift}
}

// Raise returns what stands for diagonal entry i, given that times its sign.
func (p *Pivots) Raise(i int, entry float64) float64 {
	if entry = math.Abs(entry); entry < p.Floor[i] {
		entry = p.Floor[i]
	}
	return entry + p.Shift*p.Size[i]
}

// SignedCholesky overwrites the first columns of a quasi-definite matrix, which are a,
// with those of L, where the matrix is L·diag(p.Sign)·Lᵀ. It takes each run of equal signs
// as [Engine.Cholesky] does, fails like it, and adds to p.Size.
func (e *Engine) SignedCholesky(a Matrix, p Pivots) error {
	for lo, hi := 0, 0; lo < a.Cols; lo = hi {
		sign := p.Sign[lo]
		for hi < a.Cols && p.Sign[hi] == sign {
			hi++
		}
		width, rest := hi-lo, a.Cols-hi
		for i := lo; sign < 0 && i < a.Rows; i++ {
			Scale(-1, a.Row(i)[lo:min(hi, i+1)])
		}
		for i := lo; i < hi; i++ {
			a.Set(i, i, p.Raise(i, a.At(i, i)))
		}
		square, below := a.View(lo, lo, width, width), a.View(hi, lo, a.Rows-hi, width)
		if err := e.Cholesky(square); err != nil {
			return renumbered(err, lo)
		}
		if below.Rows > 0 {
			e.Trsm(Right, Transposed, square, below)
		}
		if rest > 0 {
			e.GemmLower(Plain, Transposed, -sign, below, below.View(0, 0, rest, width), 1, a.View(hi, hi, below.Rows, rest))
		}
		for i := range rest {
			p.Size[hi+i] += Dot(below.Row(i), below.Row(i))
		}
	}
	return e.Err()
}

// renumbered returns err, and counts its pivot from first if it has one.
func renumbered(err error, first int) error {
	if pivot := (*PivotError)(nil); errors.As(err, &pivot) {
		pivot.Index += first
	}
	return err
}
