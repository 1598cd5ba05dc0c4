package schur

import (
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
)

// Strips forms a dense, symmetric M a range of columns at a time, and never holds the whole.
type Strips struct {
	m      Matrix    // with tasks and storage of its own
	cycles []float64 // of each column
	plans  map[[2]int]stripPlan
	sizes  []float64 // see [Matrix.magnitudes]
	shift  float64
}

type stripPlan struct {
	cuts  []int // task t has the columns from cuts[t] to cuts[t+1]
	tasks [][]panel
}

// NewStrips plans the strips of the data's Schur matrix, for the given number of threads.
func NewStrips(data *pattern.Data, threads int) *Strips {
	return newMatrix(data, threads, func(m *Matrix) layout { return m.outline().draft(noLimit).layout }).Strips()
}

// Strips returns those of a matrix that has no [Matrix.Symbolic].
func (m *Matrix) Strips() *Strips {
	s := &Strips{m: *m, cycles: make([]float64, m.Order()), plans: map[[2]int]stripPlan{}}
	s.m.ranked, s.m.small.sizes = make([]float64, m.size()), make([]float64, m.Order())
	const toMove = 4 // the cycles for an entry, on its way to the rank that keeps it
	for r := range s.cycles {
		s.cycles[r] = toMove * float64(m.Order()-r)
	}
	for k := range m.blocks {
		b := &m.blocks[k]
		for _, p := range b.form.panels(nil, b, k, 0, b.size()) {
			for _, r := range b.a.Row[p.lo:p.hi] {
				s.cycles[r] += p.cycles / float64(p.hi-p.lo)
			}
		}
	}
	return s
}

// Order is [Matrix.Order].
func (s *Strips) Order() int { return s.m.Order() }

// Free is [Matrix.Free].
func (s *Strips) Free() int { return s.m.free }

// Cycles estimates the work for each column.
func (s *Strips) Cycles() []float64 { return s.cycles }

// Divide cuts the columns lo to hi into so many ranges of about equal cost, and returns their ends, after lo.
func Divide(cycles []float64, lo, hi, parts int) []int {
	total := 0.0
	for _, c := range cycles[lo:hi] {
		total += c
	}
	cuts := []int{lo}
	for ; parts > 1; parts-- {
		share, sum := total/float64(parts), 0.0
		for ; lo < hi && (sum == 0 || sum+cycles[lo]/2 < share); lo++ {
			sum += cycles[lo]
		}
		cuts, total = append(cuts, lo), total-sum
	}
	return append(cuts, hi)
}

// Begin takes the operators of a new point, none of them general, and the share for [Matrix.Shift].
func (s *Strips) Begin(operators []Operator, shift float64) {
	m := &s.m
	m.operators, s.shift = operators, shift
	clear(m.small.sizes)
	for k := range m.blocks {
		b, op := &m.blocks[k], operators[k].Dense
		for j := 0; j < b.size() && op != nil; j++ {
			for t := b.a.Start[j]; t < b.a.Start[j+1]; t++ {
				m.small.sizes[b.a.Row[j]] += b.a.Val[t] * b.a.Val[t] * op[int(b.a.Col[t])*(b.Order+1)]
			}
		}
	}
	s.sizes = m.magnitudes()
}

// Form returns the columns lo to hi of the shifted M, from row lo down, and zero above the diagonal.
// They lie in room, which has Order numbers for each column, and Order more.
func (s *Strips) Form(e *dense.Engine, lo, hi int, room []float64) dense.Matrix {
	m, width := &s.m, hi-lo
	// The rows of this view overlap, but no two entries of the strip do.
	m.full = dense.Matrix{Rows: m.Order(), Cols: hi, Stride: width, Data: room}
	strip := m.full.View(lo, lo, m.Order()-lo, width)
	clear(strip.Data)
	plan := s.plan(lo, hi, e.Threads())
	m.tasks = plan.tasks
	e.For(len(m.tasks), func(e *dense.Engine, t int) {
		m.assembleTask(e, t)
		for k := range m.blocks {
			m.addVector(&m.work[e.Index()], &m.blocks[k], &m.operators[k], plan.cuts[t], plan.cuts[t+1])
		}
	})
	for k := range m.blocks {
		b, op := &m.blocks[k], &m.operators[k]
		switch first, last := b.among(lo, hi); {
		case first == last:
		case op.Weights != nil && len(b.columns.long) > 0:
			m.addGramStrip(e, b, first, last, m.longBatches(b, op.Weights))
		case op.Terms == nil && op.K.Data != nil:
			m.addGramStrip(e, b, first, last, m.weightedBatches(e, b, first, op.Z, op.K))
		}
	}
	for j := range width {
		diagonal := strip.At(j, j)
		strip.Set(j, j, diagonal+s.shift*max(diagonal, s.sizes[lo+j]))
	}
	return strip
}

// plan returns the tasks of a strip.
func (s *Strips) plan(lo, hi, threads int) stripPlan {
	p, ok := s.plans[[2]int{lo, hi}]
	if ok {
		return p
	}
	// A task of under a vector's width would waste lanes. It takes two a thread to mend a wrong estimate.
	p.cuts = Divide(s.cycles, lo, hi, max(1, min(2*threads-1, (hi-lo)/line)))
	p.tasks = make([][]panel, len(p.cuts)-1)
	for k := range s.m.blocks {
		b := &s.m.blocks[k]
		for t := range p.tasks {
			first, last := b.among(p.cuts[t], p.cuts[t+1])
			p.tasks[t] = b.form.panels(p.tasks[t], b, k, first, last)
		}
	}
	s.plans[[2]int{lo, hi}] = p
	return p
}

// among returns the range of the block's constraints whose ranks are from lo to hi.
func (b *block) among(lo, hi int) (first, last int) {
	first, _ = slices.BinarySearch(b.a.Row, int32(lo))
	last, _ = slices.BinarySearch(b.a.Row, int32(hi))
	return first, last
}

// addVector adds to the columns lo to hi the share of a block that is stored as a vector, apart
// from its long columns.
func (m *Matrix) addVector(w *workspace, b *block, op *Operator, lo, hi int) {
	if op.Weights == nil && op.Dense == nil {
		return
	}
	first, last := b.among(lo, hi)
	if first == last {
		return
	}
	if op.Dense != nil {
		images, tile := w.p.Matrix(b.Order, last-first), w.tile.Matrix(b.size()-first, last-first)
		clear(images.Data)
		for j := first; j < last; j++ {
			for t := b.a.Start[j]; t < b.a.Start[j+1]; t++ {
				for p, v := range op.Dense[int(b.a.Col[t])*b.Order:][:b.Order] {
					images.Row(p)[j-first] += b.a.Val[t] * v
				}
			}
		}
		dense.SparseMul(b.from(first), images, 0, tile)
		m.addTile(b, first, tile)
		return
	}
	for j := first; j < last; j++ {
		column := b.a.Row[j]
		for t := b.a.Start[j]; t < b.a.Start[j+1]; t++ {
			p := b.a.Col[t]
			if _, long := slices.BinarySearch(b.columns.long, p); long {
				continue
			}
			ranks, values := b.columns.at(int(p))
			below, _ := slices.BinarySearch(ranks, column)
			for u := below; u < len(ranks); u++ {
				m.full.Row(int(ranks[u]))[column] += op.Weights[p] * b.a.Val[t] * values[u]
			}
		}
	}
	for _, term := range op.LowRank {
		rows := w.tile.Matrix(2, b.size())
		image, scaled := rows.Row(0), rows.Row(1)[first:last]
		b.image(image, term.V)
		for i := first; i < b.size(); i++ {
			dense.Axpby(term.Sign*image[i], image[first:last], 0, scaled)
			m.addRow(b, i, first, scaled)
		}
	}
}

// addTile adds a tile whose corner is on the diagonal, at the block's constraint first.
func (m *Matrix) addTile(b *block, first int, tile dense.Matrix) {
	for i := range tile.Rows {
		m.addRow(b, first+i, first, tile.Row(i))
	}
}

// addGramStrip is [Matrix.addGram] for the columns of the block's constraints first to last.
func (m *Matrix) addGramStrip(e *dense.Engine, b *block, first, last int, next func() dense.Matrix) {
	sum := m.local.Matrix(b.size()-first, last-first)
	clear(sum.Data)
	for g := next(); g.Cols > 0 && e.Err() == nil; g = next() {
		e.Gemm(dense.Plain, dense.Transposed, 1, g.View(first, 0, sum.Rows, g.Cols), g.View(first, 0, sum.Cols, g.Cols), 1, sum)
	}
	m.addTile(b, first, sum)
}

// FreeColumn returns the column of free variable j, and the root of the weight that [Matrix.augment]
// gives it, for an M with the given diagonal.
func (s *Strips) FreeColumn(j int, diagonal []float64, balance float64) (ranks []int32, values []float64, root float64) {
	e := &s.m.border[j]
	ranks, values = s.m.blocks[e.block].columns.at(int(e.index))
	pivot := pivotBeside(ranks, values, func(r int32) float64 { return diagonal[r] })
	return ranks, values, math.Sqrt(freeWeight(pivot, balance))
}

// FreeFloor is the pivot of a free variable that is in no constraint, once it is scaled by that root.
const FreeFloor = freeFloor
