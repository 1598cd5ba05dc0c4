package longstep

import (
	"math"

	"github.com/conepath/conepath/newton"
)

// A step is a direction toward σ times the gap, and how far to follow it.
type step struct {
	direction    *newton.Direction
	sigma        float64
	primal, dual float64
	ratio        float64 // of the gap at the boundary, or after a full step, to the present one
}

// length returns the shorter of the two lengths.
func (s step) length() float64 { return min(s.primal, s.dual) }

// progress returns the share of the gap that the step removes, with more weight on
// the shorter length since that leaves a residual.
func (s step) progress() float64 { return (1 - s.sigma) * (2*s.length() + s.primal + s.dual) / 4 }

// A search finds the step of each iteration.
type search struct {
	feasibility float64 // the first DIMACS error that is asked for
	correctors  int     // the most in an iteration, or zero for as many as pay
	system      *newton.System
	power       float64 // Φ grows like the gap to this power, or more slowly
	short       bool    // the last bold step was
	course      *course
	// The best direction so far is one of the two, and the next trial takes the other.
	held, spare *newton.Direction
}

func newSearch(feasibility float64, correctors int, c *course) *search {
	return &search{feasibility: feasibility, correctors: correctors, course: c, held: new(newton.Direction), spare: new(newton.Direction)}
}

// next returns the step from the system's point.
func (s *search) next(system *newton.System) (step, error) {
	s.system = system
	predictor, err := s.predict()
	if err != nil {
		return step{}, err
	}
	correctors := s.correctors
	if correctors == 0 {
		correctors = correctorsFor(system.Leverage())
	}
	best, err := s.try(centering(predictor, correctors), s.hold(predictor), 0)
	if err != nil {
		return step{}, err
	}
	// From here on there is a valid step, and a trial that fails leaves it standing.
	// Each further corrector allows for what Φ does along the one before, so that the
	// directions approach the one whose full step lands on the target. The target
	// itself moves on once it is within reach.
	for ; correctors > 1; correctors-- {
		next, err := s.try(best.sigma*(1-boldness*math.Pow(best.length(), 6)), s.hold(best), reachShare*best.length())
		if err != nil || !(next.progress() > best.progress()) {
			break
		}
		best = next
	}
	// A short step from a point that was just recentred is the best there is.
	s.short = best.length() < shortStep
	if s.course.Recentered = s.short && !s.course.Recentered; s.course.Recentered {
		s.hold(best)
		if cautious, err := s.recenter(); err == nil {
			return cautious, nil
		}
	}
	return best, nil
}

// The constants below come from a search for the fewest iterations over problems
// of many kinds. The optimum is flat: none of them is critical.
const (
	// minSigma keeps a step from aiming further than it can land near the path.
	minSigma = 0.015
	// boldness is the share by which σ falls after a corrector with a full step.
	boldness = 0.4
	// The curvature is measured over reachShare of a step: nearer the boundary, a map
	// with roots in it bends too sharply for the correctors to converge.
	reachShare = 0.9
	// The blocking eigenvalue keeps clearance times the share that the gap keeps,
	// but between minClearance and maxClearance of its value.
	clearance, minClearance, maxClearance = 0.4, 0.005, 0.15
	// Below shortStep the bold step has failed. A step toward the path takes its
	// place, for cautiousShare of the way to the boundary.
	shortStep, cautiousShare = 0.1, 0.7
	// A direction may miss A(ΔX) = r by these shares of the tolerance, of r, or of
	// the gap that it aims at: later steps remove the error along with the gap.
	slackShare, residualShare, gapShare = 0.05, 2e-3, 1e-4
)

// correctorsFor returns the number of correctors that pays, where a factorisation
// costs as much as the given number of solves.
func correctorsFor(leverage float64) int {
	const most = 7
	return max(1, min(most, int(1.5*math.Sqrt(leverage))))
}

// centering returns σ by Mehrotra's rule: small where the predictor went far. More
// correctors can reach a bolder target.
func centering(predictor step, correctors int) float64 {
	factor := 0.7
	if correctors > 1 {
		factor = 0.4
	}
	alpha := predictor.length()
	return max(minSigma, factor*math.Pow(min(1, predictor.ratio), max(1.4, 2.4*alpha*alpha)))
}

// predict returns the step toward the optimum itself, all the way to the boundary.
func (s *search) predict() (step, error) {
	target, err := s.system.Toward(0, nil)
	if err != nil {
		return step{}, err
	}
	s.power, target.Slack = max(1, target.Phi), math.Inf(1)
	return s.solve(0, target, func(float64) float64 { return 1 })
}

// try returns the step toward σ that is corrected for the curvature of Φ along a
// direction, over a step of length reach.
func (s *search) try(sigma float64, curvature *newton.Direction, reach float64) (step, error) {
	target, err := s.target(sigma, curvature)
	if err != nil {
		return step{}, err
	}
	target.Reach = reach
	return s.solve(sigma, target, func(ratio float64) float64 {
		// Centrality is that of Φ, so a steeper map needs more room.
		root := 1 / s.power
		return 1 - min(math.Pow(maxClearance, root), max(minClearance, math.Pow(clearance, root)*ratio))
	})
}

// recenter returns a damped Newton step toward the path. It leaves the gap and the
// residuals as they are, and no curvature can mislead it.
func (s *search) recenter() (step, error) {
	target, err := s.target(1, nil)
	if err != nil {
		return step{}, err
	}
	target.Residual = 0
	return s.solve(1, target, func(float64) float64 { return cautiousShare })
}

func (s *search) target(sigma float64, curvature *newton.Direction) (newton.Target, error) {
	target, err := s.system.Toward(sigma, curvature)
	e := s.system.Errors()
	target.Slack = max(slackShare*s.feasibility, residualShare*e[0], gapShare*sigma*min(1, e[5]))
	return target, err
}

// solve returns the step for a target. It goes a share of the way to the boundary,
// which depends on how far the gap would fall there.
func (s *search) solve(sigma float64, target newton.Target, share func(ratio float64) float64) (step, error) {
	d := s.spare
	if err := s.system.Solve(d, target); err != nil {
		return step{}, err
	}
	primal, dual := s.system.Boundary(d)
	ratio := max(0, s.system.GapAfter(d, min(1, primal), min(1, dual))/s.system.Gap())
	f := share(ratio)
	return step{direction: d, sigma: sigma, primal: min(1, f*primal), dual: min(1, f*dual), ratio: ratio}, nil
}

// hold keeps the step's direction from being overwritten by the next, and returns it.
func (s *search) hold(kept step) *newton.Direction {
	if kept.direction == s.spare {
		s.held, s.spare = s.spare, s.held
	}
	return s.held
}
