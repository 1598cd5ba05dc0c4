package judge

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/sdp"
)

const (
	// A side diverges if its trace grows by the factor growing, to beyond far, while
	// the error falls by the factor span.
	span    = 1e4
	growing = 4
	far     = 30
	// A side has an interior if its residual is ever this small beside the gap, while
	// that is too large for rounding to play a part. Without an interior, the residual
	// can get no smaller than the gap over the size of the other side.
	interior = 1e-5
)

// A Trend follows the iterates of a run on an equilibrated problem.
//
// If one side diverges as the errors fall, its optimum is not attained. That does no
// harm if the side is strictly feasible, since there is then no duality gap. If it is
// not, the run is following the solutions of ever smaller perturbations to infinity,
// and the value that they approach need be neither side's optimum.
type Trend struct {
	iterates []iterate
	inside   [2]bool // whether X, and S, have shown an interior
}

type iterate struct {
	err    float64
	traces [2]float64 // of X and S
}

func traces(point sdp.Point) [2]float64 {
	return [2]float64{floats.Sum(diagonal(point.X)), floats.Sum(diagonal(point.S))}
}

// Record notes an iterate.
func (t *Trend) Record(p sdp.Progress) {
	if p.Point.X == nil || p.Point.S == nil {
		return
	}
	t.iterates = append(t.iterates, iterate{p.Errors.Max(), traces(p.Point)})
	for side, residual := range []float64{p.Errors[0], p.Errors[2]} {
		t.inside[side] = t.inside[side] || p.Errors[5] > interior && residual <= interior*min(1, p.Errors[5])
	}
}

// Diverges returns why the run seems to be on an ill-posed problem, now that it has
// reached a point with the given error, or nothing if it does not. It calls feasible,
// if it must, to ask whether the y of that point is strictly feasible.
func (t *Trend) Diverges(point sdp.Point, err float64, feasible func() bool) string {
	since := min(span*err, 1e-2)
	i := slices.IndexFunc(t.iterates, func(it iterate) bool { return it.err <= since })
	if i < 0 {
		return ""
	}
	for side, now := range traces(point) {
		growth := now / t.iterates[i].traces[side]
		if !t.inside[side] && now > far && growth > growing && (side == 0 || !feasible()) {
			return fmt.Sprintf("the problem seems ill-posed, weakly infeasible or with a duality gap: the errors fell only "+
				"as the point grew (%.0f-fold over their last digits), and it never became strictly feasible", growth)
		}
	}
	return ""
}
