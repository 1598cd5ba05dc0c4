package schur

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
)

const (
	// clearBatch is the number of rows that a thread clears at a time.
	clearBatch = 256
	// line is the number of entries that fill a cache line.
	line = 8
)

// Order returns the number of constraints.
func (m *Matrix) Order() int { return len(m.rank) }

// size returns the order of the matrix with its border.
func (m *Matrix) size() int { return len(m.rank) + len(m.border) }

// Symbolic returns the analysis of a matrix that is stored sparse, and otherwise nil.
func (m *Matrix) Symbolic() *sparse.Symbolic { return m.symbolic }

// Sparse returns the storage of an assembled matrix that has a [Matrix.Symbolic].
func (m *Matrix) Sparse() *sparse.Cholesky { return m.sparse }

// Dense returns the storage of any other assembled matrix: its lower triangle, or
// all of it if an operator was general.
func (m *Matrix) Dense() dense.Matrix { return m.full }

// Ranked returns x in the order of the ranks, with an entry for each column of the border, in
// storage that the next call reuses.
func (m *Matrix) Ranked(x []float64) []float64 {
	for i, r := range m.rank {
		m.ranked[r] = x[i]
	}
	border := m.ranked[len(m.rank):]
	clear(border[copy(border, x[len(m.rank):]):])
	return m.ranked
}

// Unrank sets x to ranked, in the order of the constraints.
func (m *Matrix) Unrank(x, ranked []float64) {
	for i, r := range m.rank {
		x[i] = ranked[r]
	}
	copy(x[len(m.rank):], ranked[len(m.rank):])
}

// allocate makes the storage of the matrix.
func (m *Matrix) allocate() {
	m.locateBorder()
	if m.symbolic == nil {
		// Rows start on cache lines, so threads that own whole panels share none.
		order := m.size()
		m.full = dense.New(order, (order+line-1)/line*line).View(0, 0, order, order)
		m.values = m.full.Data
		return
	}
	m.sparse = m.symbolic.New()
	m.values = m.sparse.Values
	m.locate()
}

// clear sets the lower triangle to zero.
func (m *Matrix) clear(e *dense.Engine) {
	switch {
	case m.values == nil:
		m.allocate()
		m.diagonal = make([]int, len(m.rank))
		for r := range int32(len(m.rank)) {
			m.diagonal[r] = m.index(r, r)
		}
	case m.symbolic != nil:
		clear(m.values)
	default:
		e.For((m.size()+clearBatch-1)/clearBatch, m.runClear)
	}
}

func (m *Matrix) clearRows(_ *dense.Engine, batch int) {
	for i := batch * clearBatch; i < min((batch+1)*clearBatch, m.size()); i++ {
		clear(m.full.Row(i)[:i+1])
	}
}

// index returns the place in m.values of the entry for ranks r ≥ s.
func (m *Matrix) index(r, s int32) int {
	if m.symbolic != nil {
		return m.symbolic.Position(int(r), int(s))
	}
	return int(r)*m.full.Stride + int(s)
}

// addRow adds v[t] to the entry of the block's constraints i and j+t, as far as
// the diagonal.
func (m *Matrix) addRow(b *block, i, j int, v []float64) {
	v = v[:min(len(v), i-j+1)]
	ranks := b.a.Row[j:][:len(v)]
	switch {
	case m.symbolic == nil:
		row := m.full.Row(int(b.a.Row[i]))
		if first := int(ranks[0]); len(v) >= 8 && int(ranks[len(v)-1]) == first+len(v)-1 {
			dense.Axpy(1, v, row[first:first+len(v)])
			return
		}
		for t, s := range ranks {
			row[s] += v[t]
		}
	case b.where == nil:
		for t, s := range ranks {
			if v[t] != 0 { // a zero may lie outside the pattern
				m.values[m.index(b.a.Row[i], s)] += v[t]
			}
		}
	default:
		for t, place := range b.where[i*(i+1)/2+j:][:len(v)] {
			m.values[place] += v[t]
		}
	}
}

// addGram adds GGᵀ to M, where G has a row for each constraint of the block.
// next returns the columns of G, some at a time, and then a matrix with none.
func (m *Matrix) addGram(e *dense.Engine, b *block, next func() dense.Matrix) {
	direct := m.symbolic == nil && b.size() == len(m.rank)
	var sum dense.Matrix
	if direct {
		sum = m.full.View(0, 0, b.size(), b.size())
	} else {
		sum = m.local.Matrix(b.size(), b.size())
		clear(sum.Data)
	}
	for g := next(); g.Cols > 0 && e.Err() == nil; g = next() {
		e.Syrk(dense.Plain, 1, g, 1, sum)
	}
	if !direct {
		for i := range b.size() {
			m.addRow(b, i, 0, sum.Row(i))
		}
	}
}
