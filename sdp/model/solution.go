package model

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// A Status is the outcome of a solve, in the terms of the model.
type Status string

const (
	// Optimal means that the compiled problem was solved to the tolerance.
	Optimal = Status(sdp.Optimal)
	// Infeasible means that no point meets the constraints. The duals prove it.
	Infeasible Status = "infeasible"
	// Unbounded means that the values are a direction that keeps the constraints
	// and improves the objective. So the objective has no bound, unless the model
	// is infeasible as well.
	Unbounded Status = "unbounded"
)

// These statuses mean what they do in package sdp, and come with the best point found.
const (
	Inaccurate       = Status(sdp.Inaccurate)
	IterationLimit   = Status(sdp.IterationLimit)
	TimeLimit        = Status(sdp.TimeLimit)
	Canceled         = Status(sdp.Canceled)
	Cutoff           = Status(sdp.Cutoff)
	NumericalFailure = Status(sdp.NumericalFailure)
)

// A Solution is a solver's result in the terms of the model. What the result does
// not determine, such as the values of an infeasible model, is NaN.
type Solution struct {
	Status Status
	// Objective is the value of the objective, or for an infeasible or unbounded model the
	// fitting infinity. Bound is a value that no feasible point does better than, even if the
	// run stopped early. It rests on [sdp.Result.Evidence]. Without that, it is the objective of the
	// dual problem for an optimal result, and otherwise the infinity that rules nothing out.
	Objective, Bound float64
	// Evidence holds the optimal value between the values of exactly feasible points, of the
	// model and of its dual. Proved does so with all the solver's rounding accounted for, if a
	// proof was asked for. Both speak of the compiled problem, whose data are rounded as any
	// arithmetic on the model's data is.
	Evidence, Proved Interval
	// Result is the result for the compiled problem.
	Result sdp.Result

	compiled      *Compiled
	values, duals reading
}

// Solve compiles m, hands the problem and the options to a solver, and reads its
// result. The solver is conepath.Solve, or the Run of any [sdp.Method]:
//
//	solution, err := model.Solve(ctx, m, conepath.Solve, conepath.Options{})
//
// For the default solver, conepath.SolveModel is shorter, and faster on norms and complex matrices.
// It also takes cutoffs as values of the model's objective. Here they are the compiled problem's.
//
// A mistake in the model or the options is an error. Any other outcome is a [Status].
func Solve[Options any](
	ctx context.Context, m *Model, solver func(context.Context, *sdp.Problem, Options) (sdp.Result, error), options Options,
) (*Solution, error) {
	if solver == nil {
		return nil, errors.New("model: the solver is nil")
	}
	c, err := m.Compile()
	if err != nil {
		return nil, err
	}
	result, err := solver(ctx, c.Problem, options)
	if err != nil {
		return nil, err
	}
	return c.Solution(result)
}

var errNilCompiled = errors.New("model: the compiled model is nil")

// Solution reads a result for c.Problem. It is an error if the result's point has
// another shape.
func (c *Compiled) Solution(result sdp.Result) (*Solution, error) {
	if c == nil {
		return nil, errNilCompiled
	}
	s := &Solution{Status: Status(result.Status), Result: result, compiled: c}
	evidence := evidenceOf(result)
	ours, theirs, bound, infeasible := result.DualObjective, result.PrimalObjective, evidence.Upper, sdp.DualInfeasible
	if c.Form == Primal {
		ours, theirs, bound, infeasible = theirs, ours, evidence.Lower, sdp.PrimalInfeasible
	}
	if result.Status == sdp.Optimal && math.IsInf(bound, 0) {
		bound = theirs
	}
	s.Objective, s.Bound = c.Objective(ours), c.Objective(bound)
	s.Evidence, s.Proved = c.interval(evidence), c.interval(proofOf(result))

	one := 1.0
	if result.Status == sdp.PrimalInfeasible || result.Status == sdp.DualInfeasible {
		one, s.Status, s.Objective = 0, Unbounded, c.sense*math.Inf(1)
		if result.Status == infeasible {
			s.Status, s.Objective = Infeasible, -s.Objective
		}
	}
	x, y, err := c.read(result)
	if err != nil {
		return nil, err
	}
	if x == nil { // the run ended before it had a point
		return s, nil
	}
	s.values, s.duals = c.unpack(x, y, one)
	if c.Form == Primal {
		s.values, s.duals = s.duals, s.values
	}
	switch s.Status {
	case Infeasible:
		s.values = nil
	case Unbounded:
		s.duals = nil
	default:
		// The solver's objective has a bound in the place of each function, and only an exact optimum makes that tight.
		if objective := c.model.objective; objective.curved {
			if value := s.Float(objective); dense.Finite(value) {
				s.Objective = value
			}
		}
	}
	return s, nil
}

// Err returns nil if the status is [Optimal], and otherwise an error that gives it.
// That matches [context.Canceled] for [Canceled], and [context.DeadlineExceeded] for
// [TimeLimit].
func (s *Solution) Err() error {
	if s == nil {
		return errors.New("model: the solution is nil")
	}
	switch s.Status {
	case Optimal:
		return nil
	case Infeasible, Unbounded:
		return fmt.Errorf("model: the model is %s", s.Status)
	default:
		return unfinished{s.Status, s.Result.Message}
	}
}

// An unfinished is the error of a solve that settled nothing.
type unfinished struct {
	status  Status
	message string
}

func (e unfinished) Error() string {
	return fmt.Sprintf("model: the solve ended as %s: %s", e.status, e.message)
}

func (e unfinished) Unwrap() error {
	return map[Status]error{Canceled: context.Canceled, TimeLimit: context.DeadlineExceeded}[e.status]
}

// Value returns the value of a variable or any other real expression. As in gonum, a
// programming error panics: here, an expression with a mistake in it, a complex one, or one
// with a variable that the model did not have when it was compiled.
func (s *Solution) Value(e Expr) *mat.Dense { return s.value(e).real("Value") }

// ComplexValue is [Solution.Value] for an expression that may be complex.
func (s *Solution) ComplexValue(e Expr) *mat.CDense { return s.value(e).complex() }

func (s *Solution) value(e Expr) numbers {
	if err := joint(e).err; err != nil {
		panic("model: Value: " + err.Error())
	}
	return s.point().evaluate(e.withoutNoise())
}

func (s *Solution) point() *point {
	return &point{s.compiled.model.scope, s.values, s.compiled.parameters, map[int32]float64{}}
}

// real returns a for the named method, and panics if it is complex.
func (a numbers) real(method string) *mat.Dense {
	if a.im != nil {
		panic(fmt.Sprintf("model: %[1]s: it is complex; use Complex%[1]s", method))
	}
	return a.re
}

// Float is [Solution.Value] for a 1×1 expression.
func (s *Solution) Float(e Expr) float64 {
	value := s.Value(e)
	if !e.isNumber() {
		panic("model: Float: the expression is " + e.shape())
	}
	return value.At(0, 0)
}

// Floats is [Solution.Value] as a slice: the entries of a vector, or those of a matrix row by row.
func (s *Solution) Floats(e Expr) []float64 { return s.Value(e).RawMatrix().Data }

// Dual returns the multiplier of a constraint, in the constraint's shape, or 1×1
// for a norm bound. That of an equality a = b is the rate at which the optimal
// value grows with b. That of an inequality is nonnegative or PSD, and is the rate
// at which the optimal value improves as the inequality is loosened.
//
// It panics if the model did not have c when it was compiled, or if c is complex.
func (s *Solution) Dual(c Constraint) *mat.Dense { return s.dual(c).real("Dual") }

// ComplexDual is [Solution.Dual] for a constraint that may be complex. If the multiplier is W,
// the rate for a change D is Re tr(WᴴD).
func (s *Solution) ComplexDual(c Constraint) *mat.CDense { return s.dual(c).complex() }

func (s *Solution) dual(c Constraint) numbers {
	m, r := s.compiled.model, c.record
	if r == nil || r.index >= len(m.records) || m.records[r.index] != r {
		panic("model: Dual: the constraint was not solved for")
	}
	g, sign := &m.constraints[r.index], 1.0
	if g.domain == Free { // the program maximises, and has a − b = 0
		sign = -s.compiled.sense
	}
	dual := numbers{re: mat.NewDense(g.rows, g.cols, nil)}
	dual.re.Apply(func(i, j int, _ float64) float64 { return sign * s.duals.at(g.coordinate(i, j)) }, dual.re)
	switch {
	case r.norm && g.domain == PSD:
		dual.re = mat.NewDense(1, 1, []float64{dual.re.Trace()})
	case r.norm:
		dual.re = mat.NewDense(1, 1, []float64{dual.re.At(0, 0)})
	case g.complex:
		dual.im = mat.NewDense(g.rows, g.cols, nil)
		dual.im.Apply(func(i, j int, _ float64) float64 {
			k, side := g.imaginary(i, j)
			return sign * side * s.duals.at(k)
		}, dual.im)
	}
	return dual
}
