// Package schur assembles the Schur matrix Mᵢⱼ = Aᵢ • E(Aⱼ) of a
// block-diagonal operator E. Package linear solves with it.
//
// Constraints are ranked by their nonzeros, the densest first, and column j of
// M is computed against the constraints of later rank only, as in Fujisawa,
// Kojima and Nakata, "Exploiting sparsity in primal-dual interior-point methods
// for semidefinite programming". A thread owns a range of columns, whatever
// blocks they touch, so the sums do not depend on scheduling.
package schur

import (
	"cmp"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/internal/system/pattern"
)

// A Matrix is the Schur matrix of one problem. Rows and columns are stored by
// rank, in a form that a solver can factor in place.
type Matrix struct {
	rank   []int32 // of each constraint
	blocks []block
	small  smallBlocks
	tasks  [][]panel // the panels of each range of columns

	// The lower triangle is in values, which is the storage of full or of sparse.
	layout
	values   []float64
	full     dense.Matrix
	sparse   *sparse.Cholesky
	diagonal []int // the places in values, by rank

	// The tables of the border.
	edgePlaces  []int32 // in a sparse matrix, of its entries
	factor      sparse.Product
	pivots      dense.Pivots
	freeWeights []float64 // see [Matrix.augment]

	operators []Operator // the argument of Assemble
	work      []workspace
	runTask   func(*dense.Engine, int)
	runClear  func(*dense.Engine, int)
	ranked    []float64
	local     pattern.Buffer
}

// A block holds the constraints that touch one block of the cone, by rank.
type block struct {
	*pattern.Block
	form   form
	a      dense.Sparse // Row is the rank; columns are positions
	cycles float64      // of adding one term
	where  []int32      // if M is sparse and the block one clique, the place of each entry of its packed triangle
	split  bool         // the block is coupled, but the border has the terms that make it so

	// The tables of the square form: the entries of a by row and column, with the
	// diagonal halved, and as terms.
	row, col []int32
	halved   []float64
	terms    terms
	complex  *complexTables // nil unless the block is Hermitian
	// The table of the diagonal form.
	columns columns
}

// New plans the Schur matrix of the data for the given number of threads. It
// allocates the matrix itself when that is first assembled.
func New(data *pattern.Data, threads int) *Matrix {
	return newMatrix(data, threads, func(m *Matrix) layout { return m.outline().choose() })
}

// Renew is [New] for data that differ from those of m only in their values. It takes over the ordering.
func (m *Matrix) Renew(data *pattern.Data) *Matrix {
	return newMatrix(data, len(m.work), func(*Matrix) layout { return m.layout })
}

func newMatrix(data *pattern.Data, threads int, choose func(*Matrix) layout) *Matrix {
	m := &Matrix{rank: ranks(data), blocks: make([]block, len(data.Blocks)), work: make([]workspace, threads)}
	m.runTask, m.runClear = m.assembleTask, m.clearRows
	same := slices.IsSorted(m.rank)
	for k := range m.blocks {
		b := &m.blocks[k]
		b.Block, b.form, b.a = &data.Blocks[k], formOf(data.Blocks[k].Shape), data.Blocks[k].A
		if !same || b.form == (square{}) { // which changes its copy
			b.a = byRank(b.a, m.rank)
		}
		b.form.arrange(b)
	}
	m.adopt(choose(m))
	m.tasks = plan(len(m.rank), m.blocks, threads)
	return m
}

// adopt makes l the layout, for which the matrix has no storage yet.
func (m *Matrix) adopt(l layout) {
	m.layout, m.sparse, m.values = l, nil, nil
	m.ranked = make([]float64, m.size())
	for k := range m.blocks {
		b := &m.blocks[k]
		b.where, b.split = nil, b.form.terms(b.Shape) > 0 && b.size() >= l.limit
		b.columns.limit = noLimit
		if b.split || !b.form.coupled() {
			b.columns.limit = int32(l.limit)
		}
		if b.form.byColumns() && b.Shape.Kind != cone.Free {
			b.columns.findLong(b.size())
		}
	}
	m.small = newSmallBlocks(m.blocks, len(m.rank))
}

func sortedIndices(n int, compare func(i, j int32) int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, compare)
	return order
}

// byRank returns a copy of the constraints of a block, in the order of their ranks.
func byRank(given dense.Sparse, rank []int32) dense.Sparse {
	k, count := len(given.Row), len(given.Col)
	a := dense.Sparse{Row: make([]int32, 0, k), Start: make([]int32, 1, k+1), Col: make([]int32, 0, count), Val: make([]float64, 0, count)}
	for _, r := range sortedIndices(k, func(r, s int32) int { return cmp.Compare(rank[given.Row[r]], rank[given.Row[s]]) }) {
		a.Row = append(a.Row, rank[given.Row[r]])
		a.Col = append(a.Col, given.Col[given.Start[r]:given.Start[r+1]]...)
		a.Val = append(a.Val, given.Val[given.Start[r]:given.Start[r+1]]...)
		a.Start = append(a.Start, int32(len(a.Col)))
	}
	return a
}

// size returns the number of constraints that touch the block.
func (b *block) size() int { return len(b.a.Row) }

// image sets dst to the product of each of the block's constraints with the vector v.
func (b *block) image(dst, v []float64) {
	for i := range dst {
		sum := 0.0
		for t := b.a.Start[i]; t < b.a.Start[i+1]; t++ {
			sum += b.a.Val[t] * v[b.a.Col[t]]
		}
		dst[i] = sum
	}
}

// from returns the block's constraints from the j-th on, as sparse rows to multiply samples.
func (b *block) from(j int) dense.Sparse {
	a := &b.a
	if b.complex != nil {
		a = &b.complex.onPattern
	}
	return dense.Sparse{Start: a.Start[j:], Col: a.Col, Val: a.Val}
}
