package driver

import (
	"encoding/binary"
	"slices"

	"github.com/conepath/conepath/sdp"
)

// Tally adds to total what a run says of how it ran: its route, its shortcuts and its
// centring steps.
func Tally(total *sdp.Result, run sdp.Result) {
	if run.Route != "" {
		total.Route, total.RouteReason = run.Route, run.RouteReason
	}
	total.Shortcuts = slices.Compact(slices.Sorted(slices.Values(slices.Concat(total.Shortcuts, run.Shortcuts))))
	total.CenteringIterations += run.CenteringIterations
}

// A Retrier is a judge that would try again after a run, unless it is told that a plug-in
// is at fault.
type Retrier interface{ PlugInFailed() }

// A Diary is the judge of a run that may be resumed by another process.
type Diary interface {
	// Remember takes the way to what the method knows beside its iterate, and returns what the run
	// that this one resumes knew, if anything.
	Remember(notes func() []byte) []byte
}

// Remember sets state, which has a fixed size, to that of the run which r resumes, if there is one.
// It has the judge keep it from then on.
func Remember[State any](r *Run, state *State) {
	diary, ok := r.settings.Judge.(Diary)
	if !ok {
		return
	}
	old := diary.Remember(func() []byte {
		notes, _ := binary.Append(nil, binary.LittleEndian, state)
		return notes
	})
	if old != nil && len(old) == binary.Size(state) {
		_, _ = binary.Decode(old, binary.LittleEndian, state)
	}
}

// A Continuation is the judge of a run that is one stage of a longer one.
type Continuation interface{ Continues() }

// MayRestart reports whether a new start makes sense. For a stage of a longer run it does not.
func (r *Run) MayRestart() bool {
	_, stage := r.settings.Judge.(Continuation)
	return !stage
}
