package judge

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

func has(c cone.Cone, kind cone.Kind) bool {
	return slices.ContainsFunc(c, func(b cone.Block) bool { return b.Kind == kind })
}

// leeways returns how freely each row of x may move. A free variable is as free as any.
func leeways(x *cone.Element) []float64 {
	sizes := ray.Diagonal(x)
	rest, most := sizes, largest(sizes)
	for _, b := range x.Cone() {
		for i := 0; i < b.Order && b.Kind == cone.Free; i++ {
			rest[i] = most
		}
		rest = rest[b.Order:]
	}
	return sizes
}

// inward returns x with the tails of its norms drawn in, by some times the share that they are too
// long in its projection. It returns nil if none is, or if that is too far for a useful bound.
func inward(x, projected *cone.Element) *cone.Element {
	const times, farthest = 8, 1e-6
	tail := func(x *cone.Element, k int) []float64 {
		if b := x.Cone()[k]; b.Kind == cone.SecondOrder || b.Kind == cone.Rotated {
			return x.Raw(k)[definite.Heads(b.Kind):]
		}
		return nil
	}
	share := 0.0
	for k, b := range x.Cone() {
		if length := floats.Norm(tail(projected, k), 2); length > 0 {
			share = max(share, times*(1-definite.Size(projected, k, b.Order-1)/length))
		}
	}
	if !(share > 0 && share < farthest) {
		return nil
	}
	x = x.Clone()
	for k := range x.Cone() {
		floats.Scale(1-share, tail(x, k))
	}
	return x
}

// onEquations returns a point next to y that is within spread of one at which the free blocks of
// τC − Aᵀy are exactly zero. Without free blocks that is y, and spread is nil.
func (w *witness) onEquations(y []float64, tau float64, limit int64) (_, spread []float64, ok bool) {
	if !has(w.p.Cone, cone.Free) {
		return y, nil, true
	}
	// The equations are the constraints of a problem whose X is y.
	q, first := &sdp.Problem{Cone: cone.Cone{{Kind: cone.Free, Order: len(y)}}}, make([]int, len(w.p.Cone))
	for k, b := range w.p.Cone {
		if first[k] = len(q.B); b.Kind == cone.Free {
			q.A, q.B = append(q.A, make([]sdp.Matrix, b.Order)...), append(q.B, make([]float64, b.Order)...)
		}
	}
	for _, e := range w.p.C {
		if w.p.Cone[e.Block].Kind == cone.Free {
			q.B[first[e.Block]+e.Row] = e.Value
		}
	}
	for i, a := range w.p.A {
		for _, e := range a {
			if j := first[e.Block] + e.Row; w.p.Cone[e.Block].Kind == cone.Free {
				q.A[j] = append(q.A[j], sdp.Entry{Row: i, Col: i, Value: e.Value})
			}
		}
	}
	if len(y) == 0 || largest(y) == 0 {
		return y, nil, tau == 0 || largest(q.B) == 0
	}
	x := q.Cone.Zero()
	copy(x.Raw(0), y)
	p := newWitness(w.tester.Engine, q).newProjection(leeways(x), limit)
	if p == nil {
		return nil, nil, false
	}
	moved, correction, spread, ok := p.project(x, tau)
	floats.Add(moved, correction)
	return moved, spread, ok
}
