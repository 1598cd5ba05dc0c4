package block

import "github.com/conepath/conepath/internal/linalg/dense"

// sparseKronecker is the HRVW/KSH/M equation of a block with a sparse factor of S.
// It has no dense product at all: each thread takes a strip of columns, and carries
// it through the products with ΔS and the solves with S while it is in its cache.
type sparseKronecker struct {
	oneTerm
	factor *sparseSlack
	width  int // of a strip

	// The positions that constraints touch, by row in both triangles. Val holds
	// the position, and halves a number for each entry.
	touched dense.Sparse
	halves  []float64

	request                         *Request
	ds, earlierS                    dense.Sparse
	runInvert, runSample, runExpand func(*dense.Engine, int)
}

// cachedEntries is the size of a strip that stays in a core's own cache.
const cachedEntries = 1 << 16

func (q *sparseKronecker) at(e *dense.Engine, b *psd, factor *sparseSlack) equation {
	if q.psd == nil {
		q.factor, q.width = factor, stripWidth
		if b.Order*q.width > cachedEntries {
			q.width /= 2
		}
		numbers := make([]float64, b.Touched)
		for p := range numbers {
			numbers[p] = float64(p + 1)
		}
		q.touched = b.Rows(dense.Sparse{}, numbers)
		q.halves = make([]float64, len(q.touched.Col))
		q.runInvert, q.runSample, q.runExpand = q.invertStrip, q.sampleStrip, q.expandStrip
	}
	q.update(b)
	factor.PrepareMany()
	q.eachStrip(e, q.runInvert)
	return q
}

func (q *sparseKronecker) eachStrip(e *dense.Engine, run func(*dense.Engine, int)) {
	e.For((q.Order+q.width-1)/q.width, run)
}

// blank returns storage for strip i, with arbitrary entries.
func (q *sparseKronecker) blank(e *dense.Engine, i int) dense.Matrix {
	return q.scratch(e).a.Matrix(q.Order, min(q.width, q.Order-i*q.width))
}

func (q *sparseKronecker) invertStrip(e *dense.Engine, i int) {
	if e.Err() != nil {
		return
	}
	t := q.blank(e, i)
	clear(t.Data)
	t.View(i*q.width, 0, t.Cols, t.Cols).AddToDiagonal(1)
	q.factor.SolveMany(e, t)
	e.Copy(strip(q.inverse, i, q.width), t)
}

// load takes in a request, and reports whether its T is not zero.
func (q *sparseKronecker) load(r *Request) bool {
	q.request, q.ds = r, q.Rows(q.ds, q.Trim(q.Of(r.DS)))
	if r.Earlier != nil {
		q.earlierS = q.Rows(q.earlierS, q.Trim(q.Of(r.Earlier.S)))
	}
	return r.Earlier != nil || len(q.ds.Col) > 0
}

// stripOfT returns strip i of T.
func (q *sparseKronecker) stripOfT(e *dense.Engine, i int) dense.Matrix {
	t, beta := q.blank(e, i), 0.0
	if earlier := q.request.Earlier; earlier != nil {
		q.multiply(e, q.earlierS, earlier.X.Raw(q.index), i, beta, t)
		if beta = 1; len(q.ds.Col) == 0 {
			return t
		}
	}
	q.multiply(e, q.ds, q.x(), i, beta, t)
	return t
}

// multiply sets t to βt plus strip i of a·right.
func (q *sparseKronecker) multiply(e *dense.Engine, a dense.Sparse, right []float64, i int, beta float64, t dense.Matrix) {
	columns := strip(q.square(right), i, q.width)
	if len(a.Col) > 2*q.Order { // rows that are read again had better be close together
		packed := q.scratch(e).b.Matrix(columns.Rows, columns.Cols)
		e.Copy(packed, columns)
		columns = packed
	}
	dense.SparseMul(a, columns, beta, t)
}

func (q *sparseKronecker) sample(e *dense.Engine, z []float64, r *Request) {
	clear(z)
	if q.load(r) {
		q.eachStrip(e, q.runSample)
		for t, number := range q.touched.Val {
			if number > 0 {
				z[int(number)-1] += q.halves[t]
			} else { // the twin of an imaginary part
				z[int(-number)-1] -= q.halves[t]
			}
		}
	}
	q.finishSample(z, q.Share(), r)
}

// sampleStrip finds the entries of S⁻¹T that constraints touch in strip i, by
// products with rows of S⁻¹ or by a solve, whichever is less work.
func (q *sparseKronecker) sampleStrip(e *dense.Engine, i int) {
	if e.Err() != nil {
		return
	}
	t := q.stripOfT(e, i)
	start := q.touched.Start[i*q.width:][:t.Cols+1]
	if dots := 2 * float64(start[t.Cols]-start[0]) * float64(q.Order); 2*dots > q.factor.solveFlops*float64(t.Cols) {
		q.factor.SolveMany(e, t)
		for j := range t.Cols {
			for u := start[j]; u < start[j+1]; u++ {
				q.halves[u] = t.At(int(q.touched.Col[u]), j)
			}
		}
		return
	}
	columns := q.scratch(e).b.Matrix(t.Cols, t.Rows)
	e.Transpose(columns, t)
	for j := range t.Cols {
		for u := start[j]; u < start[j+1]; u++ {
			q.halves[u] = dense.Dot(q.inverse.Row(int(q.touched.Col[u])), columns.Row(j))
		}
	}
}

func (q *sparseKronecker) expand(e *dense.Engine, r *Request) {
	q.load(r)
	q.eachStrip(e, q.runExpand)
	e.Symmetrize(q.square(r.Direction.X.Raw(q.index)))
}

// expandStrip stores strip i of S⁻¹(ν/c·I − T) − τX, transposed: the rows of a
// strip lie far apart in ΔX, and the symmetric part is the same.
func (q *sparseKronecker) expandStrip(e *dense.Engine, i int) {
	if e.Err() != nil {
		return
	}
	r, t := q.request, q.stripOfT(e, i)
	t.View(i*q.width, 0, t.Cols, t.Cols).AddToDiagonal(-q.center(r))
	q.factor.SolveMany(e, t)
	rows := q.scratch(e).b.Matrix(t.Cols, t.Rows)
	e.Transpose(rows, t)
	first := i * q.width * q.Order
	if r.Tau != 0 {
		dense.Axpy(r.Tau, q.x()[first:][:len(rows.Data)], rows.Data)
	}
	dense.Axpby(-1, rows.Data, r.kept(), r.Direction.X.Raw(q.index)[first:][:len(rows.Data)])
}
