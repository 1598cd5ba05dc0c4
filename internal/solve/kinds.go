package solve

import (
	"fmt"
	"strings"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// takes reports whether the method runs on blocks of a kind.
func (j *job) takes(kind cone.Kind) bool {
	taker, ok := j.Method.(sdp.ConeTaker)
	return rewrite.Basic(kind) || ok && taker.Takes(kind, j.Settings)
}

// newPlan returns the first stages of presolve. A user's method meets no kind that the user did not
// state, even if it has inherited Takes from a method that it embeds.
func (j *job) newPlan() *presolve.Plan {
	switch j.Method.(type) {
	case longstep.Mehrotra, longstep.LongStep:
		return presolve.WithNorms(j.engine, j.Given, j.takes)
	}
	return presolve.New(j.engine, j.Given)
}

// rewritten returns [sdp.Result.Rewriting].
func rewritten(kinds []cone.Kind, why string) string {
	if len(kinds) == 0 {
		return ""
	}
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = kind.Name()
	}
	return fmt.Sprintf("the %s blocks were rewritten in semidefinite and nonnegative ones, since %s", strings.Join(names, " and "), why)
}

// inDigits returns what a run in wide numbers would work on, if float64 works on p.
func inDigits(plan *presolve.Plan, p *sdp.Problem) *sdp.Problem {
	if rewrite.Refuse(plan.Split.Problem.Cone, "") == nil {
		return p
	}
	return plan.Basic()
}
