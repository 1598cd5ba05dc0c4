package pattern

import (
	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// Constraints are the Aᵢ as an operator, where they are too dense to write down.
type Constraints interface {
	// Apply returns A(X).
	Apply(x *cone.Element) []float64
	// Adjoint returns Σ yᵢAᵢ.
	Adjoint(y []float64) *cone.Element
}

// NewImplicit lays out a valid problem whose Aᵢ are left empty, and given by an operator.
// That may touch any position, so the pattern has them all.
func NewImplicit(p *sdp.Problem, a Constraints) *Data {
	ones := p.Cone.Zero()
	for k := range p.Cone {
		floats.AddConst(1, ones.Raw(k))
	}
	d := New(p, ones)
	d.Implicit = a
	for k := range d.Blocks {
		d.Blocks[k].Touched = len(d.Blocks[k].Row)
	}
	return d
}

// unsample returns the matrix that has the sample z, on a full pattern.
func (d *Data) unsample(z []float64) *cone.Element {
	shape := make(cone.Cone, len(d.Blocks))
	for k := range shape {
		shape[k] = d.Blocks[k].Shape
	}
	x := shape.Zero()
	for k := range d.Blocks {
		b := &d.Blocks[k]
		b.Scatter(x.Raw(k), b.Of(z))
		dense.Scale(0.5, x.Raw(k))
		for i, v := range b.Of(z)[:b.Order] {
			x.Raw(k)[i*b.stride+i] = v
		}
	}
	return x
}

// gather returns the values of s.
func (d *Data) gather(s *cone.Element) []float64 {
	values := d.Vector()
	for k := range d.Blocks {
		d.Blocks[k].Gather(d.Blocks[k].Of(values), s.Raw(k))
	}
	return values
}
