package eigen

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

const (
	// A round of the SVD settles the singular values within a factor gramRange of
	// its largest. Their vectors are orthogonal to about gramRange² roundoffs.
	gramRange = 64
	// A projection that removes more than cleanShare of what it leaves is repeated.
	cleanShare = 0x1p-10
)

// SVD computes a = utᵀ·diag(values)·vt for a square matrix, with descending
// values, and destroys a. Values below 10⁻³² of the largest come out as zero.
//
// With the eigenvectors of AAᵀ in the rows of Uᵀ, the rows of UᵀA are σᵢvᵢᵀ. That
// is all for a well-conditioned matrix. But AAᵀ says little about the small σᵢ,
// so their rows are made orthogonal to the settled ones, and decomposed again
// on their own scale, in as many rounds as the condition demands.
func (s *Solver) SVD(e *dense.Engine, a dense.Matrix, values []float64, ut, vt dense.Matrix) error {
	n := a.Rows
	scale, err := normalize(a, false)
	if err != nil {
		return err
	}
	values = values[:n]
	if err := s.gramVectors(e, a, ut, values); err != nil {
		return err
	}
	e.Gemm(dense.Plain, dense.Plain, 1, ut, a, 0, vt)

	rank := n
	var random generator
	for done := settle(vt, values, 0); done < n; done = settle(vt, values, done) {
		k := n - done
		u, v := ut.View(done, 0, k, n), vt.View(done, 0, k, n)
		for !project(e, v, vt.View(0, 0, done, n), a) {
			// Nothing is left of A. Random rows complete the basis.
			rank = min(rank, done)
			for i := range k {
				random.fill(v.Row(i))
			}
		}
		s.rotation = resizeLarge(s.rotation, k*k)
		rotation, product := dense.Packed(k, k, s.rotation), a.View(0, 0, k, n)
		if err := s.gramVectors(e, v, rotation, values[done:]); err != nil {
			return err
		}
		for _, rows := range [2]dense.Matrix{u, v} {
			e.Gemm(dense.Plain, dense.Plain, 1, rotation, rows, 0, product)
			e.Copy(rows, product)
		}
	}
	if err := e.Err(); err != nil {
		return err
	}
	clear(values[rank:])
	for i := 1; i < n; i++ {
		values[i] = min(values[i], values[i-1]) // rounding can swap two that are equal
	}
	return unscale(values, values, scale)
}

// gramVectors sets the rows of ut to the eigenvectors of BBᵀ, the largest first.
func (s *Solver) gramVectors(e *dense.Engine, b, ut dense.Matrix, scratch []float64) error {
	e.Syrk(dense.Plain, -1, b, 0, ut)
	if err := e.Err(); err != nil {
		return err
	}
	return s.Symmetric(e, ut, scratch)
}

// settle splits the rows of vt from first on into their norms and unit vectors,
// until it meets one that is too small to trust. It returns the index of that.
func settle(vt dense.Matrix, values []float64, first int) int {
	for i := first; i < vt.Rows; i++ {
		row := vt.Row(i)
		values[i] = math.Sqrt(dot(row, row))
		if !(values[i]*gramRange > values[first]) {
			return i
		}
		scaleBy(1/values[i], row)
	}
	return vt.Rows
}

// project makes the rows of v orthogonal to the orthonormal rows of basis, and
// reports whether more than a negligible part of them is left.
func project(e *dense.Engine, v, basis, scratch dense.Matrix) bool {
	along := scratch.View(0, 0, v.Rows, basis.Rows)
	for e.Err() == nil {
		e.Gemm(dense.Plain, dense.Transposed, 1, v, basis, 0, along)
		e.Gemm(dense.Plain, dense.Plain, -1, along, basis, 1, v)
		left := frobenius(v)
		if left < negligible {
			return false
		}
		if !(frobenius(along) > cleanShare*left) {
			break
		}
	}
	return true
}

func frobenius(a dense.Matrix) float64 {
	sum := 0.0
	for i := range a.Rows {
		sum += dot(a.Row(i), a.Row(i))
	}
	return math.Sqrt(sum)
}
