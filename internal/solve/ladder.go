package solve

import (
	"github.com/conepath/conepath/internal/solve/exact"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/sdp"
)

// A setup is all that one attempt may do differently from another. The first attempt is in
// float64, with the boldest presolve.
type setup struct {
	why  string // for the observer
	plan *presolve.Plan
	// offers are the approaches that are left. The attempt takes the first, and the last is the loop.
	offers []offer

	// Of an attempt in float64.
	strategy      presolve.Strategy
	eliminateFree bool
	warm          *sdp.Point // the answer of an earlier solve, to start from

	// Of an attempt in wide numbers.
	reach   reach
	faces   exact.Options
	reduced *exact.Reduced // by those options, once that has been done
}

func (s setup) wide() bool { return s.reach != reach{} }

// A reach is how far an attempt in wide numbers goes.
type reach struct {
	distance float64 // of its start, in the units of the equilibrated problem
	// The most digits and iterations that it takes beyond those that the tolerance needs.
	digits, iterations int
	depth              float64 // the share of the tolerance at which it gives up on evidence
}

// A far start is the surest way to a large solution, but leaves a huge point wherever the
// optimal set is unbounded. So a solve goes no further out than the evidence asks.
var (
	near     = reach{1e4, 50, 60, 1e-5}
	far      = reach{1e20, 114, 200, 1e-12}
	farthest = reach{1e60, 242, 400, 1e-25}
)

// A rung is a retry: why and when it is taken, and what it changes in the last setup.
type rung struct {
	why    string
	when   func(j *job, r record) bool
	change func(j *job, s setup) setup
}

// astray is how many tolerances off the best point must be for the scaling to be blamed.
const astray = 100

// ladder lists every retry of a solve. Until an answer is verified, the first rung that
// applies is taken.
var ladder = [...]rung{
	{
		"that approach has not settled it: taking the next",
		func(j *job, r record) bool { return len(r.last.setup.offers) > 1 && j.rank(r, r.best) != plausible },
		func(_ *job, s setup) setup { return setup{plan: s.plan, offers: s.offers[1:]} },
	},
	{
		"the start from the last answer has not led to evidence: starting afresh",
		func(_ *job, r record) bool { return r.last.setup.warm != nil },
		func(_ *job, s setup) setup { s.warm = nil; return s },
	},
	{
		"the run did not settle with its free variables: eliminating them",
		func(j *job, r record) bool { return j.retries(r) && r.last.reduced.LeftFree },
		func(_ *job, s setup) setup { s.eliminateFree = true; return s },
	},
	{
		"the answer does not hold on the faces that presolve chose: trying them in the other order",
		func(j *job, r record) bool {
			return j.retries(r) && r.last.reduced.FaceOfS && r.last.setup.strategy == presolve.SlackFirst && r.signs.Fault == ""
		},
		func(_ *job, s setup) setup { s.strategy = presolve.SlackLast; return s },
	},
	{
		"the answer to the presolved problem does not hold: trying fewer reductions",
		func(j *job, r record) bool {
			return j.retries(r) && r.last.setup.strategy != presolve.Cautious && (r.last.reduced.Bold || r.last.reduced.Finding != nil)
		},
		func(_ *job, s setup) setup { s.strategy = presolve.Cautious; return s },
	},
	{
		"the run went astray: trying the units of the problem as it was given",
		func(j *job, r record) bool {
			return j.retries(r) && r.last.setup.plan.Balanced() && r.signs.Fault == "" && r.best.merit > astray*j.Tolerance
		},
		func(j *job, s setup) setup {
			return setup{plan: s.plan.Unbalanced(j.engine), eliminateFree: s.eliminateFree}
		},
	},
	{
		"float64 has found no feasible point on one side: restricting X, and then S, to its face, in more digits",
		func(j *job, r record) bool {
			feasible := r.bounds.HasLower && r.bounds.HasUpper
			return !r.last.setup.wide() && !feasible && small(r.last.setup.plan) && !r.best.toRounding && j.climbs(r)
		},
		onFaces(exact.X),
	},
	{
		"float64 has not settled it: going on in more digits",
		func(j *job, r record) bool { return !r.last.setup.wide() && !r.best.toRounding && j.climbs(r) },
		func(_ *job, s setup) setup { return setup{plan: s.plan, reach: near} },
	},
	{
		"no feasible point was near: starting again further out",
		func(j *job, r record) bool { return r.last.setup.reach == near && !r.last.solved && j.climbs(r) },
		func(_ *job, s setup) setup { s.reach = far; return s },
	},
	{
		"a side seems to have no interior: restricting X, and then S, to its face",
		func(j *job, r record) bool {
			return r.last.setup.wide() && !r.last.setup.faces.General && j.climbs(r)
		},
		onFaces(exact.X),
	},
	{
		"S does not come back from those faces: restricting S first",
		func(j *job, r record) bool {
			s := r.last.setup
			return s.faces.General && s.faces.First == exact.X && s.reduced.Faces[exact.X] > 0 && (s.reduced.Faces[exact.S] > 0 || r.last.solved) && j.climbs(r)
		},
		onFaces(exact.S),
	},
	{
		"the value has not settled: starting again from much further out",
		func(j *job, r record) bool {
			n := len(r.values)
			return r.last.setup.reach == far && !r.last.solved && (n < 2 || j.differ(r.values[n-1], r.values[n-2])) && j.climbs(r)
		},
		func(_ *job, s setup) setup { s.reach = farthest; return s },
	},
}

func onFaces(first exact.Side) func(*job, setup) setup {
	return func(_ *job, s setup) setup {
		return setup{plan: s.plan, reach: near, faces: exact.Options{General: true, First: first}}
	}
}

// rungAfter returns the rung that the record calls for, or nil.
func (j *job) rungAfter(r record) *rung {
	if j.rank(r, r.best) == verified || j.cutsOff(r.bounds) || proved(r.finding.Diagnosis) || judge.Stopped(r.last.Status) || r.last.faulted {
		return nil
	}
	for i := range ladder {
		if ladder[i].when(j, r) {
			return &ladder[i]
		}
		if len(r.last.setup.offers) > 1 { // the other rungs are the loop's
			break
		}
	}
	return nil
}

// retries reports whether another attempt in float64 is worth making. A small problem
// does better to climb at once.
func (j *job) retries(r record) bool {
	diagnosed := r.signs.Fault != "" && r.best.merit <= j.Tolerance
	hopeless := j.brisk() > 0 && r.last.escaped
	return !r.last.setup.wide() && !r.best.claims() && !diagnosed && !hopeless && !(j.climbs(r) && (small(r.last.setup.plan) || j.wantsDigits()))
}

// climbs reports whether an attempt in wide numbers is allowed, and within the budget.
func (j *job) climbs(r record) bool {
	// A user's map that has gone far astray is more likely at fault than the digits.
	m, _ := plugins.Direction(j.Map, j.Scaling, nil)
	if !plugins.BuiltinMap(m) && j.Precision == 0 && !r.last.setup.wide() && !r.best.claims() && !(r.best.Errors.Max() <= promising) {
		return false
	}
	p := r.last.setup.plan.Split.Problem
	if last := r.last.reduced; last != nil && last.Problem != nil {
		p = last.Problem
	}
	return j.affords(r, r.last.setup.plan, p)
}
