package solve

import "context"

type briskKey struct{}

// Briskly returns a context for a caller who makes many solves, and has a use only for a ray or for a
// point within near times the tolerance. Such a point is tested in more digits, as it always is. But
// a ray that passes every guard needs no evidence, a run that has followed one in vain is not made
// again in float64, and only a small problem climbs for want of either.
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
	case infeasible(r.best.Status) && j.rank(r, r.best) == plausible, !small(r.last.setup.plan):
		return 0, true
	}
	return confirming - r.work, true
}
