package judge

import (
	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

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

// equationsOf returns the problem whose X is the y of p, and whose constraints are the
// equations that the free blocks of p state.
func equationsOf(p *sdp.Problem) *sdp.Problem {
	q, first := &sdp.Problem{Cone: cone.Cone{{Kind: cone.Free, Order: max(1, len(p.A))}}}, make([]int, len(p.Cone))
	for k, b := range p.Cone {
		if first[k] = len(q.B); b.Kind == cone.Free {
			q.A, q.B = append(q.A, make([]sdp.Matrix, b.Order)...), append(q.B, make([]float64, b.Order)...)
		}
	}
	for _, e := range p.C {
		if p.Cone[e.Block].Kind == cone.Free {
			q.B[first[e.Block]+e.Row] = e.Value
		}
	}
	for i, a := range p.A {
		for _, e := range a {
			if j := first[e.Block] + e.Row; p.Cone[e.Block].Kind == cone.Free {
				q.A[j] = append(q.A[j], sdp.Entry{Row: i, Col: i, Value: e.Value})
			}
		}
	}
	return q
}

// onEquations returns a point next to y that is within spread of one at which the free blocks of
// τC − Aᵀy are exactly zero. Without free blocks that is y, and spread is nil.
func (w *search) onEquations(y []float64, tau float64) (_, spread []float64, ok bool) {
	if w.equations == nil {
		return y, nil, true
	}
	if len(y) == 0 || largest(y) == 0 {
		return y, nil, tau == 0 || largest(w.equations.B) == 0
	}
	s := w.equations.newSearch(w.tester.Engine, w.limit)
	x := s.trial
	copy(x.Raw(0), y)
	p := s.newProjection(leeways(x))
	if p == nil {
		return nil, nil, false
	}
	moved, correction, spread, ok := p.project(x, tau)
	floats.Add(moved, correction)
	return moved, spread, ok
}
