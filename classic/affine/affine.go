package affine

import (
	"cmp"
	"context"
	"fmt"

	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/sdp"
)

// defaultLambda is a fraction at which the NT direction solves the paper's example
// before rounding catches up with it.
const defaultLambda = 0.5

// A Method is the paper's long-step algorithm. The zero value is the default.
type Method struct {
	// Lambda is the fraction λ of the way to the boundary that a step goes, in
	// (0, 1). Zero means 0.5.
	Lambda float64
}

// Memory implements [sdp.MemoryEstimator].
func (m Method) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return driver.Memory(p, settings, driver.Defaults{}, 0)
}

// Run implements [sdp.Method].
func (m Method) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	lambda := cmp.Or(m.Lambda, defaultLambda)
	if !(0 < lambda && lambda < 1) {
		return sdp.Result{}, fmt.Errorf("the step fraction λ must lie strictly between 0 and 1, and is %v", lambda)
	}
	run, err := begin(ctx, p, settings, lambda)
	if err != nil {
		return sdp.Result{}, err
	}
	defer run.Close()

	point, ok := run.start()
	for ok && run.Continue(point) {
		direction, alpha, free := run.heading() // (7)–(9), and α̂ of (16)
		if !free {
			break
		}
		point, ok = run.step(point, lambda*alpha, direction)
	}
	return run.Result()
}
