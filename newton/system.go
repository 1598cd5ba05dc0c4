package newton

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// A System is the Newton system at one point. The first solve forms and factors
// its Schur matrix.
type System struct {
	solver *Solver
	engine *dense.Engine
	data   *pattern.Data
	blocks blockSet
	order  float64 // of the cone

	point sdp.Point
	// On the pattern: the sample of X, the values of S, and R = C − Aᵀy − S.
	sample, slack, dualResidual []float64
	primalResidual              []float64 // r = b − A(X)
	errors                      sdp.Errors
	bScale, cScale              float64 // the denominators of the DIMACS errors
	slackScale                  float64 // the norm of a misfit that a Target.Slack of one allows

	// The point before the last step, and the storage of the next.
	oldX           *cone.Element
	oldY, oldSlack []float64

	reduced              reduced
	beforeBasis          linear.Solver // not nil once a basis has been tried
	linearized, factored bool
	route                sdp.Route
	scratch              []float64 // on the pattern
}

func newSystem(solver *Solver, data *pattern.Data, matrix *schur.Matrix) *System {
	s := &System{
		solver: solver, engine: solver.engine, data: data, order: float64(solver.problem.Cone.Order()),
		sample: data.Vector(), slack: data.Vector(), dualResidual: data.Vector(), scratch: data.Vector(),
		primalResidual: make([]float64, len(data.B)),
		bScale:         1 + floats.Norm(data.B, math.Inf(1)),
		cScale:         1 + floats.Norm(data.C, math.Inf(1)),
	}
	s.blocks.init(s)
	s.reduced.init(s, matrix, make([]schur.Operator, len(data.Blocks)))
	return s
}

// fits returns an error unless point has the problem's shape.
func (s *System) fits(point sdp.Point) error {
	shape := s.solver.problem.Cone
	if point.X == nil || point.S == nil || len(point.Y) != len(s.data.B) ||
		!slices.Equal(point.X.Cone(), shape) || !slices.Equal(point.S.Cone(), shape) {
		return errors.New("the point does not have the shape of the problem")
	}
	return nil
}

func (s *System) moveTo(point sdp.Point) error {
	s.point, s.oldX = point, nil
	for k := range s.data.Blocks {
		b := &s.data.Blocks[k]
		b.Gather(b.Of(s.slack), point.S.Raw(k))
	}
	if err := s.blocks.each((*block).factorX); err != nil {
		return err
	}
	if err := s.blocks.each((*block).factorS); err != nil {
		return err
	}
	s.measure()
	return nil
}

// measure computes the residuals and errors of a new point.
func (s *System) measure() {
	s.linearized, s.factored = false, false
	copy(s.primalResidual, s.data.B)
	s.data.Apply(s.primalResidual, -1, s.sample)
	copy(s.dualResidual, s.data.C)
	s.data.Adjoint(s.dualResidual, -1, s.point.Y)
	dense.Axpy(-1, s.slack, s.dualResidual)

	p, d := s.Objectives()
	size := 1 + math.Abs(p) + math.Abs(d)
	s.errors = sdp.Errors{
		0: norm(s.primalResidual) / s.bScale,
		2: s.data.Norm(s.dualResidual) / s.cScale,
		4: (p - d) / size,
		5: s.Gap() * s.order / size,
	}
	// Where y is large, r moves the objective by more than its norm suggests.
	s.slackScale = s.bScale
	if effect := math.Abs(dense.Dot(s.point.Y, s.primalResidual)) / size; effect > s.errors[0] {
		s.slackScale *= s.errors[0] / effect
	}
	// Without the entries that are both harmless and mere rounding, ΔS is as sparse
	// as the constraints.
	for t, r := range s.dualResidual {
		if math.Abs(r) <= 4*dense.Epsilon*min(math.Abs(s.slack[t]), 1e3*s.cScale) {
			s.dualResidual[t] = 0
		}
	}
}

func norm(x []float64) float64 { return math.Sqrt(dense.Dot(x, x)) }

// Point returns the point, which must not be changed.
func (s *System) Point() sdp.Point { return s.point }

// Objectives returns C•X and bᵀy.
func (s *System) Objectives() (primal, dual float64) {
	return dense.Dot(s.data.C, s.sample), dense.Dot(s.data.B, s.point.Y)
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
func (s *System) Gap() float64 { return dense.Dot(s.sample, s.slack) / s.order }

// Mu returns μ = Φ•I/n at the scaled point, or NaN if the map or the set fails there.
func (s *System) Mu() float64 {
	if s.linearize() != nil {
		return math.NaN()
	}
	trace := 0.0
	for k := range s.blocks.list {
		trace += s.blocks.list[k].trace
	}
	return trace / s.order
}

// Route returns the most general route that any block has taken so far.
func (s *System) Route() sdp.Route { return s.route }

// linearize scales the point into C₀, and evaluates the map there.
func (s *System) linearize() error {
	if s.linearized {
		return nil
	}
	if err := s.blocks.each((*block).linearize); err != nil {
		return err
	}
	for k := range s.blocks.list {
		if route := s.blocks.list[k].equation.route(); slices.Index(routes, route) > slices.Index(routes, s.route) {
			s.route = route
		}
	}
	s.linearized = true
	return nil
}
