package conepath

import (
	"context"
	"errors"
	"math"

	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/model"
)

// SolveModel solves a model with the default options. See [Options.SolveModel].
func SolveModel(ctx context.Context, m *model.Model) (*model.Solution, error) {
	return Options{}.SolveModel(ctx, m)
}

// SolveModel compiles m with every kind of block, solves it, and reads the answer in the terms of m.
// The cutoffs are values of the model's objective. So are the objectives that the Observer sees, and
// there "primal" is the model. The Start is the point of an earlier [model.Solution.Result].
//
// Unlike that of [Solve], the error is nil only if the model was solved to optimality, so it is the one
// thing to check. If the solve ran and ended otherwise, the solution comes with the error, which is its
// [model.Solution.Err], and its Status tells what happened. After a mistake in m or the options it is nil.
func (o Options) SolveModel(ctx context.Context, m *model.Model) (*model.Solution, error) {
	c, err := m.CompileCones()
	if err != nil {
		return nil, err
	}
	result, err := Solve(ctx, c.Problem, o.forProblem(c))
	return answer(c, result, err)
}

// forProblem returns the options of a model in the terms of its problem.
func (o Options) forProblem(c *model.Compiled) Options {
	sign := math.Copysign(1, c.Objective(math.Inf(1)))
	convert := func(cutoff *float64) *float64 {
		if cutoff == nil {
			return nil
		}
		value := sign * (*cutoff - c.Objective(0))
		return &value
	}
	if o.CutoffAbove, o.CutoffBelow = convert(o.CutoffAbove), convert(o.CutoffBelow); sign < 0 {
		o.CutoffAbove, o.CutoffBelow = o.CutoffBelow, o.CutoffAbove
	}
	if observe := o.Observer; observe != nil {
		o.Observer = func(p sdp.Progress) {
			if p.PrimalObjective, p.DualObjective = c.Objective(p.PrimalObjective), c.Objective(p.DualObjective); c.Form == model.Dual {
				p.PrimalObjective, p.DualObjective = p.DualObjective, p.PrimalObjective
			}
			observe(p)
		}
	}
	return o
}

func answer(c *model.Compiled, result sdp.Result, err error) (*model.Solution, error) {
	if err != nil {
		return nil, err
	}
	solution, err := c.Solution(result)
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

// A PreparedModel is to a model what a [Prepared] is to a problem. It is not safe for concurrent use.
type PreparedModel struct {
	model    *model.Model
	compiled *model.Compiled // the last
	prepared *Prepared
}

// PrepareModel returns a PreparedModel that refers to m. Between solves the caller may change m in any
// way. While only its parameters change, it is compiled once.
func PrepareModel(m *model.Model) *PreparedModel {
	return &PreparedModel{model: m, prepared: Prepare(new(sdp.Problem))}
}

// Solve is [Options.SolveModel] on the model as it now stands. It starts from the last answer, as
// [Prepared.Solve] does.
func (p *PreparedModel) Solve(ctx context.Context, opts Options) (*model.Solution, error) {
	if p == nil || p.prepared == nil {
		return nil, errors.New("the prepared model is not from PrepareModel")
	}
	c, err := p.compile()
	if err != nil {
		return nil, err
	}
	p.compiled, *p.prepared.problem = c, *c.Problem
	result, err := p.prepared.Solve(ctx, opts.forProblem(c))
	return answer(c, result, err)
}

func (p *PreparedModel) compile() (*model.Compiled, error) {
	if p.compiled == nil {
		return p.model.CompileCones()
	}
	return p.compiled.Update(p.model)
}

// Fork returns a PreparedModel that refers to m, which is usually a [model.Model.Clone]. It starts from
// the compilation and the last answer of p, as far as they fit. The two may be solved side by side.
func (p *PreparedModel) Fork(m *model.Model) *PreparedModel {
	if p == nil || p.prepared == nil {
		return PrepareModel(m)
	}
	return &PreparedModel{model: m, compiled: p.compiled, prepared: p.prepared.Fork(new(sdp.Problem))}
}
