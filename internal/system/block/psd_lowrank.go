package block

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
)

// kroneckerTerms holds the terms that stand for an entrywise operator in the Schur
// matrix. If K = Σ λkkᵀ, then E(B) = Σ λUBU with U = Z·diag(k)·Zᵀ.
//
// A sum that is within a factor 1 ± ε of K entry by entry gives a matrix within
// the same factor of M. So where K has no low rank, a few terms still make a
// preconditioner that refinement turns into the exact direction.
type kroneckerTerms struct {
	terms []schur.Term // none if the block goes by its weights instead
	// The terms are exact if they differ from K by rounding, and close if a solve needs no iteration.
	exact, close bool
	store        []schur.Term
	basis        pattern.Buffer
}

const (
	// exactMisfit is the relative error of the terms that counts as rounding.
	exactMisfit = 1e-11
	// closeMisfit leaves a direction a residual that seldom needs a correction.
	closeMisfit = 1e-6
	// maxMisfit keeps the preconditioned matrix's condition below 4.
	maxMisfit = 0.6
	// maxTerms bounds the memory of the terms.
	maxTerms = 16
)

// approximate chooses the number of terms that makes an iteration cheapest, which
// may be none, and forms them.
func (q *entrywise) approximate(e *dense.Engine) {
	n := float64(q.Order)
	termCycles, bestCycles := q.set.matrix.BlockCycles(q.index)
	enough := closeMisfit
	if q.set.implicit { // whose M is formed from terms alone
		termCycles, bestCycles, enough = n*n*n/2, math.Inf(1), exactMisfit
	}
	termCycles += n * n * (n/schur.FlopsPerCycle + 4)
	// A step of refinement is a few products, in about two solves.
	refineCycles := 2 * (n*n*(n/5+10) + 2e3)

	root := make([]float64, q.Order)
	for i := range root {
		root[i] = math.Sqrt(q.k.At(i, i))
	}
	unit, rest := q.dx, q.ds // K at unit diagonal, and what the basis misses of it
	for i, ri := range root {
		row := unit.Row(i)
		for j, v := range q.k.Row(i) {
			row[j] = v / (ri * root[j])
		}
	}
	copy(rest.Data, unit.Data)

	basis, bestRank, bestMisfit := q.basis.Matrix(min(maxTerms, q.Order), q.Order), 0, 0.0
	for rank := 1; rank == 1 || rank <= basis.Rows && float64(rank)*termCycles < bestCycles; rank++ {
		misfit := extendBasis(basis.View(0, 0, rank, q.Order), rest, unit)
		cycles := float64(rank) * termCycles
		if misfit > enough {
			cycles += refineCycles * math.Ceil(math.Log(enough)/math.Log(misfit/2))
		}
		if misfit <= maxMisfit && cycles < bestCycles || misfit <= exactMisfit && rank == 1 {
			bestCycles, bestRank, bestMisfit = cycles, rank, misfit
		}
		if !(misfit > enough) {
			break
		}
	}
	if bestRank > 0 && q.formTerms(e, basis.View(0, 0, bestRank, q.Order), unit, root) == nil {
		q.terms, q.exact, q.close = q.store[:bestRank], bestMisfit <= exactMisfit, bestMisfit <= enough
	}
}

// extendBasis makes the longest row of rest the last row of the orthonormal basis,
// and removes that direction from rest. It returns an estimate of the largest
// relative error in k, once that is projected on the basis from both sides.
func extendBasis(basis, rest, k dense.Matrix) (misfit float64) {
	next, longest := basis.Row(basis.Rows-1), -1.0
	for i := range rest.Rows {
		if length := dense.Dot(rest.Row(i), rest.Row(i)); length > longest {
			longest = length
			copy(next, rest.Row(i))
		}
	}
	for i := range basis.Rows - 1 { // against rounding
		dense.Axpy(-dense.Dot(next, basis.Row(i)), basis.Row(i), next)
	}
	dense.Scale(1/dense.Norm(next), next)
	for i := range rest.Rows {
		row, weights := rest.Row(i), k.Row(i)
		dense.Axpy(-dense.Dot(row, next), next, row)
		for j, v := range row {
			if math.Abs(v) > misfit*weights[j] {
				misfit = math.Abs(v) / weights[j]
			}
		}
	}
	return 2 * misfit
}

// formTerms stores the terms of the projection of unit on the basis, scaled by
// root on both sides.
func (q *entrywise) formTerms(e *dense.Engine, basis, unit dense.Matrix, root []float64) error {
	rank, n := basis.Rows, q.Order
	vectors, core, values := dense.New(rank, n), dense.New(rank, rank), make([]float64, rank)
	e.Gemm(dense.Plain, dense.Plain, 1, basis, unit, 0, vectors)
	e.Gemm(dense.Plain, dense.Transposed, 1, vectors, basis, 0, core)
	e.Symmetrize(core)
	if err := q.scratch(e).eigen.Symmetric(e, core, values); err != nil {
		return err
	}
	e.Gemm(dense.Plain, dense.Plain, 1, core, basis, 0, vectors)
	for t, lambda := range values {
		if t == len(q.store) {
			q.store = append(q.store, schur.Term{U: dense.New(n, n), V: dense.New(n, n)})
		}
		k, term := vectors.Row(t), q.store[t]
		for j := range k {
			k[j] *= root[j]
		}
		q.scaleColumns(k)
		e.GemmLower(dense.Plain, dense.Transposed, 1, q.t, q.z, 0, term.U)
		e.MirrorLower(term.U)
		dense.Axpby(lambda, term.U.Data, 0, term.V.Data)
	}
	return nil
}
