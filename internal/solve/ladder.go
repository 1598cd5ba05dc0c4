package solve

import (
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
)

// A setup is all that one attempt may do differently from another. The first attempt has
// the boldest presolve.
type setup struct {
	plan     *presolve.Plan
	strategy presolve.Strategy
}

// A rung is a retry: when it is taken, and what it changes in the last setup.
type rung struct {
	when   func(j *job, r record) bool
	change func(j *job, s setup) setup
}

// astray is how many tolerances off the best point must be for the scaling to be blamed.
const astray = 100

// ladder lists every retry of a solve. After an attempt that settles nothing, the first
// rung that applies is taken.
var ladder = [...]rung{
	{ // Faces of X before faces of S. Another optimal value then shows a duality gap.
		when: func(_ *job, r record) bool {
			return r.last.reduced.FaceOfS && r.last.setup.strategy == presolve.SlackFirst && r.last.signs.Fault == judge.NoFault
		},
		change: func(_ *job, s setup) setup { return setup{s.plan, presolve.SlackLast} },
	},
	{ // Only the reductions that can be undone at every point.
		when: func(_ *job, r record) bool {
			return r.last.setup.strategy != presolve.Cautious && (r.last.reduced.Bold || r.last.reduced.Finding != nil)
		},
		change: func(_ *job, s setup) setup { return setup{s.plan, presolve.Cautious} },
	},
	{ // The cone in the user's units.
		when: func(j *job, r record) bool {
			return r.last.setup.plan.Balanced() && r.last.signs.Fault == judge.NoFault && r.best.merit > astray*j.Tolerance
		},
		change: func(j *job, s setup) setup { return setup{plan: s.plan.Unbalanced(j.engine)} },
	},
}

// rungAfter returns the rung that the record calls for, or nil.
func (j *job) rungAfter(r record) *rung {
	diagnosed := r.last.signs.Fault != judge.NoFault && r.best.merit <= j.Tolerance
	if r.best.settled() || diagnosed || judge.Stopped(r.last.Status) {
		return nil
	}
	for i := range ladder {
		if ladder[i].when(j, r) {
			return &ladder[i]
		}
	}
	return nil
}
