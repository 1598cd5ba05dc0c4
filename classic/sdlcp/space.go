package sdlcp

import (
	"errors"
	"fmt"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/host/memory"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// A space gives the elements of a cone orthonormal coordinates: the lower
// triangles of its cells in turn, with the entries off the diagonal times √2.
type space struct {
	cone  cone.Cone
	cells []cell
	dim   int
}

// A cell is what a plug-in sees at a time: a PSD block, or one entry of a
// nonnegative block.
type cell struct {
	block, entry int
	order        int
	offset       int // of its first coordinate
}

// squaresHeld is the most matrices of the order of the space that exist at
// once, which is when a quadratic program is refused with a witness.
const squaresHeld = 9

// newSpace returns the space of a valid cone, unless it is too large to work in.
func newSpace(c cone.Cone) (space, error) {
	dim := 0.0
	for _, b := range c {
		if n := float64(b.Order); b.Kind == cone.PSD {
			dim += n * (n + 1) / 2
		} else {
			dim += n
		}
	}
	if need := squaresHeld * 8 * dim * dim; need > float64(memory.Limit()) {
		return space{}, &memory.Error{Need: need, Limit: memory.Limit(), Reason: fmt.Sprintf("its equations are dense, and X has %.0f free entries", dim)}
	}
	sp := space{cone: c}
	for k, b := range c {
		order := b.Order
		if b.Kind == cone.Nonnegative {
			order = 1
		}
		for entry := range b.Order / order {
			sp.cells = append(sp.cells, cell{block: k, entry: entry, order: order, offset: sp.dim})
			sp.dim += order * (order + 1) / 2
		}
	}
	return sp, nil
}

// vector returns the coordinates of x.
func (sp space) vector(x *cone.Element) []float64 {
	v := make([]float64, sp.dim)
	for _, c := range sp.cells {
		pack(c.part(v), c.of(x))
	}
	return v
}

// element returns the element with coordinates v.
func (sp space) element(v []float64) *cone.Element {
	x := sp.cone.Zero()
	for _, c := range sp.cells {
		unpack(c.of(x), c.part(v))
	}
	return x
}

// of views the cell's part of x.
func (c cell) of(x *cone.Element) dense.Matrix {
	return dense.Square(c.order, x.Raw(c.block)[c.entry:])
}

// part views the cell's coordinates in v.
func (c cell) part(v []float64) []float64 { return v[c.offset:][:c.order*(c.order+1)/2] }

// pack sets v to the coordinates of the symmetric part of a.
func pack(v []float64, a dense.Matrix) {
	for i := range a.Rows {
		for j := range i {
			v[j] = (a.At(i, j) + a.At(j, i)) * (1 / math.Sqrt2)
		}
		v[i] = a.At(i, i)
		v = v[i+1:]
	}
}

// unpack sets a to the symmetric matrix with coordinates v.
func unpack(a dense.Matrix, v []float64) {
	for i := range a.Rows {
		for j := range i {
			entry := v[j] * (1 / math.Sqrt2)
			a.Set(i, j, entry)
			a.Set(j, i, entry)
		}
		a.Set(i, i, v[i])
		v = v[i+1:]
	}
}

// validate returns an error unless x is a symmetric, finite element of the cone.
func validate(c cone.Cone, name string, x *cone.Element) error {
	if err := (&sdp.Problem{Cone: c}).ValidatePoint(sdp.Point{X: x, S: x}); err != nil {
		return fmt.Errorf("%s %w", name, errors.Unwrap(err))
	}
	return nil
}
