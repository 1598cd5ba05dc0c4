package sdlcp

import (
	"errors"
	"fmt"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/sdp"
)

// A space gives the elements of a cone orthonormal coordinates: the [cone.Svec] of
// its cells in turn.
type space struct {
	cone  cone.Cone
	cells []cell
	dim   int
}

// A cell has its coordinates from offset on.
type cell struct {
	lift.Cell
	offset int
}

// squaresHeld is the most matrices of the order of the space that exist at
// once, which is when a quadratic program is refused with a witness.
const squaresHeld = 9

// newSpace returns the space of a valid cone, unless it is too large to work in.
func newSpace(c cone.Cone) (space, error) {
	if err := rewrite.Refuse(c, "package sdlcp"); err != nil {
		return space{}, err
	}
	dim := 0.0
	for _, b := range c {
		count, n := lift.Shape(b)
		dim += float64(count) * float64(n) * (float64(n) + 1) / 2
	}
	if need := squaresHeld * 8 * dim * dim; need > float64(memory.Limit()) {
		return space{}, &memory.Error{Need: need, Limit: memory.Limit(), Reason: fmt.Sprintf("its equations are dense, and X has %.0f free entries", dim)}
	}
	sp := space{cone: c}
	for next := range lift.Cells(c) {
		sp.cells = append(sp.cells, cell{next, sp.dim})
		sp.dim += next.Order * (next.Order + 1) / 2
	}
	return sp, nil
}

// vector returns the coordinates of x.
func (sp space) vector(x *cone.Element) []float64 {
	v := make([]float64, sp.dim)
	for _, c := range sp.cells {
		pack(c.part(v), c.Of(x))
	}
	return v
}

// element returns the element with coordinates v.
func (sp space) element(v []float64) *cone.Element {
	x := sp.cone.Zero()
	for _, c := range sp.cells {
		c.Of(x).Unpack(c.part(v))
	}
	return x
}

// part views the cell's coordinates in v.
func (c cell) part(v []float64) []float64 { return v[c.offset:][:c.Order*(c.Order+1)/2] }

// pack sets v to the coordinates of the symmetric part of a. It is
// [cone.Svec] in place, for the loop that forms the Newton system.
func pack(v []float64, a dense.Matrix) {
	for i := range a.Rows {
		for j := i + 1; j < a.Rows; j++ {
			v[j-i] = (a.At(i, j) + a.At(j, i)) * (1 / math.Sqrt2)
		}
		v[0] = a.At(i, i)
		v = v[a.Rows-i:]
	}
}

// validate returns an error unless x is a symmetric, finite element of the cone.
func validate(c cone.Cone, name string, x *cone.Element) error {
	if err := (&sdp.Problem{Cone: c}).ValidatePoint(sdp.Point{X: x, S: x}); err != nil {
		return fmt.Errorf("%s %w", name, errors.Unwrap(err))
	}
	return nil
}
