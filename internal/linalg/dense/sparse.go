package dense

// Sparse is a matrix in compressed rows. Its kth row is row Row[k], or k if Row
// is nil, and has the entries Val[t] in the columns Col[t], for t from Start[k]
// up to Start[k+1].
type Sparse struct {
	Row, Start, Col []int32
	Val             []float64
}

// SparseMul sets C = AB + βC on the rows that A lists, one after another. So C
// may be B itself, which makes it a triangular solve.
func SparseMul(a Sparse, b Matrix, beta float64, c Matrix) {
	a.apply(active.sparse, a.Col, &b, nil, beta, &c)
}

// SparseHadamard is SparseMul with the row of B that entry t weighs replaced by
//
//	P[Col[t],:]∘Q[other[t],:] + P[other[t],:]∘Q[Col[t],:].
//
// P and Q have the same stride.
func SparseHadamard(a Sparse, other []int32, p, q Matrix, beta float64, c Matrix) {
	mustFit(p.Stride == q.Stride && q.Cols >= c.Cols)
	p.Rows = min(p.Rows, q.Rows)
	a.apply(active.hadamard, other, &p, &q, beta, &c)
}

// apply runs a kernel on as many columns at a time as it holds in registers.
func (a *Sparse) apply(kernel sparseKernel, other []int32, b, q *Matrix, beta float64, c *Matrix) {
	m, entries := len(a.Start)-1, min(len(a.Col), len(a.Val), len(other))
	if m <= 0 {
		return
	}
	mustFit(b.Cols >= c.Cols)
	var rows *int32
	if a.Row != nil {
		rows = first(a.Row, m)
	}
	for j := 0; j < c.Cols; j += active.sparseWidth {
		if !kernel(m, min(active.sparseWidth, c.Cols-j), rows, first(a.Start, 0), first(a.Col, 0), first(other, 0),
			first(a.Val, 0), entries, b.columns(j), q.columns(j).p, b.Rows, beta, c.columns(j), c.Rows) {
			panic("dense: sparse index out of range")
		}
	}
}

// columns returns m from column j on, or nothing if m is nil or has no rows.
func (m *Matrix) columns(j int) grid[float64] {
	if m == nil || m.Rows == 0 {
		return grid[float64]{}
	}
	return m.grid(Plain).from(0, j)
}
