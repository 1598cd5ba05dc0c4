package sdp

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
)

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
