package dense

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
)

// An Engine owns the threads and the packing buffers of the routines. One
// goroutine uses it at a time. It starts threads and allocates buffers only
// when work first needs them. The zero value is a serial engine.
type Engine struct {
	ctx     context.Context
	index   int
	threads int
	team    *team
	lender  *Budget // nil unless the engine is borrowed
	buffers [buffers][]float64
	pivots  int // how many pivots of Cholesky's latest block were good
}

// MaxThreads is far more than any machine has. Each costs buffers.
const MaxThreads = 4096

// CheckThreads returns an error unless a user may ask for so many threads.
func CheckThreads(threads int) error {
	if threads < 0 || threads > MaxThreads {
		return fmt.Errorf("the number of threads is %d, and must lie between 0 and %d", threads, MaxThreads)
	}
	return nil
}

// NewEngine returns an engine with the given number of threads, or GOMAXPROCS
// of them if that is not positive. Once ctx ends, routines on matrices of order
// above 64 may return early and leave their results undefined; [Engine.Err] then
// says so.
func NewEngine(ctx context.Context, threads int) *Engine {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	return &Engine{ctx: ctx, threads: threads}
}

// Close ends the engine's goroutines. Later work starts new ones.
func (e *Engine) Close() {
	if e.team != nil {
		e.team.pool.Stop()
	}
}

// A Budget lends engines with one context and one number of threads to a plug-in,
// which many goroutines may call at once. The nil budget sets no limit.
type Budget struct {
	ctx     context.Context
	threads int
	idle    sync.Pool
	helped  sync.Mutex // held by the one borrower whose helpers are at work
}

var unlimited = NewBudget(context.Background(), 0)

// NewBudget takes the arguments of [NewEngine].
func NewBudget(ctx context.Context, threads int) *Budget { return &Budget{ctx: ctx, threads: threads} }

// Err returns the error of the budget's context.
func (b *Budget) Err() error { return cmp.Or(b, unlimited).ctx.Err() }

// Borrow returns an engine for code that was handed neither one nor a budget.
func Borrow() *Engine { return unlimited.Borrow() }

// Borrow returns an engine, which the caller must release.
func (b *Budget) Borrow() *Engine {
	b = cmp.Or(b, unlimited)
	e, ok := b.idle.Get().(*Engine)
	if !ok || b.threads <= 0 && e.threads != runtime.GOMAXPROCS(0) {
		e = NewEngine(b.ctx, b.threads)
		e.lender = b
	}
	return e
}

// Release closes a borrowed engine and keeps its buffers for the next borrower.
func (e *Engine) Release() {
	e.Close()
	e.lender.idle.Put(e)
}

// Threads returns the number of threads.
func (e *Engine) Threads() int { return max(e.threads, 1) }

// Index tells the workers of [Engine.For] apart: it is less than the Threads of
// the engine that runs the loop.
func (e *Engine) Index() int { return e.index }

// Context returns the engine's context, which is never nil.
func (e *Engine) Context() context.Context { return cmp.Or(e.ctx, context.Background()) }

// Err returns the error of the engine's context.
func (e *Engine) Err() error {
	if e.ctx == nil {
		return nil
	}
	return e.ctx.Err()
}

// For calls body for each i in [0, n), on whichever thread is free. The body
// must use the serial engine w in place of e. If it panics, so does For.
func (e *Engine) For(n int, body func(w *Engine, i int)) {
	if n == 1 && e.threads > 1 {
		body(&e.assemble().workers[0], 0)
		return
	}
	spread(e, n, loopBody(body))
}

type loopBody func(w *Engine, i int)

func (body loopBody) step(w *Engine, i int) { body(w, i) }
