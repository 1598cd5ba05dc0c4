package wide

import (
	"errors"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// ErrNotDefinite is the error of [Cholesky].
var ErrNotDefinite = errors.New("the matrix is not positive definite")

// leaf is the order up to which the recursions below go row by row.
const leaf = 16

// half splits an order above leaf at a multiple of it.
func half(n int) int { return (n/2 + leaf - 1) / leaf * leaf }

// Cholesky overwrites a, of which it reads the lower triangle, with the L of a = LLᵀ.
func Cholesky(e *dense.Engine, a Matrix) error {
	a.MirrorLower()
	if !factorRows(e, a) {
		if err := e.Err(); err != nil {
			return err
		}
		return ErrNotDefinite
	}
	a.T().MirrorLower()
	for i := range a.Rows - 1 {
		a.View(i, i+1, 1, a.Cols-i-1).Clear()
	}
	if a.Rows <= 1 {
		return nil
	}
	return e.Err()
}

// factorRows turns the leading rows of a symmetric matrix into those of Lᵀ, from the
// diagonal on. Rows suit the kernels better than columns do.
func factorRows(e *dense.Engine, u Matrix) bool {
	if u.Rows > leaf {
		h := half(u.Rows)
		if !factorRows(e, u.View(0, 0, h, u.Cols)) {
			return false
		}
		rest := u.View(h, h, u.Rows-h, u.Cols-h)
		for i := 0; i < rest.Rows; i += height / 2 {
			rows, cols := min(height/2, rest.Rows-i), rest.Cols-i
			add(e, -1, u.View(0, h+i, h, rows).T(), u.View(0, h+i, h, cols), rest.View(i, i, rows, cols), false)
		}
		return factorRows(e, rest)
	}
	var space scalarSpace
	inverse := space.scalar(u.precision, 0)
	for i := range u.Rows {
		row := u.View(i, i, 1, u.Cols-i)
		if add(e, -1, u.View(0, i, i, 1).T(), u.View(0, i, i, row.Cols), row, false); !row.positive() {
			return false
		}
		row.inverseRoot(2, inverse)
		row.scale(inverse)
	}
	return true
}

// Trsm sets b to op(l)⁻¹b, for a lower triangular l.
func Trsm(e *dense.Engine, op dense.Op, l, b Matrix) {
	if b.Cols <= 2*breadth || l.Rows < leaf {
		substitute(e, op, l, b)
		return
	}
	e.For((b.Cols+2*breadth-1)/(2*breadth), func(w *dense.Engine, strip int) {
		j := 2 * breadth * strip
		substitute(w, op, l, b.View(0, j, b.Rows, min(2*breadth, b.Cols-j)))
	})
}

func substitute(e *dense.Engine, op dense.Op, l, b Matrix) {
	n := l.Rows
	if n > leaf {
		h := half(n)
		l1, b1, l2, b2 := l.View(0, 0, h, h), b.View(0, 0, h, b.Cols), l.View(h, h, n-h, n-h), b.View(h, 0, n-h, b.Cols)
		if op == dense.Transposed {
			l1, b1, l2, b2 = l2, b2, l1, b1
		}
		substitute(e, op, l1, b1)
		add(e, -1, l.View(h, 0, n-h, h).as(op), b1, b2, false)
		substitute(e, op, l2, b2)
		return
	}
	var space scalarSpace
	inverse := space.scalar(l.precision, 0)
	for done := range n {
		i, first := done, 0
		if op == dense.Transposed {
			i, first = n-1-done, n-done
		}
		add(e, -1, l.as(op).View(i, first, 1, done), b.View(first, 0, done, b.Cols), b.Row(i), false)
		l.View(i, i, 1, 1).inverseRoot(1, inverse)
		b.Row(i).scale(inverse)
	}
}
