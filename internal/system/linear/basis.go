package linear

import (
	"errors"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// A Scaled solver works in the scaled variables, where X and S are well conditioned.
// It needs an operator with Weights or K from each block, and supplies the E(ΔS) of its
// answers more accurately than that operator would.
type Scaled interface {
	Refiner
	// AddImage adds K ∘ Zᵀ(Σ yᵢAᵢ)Z to dst, for block k and the y of the last solve. dst
	// is stored as in an element of the cone.
	AddImage(k int, dst []float64)
}

// ErrUnscaled is the error of a [Scaled] solver that meets another kind of operator.
var ErrUnscaled = errors.New("a block's operator does not act entry by entry")

// A Basis is a factorisation G = LQ, where M = GGᵀ and Q has orthonormal rows. It
// solves through Q where the normal equations, which square the condition of G,
// have no digits left. G has a row for each constraint, and a column for each entry
// in the lower triangles of the blocks, so this is for small problems.
//
// Q comes from repeated Cholesky factorisations, as in Fukaya, Kannan, Nakatsukasa,
// Yamamoto and Yanagisawa, "Shifted Cholesky QR for computing the QR factorization
// of ill-conditioned matrices".
type Basis struct {
	first   []int // the first column of each block
	q, gram dense.Matrix
	factors []dense.Matrix // L is the product of the first passes; the last is not applied to q
	passes  int
	roots   []float64 // of the weights, by column
	solved  []float64 // the last solution, by column
}

const (
	// A basis is affordable if G has at most basisEntries, or basisShare times the
	// entries of M, and its Gram matrix takes at most basisFlops.
	basisEntries, basisShare, basisFlops = 1 << 23, 6, 2e11
	// A pass with no pivot below goodPivot, at unit diagonal, leaves Q orthonormal
	// enough for refinement. Each other pass takes seven digits off the condition.
	goodPivot, maxPasses = 1e-4, 4
)

// NewBasis returns a basis for p, or nil unless p has no free variable, and it is affordable, and takes at most
// the given bytes, and the given cycles at each point.
func NewBasis(p *sdp.Problem, room, cycles float64) *Basis {
	b := &Basis{first: make([]int, len(p.Cone)+1)}
	for k, shape := range p.Cone {
		if shape.Kind == cone.Free {
			return nil
		}
		b.first[k+1] = b.first[k] + (shape.Len()+shape.Order)/2 // a vector, or a triangle
	}
	m, n := len(p.A), b.first[len(p.Cone)]
	rows, columns := float64(m), float64(n)
	if rows*columns > max(basisEntries, basisShare*rows*rows) || rows*rows*columns > basisFlops ||
		b.Bytes(p) > room || basisCycles(rows, rows*columns) > cycles {
		return nil
	}
	b.q, b.gram, b.roots, b.solved = dense.New(m, n), dense.New(m, m), make([]float64, n), make([]float64, n)
	return b
}

// Bytes implements [Solver].
func (b *Basis) Bytes(p *sdp.Problem) float64 {
	return 8 * float64(len(p.A)) * float64(b.first[len(p.Cone)]+(maxPasses+2)*len(p.A))
}

func basisCycles(rows, entries float64) float64 { return entries * (8 + 3*rows/schur.FlopsPerCycle) }

// Cycles implements [Solver], for two passes.
func (b *Basis) Cycles(*System) (factor, solve float64) {
	rows, entries := float64(b.q.Rows), float64(len(b.q.Data))
	return basisCycles(rows, entries), 2 * (entries + 2*rows*rows) / entriesPerCycle
}

// Factor implements [Solver]. It forms G, and orthogonalises it.
func (b *Basis) Factor(s *System) error {
	if schur.General(s.Operators) {
		return ErrUnscaled
	}
	e := s.Engine
	clear(b.q.Data)
	for k := range s.Operators {
		lo, hi := b.first[k], b.first[k+1]
		s.Matrix.Root(e, k, &s.Operators[k], b.q.View(0, lo, b.q.Rows, hi-lo), b.roots[lo:hi])
	}
	// The L of the last point takes off most of the condition, without a Gram matrix.
	if b.passes > 0 {
		e.Trsm(dense.Left, dense.Plain, b.merge(e), b.q)
	}
	for b.passes++; ; b.passes++ {
		if b.passes > len(b.factors) {
			b.factors = append(b.factors, dense.New(b.q.Rows, b.q.Rows))
		}
		l := b.factors[b.passes-1]
		good, err := b.factorGram(e, l)
		if err != nil || good || b.passes > maxPasses {
			return err
		}
		e.Trsm(dense.Left, dense.Plain, l, b.q)
	}
}

// merge replaces the factors by their product, and returns it.
func (b *Basis) merge(e *dense.Engine) dense.Matrix {
	product := b.factors[b.passes-1]
	for i := range product.Rows {
		clear(product.Row(i)[i+1:])
	}
	for i := b.passes - 2; i >= 0; i-- {
		e.Trmm(dense.Left, dense.Plain, b.factors[i], product)
	}
	b.factors[0], b.factors[b.passes-1], b.passes = product, b.factors[0], 1
	return product
}

// factorGram sets l to the Cholesky factor of QQᵀ, shifted if need be, and reports
// whether that matrix was well conditioned.
func (b *Basis) factorGram(e *dense.Engine, l dense.Matrix) (good bool, err error) {
	gram := b.gram
	e.Syrk(dense.Plain, 1, b.q, 0, gram)
	for shift := 0.0; shift < goodPivot; shift = max(16*shift, 0x1p-48) {
		e.Copy(l, gram)
		for i := range l.Rows {
			l.Row(i)[i] *= 1 + shift
		}
		if e.Cholesky(l) != nil && e.Err() == nil {
			continue
		}
		good = shift == 0
		for i := range l.Rows {
			good = good && l.At(i, i) >= goodPivot*math.Sqrt(gram.At(i, i))
		}
		return good, e.Err()
	}
	return false, errors.New("the scaled constraints have no orthogonal basis")
}

// Solve implements [Solver]. It also finds Gᵀdy, from Q, for [Basis.AddImage].
func (b *Basis) Solve(s *System, dy, rhs []float64, _ float64) error {
	e, x, factors := s.Engine, s.Matrix.Ranked(rhs), b.factors[:b.passes]
	for _, l := range factors {
		e.SolveLower(dense.Plain, l, x)
	}
	for i := range factors {
		if e.SolveLower(dense.Transposed, factors[len(factors)-1-i], x); i == 0 {
			e.Gemv(dense.Transposed, 1, b.q, x, 0, b.solved)
		}
	}
	s.Matrix.Unrank(dy, x)
	return nil
}

// Refine implements [Refiner].
func (b *Basis) Refine(s *System, dy, rhs []float64, goal float64) (bool, error) {
	return true, b.Solve(s, dy, rhs, goal)
}

// AddImage implements [Scaled].
func (b *Basis) AddImage(k int, dst []float64) {
	roots, solved := b.roots[b.first[k]:b.first[k+1]], b.solved[b.first[k]:b.first[k+1]]
	if len(dst) == len(roots) { // no entry has a mirror image
		dense.MulAdd(1, roots, solved, dst)
		return
	}
	n, p := 2*len(roots)-len(dst), 0 // n(n+1) − n²
	for i := range n {
		for j := range i + 1 {
			half := roots[p] * solved[p] / 2
			dst[i*n+j] += half
			dst[j*n+i] += half
			p++
		}
	}
}
