package driver

import (
	"errors"
	"fmt"
	"math"

	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// Follow is the loop of the feasible methods. It finds a start in hood, and then
// calls step at each iterate for the next, until the run ends. A step reports
// itself with [Run.Took].
func (r *Run) Follow(f theory.Framework, hood theory.Neighborhood, step func(*newton.System) (sdp.Point, error)) {
	for point := r.Center(f, hood); r.Continue(point); {
		var err error
		if point, err = step(r.system); err != nil {
			r.Fail(err)
		}
	}
}

// Within returns an error unless the eigenvalues of XS lie in hood.
func (r *Run) Within(hood theory.Neighborhood, point sdp.Point) error {
	spectrum, err := r.Products.Spectrum(point.X, point.S)
	if err != nil || !hood.Contains(spectrum) {
		return errors.New("the step leaves the neighbourhood of the central path")
	}
	return nil
}

// StepsAtRate returns the default iteration limit of a method that multiplies the
// gap by 1 − rate or less at each step.
func StepsAtRate(rate float64) int {
	// Enough to go from the gap of a badly scaled start to rounding level.
	const digits = 40
	return int(min(CenteringSteps+digits*math.Ln10/rate, math.MaxInt32))
}

// Fraction returns an error unless the named constant lies in (0, 1).
func Fraction(name string, value float64) error {
	if !(0 < value && value < 1) {
		return fmt.Errorf("%s is %g, and must lie strictly between 0 and 1", name, value)
	}
	return nil
}

// OneDirection returns an error if both op and the settings name a direction.
func OneDirection(op newton.Operator, settings sdp.Settings) error {
	if op != nil && (settings.Map != nil || settings.Scaling != nil) {
		return errors.New("the method's operator is a direction of its own, and takes no map or scaling")
	}
	return nil
}
