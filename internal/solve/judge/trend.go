package judge

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

const (
	// A side diverges if its trace grows by the factor alone, to beyond far, while the
	// error falls by the factor span. If the other side has no interior either, the
	// factor together will do.
	span     = 1e4
	alone    = 4.0
	together = 1.5
	far      = 30
	// Without an interior, a side's residual times the size of the other side cannot be
	// less than about X•S/n. A side has one if that product is ever this share of it.
	interiorShare = 1e-2
	// Along a ray one objective leaves the other behind. It has not while that is this share of it.
	paceShare = 3e-3
)

// A Trend follows the iterates of a run on an equilibrated problem.
//
// If one side diverges as the errors fall, its optimum is not attained. That does no
// harm if the side is strictly feasible, since there is then no duality gap. If it is
// not, the run is following the solutions of ever smaller perturbations to infinity,
// and the value that they approach need be neither side's optimum.
type Trend struct {
	units    [2]float64 // of the first and the third DIMACS error
	iterates []iterate
	inside   [2]bool // whether X, and S, have shown an interior
	pace     float64 // the dual objective over the primal one, at the last iterate
}

// NewTrend returns the trend of a run on p that has not begun.
func NewTrend(p *sdp.Problem) *Trend {
	a := newAssessor(nil, p, 0)
	return &Trend{units: [2]float64{1 + a.maxB, 1 + a.maxC}}
}

type iterate struct {
	err    float64
	traces [2]float64 // of X and S
}

// Traces returns those of X and S.
func Traces(point sdp.Point) [2]float64 {
	return [2]float64{floats.Sum(ray.Diagonal(point.X)), floats.Sum(ray.Diagonal(point.S))}
}

// Record notes an iterate.
func (t *Trend) Record(p sdp.Progress) {
	if p.Point.X != nil && p.Point.S != nil {
		t.Replay(p, Traces(p.Point), p.Point.X.Cone().Order())
	}
}

// Replay is [Trend.Record] for an iterate of which only the traces are left, in a cone of that order.
func (t *Trend) Replay(p sdp.Progress, now [2]float64, order int) {
	t.pace = p.DualObjective / p.PrimalObjective
	t.iterates = append(t.iterates, iterate{p.Errors.Max(), now})
	for side, residual := range []float64{p.Errors[0], p.Errors[2]} {
		residual = max(residual*t.units[side], rounding*now[side]/float64(order))
		t.inside[side] = t.inside[side] || residual*max(1, now[1-side]) <= interiorShare*p.Gap
	}
}

// Pursued reports whether the side that status calls infeasible is keeping pace with the other.
// A ray with residual ε rules out only the points below 1/ε, and that side is then of such a
// size already: the two are on their way to a distant optimum, for all that the ray shows.
func (t *Trend) Pursued(status sdp.Status) bool {
	if status == sdp.PrimalInfeasible {
		return t.pace > 0 && t.pace*paceShare < 1
	}
	return t.pace > paceShare
}

// Escaped reports whether the run grew out of all proportion to its start, and never came near
// a solution. It has then followed a ray, whether or not that gave a certificate.
func (t *Trend) Escaped() bool {
	const growth = 1e8
	if len(t.iterates) == 0 || slices.ContainsFunc(t.iterates, func(it iterate) bool { return it.err <= nearlySolved }) {
		return false
	}
	first, last := t.iterates[0].traces, t.iterates[len(t.iterates)-1].traces
	return max(last[0]/first[0], last[1]/first[1]) > growth
}

// interior reports whether the run has shown that both sides are strictly feasible.
func (t *Trend) interior() bool { return t.inside[0] && t.inside[1] }

// diverges returns the growth that makes the problem seem ill-posed, now that the run has
// reached a point with the given error, or zero if there is none. It calls feasible,
// if it must, to ask whether the y of that point is strictly feasible.
func (t *Trend) diverges(point sdp.Point, err float64, feasible func() bool) float64 {
	since := min(span*err, 1e-2)
	i := slices.IndexFunc(t.iterates, func(it iterate) bool { return it.err <= since })
	if i < 0 {
		return 0
	}
	now, then := Traces(point), t.iterates[i].traces
	growth := [2]float64{now[0] / then[0], now[1] / then[1]}
	for side := range now {
		enough := alone
		if !t.inside[1-side] {
			enough = together
		}
		if !t.inside[side] && now[side] > far && growth[side] > enough && (side == 0 || !feasible()) {
			return growth[side]
		}
	}
	return 0
}
