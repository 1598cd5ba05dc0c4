package model

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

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
	NumericalFailure = Status(sdp.NumericalFailure)
)

// A Solution is a solver's result in the terms of the model. What the result does
// not determine, such as the values of an infeasible model, is NaN.
type Solution struct {
	Status Status
	// Objective is the value of the objective, or for an infeasible or unbounded model the
	// fitting infinity. Bound is a value that no feasible point does better than, even if the
	// run stopped early. It rests on [sdp.Result.Evidence] alone. Without that, as from a
	// method that is run alone, it is the infinity that rules nothing out.
	Objective, Bound float64
	// Result is the result for the compiled problem.
	Result sdp.Result

	compiled      *Compiled
	values, duals []float64 // by coordinate; nil if not determined
}

// Solve compiles m, hands the problem and the options to a solver, and reads its
// result. The solver is conepath.Solve, or the Run of any [sdp.Method]:
//
//	solution, err := model.Solve(ctx, m, conepath.Solve, conepath.Options{})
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

// Solution reads a result for c.Problem. It is an error if the result's point has
// another shape.
func (c *Compiled) Solution(result sdp.Result) (*Solution, error) {
	if c == nil {
		return nil, errors.New("model: the compiled model is nil")
	}
	s := &Solution{Status: Status(result.Status), Result: result, compiled: c}
	lower, upper := math.Inf(-1), math.Inf(1)
	if result.Evidence.HasLower {
		lower = result.Evidence.Lower
	}
	if result.Evidence.HasUpper {
		upper = result.Evidence.Upper
	}
	ours, theirs, infeasible := result.DualObjective, upper, sdp.DualInfeasible
	if c.Form == Primal {
		ours, theirs, infeasible = result.PrimalObjective, lower, sdp.PrimalInfeasible
	}
	s.Objective, s.Bound = c.Objective(ours), c.Objective(theirs)

	one := 1.0
	if result.Status == sdp.PrimalInfeasible || result.Status == sdp.DualInfeasible {
		one, s.Status, s.Objective = 0, Unbounded, c.sense*math.Inf(1)
		if result.Status == infeasible {
			s.Status, s.Objective = Infeasible, -s.Objective
		}
	}
	if result.Point.X == nil { // the run ended before it had a point
		return s, nil
	}
	if err := c.Problem.ValidatePoint(result.Point); err != nil {
		return nil, fmt.Errorf("model: the result is not one of the compiled problem: %w", err)
	}
	s.values, s.duals = c.unpack(result.Point, one)
	if c.Form == Primal {
		s.values, s.duals = s.duals, s.values
	}
	switch s.Status {
	case Infeasible:
		s.values = nil
	case Unbounded:
		s.duals = nil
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

// Value returns the value of a variable or any other expression. As in gonum, a
// programming error panics: here, an expression with a mistake in it, or with a
// variable that the model did not have when it was compiled.
func (s *Solution) Value(e Expr) *mat.Dense {
	if err := joint(e).err; err != nil {
		panic("model: Value: " + err.Error())
	}
	value, end := mat.NewDense(e.rows, e.cols, nil), s.compiled.variables.end()
	data := value.RawMatrix().Data
	var terms []term
	for row := range int32(e.rows) {
		terms = e.body.appendRow(terms[:0], row, 0, int32(e.cols))
		for _, t := range terms {
			if t.coordinate != constant && (e.model != s.compiled.model || int(t.coordinate) >= end) {
				panic("model: Value: the expression has a variable that was not solved for")
			}
			data[int(row)*e.cols+int(t.col)] += t.value * at(s.values, int(t.coordinate))
		}
	}
	return value
}

// Float is [Solution.Value] for a 1×1 expression.
func (s *Solution) Float(e Expr) float64 {
	value := s.Value(e)
	if !e.isNumber() {
		panic("model: Float: the expression is " + e.shape())
	}
	return value.At(0, 0)
}

// Dual returns the multiplier of a constraint, in the constraint's shape, or 1×1
// for a norm bound. That of an equality a = b is the rate at which the optimal
// value grows with b. That of an inequality is nonnegative or PSD, and is the rate
// at which the optimal value improves as the inequality is loosened.
//
// It panics if the model did not have c when it was compiled.
func (s *Solution) Dual(c Constraint) *mat.Dense {
	if c.model != s.compiled.model || c.index >= len(s.compiled.constraints) {
		panic("model: Dual: the constraint was not solved for")
	}
	g := &s.compiled.constraints[c.index]
	dual, sign := mat.NewDense(g.rows, g.cols, nil), 1.0
	if g.domain == Free { // the program maximises, and has a − b = 0
		sign = -s.compiled.sense
	}
	dual.Apply(func(i, j int, _ float64) float64 { return sign * at(s.duals, g.coordinate(i, j)) }, dual)
	if c.norm {
		return mat.NewDense(1, 1, []float64{dual.Trace()})
	}
	return dual
}

func at(coordinates []float64, k int) float64 {
	if coordinates == nil {
		return math.NaN()
	}
	return coordinates[k]
}
