package cluster

import (
	"context"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A fake is a rank that is a goroutine. At each call the ranks put down their arguments, and the last
// to come does the work of all, on the whole matrix.
type fake struct {
	*table
	rank int
}

type table struct {
	mu      sync.Mutex
	calls   []call
	waiting int
	done    chan struct{}
	ok      bool // the result of the last Cholesky
}

type call struct {
	x, in  []float64
	counts []int
	a      cyclic.Matrix
}

func (f fake) meet(c call, work func(all []call)) {
	f.mu.Lock()
	done := f.done
	f.calls[f.rank] = c
	if f.waiting++; f.waiting == len(f.calls) {
		work(f.calls)
		f.waiting, f.done = 0, make(chan struct{})
		close(done)
	}
	f.mu.Unlock()
	<-done
}

func (f fake) Place() (rank, ranks int) { return f.rank, len(f.calls) }
func (fake) UseThreads(int)             {}

func (f fake) Broadcast(x []float64) {
	f.meet(call{x: x}, func(all []call) {
		for _, c := range all {
			copy(c.x, all[0].x)
		}
	})
}

func (f fake) Sum(x []float64) {
	f.meet(call{x: x}, func(all []call) {
		for _, c := range all[1:] {
			floats.Add(all[0].x, c.x)
		}
	})
	f.Broadcast(x)
}

func (f fake) Exchange(out []float64, outCounts []int, in []float64, _ []int) {
	f.meet(call{x: out, counts: outCounts, in: in}, func(all []call) {
		for _, from := range all {
			for to, n := range from.counts {
				all[to].in, from.x = all[to].in[copy(all[to].in[:n], from.x):], from.x[n:]
			}
		}
	})
}

// whole lends work the lower triangle in one piece.
func (f fake) whole(own call, work func(e *dense.Engine, a dense.Matrix, all []call)) {
	f.meet(own, func(all []call) {
		a := dense.New(own.a.Order, own.a.Order)
		each := func(move func(local, global []float64)) {
			for _, c := range all {
				for i := range a.Rows {
					for lo, hi := range c.a.Cols.Runs(0, i+1) {
						if c.a.Rows.Has(i) {
							move(c.a.Part(i, i+1, lo, hi).Data, a.Row(i)[lo:hi])
						}
					}
				}
			}
		}
		each(func(local, global []float64) { copy(global, local) })
		work(new(dense.Engine), a, all)
		each(func(local, global []float64) { copy(local, global) })
	})
}

func (f fake) Cholesky(a cyclic.Matrix, lo, hi int) bool {
	f.whole(call{a: a}, func(e *dense.Engine, a dense.Matrix, _ []call) {
		f.ok = e.Cholesky(a.View(lo, lo, hi-lo, hi-lo)) == nil
	})
	return f.ok || !a.Rows.Has(lo) // not every rank need know
}

func (f fake) Eliminate(a cyclic.Matrix, lo, hi int) {
	f.whole(call{a: a}, func(e *dense.Engine, a dense.Matrix, _ []call) {
		below := a.View(hi, lo, a.Rows-hi, hi-lo)
		e.Trsm(dense.Right, dense.Transposed, a.View(lo, lo, hi-lo, hi-lo), below)
		e.Syrk(dense.Plain, -1, below, 1, a.View(hi, hi, below.Rows, below.Rows))
	})
}

func (f fake) AddGram(a cyclic.Matrix, lo int) {
	f.whole(call{a: a}, func(e *dense.Engine, a dense.Matrix, _ []call) {
		e.Syrk(dense.Transposed, 1, a.View(lo, 0, a.Rows-lo, lo), 1, a.View(0, 0, lo, lo))
	})
}

func (f fake) SolveLower(op dense.Op, l cyclic.Matrix, local []float64) {
	f.whole(call{a: l, x: local}, func(e *dense.Engine, l dense.Matrix, all []call) {
		x, holders := make([]float64, l.Rows), slices.DeleteFunc(slices.Clone(all), func(c call) bool { return c.a.Rows.Place > 0 })
		for i := range x {
			c := holders[i/all[0].a.Cols.Tile%len(holders)]
			x[i] = c.x[c.a.Cols.Before(i)]
			defer func() { c.x[c.a.Cols.Before(i)] = x[i] }()
		}
		e.SolveLower(op, l, x)
	})
}

// start returns the leader of so many fakes, and its context. The last of the others runs under last.
func start(last context.Context, t *testing.T, ranks int) (context.Context, *Leader) {
	shared := &table{calls: make([]call, ranks), done: make(chan struct{})}
	var servants sync.WaitGroup
	for rank := 1; rank < ranks; rank++ {
		ctx := context.WithoutCancel(last)
		if rank == ranks-1 {
			ctx = last
		}
		servants.Go(func() { Serve(ctx, fake{shared, rank}, nil) })
	}
	ctx, leader := Lead(t.Context(), fake{shared, 0}, nil)
	t.Cleanup(func() {
		if !leader.Dismiss() {
			t.Fatal("the ranks are out of step")
		}
		servants.Wait()
	})
	return ctx, leader
}
