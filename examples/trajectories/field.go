package main

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/conepath/conepath/internal/dev/hyperbola"
	"github.com/conepath/conepath/internal/solve/chart"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
)

const (
	cells = 12   // of the grid of arrows, along each axis
	reach = 0.07 // an arrow is this multiple of (Δx, Δy)
)

// field returns the arrows of (Δx, Δy) at a fixed u.
func field(ctx context.Context, set scaling.ScalingSet, u float64) (chart.Series, error) {
	arrows := chart.Series{Name: "(Δx, Δy)", Color: 1}
	solver, err := newton.NewSolver(ctx, hyperbola.Problem(), newton.Options{Scaling: set})
	if err != nil {
		return arrows, err
	}
	defer solver.Close()

	var direction newton.Direction
	for _, t := range grid(u) {
		system, err := solver.At(t.Point())
		if err != nil {
			return arrows, err
		}
		if err := system.Solve(&direction, newton.Target{Phi: 1}); err != nil {
			return arrows, err
		}
		arrow(&arrows, t, hyperbola.Of(direction.Point()))
	}
	return arrows, nil
}

// grid returns a lattice on the feasible region, and a row of points just inside its
// boundary, where the directions differ most.
func grid(u float64) []hyperbola.Triple {
	var points []hyperbola.Triple
	for i := 1.0; i < cells; i++ {
		for j := 1.0; j < cells; j++ {
			if x, y := width*i/cells, height*j/cells; x*y > 1.4 {
				points = append(points, hyperbola.Triple{X: x, Y: y, U: u})
			}
		}
	}
	for x := 1.1 / height; x < width; {
		points = append(points, hyperbola.Triple{X: x, Y: 1.001 / x, U: u})
		x += 1 / (cells * math.Hypot(1/width, 1/(height*x*x))) // one cell along the curve
	}
	return points
}

// arrow adds one broken line to s. It is laid out in the unit square, so that the
// head is not skewed by the axes.
func arrow(s *chart.Series, from, d hyperbola.Triple) {
	const head, spread = 0.016, 0.45
	tail, shaft := complex(from.X/width, from.Y/height), reach*complex(d.X/width, d.Y/height)
	barb := func(angle float64) complex128 {
		return tail + shaft - cmplx.Rect(min(head, cmplx.Abs(shaft)/2), cmplx.Phase(shaft)+angle)
	}
	for _, z := range []complex128{tail, tail + shaft, barb(spread), tail + shaft, barb(-spread), cmplx.NaN()} {
		add(s, real(z)*width, imag(z)*height)
	}
}
