package sdp

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
)

// A Problem is the pair of semidefinite programs
//
//	min C•X   subject to  Aᵢ•X = bᵢ,        X ⪰ 0   (primal)
//	max bᵀy   subject to  Σ yᵢAᵢ + S = C,   S ⪰ 0   (dual)
//
// with X and S in Cone, except that in a free block X is anything and S is zero.
type Problem struct {
	Cone cone.Cone
	C    Matrix
	A    []Matrix
	B    []float64
}

// A Matrix is a sparse symmetric block-diagonal matrix: its entries, in any
// order. An entry off the diagonal stands for itself and its mirror image, so
// each such pair is listed once, in either triangle. Entry i of a vector is (i, i).
// In a Hermitian block an entry stands for its twins too: see [cone.Block.States].
type Matrix []Entry

// An Entry is one number of a [Matrix]. Indices start at zero.
type Entry struct {
	Block, Row, Col int
	Value           float64
}

// Dot returns the trace inner product a•x.
func (a Matrix) Dot(x *cone.Element) float64 {
	sum := 0.0
	for _, e := range a {
		v := e.Value * x.At(e.Block, e.Row, e.Col)
		if e.Row != e.Col {
			v *= 2
		}
		sum += v
	}
	return sum
}

// AddTo adds αa to dst.
func (a Matrix) AddTo(dst *cone.Element, alpha float64) {
	for _, e := range a {
		dst.Set(e.Block, e.Row, e.Col, dst.At(e.Block, e.Row, e.Col)+alpha*e.Value)
	}
}

// A Point is a triple (X, y, S): an iterate, an answer or a direction.
type Point struct {
	X *cone.Element
	Y []float64
	S *cone.Element
}

// Clone returns a copy of p that shares nothing with it.
func (p Point) Clone() Point {
	return Point{X: p.X.Clone(), Y: slices.Clone(p.Y), S: p.S.Clone()}
}

// Step returns the new point p + αd.
func (p Point) Step(alpha float64, d Point) Point {
	q := p.Clone()
	q.X.AddScaled(alpha, d.X)
	floats.AddScaled(q.Y, alpha, d.Y)
	q.S.AddScaled(alpha, d.S)
	return q
}
