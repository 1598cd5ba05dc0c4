package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// A Choice says which approaches the user leaves open.
type Choice int

const (
	// LoopAlone runs the method on the problem in its own blocks.
	LoopAlone Choice = iota
	// AnyForm allows chordal conversion before the method.
	AnyForm
	// AnyMethod also allows a method that is not the interior-point loop.
	AnyMethod
)

// An offer is what an approach expects a problem to take. Work is counted in floating-point
// operations at the rate of a dense product, so that the choice repeats from run to run.
type offer struct {
	approach    sdp.Approach
	work, bytes float64
	// attempt may lose the budget of work, and goes beyond it only if its end is in sight. It gives
	// up with any status that claims nothing. The loop has no attempt here.
	attempt func(s setup, before record, budget float64) (outcome, error)
}

// An approach is a rival of the loop. It looks at the problem, and may make an offer. It is told the
// least work that has been offered so far, and spends next to nothing of that on its look.
type approach struct {
	needs Choice
	offer func(j *job, plan *presolve.Plan, rival float64) (offer, bool)
}

// approaches lists them. It is a function because a converted problem comes back to [Run].
func approaches() []approach {
	return []approach{
		{AnyMethod, offerLowRank},
		{AnyForm, offerChordal},
		{AnyMethod, offerBoundary},
	}
}

const (
	// trifling is the work under which no other approach is worth a look: a few milliseconds.
	trifling = 2e8
	// gamble is the share of the next offer's work that an approach may spend before it gives way.
	gamble = 0.25
	// closeCall is the factor by which the loop may need more memory than [loopCost] says. Within it
	// the loop's own count decides, or a rival would give way to a run that is then refused.
	closeCall = 8
	// hours is the work from which the user is told to expect them.
	hours = 3600 * 5e10
)

// offers returns the approaches that fit in memory, the cheapest first. The loop is the last, fit or not.
func (j *job) offers(plan *presolve.Plan) []offer {
	if j.behalf.err != nil { // the choice has been made
		return []offer{{approach: sdp.InteriorPoint}}
	}
	loop := offer{approach: sdp.InteriorPoint, work: denseWork(plan.Split.Problem)}
	if loop.work <= trifling && checkSizes(j.Given, j.MaxMemory) == nil {
		return []offer{loop}
	}
	// The rivals gain on matrices. Vectors are not worth the ordering that tells the loop's cost.
	p := plan.Split.Problem
	vectors := !slices.ContainsFunc(p.Cone, func(b cone.Block) bool { return !b.Kind.IsVector() })
	if (j.Choice == LoopAlone || vectors && schur.DenseBytes(p) <= float64(j.MaxMemory/2)) && loop.work < hours {
		return []offer{loop}
	}
	if loop.work, loop.bytes = loopCost(p); j.fits(loop) && closeCall*loop.bytes > float64(j.MaxMemory) {
		loop.bytes = memory.Observer(j.ctx, p.Cone) +
			float64(newton.Memory(p, newton.Options{Map: j.Map, Scaling: j.Scaling, Threads: j.Threads, MaxMemory: j.room()}))
	}
	if _, cubes := sizes(p); j.Choice == AnyForm && j.spectral() {
		loop.work += loopIterations * spectralCube * cubes
	}
	if j.loopWork = loop.work; !j.fits(loop) {
		j.loopWork = math.Inf(1)
	}
	least := j.loopWork
	var found []offer
	for _, a := range approaches() {
		if j.Choice < a.needs || least <= trifling {
			continue
		}
		if o, ok := a.offer(j, plan, least); ok && o.bytes+dataBytes(j.Given) <= float64(j.MaxMemory) && (o.work < loop.work || !j.fits(loop)) {
			found, least = append(found, o), min(least, o.work)
		}
	}
	slices.SortStableFunc(found, func(a, b offer) int { return cmp.Compare(a.work, b.work) })
	return append(found, loop)
}

func (j *job) fits(loop offer) bool { return loop.bytes+ownBytes(j.Given) <= float64(j.MaxMemory) }

// tight reports whether the limit on iterations is meant for a rival that fits, and leaves none to lose.
func (j *job) tight(rival float64) bool {
	return j.MaxIterations > 0 && j.MaxIterations < 100 && rival < math.Inf(1)
}

// try makes the attempt that the setup asks for.
func (j *job) try(s setup, before record) (o outcome, err error) {
	first := s.offers[0]
	if first.work > hours && before.last.Status == "" {
		s.why = "this problem is estimated to take an hour or more"
	}
	switch {
	case first.attempt != nil:
		budget := math.Inf(1)
		if next := s.offers[1]; next.attempt != nil || j.fits(next) {
			budget = gamble * next.work
		}
		o, err = first.attempt(s, before, budget)
		o.setup, o.Digits = s, max(o.Digits, double)
	case s.wide():
		o, err = j.wideAttempt(s, before)
	default:
		if err = checkSizes(j.Given, j.MaxMemory); err == nil {
			o, err = j.attempt(s, before)
		}
	}
	o.Approach = first.approach
	return o, err
}

// advise adds to a refusal for lack of memory that an approach would fit, if the options have ruled one out.
func (j *job) advise(err error, plan *presolve.Plan) error {
	if j.Choice != AnyForm || !errors.Is(err, memory.ErrLimit) {
		return err
	}
	open, cause := *j, "with a named method, map, scaling or number of correctors"
	open.Choice, open.Map, open.Scaling, open.Method = AnyMethod, nil, nil, longstep.Mehrotra{}
	if j.Journal != nil && j.Journal.choice == AnyMethod {
		cause = "with a checkpoint"
	}
	for _, o := range open.offers(plan) {
		if o.approach == sdp.LowRank || o.approach == sdp.BoundaryPoint {
			return fmt.Errorf("%w; the %s method would fit, but does not run %s", err, o.approach, cause)
		}
	}
	return err
}

// The loop's work, by counts that are fitted to SDPLIB.
const (
	loopIterations = 18
	// The flops of an iteration for each n³ of a block, with the data sparse and dense.
	sparseCube, denseCube = 2, 9
	perBlockWork          = 1e5 // of an iteration, however small the block
	perPair               = 20  // of two entries of constraints, in forming M
	perPlace              = 50  // in M and its factor
)

// denseWork bounds the work of [loopCost] from above, at next to no cost.
func denseWork(p *sdp.Problem) float64 {
	m := float64(len(p.A))
	_, products := sizes(p)
	return loopIterations * (m*m*m/3 + (denseCube+2*m)*products + perBlockWork*float64(len(p.Cone)))
}

// loopCost estimates the work and the memory of the interior-point loop on p, before any reduction.
func loopCost(p *sdp.Problem) (work, bytes float64) {
	// By block: the entries of the data, those of its sparse constraints, and the work of its dense ones.
	type tally struct{ entries, sparse, constraints, dense float64 }
	blocks, own := make([]tally, len(p.Cone)), make([]float64, len(p.Cone))
	for _, e := range p.C {
		blocks[e.Block].entries++
	}
	for _, a := range p.A {
		for _, e := range a {
			own[e.Block]++
		}
		for _, e := range a {
			t, n, count := &blocks[e.Block], float64(p.Cone[e.Block].Order), own[e.Block]
			if t.entries, own[e.Block] = t.entries+count, 0; count > n {
				t.dense += min(2*n*n*n, 8*count*n)
			} else if count > 0 {
				t.sparse, t.constraints = t.sparse+count, t.constraints+1
			}
		}
	}
	clique := 0.0
	for k, b := range p.Cone {
		t, n := blocks[k], float64(b.Order)
		if b.Kind.IsVector() {
			work += 1000 * (n + t.entries)
			continue
		}
		clique = max(clique, t.constraints)
		cube := min(denseCube, sparseCube+100*t.entries/(n*n))
		work += perBlockWork + cube*n*n*n + 300*n*n + t.dense + min(perPair*t.sparse*t.sparse/2, t.constraints*(2*n*n*n+t.sparse))
	}
	// Around a clique of half the constraints an ordering is slow, and has little left to tell.
	matrix := schur.DenseCost(p)
	if 2*clique < float64(len(p.A)) {
		matrix = schur.Estimate(p)
	}
	return loopIterations * (work + matrix.Flops + perPlace*matrix.Whole/8), matrix.Held + 5*memory.Point(p.Cone)
}

// wantsDense reports whether the result, and each iterate that is observed, should have a dense
// point: unless the user has waived it, wherever the loop's own matrices would come near to fitting.
func (j *job) wantsDense() bool { return !j.Factored && roomForDense(j.Given, j.MaxMemory) }

func roomForDense(p *sdp.Problem, limit int64) bool { return 4*memory.Point(p.Cone) <= float64(limit) }

// onFactored judges the factored point of the given problem that a run ended on. Trusted says
// that the claim has passed the guards in another form. The outcome means nothing if ctx ends meanwhile.
func (j *job) onFactored(ctx context.Context, claimed sdp.Result, trusted bool) outcome {
	if claimed.Factored == nil {
		o := pointless(claimed.Status, claimed.Message)
		o.Iterations = claimed.Iterations
		return o
	}
	e := dense.NewEngine(ctx, j.Threads)
	defer e.Close()
	var o outcome
	o.Result, o.merit = judge.NewFactored(e, j.Given, *claimed.Factored, j.factorRoom()).Final(claimed, j.Tolerance, trusted)
	o.Iterations = claimed.Iterations
	return o
}

// factorRoom returns the bytes that the judge may take for a sparse factor.
func (t Task) factorRoom() int64 { return (t.MaxMemory - int64(dataBytes(t.Given))) / 2 }
