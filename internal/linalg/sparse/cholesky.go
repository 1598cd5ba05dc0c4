package sparse

import (
	"errors"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// Cholesky is a factorisation A = FFᵀ, where F = PᵀL, P is the permutation of
// its Symbolic and L is lower triangular. One goroutine uses it at a time,
// except through SolveMany.
type Cholesky struct {
	// Values holds A before Factor, which overwrites it with L. The caller
	// clears it, then puts each entry of A where Symbolic.Position says.
	Values []float64

	*Symbolic
	updates Lists[update] // by the supernode that receives them
	plan    plan
	workers []worker
	vectors []float64 // for the solves with one right-hand side
	many    sweeps
	pivots  dense.Pivots // by column, if the last factorisation had signs

	// The bodies of parallel loops are bound once, so that a loop allocates nothing.
	subtreeBody, bandBody func(w *dense.Engine, i int)
	current               int32 // the supernode of bandBody
}

// An update says that rows below[from:to] of supernode source are columns of a later one.
type update struct{ source, from, to int32 }

// worker is the scratch space of one thread.
type worker struct {
	rowInPanel []int32 // for each row of the supernode in hand
	product    []float64
	signed     []float64
}

const (
	// Panels up to narrowPanel columns wide are factored and applied by plain
	// loops, which beat packing them for the dense kernels.
	narrowPanel = 6
	// Likewise for an update of up to smallUpdate multiplications.
	smallUpdate = 512
	// An update of shortestRun columns in a row is subtracted with a vector kernel.
	shortestRun = 16
	// A panel is updated in bands of bandRows rows, which are the units of
	// parallel work, and bound the scratch space.
	bandRows = 192
)

// New returns a factorisation of this structure, with Values all zero.
func (s *Symbolic) New() *Cholesky {
	c := &Cholesky{Values: dense.Alloc(s.stored), Symbolic: s, vectors: make([]float64, 2*len(s.rank))}
	c.updates = Group(len(s.supernodes), func(emit func(target int32, u update)) {
		for k := range s.supernodes {
			below := s.supernodes[k].below
			for from, to := 0, 0; from < len(below); from = to {
				target := s.owner[below[from]]
				for to < len(below) && s.owner[below[to]] == target {
					to++
				}
				emit(target, update{int32(k), int32(from), int32(to)})
			}
		}
	})
	c.subtreeBody = c.factorSubtrees
	c.bandBody = func(w *dense.Engine, band int) { c.updateBand(w, &c.workers[w.Index()], c.current, band) }
	return c
}

// panel returns count rows of a supernode's panel, from row first.
func (c *Cholesky) panel(node *supernode, first, count int) dense.Matrix {
	w := int(node.width)
	return dense.Matrix{Rows: count, Cols: w, Stride: w, Data: c.Values[node.offset+first*w:][:count*w]}
}

// blocks returns the square on the diagonal of a supernode, and the rows below it.
func (c *Cholesky) blocks(node *supernode) (diagonal, below dense.Matrix) {
	return c.panel(node, 0, int(node.width)), c.panel(node, int(node.width), len(node.below))
}

// Factor overwrites A with L. If A is not positive definite it returns a
// *dense.PivotError, whose Index is in the caller's numbering, and if the
// engine's context ends, that error. Values is then undefined.
//
// It is left-looking: each supernode subtracts what its descendants owe it, in
// their order, and is then factored. Threads first share out whole subtrees, and
// then the bands of each supernode above those.
func (c *Cholesky) Factor(e *dense.Engine) error {
	c.pivots = dense.Pivots{}
	return c.factor(e)
}

func (c *Cholesky) factor(e *dense.Engine) error {
	if c.plan.threads != e.Threads() {
		c.plan = c.schedule(e.Threads())
		c.workers = make([]worker, e.Threads())
	}
	if len(c.plan.subtrees) > 0 {
		e.For(len(c.plan.subtrees), c.subtreeBody)
	}
	for _, task := range c.plan.subtrees {
		if task.err != nil {
			return task.err
		}
	}
	for _, k := range c.plan.top {
		if err := c.factorSupernode(e, &c.workers[0], k); err != nil {
			return err
		}
	}
	return e.Err()
}

func (c *Cholesky) factorSubtrees(w *dense.Engine, i int) {
	task := &c.plan.subtrees[i]
	task.err = nil
	for k := task.from; k < task.to && task.err == nil; k++ {
		task.err = c.factorSupernode(w, &c.workers[w.Index()], k)
	}
}

// factorSupernode computes the panel of supernode k from those of its descendants.
func (c *Cholesky) factorSupernode(e *dense.Engine, scratch *worker, k int32) error {
	node := &c.supernodes[k]
	bands := (node.height() + bandRows - 1) / bandRows
	if bands > 1 && e.Threads() > 1 && c.plan.work[k] > parallelWork {
		c.current = k
		e.For(bands, c.bandBody)
	} else {
		for band := range bands {
			c.updateBand(e, scratch, k, band)
		}
	}
	switch {
	case node.width > narrowPanel:
		return c.factorWide(e, node)
	case c.signed():
		return c.factorNarrowSigned(node)
	}
	return c.factorNarrow(node)
}

// factorWide factors an updated panel with the dense kernels.
func (c *Cholesky) factorWide(e *dense.Engine, node *supernode) error {
	if c.signed() {
		return c.located(node, e.SignedCholesky(c.panel(node, 0, node.height()), c.pivots.Slice(int(node.first), int(node.end()))))
	}
	diagonal, below := c.blocks(node)
	if err := e.Cholesky(diagonal); err != nil {
		return c.located(node, err)
	}
	if below.Rows > 0 {
		e.Trsm(dense.Right, dense.Transposed, diagonal, below)
	}
	return e.Err()
}

// located returns the error of a panel, with its pivot in the caller's numbering.
func (c *Cholesky) located(node *supernode, err error) error {
	if err == nil {
		return nil
	}
	if pivot := (*dense.PivotError)(nil); errors.As(err, &pivot) {
		return c.pivotError(node, pivot.Index, pivot.Value)
	}
	return err
}

func (c *Cholesky) pivotError(node *supernode, column int, value float64) error {
	return &dense.PivotError{Index: int(c.order[int(node.first)+column]), Value: value}
}

// factorNarrow factors an updated panel one row at a time.
func (c *Cholesky) factorNarrow(node *supernode) error {
	w, l := int(node.width), c.Values[node.offset:]
	var inverse [narrowPanel]float64
	for i := range w {
		row := l[i*w:][:w]
		for j := range i {
			row[j] = (row[j] - shortDot(row[:j], l[j*w:])) * inverse[j]
		}
		pivot := row[i] - shortDot(row[:i], row)
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return c.pivotError(node, i, pivot)
		}
		row[i] = math.Sqrt(pivot)
		inverse[i] = 1 / row[i]
	}
	solveRows(l[w*w:w*node.height()], l, w, &inverse)
	return nil
}

// row returns the row of the factor that is row r of the panel.
func (s *supernode) row(r int) int32 {
	if r < int(s.width) {
		return s.first + int32(r)
	}
	return s.below[r-int(s.width)]
}

// updateBand subtracts from one band of the panel of supernode k what all its descendants owe it.
func (c *Cholesky) updateBand(e *dense.Engine, scratch *worker, k int32, band int) {
	node, updates := &c.supernodes[k], c.updates.At(k)
	if len(updates) == 0 || c.plan.work[k] > parallelWork && e.Err() != nil {
		return
	}
	if scratch.rowInPanel == nil {
		scratch.rowInPanel = make([]int32, len(c.rank))
		scratch.product = make([]float64, c.largestProduct())
	}
	top, bottom := band*bandRows, min((band+1)*bandRows, node.height())
	for r := top; r < bottom; r++ {
		scratch.rowInPanel[node.row(r)] = int32(r)
	}
	for _, u := range updates {
		below := c.supernodes[u.source].below
		from, to := int(u.from), len(below)
		if bottom-top < node.height() {
			from, _ = slices.BinarySearch(below, node.row(top))
			to, _ = slices.BinarySearch(below, node.row(bottom-1)+1)
		}
		if from < to {
			c.subtract(e, scratch, node, u, from, to)
		}
	}
}

// largestProduct returns the size of the largest update to a band.
func (c *Cholesky) largestProduct() (size int) {
	for _, u := range c.updates.items {
		rows := min(bandRows, len(c.supernodes[u.source].below)-int(u.from))
		size = max(size, rows*int(u.to-u.from))
	}
	return size
}

// subtract applies the part of update u that comes from rows below[from:to] of its source.
func (c *Cholesky) subtract(e *dense.Engine, scratch *worker, node *supernode, u update, from, to int) {
	source := &c.supernodes[u.source]
	w := int(source.width)
	rows := source.below[from:to]
	columns := source.below[u.from:min(int(u.to), to)] // later ones are above the diagonal
	values := c.Values[source.offset+w*w:]
	left, right := values[from*w:to*w], values[int(u.from)*w:][:len(columns)*w]
	if c.signed() {
		right = c.withSigns(scratch, source, right, columns, from-int(u.from))
	}
	// Shifted so that it is indexed by columns of the factor.
	first, stride, diagonal := node.offset-int(node.first), int(node.width), from-int(u.from)+1
	if w <= 2 || w*len(rows)*len(columns) <= smallUpdate {
		for r, i := range rows {
			target := c.Values[first+int(scratch.rowInPanel[i])*stride:]
			subtractProducts(target, columns[:min(len(columns), diagonal+r)], left[r*w:][:w], right)
		}
		return
	}
	product := dense.Packed(len(rows), len(columns), scratch.product)
	e.Gemm(dense.Plain, dense.Transposed, 1, dense.Packed(len(rows), w, left), dense.Packed(len(columns), w, right), 0, product)
	run := len(columns) >= shortestRun && int(columns[len(columns)-1]-columns[0]) == len(columns)-1
	for r, i := range rows {
		target := c.Values[first+int(scratch.rowInPanel[i])*stride:]
		lower := columns[:min(len(columns), diagonal+r)]
		row := product.Data[r*len(columns):][:len(lower)]
		if run {
			dense.Axpy(-1, row, target[lower[0]:][:len(row)])
			continue
		}
		for t, v := range row {
			target[lower[t]] -= v
		}
	}
}
