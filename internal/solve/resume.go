package solve

import (
	"cmp"
	"math"

	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/solve/checkpoint"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/sdp"
)

// A Journal keeps the runs of a solve in a checkpoint. The ladder repeats, so a solve that resumes
// makes the same attempts again: a run that has failed gives its old result, and any other goes on
// from its latest iterate. Every point is judged anew.
type Journal struct {
	file *checkpoint.File
	next int    // the place of the next run
	lost int    // the iterations of runs that could not be taken up
	err  error  // of the last write
	note string // for the observer, at the next iterate
	// choice is what the user would have left open without a checkpoint.
	choice Choice
}

// Resume returns the task with a journal in the file.
func (t Task) Resume(file *checkpoint.File) Task {
	t.Journal = &Journal{file: file}
	t.Choice, t.Journal.choice = min(t.Choice, AnyForm), t.Choice // no other method has iterates to keep
	for _, run := range file.Runs {
		if t.MaxIterations > 0 { // like the limit on time, it counts from now
			t.MaxIterations += min(run.Iterations, math.MaxInt-t.MaxIterations)
		}
	}
	return t
}

// Fault returns what the message of the result should say of the file.
func (n *Journal) Fault() string {
	if n == nil || n.err == nil {
		return ""
	}
	return "the checkpoint could not be written: " + n.err.Error()
}

// strayed returns nil unless the next run on file is of no use for r, as when another release has
// presolved the problem. It then forgets the runs that are left, and returns their latest point as a start.
func (j *job) strayed(r *presolve.Reduced) *sdp.Point {
	n := j.Journal
	if n == nil || n.next >= len(n.file.Runs) || r.Problem == nil || len(r.Problem.Cone) == 0 {
		return nil
	}
	left, tester := n.file.Runs[n.next:], definite.Tester{Engine: j.engine}
	if run := left[0]; run.Problem == checkpoint.Likeness(r.Problem) && r.Problem.ValidatePoint(run.Point) == nil &&
		(failed(run.Status) || tester.Definite(run.Point.X) && tester.Definite(run.Point.S)) || j.over() {
		return nil
	}
	for _, run := range left {
		n.lost += run.Iterations
	}
	start := n.file.Given
	if start.X == nil {
		start = left[len(left)-1].Point
	}
	if n.file.Runs = n.file.Runs[:n.next]; j.Given.ValidatePoint(start) != nil {
		n.note = "the checkpoint is of another form of the problem: starting afresh"
		return nil
	}
	return &start
}

// Remember implements [driver.Diary].
func (r *referee) Remember(notes func() []byte) []byte {
	r.notes = notes
	return r.oldNotes
}

// runOnFile is [job.runMethod] for a job that may have a journal.
func (j *job) runOnFile(ref *referee, settings sdp.Settings) (sdp.Result, error) {
	n, p := j.Journal, ref.reduced.Problem
	if n == nil {
		return j.runMethod(ref, settings)
	}
	place := n.next
	if n.next++; place == len(n.file.Runs) {
		n.file.Runs = append(n.file.Runs, checkpoint.Run{Problem: checkpoint.Likeness(p), Iterations: n.lost})
		n.lost = 0
	}
	run := &n.file.Runs[place]
	for _, it := range run.History {
		ref.trend.Replay(sdp.Progress{PrimalObjective: it.Primal, DualObjective: it.Dual, Gap: it.Gap, Errors: it.Errors}, it.Traces, p.Cone.Order())
	}
	if failed(run.Status) {
		return sdp.Result{Status: run.Status, Message: run.Message, Point: run.Point, Iterations: run.Iterations}, nil
	}
	done, observe := run.Iterations, settings.Observer
	if start := run.Point; start.X != nil {
		settings.Start, ref.oldNotes = &start, run.Notes
	}
	if done > 0 {
		n.note = cmp.Or(n.note, "resuming from the checkpoint")
	}
	if settings.MaxIterations > 0 {
		settings.MaxIterations = max(1, settings.MaxIterations-done)
	}
	latest := *run
	settings.Observer = func(at sdp.Progress) {
		if (at.Iteration > 0 || len(latest.History) == 0) && p.ValidatePoint(at.Point) == nil {
			latest.History = append(latest.History, checkpoint.Iterate{
				Primal: at.PrimalObjective, Dual: at.DualObjective, Gap: at.Gap, Errors: at.Errors, Traces: judge.Traces(at.Point),
			})
			// The start is not worth a write, and other processes may not have read the file yet.
			if latest.Iterations, latest.Point = done+at.Iteration, at.Point; at.Iteration > 0 {
				ref.save(place, latest)
			}
		}
		at.Iteration, at.Note, n.note = at.Iteration+done, n.note, ""
		observe(at)
	}
	result, err := j.runMethod(ref, settings)
	result.Iterations += done
	forGood := failed(result.Status) && !ref.faulted && (result.Status != sdp.IterationLimit || j.MaxIterations == 0)
	if err == nil && forGood && !j.over() && p.ValidatePoint(result.Point) == nil {
		latest.Iterations, latest.Status, latest.Message, latest.Point = result.Iterations, result.Status, result.Message, result.Point
		ref.save(place, latest)
	}
	return result, err
}

// save writes a run to its place in the file, unless a later one is there already.
func (r *referee) save(place int, run checkpoint.Run) {
	n := r.Journal
	if place+1 < len(n.file.Runs) {
		return
	}
	if r.notes != nil {
		run.Notes = r.notes()
	}
	if n.file.Runs[place], n.file.Given = run, (sdp.Point{}); !r.reduced.Unchanged() {
		answer := r.restore(r.engine, r.reduced, run.Point)
		if given := answer.Merge(answer.Split.Point).Point; !r.over() && r.Given.ValidatePoint(given) == nil {
			n.file.Given = given
		}
	}
	known := n.err != nil
	if n.err = n.file.Save(); n.err != nil && !known {
		n.note = n.Fault()
	}
	n.file.Given = sdp.Point{}
}

// failed reports whether a run with this status has given up.
func failed(status sdp.Status) bool {
	return status == sdp.Inaccurate || status == sdp.NumericalFailure || status == sdp.IterationLimit
}
