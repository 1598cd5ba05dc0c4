package solve

import (
	"slices"

	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// Kept is what a solve leaves to the next one, of a problem that may have changed in any way.
type Kept struct {
	answer sdp.Point // the last that had evidence; it is replaced, never changed
}

// Fork returns a Kept that shares with k nothing that changes.
func (k *Kept) Fork() Kept { return Kept{answer: k.answer} }

// warms reports whether a start may be moved, to save iterations. An experiment takes it as it is.
func (j *job) warms() bool {
	_, practical := j.Method.(longstep.Mehrotra)
	return practical && !j.Exact
}

// lastAnswer returns the kept answer as a start, or nil if there is none to take. Constraints
// that have been added at the end get y = 0.
func (j *job) lastAnswer() *sdp.Point {
	if j.Kept == nil || j.Kept.answer.X == nil || j.Start != nil || !j.warms() || j.wantsDigits() ||
		!slices.Equal(j.Kept.answer.X.Cone(), j.Given.Cone) {
		return nil
	}
	start := sdp.Point{X: j.Kept.answer.X, Y: make([]float64, len(j.Given.A)), S: j.Kept.answer.S}
	copy(start.Y, j.Kept.answer.Y)
	return &start
}

// keep notes the answer of a solve for the next.
func (j *job) keep(r record) {
	if j.Kept != nil && !infeasible(r.best.Status) && j.rank(r, r.best) == verified {
		own, best := slices.Clone(j.Given.Cone), r.best.Point // the caller may change either
		j.Kept.answer = sdp.Point{X: own.Zero(), Y: slices.Clone(best.Y), S: own.Zero()}
		j.Kept.answer.X.Copy(best.X)
		j.Kept.answer.S.Copy(best.S)
	}
}
