package longstep

import (
	"math"

	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// A watch tells when a run should start again, and when it should give up.
type watch struct {
	tolerance float64
	*course
}

// A course is all that a run knows beside its iterate. A checkpoint keeps it.
type course struct {
	Recentered bool // the last bold step was not taken
	Restarts   int32

	// Since the last start: its errors, the short steps in a row, the least
	// residuals, gap and errors of a ray, and the steps since any of those fell.
	Begun       bool
	First       [2]float64
	Short, Idle int32
	Least       [5]float64
	// The size of the first iterate, and the largest since.
	FirstSize, Size float64
}

const (
	// A start is too near the origin if it takes crampedSteps short steps in a row
	// while both residuals keep farShare of their size.
	crampedSteps, farShare = 2, 0.01
	// Each of maxRestarts new starts is restartFactor times further out.
	maxRestarts, restartFactor = 3, 1e3
	// A run has stalled after patience steps without a better point, without a fall of
	// any of those measures to gain times its least value, and without a doubling in size.
	patience, gain = 8, 0.8
	// Once it has grown by the factor lost, the data are far below its rounding errors.
	lost = 1e22
)

// cramped reports whether the steps show that the start did not dominate a solution.
// An infeasible method then crawls until the iterates have grown.
func (w *watch) cramped(system *newton.System, short bool) bool {
	e := system.Errors()
	if !w.Begun {
		w.Begun, w.First, w.Short, w.Idle = true, [2]float64{e[0], e[2]}, 0, 0
		w.FirstSize = size(system.Point())
		w.Size = w.FirstSize
		w.Least = [5]float64{e[0], e[2], system.Gap(), math.Inf(1), math.Inf(1)}
	}
	far := max(e[0], e[2]) > w.tolerance && e[0]+w.tolerance > farShare*w.First[0] && e[2]+w.tolerance > farShare*w.First[1]
	if w.Short++; !short || !far {
		w.Short = 0
	}
	return w.Short >= crampedSteps && w.Restarts < maxRestarts
}

// further returns the factor on the standard start for a new one.
func (w *watch) further() float64 {
	w.Restarts, w.Begun = w.Restarts+1, false
	return math.Pow(restartFactor, float64(w.Restarts))
}

// stalled reports whether the run has stopped making progress.
func (w *watch) stalled(run *driver.Run) bool {
	system := run.System()
	e := system.Errors()
	primalRay, dualRay := system.RayErrors()
	values := [5]float64{e[0], e[2], system.Gap(), primalRay, dualRay}
	settled := [5]bool{e[0] <= w.tolerance, e[2] <= w.tolerance, e[5] <= w.tolerance}
	w.Idle++
	for i, v := range values {
		if v < gain*w.Least[i] && !settled[i] {
			w.Least[i], w.Idle = v, 0
		}
	}
	if now := size(system.Point()); now > 2*w.Size { // it is still moving
		w.Size, w.Idle = now, 0
	}
	if run.Improved() {
		w.Idle = 0
	}
	return w.Idle >= patience || w.Begun && w.Size > lost*w.FirstSize
}

// size returns the sum of the traces of X and S.
func size(p sdp.Point) (sum float64) {
	for k, b := range p.X.Cone() {
		for i := range b.Order {
			sum += p.X.At(k, i, i) + p.S.At(k, i, i)
		}
	}
	return sum
}
