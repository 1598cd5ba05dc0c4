package judge

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// mendSlack returns point with a new S = C − Aᵀy, rounded once, if its dual residual
// is no more than the rounding of Aᵀy, and that S lies in the cone. Where y grows
// without bound its terms cancel, and each step leaves such an error behind.
func mendSlack(e *dense.Engine, p *sdp.Problem, point sdp.Point, dualError float64) (sdp.Point, bool) {
	assessor, terms := newAssessor(e, p, 0), 0.0
	for i, a := range p.A {
		for _, entry := range a {
			terms += math.Abs(point.Y[i] * entry.Value)
		}
	}
	if !(dualError*(1+assessor.maxC) <= dense.Roundoff*terms) {
		return point, false
	}
	slack := exactSlack(p, point.Y)
	if !assessor.tester.Holds(slack) {
		return point, false
	}
	point.S = slack
	return point, true
}

// exactSlack returns C − Aᵀy as if summed in twice the precision, after Ogita, Rump
// and Oishi, "Accurate sum and dot product".
func exactSlack(p *sdp.Problem, y []float64) *cone.Element {
	sum, lost := p.Cone.Zero(), p.Cone.Zero()
	p.C.AddTo(sum, 1)
	for i, a := range p.A {
		for _, entry := range a {
			k, row, col := entry.Block, entry.Row, entry.Col
			old, term := sum.At(k, row, col), float64(-y[i]*entry.Value) // the conversion forbids fusing
			next := old + term
			added := next - old
			miss := (old - (next - added)) + (term - added) + math.FMA(-y[i], entry.Value, -term)
			sum.Set(k, row, col, next)
			lost.Set(k, row, col, lost.At(k, row, col)+miss)
		}
	}
	sum.AddScaled(1, lost)
	return sum
}
