package driver

import (
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// best is the best iterate so far. It is copied only when a step is about to bury
// it, which a run that keeps improving never does.
type best struct {
	point     sdp.Point
	errors    sdp.Errors
	merit     float64 // the largest error, or the judge's verdict
	judged    bool    // merits are the judge's from now on
	iteration int
	improved  bool // by the last step
	current   bool // point is the system's own
}

// rescue copies the best point if the system's last step has overwritten it.
func (b *best) rescue(system *newton.System) {
	if b.current {
		b.point, b.current = system.Previous(), false
	}
}

const (
	// A step is slow if it leaves more than slowProgress of the best error.
	slowProgress = 0.9
	// lastPhase is the error below which a slow step calls in the judge.
	lastPhase = 1e-2
)

// consider compares the current iterate with the best.
func (r *Run) consider(stepped bool) {
	b, judge := &r.best, r.settings.Judge
	merit := r.progress.Errors.Max()
	slow := b.point.X != nil && b.merit <= lastPhase && merit > slowProgress*b.merit && r.progress.Iteration > b.iteration
	if judge != nil && !b.judged && (merit <= r.Tolerance || slow) {
		if b.judged = true; slow {
			if stepped {
				b.rescue(r.system)
			}
			b.merit = judge.Error(b.point)
		} else {
			b.point = sdp.Point{}
		}
	}
	if b.judged {
		merit = judge.Error(r.progress.Point)
	}
	b.improved = merit < slowProgress*b.merit
	// Far from the optimum the errors say little, and the later point is the better.
	if b.point.X == nil || !(merit > b.merit) || b.merit > 0.5 {
		b.point, b.errors, b.merit, b.iteration, b.current = r.progress.Point, r.progress.Errors, merit, r.progress.Iteration, true
		return
	}
	if stepped {
		b.rescue(r.system)
	}
	b.current = false
}

// Improved reports whether the last step made the best error clearly smaller.
func (r *Run) Improved() bool { return r.best.improved }
