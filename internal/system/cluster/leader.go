package cluster

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/gram"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// A Leader is rank 0.
type Leader struct {
	member
	stop context.CancelFunc

	mu     sync.Mutex
	opened int  // how many matrices there have been
	loaded int  // the number of the one that the other ranks hold
	busy   bool // an order is under way
	chunk  []float64
}

// Lead returns a context whose solves use the cluster, and which ends if another rank asks for that.
// The leader adds what it spends to times.
func Lead(ctx context.Context, rank Rank, times *Times) (context.Context, *Leader) {
	ctx, stop := context.WithCancel(ctx)
	l := &Leader{member: member{Rank: rank, times: times}, stop: stop}
	return linear.WithSolver(ctx, func() linear.Solver {
		return linear.Spread(func(s *linear.System) linear.Remote { return l.open(s.Problem, s.Matrix.Strips()) })
	}), l
}

// Dismiss ends [Serve] on the other ranks. It reports false if it cannot, because a panic has left
// them within an order.
func (l *Leader) Dismiss() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stop()
	if !l.busy {
		l.send(quit, func(writer) {})
	}
	return !l.busy
}

// A remote is the leader's handle on one matrix. The other ranks hold only the matrix that was used
// last, so any other is loaded and factored again when its turn comes.
type remote struct {
	*Leader
	number  int
	problem *sdp.Problem
	strips  *schur.Strips
	share   *share

	// The arguments of the last Factor.
	engine         *dense.Engine
	operators      []schur.Operator
	shift, balance float64
}

func (l *Leader) open(p *sdp.Problem, strips *schur.Strips) *remote {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.opened++
	return &remote{Leader: l, number: l.opened, problem: p, strips: strips}
}

// Factor implements [linear.Remote].
func (r *remote) Factor(e *dense.Engine, operators []schur.Operator, shift, balance float64) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.engine, r.operators, r.shift, r.balance = e, operators, shift, balance
	return r.factor()
}

func (r *remote) factor() error {
	if r.busy {
		return errors.New("the ranks are out of step")
	} else if err := r.engine.Err(); err != nil {
		return err
	}
	ctx := r.engine.Context()
	r.busy, r.halted = true, func() bool { return ctx.Err() != nil }
	if r.loaded != r.number {
		r.load()
	}
	r.send(factor, func(w writer) {
		w(r.shift, r.balance)
		for k := range r.operators {
			w.operator(&r.operators[k])
		}
	})
	err := r.share.factor(r.engine, r.operators, r.shift, r.balance)
	if r.busy = false; errors.Is(err, context.Canceled) && r.engine.Err() == nil { // another rank has had a signal
		r.stop()
	}
	return cmp.Or(r.engine.Err(), err)
}

func (r *remote) load() {
	_, ranks := r.Place()
	cuts := deal(r.strips.Cycles(), ranks)
	r.send(load, func(w writer) {
		w.int(r.engine.Threads())
		w(float64(memory.Total()))
		w.ints(cuts)
		w.problem(r.problem)
	})
	r.UseThreads(r.engine.Threads())
	if r.loaded = r.number; r.share == nil {
		r.share = newShare(&r.member, r.strips, cuts)
	}
}

// Invert implements [linear.Remote].
func (r *remote) Invert(x []float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if (r.busy || r.loaded != r.number) && r.factor() != nil {
		copy(x, slices.Repeat([]float64{math.NaN()}, len(x)))
		return
	}
	r.busy = true
	r.send(solve, func(w writer) { w.numbers(x) })
	r.share.solve(x)
	r.busy = false
}

// Pivot implements [gram.Remote].
func (r *remote) Pivot(i int) float64 { return r.share.diagonal[i] }

// FactorGram is a [gram.Spread]. A Gram matrix is the Schur matrix of a linear program.
func (l *Leader) FactorGram(e *dense.Engine, vectors []gram.Vector, weights []float64, shift float64) (gram.Remote, error) {
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.Nonnegative, Order: len(weights)}}, A: make([]sdp.Matrix, len(vectors)), B: make([]float64, len(vectors))}
	for i, v := range vectors {
		p.A[i] = make(sdp.Matrix, len(v.Columns))
		for t, c := range v.Columns {
			p.A[i][t] = sdp.Entry{Row: int(c), Col: int(c), Value: v.Values[t]}
		}
	}
	r := l.open(p, schur.NewStrips(pattern.New(p, nil), e.Threads()))
	return r, r.Factor(e, []schur.Operator{{Weights: weights}}, shift, 0)
}
