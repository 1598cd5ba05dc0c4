package solve

import (
	"context"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/solve/presolve"
)

type briskKey struct{}

// Briskly returns a context for a caller who makes many solves, and has a use only for a ray or for a
// point within near times the tolerance. Such a point is tested in more digits, as it always is. But
// a [plain] ray needs no evidence, a run that has followed a ray in vain is not made again in float64,
// and only a small problem climbs for want of either.
func Briskly(ctx context.Context, near float64) context.Context {
	return context.WithValue(ctx, briskKey{}, near)
}

// brisk returns the factor that [Briskly] was given, or zero.
func (j *job) brisk() float64 {
	near, _ := j.ctx.Value(briskKey{}).(float64)
	return near
}

// briskBudget returns the work that is left for wide numbers, if [Briskly] has a say in it.
func (j *job) briskBudget(r record) (work float64, ok bool) {
	switch {
	case j.brisk() == 0, j.rank(r, r.best) != empty && r.best.Errors.Max() <= j.brisk()*j.Tolerance:
		return 0, false
	case infeasible(r.best.Status) && j.rank(r, r.best) == plausible && plain(r.best.reduced), !small(r.last.setup.plan):
		return 0, true
	}
	return confirming - r.work, true
}

// plain reports whether a ray of r came from presolve, or from a linear program. One that a run found
// in a curved cone may pass every guard, and still hide a thin feasible set.
func plain(r *presolve.Reduced) bool {
	return r != nil && (r.Finding != nil || !slices.ContainsFunc(r.Problem.Cone, func(b cone.Block) bool { return b.Kind != cone.Nonnegative }))
}
