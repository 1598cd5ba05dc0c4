package conepath

import (
	"context"

	"github.com/conepath/conepath/sdp/model"
)

// SolveModel solves a model with the default options. See [Options.SolveModel].
func SolveModel(ctx context.Context, m *model.Model) (*model.Solution, error) {
	return Options{}.SolveModel(ctx, m)
}

// SolveModel compiles m with every kind of block, solves it, and reads the answer in the terms of m.
//
// Unlike that of [Solve], the error is nil only if the model was solved to optimality, so it is the one
// thing to check. If the solve ran and ended otherwise, the solution comes with the error, which is its
// [model.Solution.Err], and its Status tells what happened. After a mistake in m or the options it is nil.
func (o Options) SolveModel(ctx context.Context, m *model.Model) (*model.Solution, error) {
	compiled, err := m.CompileCones()
	if err != nil {
		return nil, err
	}
	result, err := Solve(ctx, compiled.Problem, o)
	if err != nil {
		return nil, err
	}
	solution, err := compiled.Solution(result)
	if err != nil {
		return nil, err
	}
	return solution, solution.Err()
}

// Conflict returns constraints of an infeasible model that cannot all hold, and of which none can be
// spared. It returns nil for a feasible model. It is [model.Conflict] with the default solver.
func Conflict(ctx context.Context, m *model.Model) ([]model.Constraint, error) {
	return model.Conflict(ctx, m, Solve, Options{})
}
