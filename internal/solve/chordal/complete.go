package chordal

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
	"github.com/conepath/conepath/internal/system/pattern"
)

// A completion makes a factor R from matrices on the cliques that are PSD, and nearly agree.
//
// From the root down, each clique is factored on its own, and the factor is turned to fit the rows
// that R already has. Nothing is inverted, so a clique may be singular. The best fit is no worse than
// the parent's was, so misfits do not multiply along the tree. And since X•S is a sum of squares in the
// rows of R, it feels them only to second order, as it would not if entries were mended.
type completion struct {
	*tree
	engine *dense.Engine
	parts  []dense.Matrix // scaled to a diagonal near 1
	size   []float64      // of each row: the root of its largest diagonal entry

	svd                    eigen.Solver
	factor, known, squares pattern.Buffer
}

// complete returns an R, with as many columns as the largest clique has rows, for the tree's blocks of x.
// It overwrites those.
func (t *tree) complete(e *dense.Engine, x *cone.Element) dense.Matrix {
	c := &completion{tree: t, engine: e, parts: t.parts(x), size: make([]float64, t.Order)}
	c.scale()
	r := dense.New(t.Order, t.largest())
	for k := range t.cliques {
		c.extend(r, k)
	}
	for i, size := range c.size {
		dense.Scale(size, r.Row(i))
	}
	return r
}

// scale divides each row and column by its size. A row of zeros becomes one of the identity.
func (c *completion) scale() {
	for k, part := range c.parts {
		for a, i := range c.cliques[k].rows {
			c.size[i] = max(c.size[i], math.Sqrt(max(0, part.At(a, a))))
		}
	}
	for k, part := range c.parts {
		rows := c.cliques[k].rows
		for a, i := range rows {
			row := part.Row(a)
			for b, j := range rows {
				if size := c.size[i] * c.size[j]; size > 0 {
					row[b] /= size
				} else if row[b] = 0; a == b {
					row[b] = 1
				}
			}
		}
	}
}

// cholesky returns the factor of clique k, in the order of its places. It raises the diagonal by as
// little as that takes.
func (c *completion) cholesky(k int) dense.Matrix {
	const growth = 4
	places, part := c.cliques[k].places, c.parts[k]
	l := c.factor.Matrix(part.Rows, part.Rows)
	for raise := 0.0; ; raise = max(dense.Epsilon, growth*raise) {
		clear(l.Data)
		for u, a := range places {
			for v, b := range places[:u+1] {
				l.Set(u, v, part.At(a, b))
			}
		}
		if l.AddToDiagonal(raise); c.engine.Definite(l) || raise > 1 {
			return l
		}
	}
}

// extend finds the rows of R that are at home in clique k. If the clique's factor is [L 0; W V], and
// the shared rows are [K 0]·Q, they are [WP V 0]·Q, for the orthogonal P that takes L nearest to K.
func (c *completion) extend(r dense.Matrix, k int) {
	clique, l := &c.cliques[k], c.cholesky(k)
	s := len(clique.up)
	row := func(u int) []float64 { return r.Row(int(clique.rows[clique.places[u]])) }
	room := c.known.Matrix(2*s, r.Cols)
	known, mirrors := room.View(0, 0, s, r.Cols), room.View(s, 0, s, r.Cols)
	if s > 0 {
		for u := range s {
			copy(known.Row(u), row(u))
		}
		triangulate(known, mirrors)
		c.turn(l.View(0, 0, l.Rows, s), known.View(0, 0, s, s))
	}
	for u := s; u < l.Rows; u++ {
		copy(row(u), l.Row(u))
		for j := s - 1; j >= 0; j-- {
			reflect(mirrors.Row(j)[j:], row(u)[j:])
		}
	}
}

// turn multiplies f by the orthogonal matrix that takes its first rows nearest to the square target:
// the polar factor of their product (Schönemann, "A generalized solution of the orthogonal Procrustes problem").
func (c *completion) turn(f, target dense.Matrix) {
	e, s := c.engine, target.Rows
	room := c.squares.Matrix(f.Rows+3*s+1, s)
	product, ut, vt, half := room.View(0, 0, s, s), room.View(s, 0, s, s), room.View(2*s, 0, s, s), room.View(3*s+1, 0, f.Rows, s)
	e.Gemm(dense.Transposed, dense.Plain, 1, f.View(0, 0, s, s), target, 0, product)
	if c.svd.SVD(e, product, room.Row(3*s), ut, vt) == nil {
		e.Gemm(dense.Plain, dense.Transposed, 1, f, ut, 0, half)
		e.Gemm(dense.Plain, dense.Plain, 1, half, vt, 0, f)
	}
}

// triangulate makes a wide matrix lower triangular by Householder reflections of its rows. Row j of
// mirrors is, from column j on, the unit vector of reflection j.
func triangulate(a, mirrors dense.Matrix) {
	for j := range a.Rows {
		u := mirrors.Row(j)[j:]
		copy(u, a.Row(j)[j:])
		u[0] += math.Copysign(max(dense.Norm(u), dense.Epsilon), u[0])
		dense.Scale(1/dense.Norm(u), u)
		for i := j; i < a.Rows; i++ {
			reflect(u, a.Row(i)[j:])
		}
	}
}

func reflect(u, x []float64) { dense.Axpy(-2*dense.Dot(u, x), u, x) }
