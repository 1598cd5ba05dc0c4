// Package parallel runs loops on a fixed team of goroutines, cheaply enough
// that a loop of some twenty microseconds gains from it.
//
// The caller is a member of the team, and never waits for a helper to arrive:
// if the machine is busy and none does, it runs the whole loop itself.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// patience is how long an idle goroutine polls before it sleeps. It is a few
// times the cost of waking a thread, so polling never wastes much more than
// sleeping would.
const patience = 150 * time.Microsecond

// A Loop is the body of a parallel loop.
type Loop interface {
	// Step does iteration i on the given member of the team.
	Step(member, i int)
}

// A Pool is a team of goroutines. One goroutine uses it at a time.
type Pool struct {
	members []sleeper // the caller is member 0
	started int       // helpers now alive
	exited  sync.WaitGroup
	stop    atomic.Bool

	// A member reads loop and n only while it holds an unfinished iteration,
	// so they cannot change beneath it.
	loop    Loop
	n       int
	failure atomic.Pointer[Panic]

	_          cacheLine
	unclaimed  atomic.Int64
	_          cacheLine
	unfinished atomic.Int64
	_          cacheLine
}

type cacheLine [64]byte

// NewPool returns a team of the given size, the caller included. Helpers start
// when a loop first needs them.
func NewPool(size int) *Pool {
	p := &Pool{members: make([]sleeper, size)}
	for i := range p.members {
		p.members[i].bell = make(chan struct{}, 1)
	}
	return p
}

// Run calls loop.Step for each i in [0, n), and returns when all have ended.
// Iterations begin in ascending order, so the longest should come first. If one
// panics, Run skips those not begun and panics with a [Panic].
func (p *Pool) Run(n int, loop Loop) {
	p.loop, p.n = loop, n
	p.unfinished.Store(int64(n))
	p.unclaimed.Store(int64(n))
	for member := 1; member < min(n, len(p.members)); member++ {
		if member > p.started {
			p.started++
			p.exited.Go(func() { p.help(member) })
		}
		p.members[member].wake()
	}
	p.work(0)
	p.members[0].until(func() bool { return p.unfinished.Load() == 0 })
	p.loop = nil
	if p.failure.Load() != nil {
		panic(p.failure.Swap(nil))
	}
}

// Stop ends the helpers and waits for them. A later Run starts new ones.
func (p *Pool) Stop() {
	p.stop.Store(true)
	for member := 1; member <= p.started; member++ {
		p.members[member].wake()
	}
	p.exited.Wait()
	p.started = 0
	p.stop.Store(false)
}

func (p *Pool) help(member int) {
	for !p.stop.Load() {
		p.work(member)
		p.members[member].until(func() bool { return p.unclaimed.Load() > 0 || p.stop.Load() })
	}
}

// work claims and runs iterations until none is left.
func (p *Pool) work(member int) {
	for left := p.unclaimed.Load(); left > 0; left = p.unclaimed.Load() {
		if p.unclaimed.CompareAndSwap(left, left-1) {
			p.step(member, p.n-int(left))
		}
	}
}

func (p *Pool) step(member, i int) {
	defer func() {
		if value := recover(); value != nil {
			p.failure.CompareAndSwap(nil, Caught(value))
		}
		if p.unfinished.Add(-1) == 0 && member != 0 {
			p.members[0].wake()
		}
	}()
	if p.failure.Load() == nil {
		p.loop.Step(member, i)
	}
}

// poll reports whether ready came true before patience ran out. It lets other
// goroutines run meanwhile.
func poll(ready func() bool) bool {
	const burst = 4096 // polls between two yields: a few microseconds
	var start time.Time
	for {
		for range burst {
			if ready() {
				return true
			}
		}
		if start.IsZero() {
			start = time.Now()
		} else if time.Since(start) > patience {
			return false
		}
		runtime.Gosched()
	}
}

// A sleeper is the place where one member waits.
type sleeper struct {
	asleep atomic.Bool
	bell   chan struct{}
	_      cacheLine
}

// until returns once ready does. Whoever makes it so must then call wake.
func (s *sleeper) until(ready func() bool) {
	for !poll(ready) {
		s.asleep.Store(true)
		if ready() && s.asleep.CompareAndSwap(true, false) {
			return
		}
		<-s.bell
	}
}

func (s *sleeper) wake() {
	if s.asleep.Load() && s.asleep.CompareAndSwap(true, false) {
		s.bell <- struct{}{}
	}
}
