package chordal

import (
	"cmp"
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// A reader gives entry (i, j) of block k of a matrix.
type reader func(k, i, j int) float64

// Forward returns a point of the given problem as one of Problem. It is inside the cone if the given
// one is, and is zero wherever a sum has to be.
func (c *Conversion) Forward(e *dense.Engine, start sdp.Point) sdp.Point {
	return c.forward(e, start.X.At, start.Y, start.S.At)
}

// ForwardFactored is [Conversion.Forward] for a factored point.
func (c *Conversion) ForwardFactored(e *dense.Engine, start sdp.FactoredPoint) sdp.Point {
	listed := readerOf(start.X)
	return c.forward(e, func(k, i, j int) float64 {
		if r := start.Factor(k); r != nil {
			return dense.Dot(r.RawRowView(i), r.RawRowView(j))
		}
		return listed(k, i, j)
	}, start.Y, readerOf(start.S))
}

// readerOf reads the entries that data may list, and no others.
func readerOf(a sdp.Matrix) reader {
	values := make(map[position]float64, len(a))
	for _, e := range a {
		values[positionOf(e)] = e.Value
	}
	return func(k, i, j int) float64 { return values[positionOf(sdp.Entry{Block: k, Row: i, Col: j})] }
}

func (c *Conversion) forward(e *dense.Engine, x reader, y []float64, s reader) sdp.Point {
	q := c.primal
	point := sdp.Point{X: q.Cone.Zero(), S: q.Cone.Zero()}
	for _, i := range c.kept {
		point.Y = append(point.Y, y[i])
	}
	for k, t := range c.trees {
		switch {
		case t == nil:
			eachEntry(c.given.Cone[k], func(i, j int) {
				point.X.Set(c.block[k], i, j, x(k, i, j))
				point.S.Set(c.block[k], i, j, s(k, i, j))
			})
		case t.form == pins:
			t.split(e, point.X, x, k)
			t.restrict(point.S, s, k)
		default:
			t.restrict(point.X, x, k)
			t.split(e, point.S, s, k)
		}
	}
	if c.Dual {
		return c.toDual(point)
	}
	// The y of an overlap hands the residual of one copy on to an earlier one.
	residual := point.S.Clone()
	q.C.AddTo(residual, -1)
	for i, v := range point.Y {
		q.A[i].AddTo(residual, v)
	}
	point.Y = append(point.Y, make([]float64, len(q.A)-len(c.kept))...)
	for i := len(q.A) - 1; i >= len(c.kept); i-- {
		own := q.A[i][0]
		point.Y[i] = -residual.At(own.Block, own.Row, own.Col)
		q.A[i].AddTo(residual, point.Y[i])
	}
	return point
}

// parts views the tree's blocks of x as matrices.
func (t *tree) parts(x *cone.Element) []dense.Matrix {
	parts := make([]dense.Matrix, len(t.cliques))
	for n, c := range t.cliques {
		parts[n] = dense.Square(len(c.rows), x.Raw(t.first+n))
	}
	return parts
}

// restrict sets the tree's blocks of dst to the parts of block k of x.
func (t *tree) restrict(dst *cone.Element, x reader, k int) {
	for n, c := range t.cliques {
		eachEntry(dst.Cone()[t.first+n], func(a, b int) { dst.Set(t.first+n, a, b, x(k, int(c.rows[a]), int(c.rows[b]))) })
	}
}

// reserves are the shares of its diagonal that a matrix may keep back from [tree.eliminate], the
// best first. One that is not definite has to borrow.
var reserves = [...]float64{0.5, 1e-1, 1e-2, 1e-4, 1e-6, 1e-9, -1e-9, -1e-6, -1e-3, -1, -1e3, -1e9}

// split sets the tree's blocks of dst to matrices whose sum is block k of x, on the pattern.
// Elimination gives singular ones, so a reserve of the diagonal is shared out afterwards.
func (t *tree) split(e *dense.Engine, dst *cone.Element, x reader, k int) {
	parts, sizes, copies := t.parts(dst), make([]float64, t.Order), make([]float64, t.Order)
	width := widthOf(t.Block)
	for i := range sizes {
		sizes[i] = math.Abs(x(k, i-i%width, i-i%width))
	}
	unit := cmp.Or(slices.Max(sizes), 1)
	for _, c := range t.cliques {
		for _, i := range c.rows {
			sizes[i], copies[i] = cmp.Or(sizes[i], unit), copies[i]+1
		}
	}
	for _, reserve := range reserves {
		t.restrict(dst, x, k)
		for n, c := range t.cliques {
			for a, i := range c.rows {
				parts[n].Row(a)[a] -= reserve * sizes[i]
			}
			c.shared(func(a, b, _, _ int) { parts[n].Set(a, b, 0) })
		}
		done := t.eliminate(e, parts)
		for n, c := range t.cliques {
			for a, i := range c.rows {
				parts[n].Row(a)[a] += reserve * sizes[i] / copies[i]
			}
			if t.Kind == cone.Hermitian {
				parts[n].AverageTwins()
			}
		}
		if done {
			return
		}
	}
}

// eliminate makes the parts PSD and keeps their sum, by Cholesky's method from the leaves up. It
// reports whether that sum is definite.
func (t *tree) eliminate(e *dense.Engine, parts []dense.Matrix) bool {
	for n, c := range slices.Backward(t.cliques) {
		part, s, own := parts[n], len(c.up), c.places[len(c.up):]
		f := dense.New(part.Rows, len(own)) // the clique's columns of the factor, in the order of its places
		for u, a := range c.places {
			for v, b := range own {
				f.Set(u, v, part.At(a, b))
			}
		}
		l, w := f.View(s, 0, len(own), len(own)), f.View(0, 0, s, len(own))
		if e.Cholesky(l) != nil {
			return false
		}
		e.Trsm(dense.Right, dense.Transposed, l, w)
		for u, a := range c.places[:s] {
			for v, b := range c.places[:s] {
				taken := dense.Dot(w.Row(u), w.Row(v))
				parts[c.parent].Row(c.up[u])[c.up[v]] += part.At(a, b) - taken
				part.Set(a, b, taken)
			}
		}
	}
	return true
}
