package driver

import (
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

// A Continuation is the judge of a run that is one stage of a longer one.
type Continuation interface{ Continues() }

// MayRestart reports whether a new start makes sense. For a stage of a longer run it does not.
func (r *Run) MayRestart() bool {
	_, stage := r.settings.Judge.(Continuation)
	return !stage
}
