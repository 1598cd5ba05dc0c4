package affine

import (
	"cmp"
	"context"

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
	if err := driver.Fraction("the step fraction λ", lambda); err != nil {
		return sdp.Result{}, err
	}
	run, err := begin(ctx, p, settings, lambda)
	if err != nil {
		return sdp.Result{}, err
	}
	defer run.Close()

	return run.follow(func(point, direction sdp.Point, alpha float64) sdp.Point {
		return run.step(point, lambda*alpha, direction)
	})
}
