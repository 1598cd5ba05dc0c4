package lowrank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
)

// A spectrum describes the span of R. Columns that the optimum does not need fade, and what is
// left of them is more and more the lowest eigenvectors of S. So the least Ritz value of S on that
// span is close to λmin, as long as there are columns to spare.
type spectrum struct {
	// The rows of axes are the eigenvectors of RᵀR. The shares are its eigenvalues, which
	// ascend and add up to 1. Least is the first of them at the iteration before.
	axes    dense.Matrix
	shares  []float64
	least   float64
	deficit float64 // max(0, −λmin), by that estimate
	solver  eigen.Solver
}

const (
	// strip is how many rows are worked on at a time.
	strip = 256
	// resolved is the least share that RᵀR gives to several digits.
	resolved = 1e-11
)

// measure finds the λ, the objectives and the spectrum. Where a sphere has several rows, the λ
// must be known. Once the context has ended, the spectrum stays as it was.
func (s *run) measure() error {
	n, width := s.r.Rows, s.r.Cols
	excess, _ := s.constrain(s.r)
	work := 3*s.sweepWork(width) + 3*float64(n)*float64(width*width)
	s.spent += work + 100*math.Pow(float64(width), 3)
	parts := s.parts(work)
	sums := dense.New(parts*2*width, width)
	pair := func(part int) (gram, form dense.Matrix) {
		return sums.View(2*part*width, 0, width, width), sums.View((2*part+1)*width, 0, width, width)
	}
	s.split(parts, 0, n, func(w *dense.Engine, part, lo, hi int) {
		gram, form := pair(part)
		for buffer := make([]float64, min(strip, hi-lo)*width); lo < hi; lo += strip {
			g := dense.Packed(min(strip, hi-lo), width, buffer)
			r := s.r.View(lo, 0, g.Rows, width)
			s.multiply(w, g, s.r, s.forces, lo)
			for i := range g.Rows {
				lambda, diagonal := &s.lambda[s.sphere[lo+i]], s.diagonal[lo+i]
				if s.single() {
					*lambda = diagonal + dense.Dot(r.Row(i), g.Row(i))
				}
				dense.Axpy(diagonal-*lambda, r.Row(i), g.Row(i))
			}
			if s.ctx.Err() == nil {
				w.GemmLower(dense.Transposed, dense.Plain, 1/float64(len(s.spheres)), r, r, 1, gram)
				w.GemmLower(dense.Transposed, dense.Plain, 1/float64(len(s.spheres)), r, g, 1, form)
			}
		}
	})
	s.assess(excess)
	for part, size := 1, 2*width*width; part < parts; part++ {
		dense.Axpy(1, sums.Data[part*size:][:size], sums.Data)
	}
	if _, form := pair(0); s.balance != nil {
		s.steepen(form)
	}
	switch {
	case !dense.Finite(s.primal + s.dual):
		return eigen.ErrNotFinite
	case s.ctx.Err() != nil:
		return nil //nolint:nilerr // a context that ends is a status
	}
	return s.ritz(pair(0))
}

// ritz sets the spectrum from the lower triangles of RᵀR and RᵀSR.
func (s *run) ritz(gram, form dense.Matrix) error {
	width := gram.Rows
	if s.least = 1; s.shares != nil {
		s.least = s.shares[0]
	}
	s.axes, s.shares = gram, make([]float64, width)
	if err := s.solver.Symmetric(s.e, gram, s.shares); err != nil {
		return err
	}
	k := s.above(resolved)
	basis, half, projected := dense.New(k, width), dense.New(k, width), dense.New(k, k)
	for i := range k {
		floats.ScaleTo(basis.Row(i), 1/math.Sqrt(s.shares[width-k+i]), s.axes.Row(width-k+i))
	}
	s.e.MirrorLower(form)
	s.e.Gemm(dense.Plain, dense.Plain, 1, basis, form, 0, half)
	s.e.Gemm(dense.Plain, dense.Transposed, 1, half, basis, 0, projected)
	least, err := s.solver.Smallest(s.e, projected)
	s.deficit = max(0, -least)
	return err
}

// above returns how many shares reach this one.
func (s *spectrum) above(share float64) int {
	i, _ := slices.BinarySearch(s.shares, share)
	return len(s.shares) - i
}

// lanes rounds a width up to one that the kernels take.
func lanes(width int) int { return (width + dense.Lanes - 1) / dense.Lanes * dense.Lanes }

// enough returns a width beyond the rank of some optimum: r(r + 1)/2 ≤ m (Barvinok; Pataki).
func (f *Form) enough() int {
	return lanes(min(len(f.home), int(math.Sqrt(2*float64(len(f.p.A))))) + 1)
}

// firstWidth guesses the rank. On random couplings it grows as n^0.4 (Hastings, "Ground state and
// spin glass phase of the large N infinite range spin glass via supersymmetry"). Constraints that far
// outnumber the rows take it close to its bound.
func (f *Form) firstWidth() int {
	m, many := float64(len(f.spheres)+len(f.others)), float64(max(0, len(f.others)-2*len(f.home)))
	return min(lanes(int(4+(math.Pow(m, 0.4)+math.Sqrt(many))/2)), f.enough())
}

// wider returns the next width, which is the present one if there is no use or no room for more.
func (s *run) wider() int { return s.widest(s.r.Cols, lanes(s.r.Cols+s.r.Cols/4+1)) }

// widest returns the largest width between two that is of use and fits, or else the lesser.
func (s *run) widest(least, most int) int {
	width := min(most, s.enough())
	for width > least && s.bytes(width*copies(s.newton != nil)) > s.Bytes {
		width -= dense.Lanes
	}
	return lanes(max(width, least))
}

// crowded reports whether R should have more columns: even its weakest is in full use, and is not fading.
func (s *run) crowded() bool {
	const inUse, fading = 0.01, 0.6
	return s.shares[0]*float64(s.r.Cols) > inUse && (s.shares[0] > fading*s.least || s.shortfall() <= 1) && s.wider() > s.r.Cols
}

// fitWidth adds columns to a crowded R, and drops those that have faded, all but a few.
func (s *run) fitWidth() {
	const spare, faded = 2, 1e-7
	if s.crowded() {
		s.widen(s.wider(), seed)
	} else if width := lanes(s.above(min(faded, s.deficit)) + spare); width < s.r.Cols {
		s.rotate(width)
	}
}

// rotate turns R to its principal axes, and keeps so many of them.
func (s *run) rotate(width int) {
	old := s.r
	axes := s.axes.View(old.Cols-width, 0, width, old.Cols)
	s.r = dense.Packed(old.Rows, width, old.Data)
	buffer := make([]float64, min(16*strip, old.Rows)*width)
	for lo := 0; lo < old.Rows; lo += 16 * strip {
		part := dense.Packed(min(16*strip, old.Rows-lo), width, buffer)
		s.e.Gemm(dense.Plain, dense.Transposed, 1, old.View(lo, 0, part.Rows, old.Cols), axes, 0, part)
		copy(s.r.Data[lo*width:], part.Data)
	}
	mu := make([]float64, width)
	s.e.Gemv(dense.Plain, 1, axes, s.mu, 0, mu)
	s.mu, s.shares = mu, s.shares[old.Cols-width:]
	s.normalize(s.r)
}

// seed is the share of the columns that a run adds. They grow along any eigenvector of S whose value is negative.
const seed = 3e-5

// widen gives R more columns, of noise that has about this share in all. It stays in its memory if it can.
func (s *run) widen(width int, share float64) {
	old := s.r
	if (s.places()+1)*width <= cap(old.Data) {
		s.r = dense.Packed(old.Rows, width, old.Data)
	} else {
		s.r = s.reserve(width)
	}
	size := math.Sqrt(12 * share * float64(len(s.spheres)) / float64(old.Rows) / float64(max(1, width-old.Cols)))
	for i := old.Rows - 1; i >= 0; i-- {
		row := s.r.Row(i)
		for j := copy(row, old.Data[i*old.Cols:][:old.Cols]); j < width; j++ {
			row[j] = size * (s.rng.Float64() - 0.5)
		}
	}
	s.mu = append(s.mu, make([]float64, width-len(s.mu))...)
	s.normalize(s.r)
}

// reserve returns a zero R with room for a row at every place and one more, and room to grow, which
// the system does not supply until it is touched.
func (s *run) reserve(width int) dense.Matrix {
	return dense.Packed(len(s.home), width, dense.Alloc((s.places()+1)*s.widest(width, lanes(2*width))))
}
