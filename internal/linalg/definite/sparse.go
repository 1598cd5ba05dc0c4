package definite

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
	"github.com/conepath/conepath/internal/linalg/sparse"
)

// A Sparse is an element of a cone whose large PSD blocks are held by their entries alone.
type Sparse struct {
	// Small holds the other blocks, and a zero of order one in the place of each large one.
	Small *cone.Element
	large []*sparseBlock
}

// IsLarge reports whether a [Sparse] holds the block by its entries.
func IsLarge(b cone.Block) bool { return b.Kind == cone.PSD && b.Order > 100 }

// NewSparse returns the zero of c. If entries is not nil, it counts those that each block will get,
// and a block of moderate order that they would fill is not large.
func NewSparse(c cone.Cone, entries []int) *Sparse {
	const moderate = 2000
	small, large := slices.Clone(c), make([]*sparseBlock, len(c))
	for k, b := range c {
		if IsLarge(b) && (entries == nil || b.Order > moderate || entries[k] < b.Order*b.Order/8) {
			small[k], large[k] = cone.Block{Kind: cone.Nonnegative, Order: 1}, &sparseBlock{diagonal: make([]float64, b.Order)}
		}
	}
	return &Sparse{Small: small.Zero(), large: large}
}

// Add adds v to entry (i, j) of block k, and to all that stand for the same number.
func (s *Sparse) Add(k, i, j int, v float64) {
	switch b := s.large[k]; {
	case b == nil:
		s.Small.Set(k, i, j, s.Small.At(k, i, j)+v)
	case i == j:
		b.diagonal[i] += v
	case v != 0:
		b.ends, b.values = append(b.ends, int32(i), int32(j)), append(b.values, v)
	}
}

// Diagonal returns entry (i, i) of block k.
func (s *Sparse) Diagonal(k, i int) float64 {
	if b := s.large[k]; b != nil {
		return b.diagonal[i]
	}
	return s.Small.At(k, i, i)
}

// Norm returns the sum of the blocks' Frobenius norms.
func (s *Sparse) Norm() (sum float64) {
	for k, b := range s.large {
		switch {
		case b != nil:
			sum += b.frobenius()
		case s.Small.Cone()[k].Kind == cone.Hermitian:
			sum += floats.Norm(s.Small.Raw(k), 2) / math.Sqrt2
		default:
			sum += floats.Norm(s.Small.Raw(k), 2)
		}
	}
	return sum
}

// SparseHolds is [Tester.Holds] for an x whose factors may take so many bytes each. It is false
// if one does not fit.
func (t *Tester) SparseHolds(x *Sparse, limit int64) bool {
	return t.Holds(x.Small) && !slices.ContainsFunc(x.large, func(b *sparseBlock) bool {
		if b == nil || len(b.values) == 0 {
			return b != nil && !(floats.Min(b.diagonal) >= 0)
		}
		f := b.prepare(limit)
		return f == nil || !b.factors(t.Engine, f, 0)
	})
}

// SparseDeficit is [Tester.Deficit] for such an x. Where a factor does not fit, the value is
// estimated, and can be too small.
func (t *Tester) SparseDeficit(x *Sparse, limit int64) (deficit float64, estimated bool) {
	deficit = t.Deficit(x.Small)
	for _, b := range x.large {
		if b == nil || len(b.values) == 0 && floats.Min(b.diagonal) >= 0 {
			continue
		}
		if f := b.prepare(limit); f != nil {
			deficit = max(deficit, b.deficit(t.Engine, f))
		} else {
			deficit, estimated = max(deficit, -b.estimate(t.Engine)), true
		}
	}
	return deficit, estimated
}

// A sparseBlock is a symmetric matrix. Value t lies at (ends[2t], ends[2t+1]), and repeats add up.
type sparseBlock struct {
	diagonal, values []float64
	ends             []int32
}

func (b *sparseBlock) frobenius() float64 {
	rows := sparse.Group(len(b.diagonal), func(emit func(int32, int32)) {
		for t := range b.values {
			emit(max(b.ends[2*t], b.ends[2*t+1]), int32(t))
		}
	})
	row, merged := make([]float64, len(b.diagonal)), make([]float64, 0, len(b.values))
	column := func(t int32) *float64 { return &row[min(b.ends[2*t], b.ends[2*t+1])] }
	for i := range int32(len(row)) {
		for _, t := range rows.At(i) {
			*column(t) += b.values[t]
		}
		for _, t := range rows.At(i) {
			merged, *column(t) = append(merged, *column(t)), 0
		}
	}
	return math.Hypot(floats.Norm(b.diagonal, 2), math.Sqrt2*floats.Norm(merged, 2))
}

// prepare returns the room for a Cholesky factor, or nil if that costs too much.
func (b *sparseBlock) prepare(limit int64) *sparse.Cholesky {
	if limit < int64(16*(len(b.diagonal)+len(b.values))) {
		return nil
	}
	edges := make([][]int32, len(b.values))
	for t := range edges {
		edges[t] = b.ends[2*t : 2*t+2]
	}
	if s := sparse.AnalyzeWithin(len(b.diagonal), edges, limit); s != nil {
		return s.New()
	}
	return nil
}

// radii returns the sums of the sizes of each row's entries off the diagonal.
func (b *sparseBlock) radii() []float64 {
	radii := make([]float64, len(b.diagonal))
	for t, i := range b.ends {
		radii[i] += math.Abs(b.values[t/2])
	}
	return radii
}

// factors reports whether B + shift·I is positive definite apart from rows that are zero.
func (b *sparseBlock) factors(e *dense.Engine, f *sparse.Cholesky, shift float64) bool {
	clear(f.Values)
	for i, radius := range b.radii() {
		if f.Values[f.Position(i, i)] = b.diagonal[i] + shift; radius == 0 && b.diagonal[i] == 0 && shift == 0 {
			f.Values[f.Position(i, i)] = 1
		}
	}
	for t, v := range b.values {
		f.Values[f.Position(int(b.ends[2*t]), int(b.ends[2*t+1]))] += v
	}
	return f.Factor(e) == nil
}

// deficit returns max(0, −λmin B). It finds a shift σ at which B has a factor, and then λmin + σ
// from the inverse, whose largest eigenvalue stands well apart.
func (b *sparseBlock) deficit(e *dense.Engine, f *sparse.Cholesky) float64 {
	const growth, steps = 32, 100
	if b.factors(e, f, 0) {
		return 0
	}
	shift := max(dense.Epsilon*b.norm(), -2*b.smallest(e, steps, 0))
	for ; !b.factors(e, f, shift); shift *= growth {
		if e.Err() != nil || !dense.Finite(shift) || shift == 0 {
			return math.NaN()
		}
	}
	l := eigen.Lanczos{Forgetful: true}
	value, residual := l.Smallest(len(b.diagonal), steps, func(dst, x []float64) {
		floats.ScaleTo(dst, -1, x)
		f.Solve(e, dst)
	}, func(value, residual float64) bool { return residual < 1e-6*-value })
	return max(0, shift+1/(value-residual))
}

// norm returns a bound on the size of every eigenvalue.
func (b *sparseBlock) norm() float64 {
	return floats.Norm(b.diagonal, math.Inf(1)) + floats.Max(b.radii())
}

// estimate returns an upper bound on λmin that is as a rule close to it.
func (b *sparseBlock) estimate(e *dense.Engine) float64 { return b.smallest(e, 1000, 1e-9*b.norm()) }

// smallest returns the least Ritz value after so many steps, or once its residual is within the tolerance.
func (b *sparseBlock) smallest(e *dense.Engine, steps int, tolerance float64) float64 {
	l := eigen.Lanczos{Forgetful: true}
	value, _ := l.Smallest(len(b.diagonal), steps, func(dst, x []float64) {
		floats.MulTo(dst, b.diagonal, x)
		for t, v := range b.values {
			i, j := b.ends[2*t], b.ends[2*t+1]
			dst[i], dst[j] = dst[i]+v*x[j], dst[j]+v*x[i]
		}
	}, func(_, residual float64) bool { return residual <= tolerance || e.Err() != nil })
	return value
}
