package driver

import (
	"errors"
	"fmt"

	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/sdp"
)

// maxScalars is the most entries of a nonnegative block that [Run.blame] examines.
const maxScalars = 32

// blame examines a user's plug-ins after a run that has come to nothing. A wrong
// derivative leads the iterates astray just as a problem without an interior does, and
// the run's own message would blame that.
func (r *Run) blame() {
	failed := r.Status == sdp.Inaccurate || r.Status == sdp.NumericalFailure || r.Status == sdp.IterationLimit
	if !failed || r.faulted || r.system == nil || plugins.BuiltinMap(r.Map) && plugins.BuiltinSet(r.Scaling) {
		return
	}
	// The last iterate may be too near the boundary for differences to tell.
	for i, point := range []sdp.Point{r.progress.Point, r.best.point, r.Start()} {
		if i > 0 && point.X == r.progress.Point.X {
			continue
		}
		for c := range lift.Cells(r.problem.Cone) {
			if c.Entry >= maxScalars {
				continue
			}
			x, s := c.Pair(point.X, point.S)
			fault := lift.Examine(r.Map, r.Scaling, x, s, r.defaults.Curvature)
			if r.ctx.Err() != nil { // a bound plug-in may now return anything
				r.Status, r.Message = Interruption(r.ctx)
				return
			}
			if fault != nil {
				r.convict(fmt.Sprintf("%v, in block %d of the %s iterate", fault, c.Block+1, [...]string{"last", "best", "first"}[i]))
				return
			}
		}
	}
}

// convict makes a fault the cause of the run's end. A limit that was reached still was.
func (r *Run) convict(fault string) {
	r.faulted = true
	if r.Status == sdp.IterationLimit {
		r.Message += "; " + fault
	} else {
		r.Status, r.Message = sdp.NumericalFailure, fault
	}
}

func isFault(err error) bool { return errors.As(err, new(*lift.Fault)) }
