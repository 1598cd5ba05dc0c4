package chordal

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// Back returns a point of Problem, or a ray if τ is 0 and not 1, as one of the given problem.
// X has a factor in each real block that is completed.
func (c *Conversion) Back(e *dense.Engine, point sdp.Point, tau float64) sdp.FactoredPoint {
	if c.Dual {
		point = c.fromDual(point)
	} else {
		point = point.Clone()
	}
	f := sdp.FactoredPoint{R: make([]*mat.Dense, len(c.trees)), Y: make([]float64, len(c.given.A))}
	for n, i := range c.kept {
		f.Y[i] = point.Y[n]
	}
	for k, t := range c.trees {
		switch {
		case t == nil:
			f.X, f.S = entries(f.X, k, point.X, c.block[k]), entries(f.S, k, point.S, c.block[k])
		case t.form == pins:
			f.X, f.S = t.sum(f.X, k, point.X), entries(f.S, k, t.product(e, t.complete(e, point.S)), 0)
		case t.Kind == cone.Hermitian:
			f.X, f.S = entries(f.X, k, t.product(e, t.complete(e, point.X)), 0), t.sum(f.S, k, point.S)
		default:
			f.R[k], f.S = t.complete(e, point.X).Dense(), t.sum(f.S, k, point.S)
		}
	}
	if len(c.kept) < len(f.Y) {
		c.unpin(f, tau)
	}
	return f
}

// entryBytes is the size of an [sdp.Entry].
const entryBytes = 32

// answerBytes estimates the memory of the way back, for cliques with so many numbers.
func (t *tree) answerBytes(numbers float64) float64 {
	bytes := (entryBytes+16)*numbers + 8*float64(t.Order)*float64(t.largest())
	if t.form == pins || t.Kind == cone.Hermitian { // the completion is written out
		bytes += entryBytes * float64(t.Len())
	}
	return bytes
}

// entries appends those of block l of x that are not zero, as entries of block k.
func entries(dst sdp.Matrix, k int, x *cone.Element, l int) sdp.Matrix {
	eachEntry(x.Cone()[l], func(i, j int) {
		if v := x.At(l, i, j); v != 0 {
			dst = append(dst, sdp.Entry{Block: k, Row: i, Col: j, Value: v})
		}
	})
	return dst
}

// product returns RRᵀ, or the nearest matrix in a Hermitian block.
func (t *tree) product(e *dense.Engine, r dense.Matrix) *cone.Element {
	x := cone.Cone{t.Block}.Zero()
	a := dense.Square(t.Order, x.Raw(0))
	e.Syrk(dense.Plain, 1, r, 0, a)
	if e.MirrorLower(a); t.Kind == cone.Hermitian {
		a.AverageTwins()
	}
	return x
}

// sum appends the entries of the sum of the tree's blocks of x, as those of block k. It overwrites them.
func (t *tree) sum(dst sdp.Matrix, k int, x *cone.Element) sdp.Matrix {
	parts, count := t.parts(x), 0
	for _, c := range t.cliques {
		count += (len(c.rows)*(len(c.rows)+1) - len(c.up)*(len(c.up)+1)) / 2
	}
	dst = slices.Grow(dst, count)
	for n, c := range slices.Backward(t.cliques) {
		part := parts[n]
		c.shared(func(a, b, i, j int) {
			parts[c.parent].Row(i)[j] += part.At(a, b)
			part.Set(a, b, 0)
		})
		eachEntry(x.Cone()[t.first+n], func(a, b int) {
			if v := part.At(a, b); v != 0 {
				dst = append(dst, sdp.Entry{Block: k, Row: int(c.rows[a]), Col: int(c.rows[b]), Value: v})
			}
		})
	}
	return dst
}

// unpin gives each pin that was dropped the y with which Aᵀy + S = τC holds at its entry.
func (c *Conversion) unpin(f sdp.FactoredPoint, tau float64) {
	isKept := make([]bool, len(f.Y))
	add := func(a sdp.Matrix, alpha float64) {
		for _, e := range a {
			if i, ok := c.pins[positionOf(e)]; ok && !isKept[i] {
				f.Y[i] += alpha * e.Value / c.given.A[i][0].Value
			}
		}
	}
	for _, i := range c.kept {
		isKept[i] = true
	}
	for _, i := range c.kept {
		add(c.given.A[i], -f.Y[i])
	}
	add(c.given.C, tau)
	add(f.S, -1)
}
