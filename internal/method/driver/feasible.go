package driver

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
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

// Products returns the framework whose spectrum is the eigenvalues of XS. By it Monteiro's
// and Lin and Saigal's narrow neighbourhoods are measured, whatever the direction.
//
// A map that depends on the order may have a central path on which XS differs from
// block to block. Its own spectrum then has to serve.
func (r *Run) Products() theory.Framework {
	if r.products.Map == nil {
		r.products = theory.Framework{Map: centralmap.AHO(), Scaling: plugins.Bind(r.ctx, scaling.NT(), r.settings.Threads)}
		if !plugins.BuiltinMap(r.Map) && weighsBlocks(r.Map, r.problem.Cone) {
			r.products = theory.Framework{Map: r.Map, Scaling: r.Scaling}
		}
	}
	return r.products
}

// weighsBlocks reports whether Φ(I,I) differs among the blocks of c.
func weighsBlocks(m centralmap.CentralMap, c cone.Cone) bool {
	const rounding = 1e-9
	levels := map[int]float64{}
	for _, b := range c {
		if _, n := lift.Shape(b); levels[n] == 0 {
			unit := mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))
			if phi, err := lift.Phi(m, unit, unit); err == nil {
				levels[n] = phi.At(0, 0)
			}
		}
	}
	sorted := slices.Sorted(maps.Values(levels))
	return len(sorted) > 1 && sorted[len(sorted)-1] > (1+rounding)*sorted[0]
}

// Within returns an error unless the eigenvalues of XS lie in hood.
func (r *Run) Within(hood theory.Neighborhood, point sdp.Point) error {
	spectrum, err := r.Products().Spectrum(point.X, point.S)
	if isFault(err) {
		return err
	}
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
