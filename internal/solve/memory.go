package solve

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/method/zoom"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// The bytes that the data and presolve hold for each entry, constraint, row and block.
const (
	perEntry      = 100
	perConstraint = 200
	perRow        = 100
	perBlock      = 80
)

func dataBytes(p *sdp.Problem) float64 {
	return perEntry*float64(pattern.Entries(p)) + perConstraint*float64(len(p.A)) +
		perRow*float64(p.Cone.Order()) + perBlock*float64(len(p.Cone))
}

// givenBytes returns those of p itself, and rationalBytes those of its exact numbers.
func givenBytes(p *sdp.Problem) float64    { return 32 * float64(pattern.Entries(p)+len(p.A)) }
func rationalBytes(p *sdp.Problem) float64 { return 250 * float64(pattern.Entries(p)+len(p.A)) }

// ownBytes returns what Solve holds beside the method's run: the data and the answer.
func ownBytes(p *sdp.Problem) float64 { return memory.Point(p.Cone) + dataBytes(p) }

func largestBlock(c cone.Cone) int {
	weight := func(b cone.Block) float64 { return memory.Point(cone.Cone{b}) }
	return slices.MaxFunc(c, func(a, b cone.Block) int { return cmp.Compare(weight(a), weight(b)) }).Order
}

// checkSizes refuses a problem that no presolve could make fit. It allocates nothing.
func checkSizes(p *sdp.Problem, limit int64) error {
	point, data := memory.Point(p.Cone), dataBytes(p)
	if point+data <= float64(limit) {
		return nil
	}
	reason := fmt.Sprintf("the answer alone is two dense matrices, with a block of order %d", largestBlock(p.Cone))
	if data > point {
		reason = fmt.Sprintf("that is for its data alone, with %d constraints and %d rows", len(p.A), p.Cone.Order())
	}
	return &memory.Error{Need: point + data, Limit: limit, Reason: reason, Partial: true}
}

// heldBytes returns what the job holds while a method runs on r: its own data and answer,
// the observer's matrices, the start, the points of earlier attempts, and the stages of a point's way back, as far
// as they are larger than the method's.
func (j *job) heldBytes(r *presolve.Reduced, before record) float64 {
	const stages = 4 // a scaled point, a split one, and the factors and spectra that judge them
	given, split, reduced := memory.Point(j.Given.Cone), memory.Point(r.Plan.Split.Problem.Cone), memory.Point(r.Problem.Cone)
	held := ownBytes(j.Given) + stages*max(0, split-reduced) + memory.Observer(j.ctx, r.Problem.Cone)
	if j.Start != nil {
		held += given + reduced
	}
	for _, o := range []outcome{before.best, before.last} {
		if o.Point.X != nil {
			held += given
		}
		if before.best.Point.X == before.last.Point.X {
			break
		}
	}
	return held
}

// checkRun refuses a presolved problem on which the method does not fit beside what is
// held, and otherwise returns the bytes that are spare while it runs.
func checkRun(reduced *sdp.Problem, method sdp.Method, settings sdp.Settings, held float64, limit int64) (spare int64, _ error) {
	var run float64
	if own, ok := method.(sdp.MemoryEstimator); ok {
		run = float64(own.Memory(reduced, settings))
	} else {
		run = float64(newton.Memory(reduced, newton.Options{Map: settings.Map, Scaling: settings.Scaling, Exact: settings.Exact, Threads: settings.Threads, MaxMemory: settings.MaxMemory}))
	}
	need := run + held
	if need <= float64(limit) {
		return limit - int64(need), checkShares(reduced, float64(limit)-need)
	}
	return 0, &memory.Error{Need: need, Limit: limit, Reason: shortage(reduced, settings, run, need-float64(limit))}
}

// wideBytes returns what the job holds beside a run in wide numbers: the data as rationals,
// given and reduced, the best point so far, and the answer on its way back, whose zeros
// are one shared number.
func (j *job) wideBytes(plan *presolve.Plan) float64 {
	const perNumber, perDigit, points = 64, 0.42, 3
	p := j.Given
	numbers := memory.Point(plan.Basic().Cone) / 8
	return ownBytes(p) + rationalBytes(p) +
		points*(memory.Point(p.Cone)+numbers*(perNumber+perDigit*float64(j.named)))
}

// wideRoom returns the bytes that are left for a run in wide numbers.
func (j *job) wideRoom(plan *presolve.Plan) int64 {
	return int64(max(1, float64(j.MaxMemory)-j.wideBytes(plan)))
}

// checkDigits refuses a number of digits that the user has named, and that does not fit.
func (j *job) checkDigits(r *presolve.Reduced) error {
	if j.named <= double || !j.suits() {
		return nil
	}
	if need := j.wideBytes(r.Plan) + zoom.Bytes(inDigits(r.Plan, r.Problem), j.Method, j.Settings, j.named); need > float64(j.MaxMemory) {
		reason := fmt.Sprintf("that is for a run in %d digits", j.named)
		if cyclic.Ranks > 0 {
			reason += ", which one rank makes alone"
		}
		return &memory.Error{Need: need, Limit: j.MaxMemory, Reason: reason}
	}
	return nil
}
