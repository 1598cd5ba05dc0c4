package solve

import (
	"cmp"
	"context"
	"slices"

	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/internal/system/kept"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// Kept is what a solve leaves to the next one, of a problem that may have changed in any way. No
// reduction is kept, since each rests on the values. An attempt that starts from the answer stands
// only if it ends with evidence: the guards that would judge it otherwise need a whole run's history.
type Kept struct {
	answer sdp.Point // the last that had evidence; it is replaced, never changed
	idle   bool      // presolve found nothing to remove on the way to it
	store  *kept.Store
}

// Fork returns a Kept that shares with k nothing that changes.
func (k *Kept) Fork() Kept { return Kept{answer: k.answer, idle: k.idle} }

// warms reports whether a start may be moved, to save iterations. An experiment takes it as it is.
func (t *Task) warms() bool {
	_, practical := t.Method.(longstep.Mehrotra)
	return practical && !t.Exact
}

// lend takes the store out of t.Kept, and returns it and a context that carries it. Only a solve that
// ends in good order puts it back.
func (t *Task) lend(ctx context.Context) (context.Context, *kept.Store) {
	if t.Kept == nil || t.Journal != nil || !t.warms() {
		return ctx, nil
	}
	store := cmp.Or(t.Kept.store, new(kept.Store))
	t.Kept.store = nil
	return kept.With(ctx, store), store
}

// lastAnswer returns the kept answer as a start, or nil if there is none to take. Constraints
// that have been added at the end get y = 0.
func (j *job) lastAnswer() *sdp.Point {
	if j.store == nil || j.Kept.answer.X == nil || j.Start != nil || j.wantsDigits() || !slices.Equal(j.Kept.answer.X.Cone(), j.Given.Cone) {
		return nil
	}
	start := sdp.Point{X: j.Kept.answer.X, Y: make([]float64, len(j.Given.A)), S: j.Kept.answer.S}
	copy(start.Y, j.Kept.answer.Y)
	return &start
}

// reduce returns the problem that an attempt runs on, with its start. If the kept answer proves
// to be of no use, it takes that out of the setup.
func (j *job) reduce(s *setup) (*presolve.Reduced, error) {
	options := presolve.Options{
		Strategy: s.strategy, EliminateFree: s.eliminateFree, Tolerance: j.Tolerance, Memory: j.MaxMemory, Takes: j.takes, Interior: j.Interior,
		Start: cmp.Or(s.warm, j.Start), Hasty: s.warm != nil && j.Kept.idle && len(j.Kept.answer.Y) == len(j.Given.A),
	}
	r, err := s.plan.Reduce(j.engine, options)
	if err != nil {
		return nil, err
	}
	if options.Start = j.strayed(r); options.Start != nil {
		return s.plan.Reduce(j.engine, options)
	}
	if r.Initial != nil && j.warms() {
		r.Initial = driver.Warm(r.Problem, *r.Initial, j.Tolerance, j.behalf.err != nil)
	}
	if r.Initial == nil && s.warm != nil {
		s.warm = nil
		return j.reduce(s)
	}
	if j.store != nil && r.Problem != nil {
		if j.store.Bind(r.Problem); s.warm == nil {
			j.store.Gram = nil // a cold attempt is that of a single solve
		}
	}
	return r, nil
}

// keep leaves to the next solve what this one has come to.
func (j *job) keep(r record) {
	if j.store == nil {
		return
	}
	good := j.rank(r, r.best) == verified
	if good || r.last.claims() || r.last.Status == sdp.Cutoff {
		j.Kept.store = j.store
	}
	if good && !infeasible(r.best.Status) && r.best.Point.X != nil {
		own, best := slices.Clone(j.Given.Cone), r.best.Point // the caller may change either
		j.Kept.answer = sdp.Point{X: own.Zero(), Y: slices.Clone(best.Y), S: own.Zero()}
		j.Kept.answer.X.Copy(best.X)
		j.Kept.answer.S.Copy(best.S)
		j.Kept.idle = r.best.reduced != nil && r.best.reduced.Idle()
	}
}
