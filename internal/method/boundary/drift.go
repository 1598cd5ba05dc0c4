package boundary

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

// On an infeasible problem the step g tends to a constant, and the term of it that stays is a ray
// (Banjac, Goulart, Stellato and Boyd, "Infeasibility detection in the alternating direction method
// of multipliers for convex optimization"). A drift watches for that.
type drift struct {
	last     [2]float64 // the primal and the dual residual, an iteration ago
	searched [2]int     // the step of the last search for a ray
}

const (
	// A residual that changes by less than steady in an iteration may be a drift.
	steady = 0.02
	// The margin of a ray is depth times its typical eigenvalue.
	depth = 0.02
)

// certify ends the run if it finds a ray. It looks ever more rarely, and for ever longer.
func (r *run) certify() {
	now := [2]float64{r.primal, r.dual}
	for side, status := range [2]sdp.Status{sdp.PrimalInfeasible, sdp.DualInfeasible} {
		if math.Abs(now[side]-r.last[side]) < steady*now[side] && r.residual() > r.reach() && r.steps >= 2*r.searched[side] {
			r.searched[side] = r.steps
			r.search(status, depth)
			r.search(status, 0)
			r.restart()
		}
	}
	r.last = now
}

// search runs the iteration from the drift with b = 0 and C = 0, for which every ray is feasible. The
// drift itself is rough and singular, and this takes it to a ray nearby that is inside the cone by a margin.
func (r *run) search(status sdp.Status, depth float64) {
	homogeneous := *r.space
	homogeneous.b, homogeneous.c = make([]float64, len(r.b)), r.vector()
	it, side, length := newIterate(r.projector, &homogeneous, r.accelerator), 1, r.primal
	if r.adjoint(1, r.w, it.z); status == sdp.DualInfeasible {
		dense.Axpby(1, r.g, -1, it.z)
		side, length = 0, r.sigma*r.dual
	}
	dense.Scale(1/length, it.z)
	it.margins[side] = depth / math.Sqrt(float64(r.cone.Degree()))
	if r.Ended() || it.split(0) != nil {
		return
	}
	direction := sdp.Point{X: r.cone.Zero(), Y: it.y}
	for it.restart(); it.steps < r.steps && it.step(func() {}) == nil; {
		if gain := [2]float64{-dense.Dot(r.c, it.x), dense.Dot(r.b, it.y)}; !(gain[side] > 0) {
			return
		}
		if it.steps%period != 0 {
			continue
		}
		it.feasibleX(direction.X, r.scratch)
		certificate, ok := ray.Purify(r.problem, status, direction)
		if judge := r.settings.Judge; ok && (judge == nil || judge.Certifies(status, certificate)) {
			r.result = ray.Result(status, certificate)
			r.Stop(status, r.result.Message)
			return
		}
	}
}
