package sparse

import (
	"sync"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// sweeps is the factor in the form that SolveMany reads: A = L̃DL̃ᵀ, where L̃ has
// a unit diagonal in the narrow supernodes, and D = I in the wide ones. Rows are
// in the order of elimination and are named by the caller's numbers, so that a
// solve permutes nothing.
type sweeps struct {
	forward  dense.Sparse // row i: −L̃ᵢⱼ, for j < i in narrow supernodes
	backward dense.Sparse // row n−1−j, for j in a narrow supernode: 1/Dⱼ, then −L̃ᵢⱼ for i > j
	wide     []*supernode
	tallest  int // of the wide supernodes

	mutex sync.Mutex
	spare [][]float64 // buffers for the rows of a wide supernode
}

// From widePanel columns on, the dense kernels repay gathering a supernode's rows.
const widePanel = 64

// SolveFlops estimates the cost of SolveMany for each column, in floating-point
// operations at the rate of a dense product. A dense solve costs 2n².
func (s *Symbolic) SolveFlops() float64 {
	const (
		sparseLoss = 2  // a sparse row loads a number for each one that it multiplies
		rowFlops   = 16 // loading and storing a row in both sweeps
	)
	flops := rowFlops * float64(len(s.rank))
	for k := range s.supernodes {
		if node := &s.supernodes[k]; node.width < widePanel {
			flops += 4 * sparseLoss * float64(node.nonzeros)
		} else {
			flops += 4 * float64(node.nonzeros)
		}
	}
	return flops
}

// PrepareMany readies the factor for SolveMany. Call it after each Factor.
func (c *Cholesky) PrepareMany() {
	m, n := &c.many, len(c.order)
	if m.forward.Start == nil {
		c.allocateSweeps()
	}
	col, val := m.backward.Col[:0], m.backward.Val[:0]
	next := m.forward.Start
	clear(next)
	for j := n - 1; j >= 0; j-- {
		if node := &c.supernodes[c.owner[j]]; node.width < widePanel {
			w, t := int(node.width), j-int(node.first)
			column := c.Values[node.offset+t:]
			inverse := 1 / column[t*w]
			col, val = append(col, c.order[j]), append(val, inverse*inverse)
			for r := t + 1; r < node.height(); r++ {
				if v := column[r*w]; v != 0 { // the padding stays exactly zero
					i := node.row(r)
					col, val = append(col, c.order[i]), append(val, -v*inverse)
					next[i]++
				}
			}
		}
		m.backward.Start[n-j] = int32(len(col))
	}
	m.backward.Col, m.backward.Val = col, val

	// Transpose, filling each row from its end.
	for i := range n {
		next[i+1] += next[i]
	}
	for k, j := range m.backward.Row {
		for p := m.backward.Start[k] + 1; p < m.backward.Start[k+1]; p++ {
			i := c.rank[col[p]]
			next[i]--
			m.forward.Col[next[i]], m.forward.Val[next[i]] = j, val[p]
		}
	}
}

func (c *Cholesky) allocateSweeps() {
	m, n, nonzeros := &c.many, len(c.order), 0
	for k := range c.supernodes {
		if node := &c.supernodes[k]; node.width < widePanel {
			nonzeros += node.nonzeros
		} else {
			m.wide, m.tallest = append(m.wide, node), max(m.tallest, node.height())
		}
	}
	reversed := make([]int32, n)
	for k, i := range c.order {
		reversed[n-1-k] = i
	}
	sweep := func(rows []int32) dense.Sparse {
		return dense.Sparse{Row: rows, Start: make([]int32, n+1), Col: make([]int32, nonzeros), Val: make([]float64, nonzeros)}
	}
	m.forward, m.backward = sweep(c.order), sweep(reversed)
}

// rowRange returns rows [from, to) of a.
func rowRange(a dense.Sparse, from, to int32) dense.Sparse {
	a.Row, a.Start = a.Row[from:to], a.Start[from:to+1]
	return a
}

// SolveMany sets B = A⁻¹B, after PrepareMany. It is fastest with 32 or 64
// contiguous columns. Goroutines may call it at once, each with its own B and engine.
func (c *Cholesky) SolveMany(w *dense.Engine, b dense.Matrix) {
	m, n := &c.many, int32(len(c.order))
	var buffer []float64
	if len(m.wide) > 0 {
		buffer = m.borrow(m.tallest * b.Cols)
		defer m.release(buffer)
	}
	done := int32(0)
	for _, node := range m.wide {
		dense.SparseMul(rowRange(m.forward, done, node.end()), b, 1, b)
		c.solveWide(w, dense.Plain, node, b, buffer)
		done = node.end()
	}
	dense.SparseMul(rowRange(m.forward, done, n), b, 1, b)

	done = 0
	for k := len(m.wide) - 1; k >= 0; k-- {
		node := m.wide[k]
		dense.SparseMul(rowRange(m.backward, done, n-node.end()), b, 0, b)
		c.solveWide(w, dense.Transposed, node, b, buffer)
		done = n - node.first
	}
	dense.SparseMul(rowRange(m.backward, done, n), b, 0, b)
}

// solveWide takes the columns of a wide supernode in one sweep.
func (c *Cholesky) solveWide(e *dense.Engine, op dense.Op, node *supernode, b dense.Matrix, buffer []float64) {
	diagonal, below := c.blocks(node)
	x := dense.Matrix{Rows: node.height(), Cols: b.Cols, Stride: b.Cols, Data: buffer}
	for r := range x.Rows {
		copy(x.Row(r), b.Row(int(c.order[node.row(r)])))
	}
	own, rest := x.View(0, 0, diagonal.Rows, x.Cols), x.View(diagonal.Rows, 0, below.Rows, x.Cols)
	if op == dense.Plain {
		e.Trsm(dense.Left, op, diagonal, own)
		e.Gemm(op, dense.Plain, -1, below, own, 1, rest)
	} else {
		e.Gemm(op, dense.Plain, -1, below, rest, 1, own)
		e.Trsm(dense.Left, op, diagonal, own)
		x = own
	}
	for r := range x.Rows {
		copy(b.Row(int(c.order[node.row(r)])), x.Row(r))
	}
}

func (m *sweeps) borrow(size int) []float64 {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if last := len(m.spare) - 1; last >= 0 {
		buffer := m.spare[last]
		m.spare = m.spare[:last]
		if len(buffer) >= size {
			return buffer
		}
	}
	return make([]float64, size)
}

func (m *sweeps) release(buffer []float64) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.spare = append(m.spare, buffer)
}
