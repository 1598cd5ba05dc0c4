package eigen

import (
	"cmp"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A merge joins two solved halves. In the basis of their eigenvectors the whole
// is D + ρzzᵀ. The rows that this leaves nearly alone are deflated: they stay
// where they are. The others are mixed by one matrix product for each half.
type merge struct {
	*conqueror
	span
	secular

	kept     []pole // ascending
	deflated []int  // rows
	// The poles and their exact weights in the order of the columns of mix, which is that of support.
	columnD, columnZ []float64
	mix              dense.Matrix // row i is eigenvector i of D + ρzzᵀ

	// Bound once, so that a parallel loop allocates nothing.
	rootsBody, weightsBody, vectorsBody func(w *dense.Engine, i int)
}

// A pole is an eigenvector of the halves, and its entry of z.
type pole struct {
	row, column int
	weight      float64
	support     support
}

// support says in which halves a row is not zero.
type support int

const (
	inUpper support = iota
	inBoth
	inLower
)

const (
	// mergeVectors is the number of vectors that a merge needs.
	mergeVectors = 6
	// A thread takes rootsPerTask roots at a time.
	rootsPerTask = 32
	// Deflation may change the matrix by deflationTolerance times its norm.
	deflationTolerance = 8 * dense.Roundoff
)

func newMerge(c *conqueror) *merge {
	m := &merge{conqueror: c}
	m.rootsBody, m.weightsBody, m.vectorsBody = m.findRoots, m.findWeights, m.findVectors
	return m
}

// run merges the halves of s.
func (m *merge) run(e *dense.Engine, s span) {
	if m.failed.Load() || e.Err() != nil {
		return
	}
	m.span = s
	upper, _ := s.halves()
	rho := 2 * math.Abs(m.sub[upper.hi-1])
	m.collectPoles()
	norm := max(rho, math.Abs(m.values[m.kept[0].row]), math.Abs(m.values[m.kept[s.size()-1].row]))
	m.deflate(rho, deflationTolerance*norm+negligible)

	k, scale := len(m.kept), unitScale(norm)
	var counts [3]int
	if k > 0 {
		counts = m.arrange(rho, scale)
		tasks, shared := ceilDiv(k, rootsPerTask), k >= parallelOrder
		each(e, shared, tasks, m.rootsBody)
		each(e, shared, tasks, m.weightsBody)
		each(e, shared, tasks, m.vectorsBody)
		m.makeRoom()
	}
	for i := range k {
		m.values[m.lo+i] = (m.origin[i] + m.offset[i]) / scale
	}
	m.sortValues()
	if roots := m.wantedRoots(); roots.size() > 0 {
		m.multiply(e, roots, counts)
	}
}

// wantedRoots returns the roots whose vectors are needed.
func (m *merge) wantedRoots() span {
	k := len(m.kept)
	if m.choose == nil || m.size() < len(m.values) {
		return span{0, k}
	}
	m.wanted.lo, m.wanted.hi = m.choose(negatives(m.values))
	roots := span{k, 0}
	for _, row := range m.ascending[m.wanted.lo:m.wanted.hi] {
		if row < k {
			roots = span{min(roots.lo, row), row + 1}
		}
	}
	return roots
}

// collectPoles lists the rows of both halves in the order of their values. Their
// weights are the columns on either side of the cut, which make a unit vector.
func (m *merge) collectPoles() {
	upper, lower := m.halves()
	sign := math.Copysign(1, m.sub[upper.hi-1])
	above, below := m.ascending[upper.lo:upper.hi], m.ascending[lower.lo:lower.hi]
	m.kept = m.poles[m.lo:m.hi]
	for i := range m.kept {
		if len(below) == 0 || len(above) > 0 && m.values[above[0]] <= m.values[below[0]] {
			m.kept[i] = pole{row: above[0], weight: m.vectors.At(above[0], upper.hi-1) / math.Sqrt2, support: inUpper}
			above = above[1:]
		} else {
			m.kept[i] = pole{row: below[0], weight: sign * m.vectors.At(below[0], lower.lo) / math.Sqrt2, support: inLower}
			below = below[1:]
		}
	}
}

// row returns the columns of the merge in one row of the eigenvectors.
func (m *merge) row(i int) []float64 { return m.vectors.Row(i)[m.lo:m.hi] }

// deflate sets aside each pole of negligible weight. Of two poles that nearly
// coincide, a rotation gives one all the weight, and the other is set aside too.
func (m *merge) deflate(rho, tolerance float64) {
	all := m.kept
	m.kept, m.deflated = all[:0], m.indices[m.lo:m.lo:m.hi]
	for _, p := range all {
		if rho*math.Abs(p.weight) <= tolerance {
			m.deflated = append(m.deflated, p.row)
			continue
		}
		if last := len(m.kept) - 1; last >= 0 {
			q := m.kept[last]
			gap := m.values[p.row] - m.values[q.row]
			if math.Abs(gap*p.weight*q.weight) <= tolerance*(p.weight*p.weight+q.weight*q.weight) {
				c, s, weight := givens(p.weight, q.weight)
				rotate(m.row(p.row), m.row(q.row), c, s)
				m.values[p.row] -= s * s * gap
				m.values[q.row] += s * s * gap
				if p.weight = weight; p.support != q.support {
					p.support = inBoth
				}
				m.kept, m.deflated = m.kept[:last], append(m.deflated, q.row)
			}
		}
		m.kept = append(m.kept, p)
	}
}

// arrange sets up the secular equation, in units that bring its norm near 1,
// and gives each pole its column of mix. It counts the poles of each support.
func (m *merge) arrange(rho, scale float64) (counts [3]int) {
	k, numbers := len(m.kept), m.numbers[mergeVectors*m.lo:]
	for i, vector := range [mergeVectors]*[]float64{&m.d, &m.z, &m.origin, &m.offset, &m.columnD, &m.columnZ} {
		*vector = numbers[i*k : (i+1)*k]
	}
	m.rho, m.mix = rho*scale, dense.Packed(k, k, m.mixing[m.lo*m.vectors.Rows:])
	for _, p := range m.kept {
		counts[p.support]++
	}
	next := [3]int{0, counts[inUpper], counts[inUpper] + counts[inBoth]}
	for i := range m.kept {
		p := &m.kept[i]
		p.column = next[p.support]
		next[p.support]++
		m.d[i], m.z[i] = m.values[p.row]*scale, math.Abs(p.weight)
		m.columnD[p.column] = m.d[i]
	}
	return counts
}

// task returns the roots or poles of one task.
func (m *merge) task(i int) (from, to int) {
	return i * rootsPerTask, min((i+1)*rootsPerTask, len(m.kept))
}

func (m *merge) findRoots(_ *dense.Engine, task int) {
	if !m.secular.findRoots(m.task(task)) {
		m.failed.Store(true)
	}
}

func (m *merge) findWeights(_ *dense.Engine, task int) {
	for j, to := m.task(task); j < to; j++ {
		m.columnZ[m.kept[j].column] = math.Copysign(m.exactWeight(j), m.kept[j].weight)
	}
}

// findVectors computes rows of mix: (D − λᵢI)⁻¹z, normalised. It also copies the
// old rows to where the product reads them.
func (m *merge) findVectors(_ *dense.Engine, task int) {
	old := m.oldRows()
	for i, to := m.task(task); i < to; i++ {
		row := m.mix.Row(i)
		poleQuotients(m.columnD, m.columnZ, row, m.origin[i], m.offset[i])
		scaleBy(1/math.Sqrt(dot(row, row)), row)
		copy(old.Row(m.kept[i].column), m.row(m.kept[i].row))
	}
}

func (m *merge) oldRows() dense.Matrix {
	return dense.Packed(len(m.kept), m.size(), m.gathered[m.lo*m.vectors.Rows:])
}

// makeRoom frees the first rows of the merge for the new eigenvectors. Deflated
// rows that are in their way move to rows that they have made free.
func (m *merge) makeRoom() {
	k, free := len(m.kept), m.kept
	for i, row := range m.deflated {
		if row < m.lo+k {
			for free[0].row < m.lo+k {
				free = free[1:]
			}
			to := free[0].row
			copy(m.row(to), m.row(row))
			m.deflated[i], m.values[to], free = to, m.values[row], free[1:]
		}
	}
}

// multiply puts the eigenvectors of some roots in their rows.
func (m *merge) multiply(e *dense.Engine, roots span, counts [3]int) {
	upper, lower := m.halves()
	k, old := len(m.kept), m.oldRows()
	product := func(half span, first, count int) {
		e.Gemm(dense.Plain, dense.Plain, 1, m.mix.View(roots.lo, first, roots.size(), count), old.View(first, half.lo-m.lo, count, half.size()),
			0, m.vectors.View(m.lo+roots.lo, half.lo, roots.size(), half.size()))
	}
	product(upper, 0, k-counts[inLower])
	product(lower, counts[inUpper], k-counts[inUpper])
}

// sortValues interleaves the roots, which ascend, with the deflated values.
func (m *merge) sortValues() {
	slices.SortFunc(m.deflated, func(i, j int) int { return cmp.Compare(m.values[i], m.values[j]) })
	root, end, deflated := m.lo, m.lo+len(m.kept), m.deflated
	for i := m.lo; i < m.hi; i++ {
		if len(deflated) == 0 || root < end && m.values[root] <= m.values[deflated[0]] {
			m.ascending[i] = root
			root++
		} else {
			m.ascending[i], deflated = deflated[0], deflated[1:]
		}
	}
}
