package affine

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/conepath/conepath/sdp"
)

// Dormand and Prince's pair of orders 5 and 4. Row i of the tableau gives the point
// of stage i+1, and the last row is the step itself. The differences weigh the
// stages into the gap between the two orders.
var (
	tableau = [...][]float64{
		{1. / 5},
		{3. / 40, 9. / 40},
		{44. / 45, -56. / 15, 32. / 9},
		{19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
		{9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
		{35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84},
	}
	differences = []float64{71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40}
)

// A step changes by at most these factors, and aims a little under the accuracy.
const shrink, grow, safety = 0.2, 5, 0.9

// An integrator follows a vector field that exists only inside the cone.
type integrator struct {
	field    func(sdp.Point) (sdp.Point, error)
	accuracy float64
	next     float64 // the step to try first
}

// advance takes one step of at most limit from point, where the field is slope. A
// step is refused if it is not accurate enough, or if the field fails at a stage.
func (in *integrator) advance(ctx context.Context, point, slope sdp.Point, limit float64) (sdp.Point, float64, error) {
	cause := errors.New("the direction is not smooth to the accuracy asked for")
	for h := min(in.next, limit); h >= leastStep; h = in.next {
		next, estimate, err := in.try(point, slope, h)
		if ctx.Err() != nil {
			return point, 0, ctx.Err()
		}
		if err != nil {
			cause, in.next = err, h/2
			continue
		}
		in.next = h * min(grow, max(shrink, safety*math.Pow(in.accuracy/estimate, 1./5)))
		if estimate <= in.accuracy {
			return next, h, nil
		}
	}
	return point, 0, fmt.Errorf("the trajectory cannot be continued: %w", cause)
}

// try returns the point after a time h, and an estimate of its relative error.
func (in *integrator) try(point, slope sdp.Point, h float64) (next sdp.Point, estimate float64, err error) {
	stages := []sdp.Point{slope}
	for _, weights := range tableau {
		next = combine(point, h, weights, stages)
		if slope, err = in.field(next); err != nil {
			return next, 0, err
		}
		stages = append(stages, slope)
	}
	misfit := combine(point.Step(-1, point), h, differences, stages)
	return next, max(misfit.X.Norm()/next.X.Norm(), misfit.S.Norm()/next.S.Norm()), nil
}

// combine returns point + h Σ weightsᵢ·stagesᵢ.
func combine(point sdp.Point, h float64, weights []float64, stages []sdp.Point) sdp.Point {
	for i, w := range weights {
		point = point.Step(h*w, stages[i])
	}
	return point
}
