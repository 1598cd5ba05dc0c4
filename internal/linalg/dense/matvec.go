package dense

import (
	"math"
	"unsafe"
)

const (
	// entryFlops is what streaming one entry from the cache costs, in the
	// flops that a product would do meanwhile.
	entryFlops = 8
	// diagonalRows is the order of the diagonal blocks that scalar code handles.
	diagonalRows = 8
)

// Gemv sets y = α·op(A)·x + βy.
func (e *Engine) Gemv(op Op, alpha float64, a Matrix, x []float64, beta float64, y []float64) {
	rows, cols := a.shape(op)
	mustFit(len(x) >= cols && len(y) >= rows)
	rescale(beta, y[:rows])
	if rows > 0 && cols > 0 {
		matvec[float64]{op, a.Rows, a.Cols, alpha, a.grid(Plain), x, y, 1}.run(e)
	}
}

// A matvec is y += α·op(A)·x for A of m × n, with y cut into parts.
type matvec[T float] struct {
	op    Op
	m, n  int
	alpha float64
	a     grid[T]
	x, y  []float64
	parts int
}

func (v matvec[T]) run(e *Engine) {
	v.parts = e.threadsFor(entryFlops * float64(v.m) * float64(v.n))
	spread(e, v.parts, v)
}

func (v matvec[T]) step(_ *Engine, part int) {
	k := kernelsOf[T]()
	if v.op == Plain {
		if i, end := piece(part, v.parts, v.m, 8); i < end {
			k.gather(end-i, v.n, v.alpha, v.a.from(i, 0), &v.x[0], &v.y[i])
		}
	} else if j, end := piece(part, v.parts, v.n, 8); j < end {
		k.scatter(v.m, end-j, v.alpha, v.a.from(0, j), &v.x[0], &v.y[j])
	}
}

// Symv sets y = αAx + βy for a symmetric A.
func (e *Engine) Symv(alpha float64, a Matrix, x []float64, beta float64, y []float64) {
	n := a.Rows
	mustFit(a.Cols == n && len(x) >= n && len(y) >= n)
	rescale(beta, y[:n])
	job := symmetric{n, alpha, a.grid(Plain), x, y, nil, e.threadsFor(entryFlops * float64(n) * float64(n) / 2)}
	if job.parts > 1 {
		job.others = unsafe.Slice(buffer[float64](e, forB, job.parts*n), job.parts*n)
	}
	spread(e, job.parts, job)
	for part := range job.parts - 1 {
		Axpy(1, job.sum(part), y)
	}
}

// A symmetric is y += αAx, with the lower triangle cut into bands of equal
// area. The last band adds to y, and each other to a sum of its own.
type symmetric struct {
	n            int
	alpha        float64
	a            grid[float64]
	x, y, others []float64
	parts        int
}

// top returns the first row of a band.
func (s *symmetric) top(part int) int {
	if part == s.parts {
		return s.n
	}
	return int(float64(s.n)*math.Sqrt(float64(part)/float64(s.parts))) / diagonalRows * diagonalRows
}

func (s *symmetric) sum(part int) []float64 { return s.others[part*s.n:][:s.top(part+1)] }

func (s symmetric) step(_ *Engine, part int) {
	x, y := s.x, s.y
	if part < s.parts-1 {
		y = s.sum(part)
		clear(y)
	}
	for i, end := s.top(part), s.top(part+1); i < end; i += diagonalRows {
		m := min(diagonalRows, end-i)
		if i > 0 {
			active.reflect(m, i, s.alpha, s.a.from(i, 0), &x[0], &y[i], &x[i], &y[0])
		}
		x, y, block := x[i:i+m], y[i:i+m], s.a.from(i, i)
		for r := range x {
			scaled, sum := s.alpha*x[r], *block.at(r, r)*x[r]
			for j, v := range block.row(r, r) {
				sum += v * x[j]
				y[j] += v * scaled
			}
			y[r] += s.alpha * sum
		}
	}
}

// SolveLower sets x = op(L)⁻¹x.
func (e *Engine) SolveLower(op Op, l Matrix, x []float64) {
	mustFit(l.Rows == l.Cols && len(x) >= l.Rows)
	substitute(e, op, l.grid(Plain), x[:l.Rows])
}

// substitute halves a large triangle, so that threads share the rectangle.
func substitute[T float](e *Engine, op Op, l grid[T], x []float64) {
	const serialOrder = 512
	n := len(x)
	h := roundUp(n/2, diagonalRows)
	switch serial := n <= serialOrder || e.threads <= 1; {
	case serial && op == Plain:
		forward(l, x)
	case serial:
		backward(l, x)
	case op == Plain:
		substitute(e, op, l, x[:h])
		matvec[T]{op, n - h, h, -1, l.from(h, 0), x[:h], x[h:], 1}.run(e)
		substitute(e, op, l.from(h, h), x[h:])
	default:
		substitute(e, op, l.from(h, h), x[h:])
		matvec[T]{op, n - h, h, -1, l.from(h, 0), x[h:], x[:h], 1}.run(e)
		substitute(e, op, l, x[:h])
	}
}

// forward sets x = L⁻¹x. Here and in backward, the reciprocal keeps the
// division off the chain of dependent operations.
func forward[T float](l grid[T], x []float64) {
	k := kernelsOf[T]()
	for i := 0; i < len(x); i += diagonalRows {
		part, block := x[i:min(i+diagonalRows, len(x))], l.from(i, i)
		if i > 0 {
			k.gather(len(part), i, -1, l.from(i, 0), &x[0], &part[0])
		}
		for r, sum := range part {
			for j, v := range block.row(r, r) {
				sum -= float64(v) * part[j]
			}
			part[r] = sum * (1 / float64(*block.at(r, r)))
		}
	}
}

// backward sets x = L⁻ᵀx.
func backward[T float](l grid[T], x []float64) {
	k := kernelsOf[T]()
	for i := roundUp(len(x), diagonalRows) - diagonalRows; i >= 0; i -= diagonalRows {
		part, block := x[i:min(i+diagonalRows, len(x))], l.from(i, i)
		for r := len(part) - 1; r >= 0; r-- {
			sum := part[r]
			for j := len(part) - 1; j > r; j-- {
				sum -= float64(*block.at(j, r)) * part[j]
			}
			part[r] = sum * (1 / float64(*block.at(r, r)))
		}
		if i > 0 {
			k.scatter(len(part), i, -1, l.from(i, 0), &part[0], &x[0])
		}
	}
}
