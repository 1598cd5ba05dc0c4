package schur

import (
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A pivot that is zero, or nearly, would swamp the rest of a sparse factor. So it has a
// floor, at which the error of the floor and the errors of rounding are about equal.
const (
	// rowFloor and freeFloor are those of a constraint with a free variable, and of the
	// variable, on the scale of the balance.
	rowFloor, freeFloor = 1e-8, 1e-8
	// Beside rows of M that are far below the balance, a free variable's floor rises with them,
	// by up to freeRise.
	freeRise = 1e4
	// coveredFloor is a share of what the rest of the border adds to a constraint's diagonal.
	coveredFloor = 1e-12
)

// Free returns the number of free variables. A vector of unknowns has one entry for each
// constraint, and then one for each of those.
func (m *Matrix) Free() int { return m.free }

// Bordered reports whether the matrix is quasi-definite: [[M₀, U], [Uᵀ, D]], with D diagonal.
// A column of U is a free variable's, with a zero in D. Or it is u, with ∓1 in D, for a term
// ±uuᵀ of M that M₀ leaves out. If such terms are few, they are added to the factor instead.
func (m *Matrix) Bordered() bool { return len(m.border)+len(m.product) > 0 }

// Updates returns how many terms are added to the factor.
func (m *Matrix) Updates() int { return len(m.product) }

// locateBorder finds the places of the border's entries.
func (m *Matrix) locateBorder() {
	m.edgePlaces = m.edgePlaces[:0]
	for j := 0; j < len(m.border) && m.symbolic != nil; j++ {
		for _, r := range m.border[j].ranks {
			m.edgePlaces = append(m.edgePlaces, int32(m.index(int32(m.Order()+j), r)))
		}
	}
	if n := m.size(); m.Bordered() {
		m.pivots = dense.Pivots{Sign: slices.Repeat([]float64{1}, n), Floor: make([]float64, n), Size: make([]float64, n)}
	}
}

// Factor overwrites a bordered matrix, once it is assembled and shifted by a share, with
// its factor. Balance is the size of X over that of S.
func (m *Matrix) Factor(e *dense.Engine, share, balance float64) error {
	m.pivots.Shift = share
	clear(m.pivots.Floor)
	clear(m.pivots.Size)
	if m.symbolic == nil {
		m.augment(e, balance)
		return e.SignedCholesky(m.full, m.pivots)
	}
	m.fillSparse(balance)
	for j := range m.product {
		values, w := m.edgeValues(&m.product[j])
		for t, r := range m.product[j].ranks {
			m.pivots.Floor[r] += dense.Epsilon * dense.Epsilon * math.Abs(w) * values[t] * values[t]
		}
	}
	if err := m.sparse.FactorSigned(e, m.pivots); err != nil {
		return err
	}
	m.factor.Reset(m.sparse)
	for _, sign := range [...]float64{1, -1} {
		for j := range m.product {
			if values, w := m.edgeValues(&m.product[j]); w*sign > 0 {
				m.factor.Add(e, w, m.product[j].ranks, values)
			}
		}
	}
	return nil
}

// fillSparse writes the border into a sparse matrix, and the floors of its pivots.
func (m *Matrix) fillSparse(balance float64) {
	places, floor := m.edgePlaces, m.pivots.Floor
	for j := range m.border {
		e, k := &m.border[j], int32(m.Order()+j)
		values, w := m.edgeValues(e)
		scale, sign, share := math.Sqrt(math.Abs(w)), math.Copysign(1, w), coveredFloor
		if m.pivots.Sign[k] = -sign; j < len(m.waits) && m.waits[j] {
			share, floor[k] = 0, dense.Epsilon*dense.Epsilon/balance
		} else if j < m.free {
			share, floor[k] = rowFloor*balance, freeFloor*min(max(m.pivotAlone(e.ranks, values), 1/balance), freeRise/balance)
		} else {
			m.values[m.index(k, k)] = -sign
		}
		for t, r := range e.ranks {
			u := scale * values[t]
			m.values[places[t]] = u
			floor[r] += share * u * u
		}
		places = places[len(e.ranks):]
	}
}

// pivotAlone returns that of a free variable with this column, if M were its diagonal.
func (m *Matrix) pivotAlone(ranks []int32, values []float64) float64 {
	return pivotBeside(ranks, values, func(r int32) float64 { return m.values[m.diagonal[r]] })
}

func pivotBeside(ranks []int32, values []float64, diagonal func(r int32) float64) (sum float64) {
	for t, r := range ranks {
		if d := diagonal(r); d > 0 {
			sum += values[t] * values[t] / d
		}
	}
	return sum
}

// freeWeight returns the entry of W in [Matrix.augment], for a variable with such a pivot.
func freeWeight(pivot, balance float64) float64 {
	if pivot > 0 {
		return max(balance, 1/pivot)
	}
	return balance
}

// edgeValues returns the v and w of a term wvvᵀ, or a free variable's column and 1. The
// values are good until the next call.
func (m *Matrix) edgeValues(e *edge) (v []float64, w float64) {
	b, op, t := &m.blocks[e.block], &m.operators[e.block], int(e.index)
	if !e.term {
		if _, v = b.columns.at(t); op.Weights == nil {
			return v, 1
		}
		return v, op.Weights[t]
	}
	v = m.local.Matrix(1, b.size()).Data
	switch {
	case op.Dense != nil:
		var l [maxSmall * maxSmall]float64
		b.image(v, factorColumn(l[:], op.Dense, b.Order, t))
		return v, 1
	case t < len(op.LowRank):
		b.image(v, op.LowRank[t].V)
		return v, op.LowRank[t].Sign
	}
	clear(v)
	return v, 0
}

// factorColumn returns column t of the Cholesky factor of a, of order n, and uses l for it.
// A pivot that rounding has consumed gives a column of zeros.
func factorColumn(l, a []float64, n, t int) []float64 {
	for j := range t + 1 {
		column := l[j*n:][:n]
		copy(column[j:], a[j*n+j:])
		for i := range j {
			dense.Axpy(-l[i*n+j], l[i*n+j:(i+1)*n], column[j:])
		}
		if column[j] > dense.Epsilon*a[j*n+j] {
			dense.Scale(1/math.Sqrt(column[j]), column)
		} else {
			clear(column)
		}
	}
	return l[t*n:][:n]
}

// FillDense writes the columns F of the free variables into both triangles of a dense
// matrix that is assembled.
func (m *Matrix) FillDense() {
	for j := range m.border {
		k := m.Order() + j
		values, _ := m.edgeValues(&m.border[j])
		for t, r := range m.border[j].ranks {
			m.full.Set(k, int(r), values[t])
			m.full.Set(int(r), k, values[t])
		}
	}
}

// augment makes a dense matrix [[M + FWFᵀ, F], [Fᵀ, 0]], by adding FW times the last
// equations to the first. That changes no solution, and the corner is positive definite even
// where M is not. W is as large as it can be and swamp no row of M, or else the balance.
func (m *Matrix) augment(e *dense.Engine, balance float64) {
	order := m.Order()
	m.FillDense()
	m.freeWeights = m.freeWeights[:0]
	for j := range m.border {
		ranks, values := m.blocks[m.border[j].block].columns.at(int(m.border[j].index))
		w := freeWeight(m.pivotAlone(ranks, values), balance)
		if m.pivots.Sign[order+j] = -1; len(ranks) == 0 {
			m.pivots.Floor[order+j] = freeFloor / balance
		}
		m.freeWeights = append(m.freeWeights, w)
	}
	for lo := 0; lo < m.free; lo += gramBatch {
		g := m.local.Matrix(min(gramBatch, m.free-lo), order)
		for j := range g.Rows {
			dense.Axpby(math.Sqrt(m.freeWeights[lo+j]), m.full.Row(order + lo + j)[:order], 0, g.Row(j))
		}
		e.Syrk(dense.Transposed, 1, g, 1, m.full.View(0, 0, order, order))
	}
}

// Invert overwrites x, from [Matrix.Ranked], with the solution by [Matrix.Factor].
func (m *Matrix) Invert(e *dense.Engine, x []float64) {
	if m.symbolic != nil {
		m.factor.Solve(e, x)
		return
	}
	for j, w := range m.freeWeights {
		ranks, values := m.blocks[m.border[j].block].columns.at(int(m.border[j].index))
		for t, r := range ranks {
			x[r] += w * x[m.Order()+j] * values[t]
		}
	}
	e.SolveLower(dense.Plain, m.full, x)
	dense.Scale(-1, x[m.Order():])
	e.SolveLower(dense.Transposed, m.full, x)
}
