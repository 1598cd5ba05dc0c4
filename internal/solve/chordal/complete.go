package chordal

import (
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
)

// A completion makes a factor R from matrices on the cliques that are PSD, and nearly agree.
//
// Each entry takes its value at its home. Where that leaves a clique short of definite, the diagonal
// is raised by no more than the disagreement. The rows of R then continue one Cholesky factorisation
// from the root down, so RRᵀ has those entries to rounding, however singular and however many the cliques.
type completion struct {
	*tree
	engine *dense.Engine
	parts  []dense.Matrix // scaled to a diagonal near 1
	size   []float64      // of each row: the root of its largest diagonal entry
	raise  []float64      // by row, on the scaled diagonal

	a, b pattern.Buffer
}

// complete returns an R, with as many columns as the largest clique has rows, for the tree's blocks of x.
// It overwrites those.
func (t *tree) complete(e *dense.Engine, x *cone.Element) dense.Matrix {
	c := &completion{tree: t, engine: e, parts: t.parts(x), size: make([]float64, t.Order), raise: make([]float64, t.Order)}
	c.scale()
	for k := range t.cliques {
		c.reconcile(k)
	}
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

// A raise that does not suffice grows by raiseGrowth, up to mostRaises times.
const raiseGrowth, mostRaises = 4, 40

// reconcile gives clique k the values of its parent, and raises its rows until it is definite by
// more than rounding.
func (c *completion) reconcile(k int) {
	clique, part := &c.cliques[k], c.parts[k]
	margin := 2 * dense.Epsilon * float64(part.Rows)
	need := slices.Repeat([]float64{2 * margin}, part.Rows)
	clique.shared(func(a, b, i, j int) {
		v := c.parts[clique.parent].At(i, j)
		need[a] += math.Abs(v-part.At(a, b)) / raiseGrowth / raiseGrowth
		part.Set(a, b, v)
	})
	for range mostRaises {
		trial := c.a.Matrix(part.Rows, part.Rows)
		copy(trial.Data, part.Data)
		for a, i := range clique.rows {
			trial.Row(a)[a] += c.raise[i] - margin
		}
		if c.engine.Cholesky(trial) == nil {
			return
		}
		for a, i := range clique.rows {
			c.raise[i], need[a] = max(c.raise[i], need[a]), raiseGrowth*need[a]
		}
	}
}

// extend finds the rows of R that are at home in clique k. With the shared ones as [L 0]·Q, they are
// [W V 0]·Q, where [L 0; W V] is the clique's Cholesky factor.
func (c *completion) extend(r dense.Matrix, k int) {
	clique, part, e := &c.cliques[k], c.parts[k], c.engine
	n, s := len(clique.rows), len(clique.up)
	f, mirrors := c.a.Matrix(n, r.Cols), c.b.Matrix(s, r.Cols)
	clear(f.Data)
	for u, a := range clique.places {
		i := int(clique.rows[a])
		if u < s {
			copy(f.Row(u), r.Row(i))
			continue
		}
		for v, b := range clique.places[:u+1] {
			f.Set(u, v, part.At(a, b))
		}
		f.Row(u)[u] += c.raise[i]
	}
	w, v := f.View(s, 0, n-s, s), f.View(s, s, n-s, n-s)
	if s > 0 {
		triangulate(f.View(0, 0, s, f.Cols), mirrors)
		e.Trsm(dense.Right, dense.Transposed, f.View(0, 0, s, s), w)
		e.Syrk(dense.Plain, -1, w, 1, v)
	}
	factorSemidefinite(v)
	for u := s; u < n; u++ {
		row := r.Row(int(clique.rows[clique.places[u]]))
		copy(row, f.Row(u))
		for j := s - 1; j >= 0; j-- {
			reflect(mirrors.Row(j)[j:], row[j:])
		}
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

// factorSemidefinite is Cholesky's method for a matrix on the scale of 1. A pivot that rounding has
// consumed gives a column of zeros.
func factorSemidefinite(a dense.Matrix) {
	for i := range a.Rows {
		row := a.Row(i)
		for j := range i {
			if pivot := a.At(j, j); pivot > 0 {
				row[j] = (row[j] - dense.Dot(row[:j], a.Row(j))) / pivot
			} else {
				row[j] = 0
			}
		}
		if row[i] -= dense.Dot(row[:i], row); row[i] < dense.Epsilon {
			row[i] = 0
		}
		row[i] = math.Sqrt(row[i])
	}
}
