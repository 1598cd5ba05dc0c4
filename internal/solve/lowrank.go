package solve

import (
	"context"
	"math"
	"time"

	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/method/lowrank"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/sdp"
)

// offerLowRank offers the method of package lowrank, which finds its own units and so runs on the
// given problem.
func offerLowRank(j *job, _ *presolve.Plan, rival float64) (offer, bool) {
	form := lowrank.Analyze(j.Given)
	if form == nil || !form.Low() || !form.Sure() && j.tight(rival) {
		return offer{}, false
	}
	o := offer{approach: sdp.LowRank, attempt: func(s setup, before record, budget float64) (outcome, error) {
		return j.lowRankAttempt(form, s.why, before, budget), nil
	}}
	o.work, o.bytes = form.Cost(j.Tolerance)
	return o, true
}

func (j *job) lowRankStart(form *lowrank.Form) *sdp.FactoredPoint {
	switch {
	case j.FactoredStart != nil && form.Starts(j.FactoredStart):
		return j.FactoredStart
	case j.Start != nil:
		return form.Compress(*j.Start)
	}
	return nil
}

func (j *job) lowRankAttempt(form *lowrank.Form, why string, before record, budget float64) outcome {
	var last outcome // the last that was optimal, if only without a lower bound
	settings := lowrank.Settings{
		Tolerance: j.Tolerance, Threads: j.Threads, Start: j.lowRankStart(form), Work: budget, Bytes: float64(j.MaxMemory) - dataBytes(j.Given),
		Accept: func(point sdp.FactoredPoint, upper float64) bool {
			claim := sdp.Result{Status: sdp.Optimal, Message: dimacs.Met, Factored: &point}
			if upper < math.Inf(1) {
				claim.Evidence = sdp.Evidence{Upper: upper, HasUpper: true}
			}
			o := j.onFactored(j.ctx, claim, false) // its factor can take a minute
			if j.over() {
				return false
			}
			if o.Status == sdp.Optimal {
				last = o
			}
			return o.Status == sdp.Optimal && (o.Evidence.HasLower || o.Estimated) // an estimate means that no bound can be had
		},
	}
	if j.MaxIterations > 0 {
		settings.MaxIterations = j.MaxIterations - before.iterations
	}
	if j.Observer != nil {
		settings.Observer = func(p sdp.Progress, point func() sdp.FactoredPoint) {
			if j.wantsDense() {
				p.Point = point().Dense(j.Given.Cone)
			}
			p.Iteration, p.Elapsed, p.Note, why = p.Iteration+before.iterations, time.Since(j.Began), why, ""
			j.Observer(p)
		}
	}
	j.engine.Close() // the method brings its own threads
	claimed := form.Run(j.ctx, settings)
	if last.Status != sdp.Optimal {
		if claimed.Status == sdp.Inaccurate && budget < math.Inf(1) { // another approach follows
			claimed.Factored = nil
		}
		last = j.onFactored(context.WithoutCancel(j.ctx), claimed, false)
	}
	last.Iterations = claimed.Iterations
	return last
}
