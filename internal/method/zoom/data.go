package zoom

import (
	"math/big"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/sdp"
)

// A piece is a symmetric matrix on the diagonal of the cone. A block that is stored as a
// vector is a piece for each entry.
type piece struct {
	block, first, order int // first is its first row in the block
	full, packed        int // where it starts in an element, and in its lower triangle
}

func piecesOf(c cone.Cone) []piece {
	var pieces []piece
	var next piece
	for k, b := range c {
		next.block, next.order = k, b.Len()/b.Order
		for next.first = 0; next.first < b.Order; next.first += next.order {
			pieces = append(pieces, next)
			next.full, next.packed = next.full+next.order*next.order, next.packed+next.order*(next.order+1)/2
		}
	}
	return pieces
}

// of returns the piece's part of an element, which is a row.
func (p piece) of(element wide.Matrix) wide.Matrix {
	return element.View(0, p.full, 1, p.order*p.order).Reshape(p.order, p.order)
}

// data is a problem in wide numbers. An element of the cone is one row, with the storage
// of its blocks end to end.
type data struct {
	precision wide.Precision
	rounded   *sdp.Problem
	pieces    []piece
	// places lists the entries of the lower triangles, without values, and offset says
	// where each block starts in an element.
	places sdp.Matrix
	offset []int

	a []share // by piece
	c wide.Matrix
	b wide.Matrix // a column
}

func load(p *sdp.RationalProblem, precision wide.Precision) *data {
	d := &data{precision: precision, rounded: p.Rounded(), pieces: piecesOf(p.Cone), offset: []int{0}}
	for k, b := range p.Cone {
		d.offset = append(d.offset, d.offset[k]+b.Len())
	}
	for _, piece := range d.pieces {
		for i := range piece.order {
			for j := range i + 1 {
				d.places = append(d.places, sdp.Entry{Block: piece.block, Row: piece.first + i, Col: piece.first + j})
			}
		}
	}
	number := new(big.Float).SetPrec(uint(precision) + 64)
	d.a, d.b, d.c = d.shares(p.A), precision.New(len(p.A), 1), precision.New(1, d.offset[len(p.Cone)])
	for _, e := range p.C {
		d.c.SetBig(0, d.index(e.Block, e.Row, e.Col), number.SetRat(e.Value))
		d.c.SetBig(0, d.index(e.Block, e.Col, e.Row), number)
	}
	for i, b := range p.B {
		d.b.SetBig(i, 0, number.SetRat(b))
	}
	return d
}

func (d *data) index(k, i, j int) int { return d.offset[k] + d.rounded.Cone[k].Index(i, j) }

// A point is (X, y, S) in wide numbers, with y a column. It is never changed.
type point struct{ x, y, s wide.Matrix }

func (p point) in(precision wide.Precision) point {
	if p.x.Precision() == precision {
		return p
	}
	convert := func(a wide.Matrix) wide.Matrix {
		b := precision.New(a.Rows, a.Cols)
		b.Copy(a)
		return b
	}
	return point{convert(p.x), convert(p.y), convert(p.s)}
}

func (d *data) point(p sdp.Point) point { return point{d.element(p.X), d.column(p.Y), d.element(p.S)} }

func (d *data) column(values []float64) wide.Matrix {
	column := d.precision.New(len(values), 1)
	for i, v := range values {
		column.SetFloat(i, 0, v)
	}
	return column
}

func (d *data) element(x *cone.Element) wide.Matrix {
	element := d.precision.New(1, d.c.Cols)
	for k := range x.Cone() {
		for t, v := range x.Raw(k) {
			element.SetFloat(0, d.offset[k]+t, v)
		}
	}
	return element
}

// round returns the nearest element in float64.
func (d *data) round(element wide.Matrix) *cone.Element {
	x := d.rounded.Cone.Zero()
	for _, e := range d.places {
		x.Set(e.Block, e.Row, e.Col, element.Float(0, d.index(e.Block, e.Row, e.Col)))
	}
	return x
}

func roundColumn(column wide.Matrix) []float64 {
	values := make([]float64, column.Rows)
	for i := range values {
		values[i] = column.Float(i, 0)
	}
	return values
}

// export returns p in the public type.
func (d *data) export(p point) sdp.WidePoint {
	numbers := func(row wide.Matrix, from, to int) []*big.Float {
		list := make([]*big.Float, 0, to-from)
		for j := from; j < to; j++ {
			list = append(list, row.Big(0, j))
		}
		return list
	}
	w := sdp.WidePoint{Y: numbers(p.y.Reshape(1, p.y.Rows), 0, p.y.Rows)}
	for k := range d.rounded.Cone {
		w.X, w.S = append(w.X, numbers(p.x, d.offset[k], d.offset[k+1])), append(w.S, numbers(p.s, d.offset[k], d.offset[k+1]))
	}
	return w
}

// slack returns τC − Aᵀy.
func (d *data) slack(tau float64, y wide.Matrix) wide.Matrix {
	s := d.adjoint(y)
	s.Scale(-1)
	s.AddScaled(tau, d.c)
	return s
}

// factor returns the element of the Cholesky factors of x, if x is positive definite.
func (d *data) factor(e *dense.Engine, x wide.Matrix) (wide.Matrix, bool) {
	l := x.Clone()
	for _, p := range d.pieces {
		if wide.Cholesky(e, p.of(l)) != nil {
			return l, false
		}
	}
	return l, true
}

// dot returns the inner product of two rows, or of two columns.
func dot(e *dense.Engine, u, v wide.Matrix) wide.Matrix {
	n, product := u.Rows*u.Cols, u.Precision().New(1, 1)
	wide.Gemm(e, dense.Plain, dense.Transposed, 1, u.Reshape(1, n), v.Reshape(1, n), 0, product)
	return product
}

// plus returns u + αv.
func plus(u wide.Matrix, alpha float64, v wide.Matrix) wide.Matrix {
	sum := u.Clone()
	sum.AddScaled(alpha, v)
	return sum
}
