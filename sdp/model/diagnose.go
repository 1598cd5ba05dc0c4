package model

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// A Violation says by how much the values of a solution miss a constraint.
type Violation struct {
	Constraint Constraint
	// Amount is in the constraint's own units, and is 0 if it is met. It is the worst entry of an
	// equality or inequality, the size of the most negative eigenvalue of an LMI, and the excess of a norm.
	Amount float64
}

// Violations checks the values against each constraint as it was written, and lists them in
// the model's order. It uses none of the solver's measures. The amounts are NaN if the solution
// has no values. Those of an unbounded model are the direction's.
func (s *Solution) Violations() []Violation {
	m, p := s.compiled.model, s.point()
	violations := make([]Violation, len(m.records))
	for k, r := range m.records {
		violations[k] = Violation{Constraint{r}, math.NaN()}
		if s.values == nil {
			continue
		}
		slack := p.evaluate(r.slack)
		var amount float64
		switch v := slack.re.RawMatrix().Data; m.constraints[k].domain {
		case Free:
			amount = slices.Max(slack.sizes())
		case Nonnegative:
			amount = -slices.Min(v)
		case PSD:
			amount = -slices.Min(slack.eigenvalues())
		default:
			amount = dense.Norm(v[1:]) - v[0]
		}
		violations[k].Amount = max(0, amount)
	}
	return violations
}

// Conflict returns constraints of m that cannot all hold, in the model's order, or nil if m is
// feasible. The domains of the variables, and those of the functions, are
// taken as given. The solver and options are as for [Solve].
//
// None of the constraints can be spared: without any one of them, the solver does not find the
// rest infeasible. The model may have other conflicts too. For k constraints out of n it takes
// about k·log n solves, each of a part of the model without its objective.
//
// It is an error if the first solve settles nothing. If the context ends after that, the
// constraints so far are returned with its error. They conflict, but some may be spare.
func Conflict[Options any](
	ctx context.Context, m *Model, solver func(context.Context, *sdp.Problem, Options) (sdp.Result, error), options Options,
) ([]Constraint, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	kept := m.records
	solution, err := Solve(ctx, m.only(kept), solver, options)
	if err != nil {
		return nil, err
	}
	if solution.Status != Infeasible {
		return nil, solution.Err()
	}

	// A certificate from inside the cone gives some weight to every constraint that could take part
	// in one. So it only says what to leave out first: ever smaller runs of the lightest.
	weights := make([]float64, len(kept))
	for k, r := range kept {
		weights[k] = mat.Norm(solution.dual(Constraint{r}).re, 2)
	}
	kept = slices.SortedStableFunc(slices.Values(kept), func(a, b *record) int { return cmp.Compare(weights[a.index], weights[b.index]) })
	for run := len(kept); run > 1 && err == nil; {
		run = (run + 1) / 2
		for i := 0; i < len(kept) && run < len(kept) && err == nil; {
			rest := slices.Concat(kept[:i], kept[min(i+run, len(kept)):])
			if solution, err = Solve(ctx, m.only(rest), solver, options); err == nil && solution.Status == Infeasible {
				kept = rest
			} else {
				i, err = i+run, cmp.Or(err, ctx.Err())
			}
		}
	}
	slices.SortFunc(kept, func(a, b *record) int { return a.index - b.index })
	conflict := make([]Constraint, len(kept))
	for k, r := range kept {
		conflict[k] = Constraint{r}
	}
	return conflict, err
}

// only returns m with some of its constraints, and no objective.
func (m *Model) only(records []*record) *Model {
	part := m.Clone()
	part.objective, part.constraints, part.records = Expr{}, nil, slices.Clip(records)
	for _, r := range records {
		part.constraints.add(m.constraints[r.index])
	}
	if m.objective.curved { // its functions keep their domains
		part.require(Nonnegative, m.objective.Scale(m.sense()).Sub(part.Scalar(Free)))
	}
	return part
}
