package rewrite

import (
	"math"
	"math/big"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// An arithmetic lets one text move points in float64 and in wide numbers. It changes no number.
type arithmetic[T any] interface {
	of(v float64) T
	add(u, v T) T
	sub(u, v T) T
	mul(u, v T) T
	quo(u, v T) T
	sqrt(u T) T
	positive(u T) bool
}

type narrow struct{}

func (narrow) of(v float64) float64     { return v }
func (narrow) add(u, v float64) float64 { return u + v }
func (narrow) sub(u, v float64) float64 { return u - v }
func (narrow) mul(u, v float64) float64 { return u * v }
func (narrow) quo(u, v float64) float64 { return u / v }
func (narrow) sqrt(u float64) float64   { return math.Sqrt(u) }
func (narrow) positive(u float64) bool  { return u > 0 }

// wide is arithmetic in so many bits.
type wide uint

func (w wide) new() *big.Float                { return new(big.Float).SetPrec(uint(w)) }
func (w wide) of(v float64) *big.Float        { return w.new().SetFloat64(v) }
func (w wide) add(u, v *big.Float) *big.Float { return w.new().Add(u, v) }
func (w wide) sub(u, v *big.Float) *big.Float { return w.new().Sub(u, v) }
func (w wide) mul(u, v *big.Float) *big.Float { return w.new().Mul(u, v) }
func (w wide) quo(u, v *big.Float) *big.Float { return w.new().Quo(u, v) }
func (w wide) sqrt(u *big.Float) *big.Float   { return w.new().Sqrt(u) }
func (wide) positive(u *big.Float) bool       { return u.Sign() > 0 }

// Forward takes a point or a ray to the twin. One that is inside the cone stays inside, but for
// the S of a free block. Here and in [Rewriting.Back], X may be nil, or y and S, and stay so.
func (r *Rewriting) Forward(point sdp.Point) sdp.Point {
	return r.move(point, r.To, r.constraints+r.links, mover[float64].forward)
}

// Back takes a point or a ray of the twin to the given cone. The twin's residuals could leave it
// just outside, so it is moved to the boundary if need be.
func (r *Rewriting) Back(point sdp.Point) sdp.Point {
	return r.move(point, r.From, r.constraints, mover[float64].back)
}

// ForwardWide is [Rewriting.Forward] for a whole and finite point in wide numbers.
func (r *Rewriting) ForwardWide(point sdp.WidePoint) sdp.WidePoint {
	return r.moveWide(point, r.To, r.constraints+r.links, mover[*big.Float].forward)
}

// BackWide is [Rewriting.Back] for a whole and finite point in wide numbers.
func (r *Rewriting) BackWide(point sdp.WidePoint) sdp.WidePoint {
	return r.moveWide(point, r.From, r.constraints, mover[*big.Float].back)
}

func (r *Rewriting) move(point sdp.Point, c cone.Cone, m int, way func(_ mover[float64], dst, src numbers[float64])) (moved sdp.Point) {
	if r.Same() {
		return point
	}
	if point.X != nil {
		moved.X = c.Zero()
	}
	if point.S != nil {
		moved.Y, moved.S = make([]float64, m), c.Zero()
	}
	blocks := func(x *cone.Element) (raw [][]float64) {
		for k := 0; x != nil && k < len(x.Cone()); k++ {
			raw = append(raw, x.Raw(k))
		}
		return raw
	}
	way(mover[float64]{r, narrow{}}, numbers[float64]{blocks(moved.X), moved.Y, blocks(moved.S)}, numbers[float64]{blocks(point.X), point.Y, blocks(point.S)})
	return moved
}

func (r *Rewriting) moveWide(point sdp.WidePoint, c cone.Cone, m int, way func(_ mover[*big.Float], dst, src numbers[*big.Float])) sdp.WidePoint {
	if r.Same() {
		return point
	}
	bits := wide(53)
	for _, values := range slices.Concat(point.X, point.S) {
		for _, v := range values {
			bits = max(bits, wide(v.Prec()))
		}
	}
	zero := []*big.Float{new(big.Float)}
	moved := sdp.WidePoint{Y: slices.Repeat(zero, m)}
	for _, b := range c {
		moved.X, moved.S = append(moved.X, slices.Repeat(zero, b.Len())), append(moved.S, slices.Repeat(zero, b.Len()))
	}
	way(mover[*big.Float]{r, bits}, numbers[*big.Float](moved), numbers[*big.Float](point))
	return moved
}
