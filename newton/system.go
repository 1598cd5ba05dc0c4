package newton

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// A System is the Newton system at one point. The first solve forms and factors
// its Schur matrix.
type System struct {
	solver *Solver
	data   *pattern.Data
	blocks *block.Set
	free   freeBlocks
	degree float64 // of the cone: the n of μ = X•S/n

	oldY           []float64 // before the last step
	dualResidual   []float64 // R = C − Aᵀy − S, on the pattern
	primalResidual []float64 // r = b − A(X)
	product        float64   // X•S
	errors         sdp.Errors
	bScale, cScale float64 // the denominators of the DIMACS errors
	slackScale     float64 // the norm of a misfit that a Target.Slack of one allows

	// What is left without ΔX and ΔS is M·Δy = rhs.
	reduced              linear.System
	linear               linear.Solver
	applied              bool          // the solver has had the blocks apply E
	rhs, solution        []float64     // by constraint, and then by free variable
	beforeBasis          linear.Solver // not nil once a basis has been tried
	linearized, factored bool
	scratch, ds          []float64 // on the pattern
}

func newSystem(solver *Solver, data *pattern.Data, matrix *schur.Matrix, reducedSolver linear.Solver) *System {
	m := len(data.B)
	s := &System{
		solver: solver, data: data, free: newFreeBlocks(data), degree: float64(solver.problem.Cone.Degree()),
		dualResidual: data.Vector(), scratch: data.Vector(), ds: data.Vector(), linear: reducedSolver,
		primalResidual: make([]float64, m), rhs: make([]float64, m+matrix.Free()), solution: make([]float64, m+matrix.Free()),
		bScale: 1 + floats.Norm(data.B, math.Inf(1)),
		cScale: 1 + floats.Norm(data.C, math.Inf(1)),
	}
	s.blocks = block.NewSet(solver.engine, data, matrix, &solver.nature)
	s.reduced = linear.System{Engine: solver.engine, Problem: solver.problem, Data: data, Operators: s.blocks.Operators, Matrix: matrix, Apply: s.apply, Leverage: s.Leverage}
	return s
}

// measure computes the residuals and errors of a new point.
func (s *System) measure() {
	s.linearized, s.factored = false, false
	copy(s.primalResidual, s.data.B)
	s.data.Apply(s.primalResidual, -1, s.blocks.Sample)
	copy(s.dualResidual, s.data.C)
	s.data.Adjoint(s.dualResidual, -1, s.blocks.Y)
	dense.Axpy(-1, s.blocks.Slack, s.dualResidual)

	s.product = dense.Dot(s.blocks.Sample, s.blocks.Slack)
	p, d := s.Objectives()
	m := dimacs.Measures{
		PrimalResidual: dense.Norm(s.primalResidual), DualResidual: s.data.Norm(s.dualResidual), Primal: p, Dual: d, Product: s.Gap() * s.degree,
	}
	s.errors = m.Errors(s.bScale-1, s.cScale-1)
	// Where y is large, r moves the objective by more than its norm suggests.
	s.slackScale = s.bScale
	if effect := math.Abs(dense.Dot(s.blocks.Y, s.primalResidual)) / m.Size(); effect > s.errors[0] {
		s.slackScale *= s.errors[0] / effect
	}
	s.weighFree()
	// Without the entries that are both harmless and mere rounding, ΔS is as sparse
	// as the constraints.
	for t, r := range s.dualResidual {
		if math.Abs(r) <= 4*dense.Epsilon*min(math.Abs(s.blocks.Slack[t]), 1e3*s.cScale) {
			s.dualResidual[t] = 0
		}
	}
}

// Point returns the point, which must not be changed.
func (s *System) Point() sdp.Point { return s.blocks.Point }

// Objectives returns C•X and bᵀy.
func (s *System) Objectives() (primal, dual float64) {
	return dense.Dot(s.data.C, s.blocks.Sample), dense.Dot(s.data.B, s.blocks.Y)
}

// Errors returns the DIMACS errors of the point.
func (s *System) Errors() sdp.Errors { return s.errors }

// RayErrors tells how far the point is from proving infeasibility. It returns
// ‖Aᵀy + S‖/bᵀy for the primal problem and ‖A(X)‖/(−C•X) for the dual, or +Inf
// where the denominator is not positive.
func (s *System) RayErrors() (primal, dual float64) {
	primal, dual = math.Inf(1), math.Inf(1)
	p, d := s.Objectives()
	if d > 0 {
		primal = s.data.Norm(floats.SubTo(s.scratch, s.data.C, s.dualResidual)) / d
	}
	if p < 0 {
		dual = floats.Distance(s.data.B, s.primalResidual, 2) / -p
	}
	return primal, dual
}

// Gap returns X•S/n.
func (s *System) Gap() float64 { return s.product / s.degree }

// Mu returns μ = Φ•I/n at the scaled point, or NaN if the map or the set fails there.
func (s *System) Mu() float64 {
	if s.linearize() != nil {
		return math.NaN()
	}
	return s.blocks.Trace / s.degree
}

// Route returns the most general route that any block has taken so far.
func (s *System) Route() sdp.Route { return s.blocks.Route }

// RouteReason says why that route is [sdp.General], and what would avoid it. It is
// empty for the others.
func (s *System) RouteReason() string { return s.blocks.Detour }

// Shortcuts returns those taken so far, in alphabetical order.
func (s *System) Shortcuts() []sdp.Shortcut { return s.blocks.Shortcuts() }

// linearize scales the point into C₀, and evaluates the map there.
func (s *System) linearize() (err error) {
	defer lift.Contain(&err)
	if s.linearized {
		return nil
	}
	err = s.blocks.Linearize(s.scaled() != nil)
	s.linearized = err == nil
	return err
}

// Leverage estimates how many solves, each with its [System.Boundary], cost as much
// as a new point with its factorisations. A method may weigh more correctors against
// more iterations by it. It depends on the problem's structure alone.
func (s *System) Leverage() float64 {
	factor, solve := s.linear.Cycles(&s.reduced)
	atPoint, inSolve := s.blocks.Cycles()
	factor, solve = factor+atPoint, solve+inSolve
	// Below this, time is of no concern, and more correctors make a surer step.
	const negligible = 1e6
	return max(factor/solve, min(8, negligible/solve))
}
