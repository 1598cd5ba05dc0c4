package eigen

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A conqueror finds the eigenvectors of a tridiagonal matrix by Cuppen's divide
// and conquer. Taking a matrix of rank one from T cuts it in two; each half is
// solved, and a merge puts the rank one back.
//
// A part of T owns the same range in every array here, so parts can be solved at once.
type conqueror struct {
	values, sub []float64    // T's diagonal, which becomes the eigenvalue of each row of vectors
	vectors     dense.Matrix // block diagonal, with a block for each solved part
	ascending   []int        // the rows of each solved part, in the order of their values

	// The last merge calls choose, and finds only the vectors that are wanted, by their places in ascending.
	choose func(negative int) (lo, hi int)
	wanted span

	gathered, mixing []float64 // n for each row
	numbers          []float64 // mergeVectors for each row
	poles            []pole
	indices          []int

	parts  []span // solved by one thread each
	merges []*merge
	failed atomic.Bool

	partBody func(w *dense.Engine, i int) // bound once, so that a parallel loop allocates nothing
}

// A span is the rows [lo, hi).
type span struct{ lo, hi int }

func (s span) size() int { return s.hi - s.lo }

func (s span) halves() (upper, lower span) {
	middle := (s.lo + s.hi) / 2
	return span{s.lo, middle}, span{middle, s.hi}
}

// Up to leafOrder, the QL iteration is faster than dividing.
const leafOrder = 14

func newConqueror() *conqueror {
	c := new(conqueror)
	c.partBody = func(w *dense.Engine, i int) { c.solvePart(w, c.merges[w.Index()], c.parts[i]) }
	return c
}

// solve replaces diagonal by the eigenvalues, in no order, and destroys sub.
func (c *conqueror) solve(e *dense.Engine, diagonal, sub []float64, choose func(negative int) (lo, hi int)) error {
	n := len(diagonal)
	c.values, c.sub, c.choose, c.wanted = diagonal, sub, choose, span{0, n}
	stride := padded(n)
	c.vectors = dense.Matrix{Rows: n, Cols: n, Stride: stride, Data: resizeLarge(c.vectors.Data, n*stride)}
	c.gathered, c.mixing = resizeLarge(c.gathered, n*n), resizeLarge(c.mixing, n*n)
	c.numbers, c.poles = resize(c.numbers, mergeVectors*n), resize(c.poles, n)
	c.ascending, c.indices = resize(c.ascending, n), resize(c.indices, n)
	for len(c.merges) < max(e.Threads(), e.Index()+1) {
		c.merges = append(c.merges, newMerge(c))
	}
	c.failed.Store(false)

	// Threads take a part each, and then work together on the merges above.
	partSize := n
	if n >= parallelOrder {
		partSize = max(ceilDiv(n, e.Threads()), leafOrder)
	}
	c.parts = c.parts[:0]
	c.divide(span{0, n}, partSize)
	each(e, len(c.parts) > 1, len(c.parts), c.partBody)
	c.mergeParts(e, span{0, n}, partSize)
	if c.failed.Load() {
		return ErrNoConvergence
	}
	return e.Err()
}

// compact moves the wanted vectors to the first rows, and returns those.
func (c *conqueror) compact() dense.Matrix {
	count, rows := c.wanted.size(), c.ascending[c.wanted.lo:c.wanted.hi]
	taken := c.indices[:count]
	clear(taken)
	for _, row := range rows {
		if row < count {
			taken[row] = 1
		}
	}
	free := 0
	for i, row := range rows {
		if row >= count {
			free += slices.Index(taken[free:], 0)
			copy(c.vectors.Row(free), c.vectors.Row(row))
			rows[i], taken[free] = free, 1
		}
	}
	return c.vectors.View(0, 0, count, c.vectors.Cols)
}

// cut takes |β|uuᵀ from T, where β is the entry that joins the halves of s, and
// u has 1 and sign β in its two rows.
func (c *conqueror) cut(s span) (upper, lower span) {
	upper, lower = s.halves()
	beta := math.Abs(c.sub[upper.hi-1])
	c.values[upper.hi-1] -= beta
	c.values[lower.lo] -= beta
	return upper, lower
}

func (c *conqueror) divide(s span, partSize int) {
	if s.size() <= partSize {
		c.parts = append(c.parts, s)
		return
	}
	upper, lower := c.cut(s)
	c.divide(upper, partSize)
	c.divide(lower, partSize)
}

func (c *conqueror) mergeParts(e *dense.Engine, s span, partSize int) {
	if s.size() > partSize {
		upper, lower := s.halves()
		c.mergeParts(e, upper, partSize)
		c.mergeParts(e, lower, partSize)
		c.merges[0].run(e, s)
	}
}

func (c *conqueror) solvePart(e *dense.Engine, m *merge, s span) {
	if s.size() <= leafOrder {
		c.solveLeaf(s)
		return
	}
	upper, lower := c.cut(s)
	c.solvePart(e, m, upper)
	c.solvePart(e, m, lower)
	m.run(e, s)
}

func (c *conqueror) solveLeaf(s span) {
	for i := s.lo; i < s.hi; i++ {
		clear(c.vectors.Row(i))
		c.vectors.Set(i, i, 1)
		c.ascending[i] = i
	}
	var sub [leafOrder]float64 // a copy, since the entry after the last belongs to a merge
	copy(sub[:], c.sub[s.lo:s.hi-1])
	values, z := c.values[s.lo:s.hi], c.vectors.View(s.lo, s.lo, s.size(), s.size())
	if implicitQL(values, sub[:], z) != nil {
		c.failed.Store(true)
	}
	sortRows(values, z)
}
