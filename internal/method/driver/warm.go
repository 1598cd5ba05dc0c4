package driver

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

// Warm takes over an interior point that may be the answer to a nearby problem, and returns a
// start for p. An iterate of p itself is returned as it is.
func Warm(p *sdp.Problem, point sdp.Point) *sdp.Point {
	e := p.InteriorErrors(point)
	change := max(e[0], e[2])
	if change <= 100*max(e[5], sdp.DefaultTolerance) {
		return &point
	}
	n := float64(p.Cone.Order())
	x, s := floats.Sum(ray.Diagonal(point.X))/n, floats.Sum(ray.Diagonal(point.S))/n
	if !(change < 1 && x > 0 && s > 0) {
		return nil
	}
	for k := range p.Cone {
		definite.Shift(point.X, k, math.Abs(change*x))
		definite.Shift(point.S, k, change*s)
	}
	return &point
}
