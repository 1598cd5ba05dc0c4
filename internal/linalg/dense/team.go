package dense

import "github.com/conepath/conepath/internal/linalg/host/parallel"

// grain is the least work, in flops, that is worth a thread: a few microseconds,
// against about one to hand it over and fetch its results.
const grain = 300e3

// threadsFor returns how many threads that much work can keep busy.
func (e *Engine) threadsFor(flops float64) int {
	if e.threads <= 1 || flops < 2*grain {
		return 1
	}
	return int(min(flops/grain, float64(e.threads)))
}

// A job is the body of a parallel loop. The routines use structs rather than
// closures, which would be allocated at each call.
type job interface {
	step(w *Engine, i int)
}

// A team is the parallel part of an engine.
type team struct {
	pool    *parallel.Pool
	workers []Engine
	posts   []parallel.Loop // one for each type of job seen so far
}

func (e *Engine) assemble() *team {
	if e.team == nil {
		e.team = &team{pool: parallel.NewPool(e.threads), workers: make([]Engine, e.threads)}
		for i := range e.team.workers {
			e.team.workers[i] = Engine{ctx: e.ctx, index: i}
		}
	}
	return e.team
}

// A post is the place on the heap where workers find a job of one type.
type post[J job] struct {
	job     J
	workers []Engine
}

// Step implements [parallel.Loop].
func (p *post[J]) Step(member, i int) { p.job.step(&p.workers[member], i) }

func postOf[J job](t *team) *post[J] {
	for _, loop := range t.posts {
		if p, ok := loop.(*post[J]); ok {
			return p
		}
	}
	p := &post[J]{workers: t.workers}
	t.posts = append(t.posts, p)
	return p
}

// spread runs the steps [0, n) of a job on the engine's threads.
func spread[J job](e *Engine, n int, work J) {
	if n <= 1 || e.threads <= 1 {
		for i := range n {
			work.step(e, i)
		}
		return
	}
	p := postOf[J](e.assemble())
	p.job = work
	if b := e.lender; b == nil || b.threads <= 0 {
		e.team.pool.Run(n, p)
	} else if b.helped.TryLock() {
		defer b.helped.Unlock()
		e.team.pool.Run(n, p)
	} else { // the same steps, so the same result, without a team for each borrower
		for i := range n {
			p.Step(0, i)
		}
	}
	var none J
	p.job = none // or it would keep the caller's matrices alive
}
