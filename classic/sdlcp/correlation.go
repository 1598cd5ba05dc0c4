package sdlcp

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// NearestCorrelation returns the program
//
//	min ½‖X − G‖²   subject to  diag(X) = 1,  X ⪰ 0,
//
// in the Frobenius norm. Its Objective leaves out the constant ½‖G‖².
func NearestCorrelation(ctx context.Context, g mat.Symmetric) (*Program, error) {
	if g == nil || g.SymmetricDim() == 0 {
		return nil, errors.New("the matrix G is empty")
	}
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: g.SymmetricDim()}}}
	if _, err := newSpace(p.Cone); err != nil {
		return nil, err
	}
	x := p.Cone.Zero()
	x.SetBlock(0, g)
	if err := validate(p.Cone, "the matrix G", x); err != nil {
		return nil, err
	}
	for i := range g.SymmetricDim() {
		p.A = append(p.A, sdp.Matrix{{Row: i, Col: i, Value: 1}})
		p.B = append(p.B, 1)
		for j := range i + 1 {
			p.C = append(p.C, sdp.Entry{Row: i, Col: j, Value: -g.At(i, j)})
		}
	}
	return FromQuadratic(ctx, p, (*cone.Element).Copy)
}
