package driver

import (
	"errors"
	"fmt"
	"math"

	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// errNoStep says that a direction leaves the neighbourhood at once. In exact
// arithmetic a map that meets the assumptions has no such direction.
var errNoStep = errors.New("no step along the Newton direction stays in the neighbourhood")

// farthest ends the search along a line that never meets the cone's boundary.
const farthest = 1e6

// A Line is the ray from a system's point along a Newton direction. It is valid as
// long as the system is.
type Line struct {
	Direction sdp.Point
	system    *newton.System
	solution  *newton.Direction
}

// Newton returns the line along the direction for the target.
func Newton(system *newton.System, target newton.Target) (Line, error) {
	l := Line{system: system, solution: new(newton.Direction)}
	if err := system.Solve(l.solution, target); err != nil {
		return Line{}, err
	}
	l.Direction = l.solution.Point()
	return l, nil
}

// Toward returns the line whose full step aims at XS = σ(X•S/n)I, whatever the
// map's φ.
func Toward(system *newton.System, sigma float64) (Line, error) {
	target, err := system.Toward(sigma, nil)
	if err != nil {
		return Line{}, err
	}
	return Newton(system, target)
}

// Curvature returns the line along the direction for H = −½Φ″[l]², which is the
// term in α² of the curve that l is the tangent of.
func (l Line) Curvature() (Line, error) {
	target, err := l.system.Toward(1, l.solution)
	if err != nil {
		return Line{}, err
	}
	// Without the centring part of the target, what is left corrects for φ.
	return Newton(l.system, newton.Target{Phi: target.Phi - 1, Curvature: l.solution})
}

// Boundary returns the longest step that stays in the cone, or +Inf. For large
// blocks it is an estimate.
func (l Line) Boundary() float64 { return min(l.system.Boundary(l.solution)) }

// At returns the new point at step α.
func (l Line) At(alpha float64) sdp.Point { return l.system.Point().Step(alpha, l.Direction) }

// Exit returns the largest α ≤ limit such that the line lies in hood on all of [0, α].
func (l Line) Exit(f theory.Framework, hood theory.Neighborhood, limit float64) (float64, error) {
	var cause error
	margin := func(alpha float64) float64 {
		q := l.At(alpha)
		spectrum, err := f.Spectrum(q.X, q.S)
		if !isFault(cause) {
			cause = err
		}
		if err != nil {
			return math.Inf(-1)
		}
		return hood.Margin(spectrum)
	}
	limit = min(limit, farthest)
	// The boundary of the cone sets the scale of the scan. It is only an estimate,
	// so the scan is repeated if it ends inside.
	const overshoot = 1.02
	for reach := overshoot * l.Boundary(); ; reach *= 2 {
		switch alpha := FirstExit(margin, min(reach, limit)); {
		case isFault(cause):
			return 0, cause
		case alpha == 0 && cause != nil:
			return 0, fmt.Errorf("%w: %w", errNoStep, cause)
		case !(alpha > 0):
			return 0, errNoStep
		case alpha < reach || alpha == limit:
			return alpha, nil
		}
	}
}

// LeastMu returns the α at which μ is least, up to the line's [Line.Exit] from hood. That
// is the exit itself where μ = X•S/n, which is linear along a feasible direction.
//
// Any other α is checked. If it falls in an excursion that the scan for the exit has
// missed, the search is made again short of it.
func (l Line) LeastMu(f theory.Framework, hood theory.Neighborhood) (float64, error) {
	mu := func(alpha float64) float64 {
		q := l.At(alpha)
		mu, err := f.Mu(q.X, q.S)
		if err != nil {
			return math.Inf(1)
		}
		return mu
	}
	for alpha := math.Inf(1); ; {
		edge, err := l.Exit(f, hood, alpha)
		if err != nil {
			return 0, err
		}
		if alpha = minimize(edge, mu); alpha == edge {
			return alpha, nil
		}
		q := l.At(alpha)
		if spectrum, err := f.Spectrum(q.X, q.S); err == nil && hood.Contains(spectrum) {
			return alpha, nil
		}
	}
}
