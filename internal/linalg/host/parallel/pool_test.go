package parallel

import (
	"strings"
	"sync"
	"testing"
	"time"
)

type loopFunc func(member, i int)

func (f loopFunc) Step(member, i int) { f(member, i) }

func TestEachIterationRunsOnce(t *testing.T) {
	for _, size := range []int{1, 2, 9} {
		p := NewPool(size)
		for round := range 600 {
			counts, busy := make([]int, round%20), make([]sync.Mutex, size)
			p.Run(len(counts), loopFunc(func(member, i int) {
				if !busy[member].TryLock() {
					t.Errorf("two goroutines are member %d", member)
					return
				}
				counts[i]++
				busy[member].Unlock()
			}))
			for i, count := range counts {
				if count != 1 {
					t.Fatalf("size %d: iteration %d of %d ran %d times", size, i, len(counts), count)
				}
			}
			if round%100 == 99 {
				p.Stop()
			}
		}
	}
}

// Every member must take part, or this hangs. The pauses put first the helpers
// and then the caller to sleep.
func TestSleepersWake(t *testing.T) {
	const size = 4
	p := NewPool(size)
	defer p.Stop()
	for range 5 {
		time.Sleep(10 * patience)
		var arrived sync.WaitGroup
		var finished [size]bool
		arrived.Add(size)
		p.Run(size, loopFunc(func(member, _ int) {
			arrived.Done()
			arrived.Wait()
			time.Sleep(time.Duration(member) * 3 * patience)
			finished[member] = true
		}))
		if finished != [size]bool{true, true, true, true} {
			t.Fatalf("Run returned with %v finished", finished)
		}
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	p := NewPool(3)
	defer p.Stop()
	for _, want := range []string{"first", "second"} {
		func() {
			defer func() {
				got, ok := recover().(*Panic)
				if !ok || got.Unwrap().Error() != want || !strings.Contains(got.Error(), "pool_test.go") {
					t.Errorf("recovered %v, want %s", got, want)
				}
			}()
			p.Run(50, loopFunc(func(_, i int) {
				if i == 20 {
					panic(want)
				}
			}))
		}()
	}
}

// BenchmarkRun splits 20 µs of work in four.
func BenchmarkRun(b *testing.B) {
	p := NewPool(2)
	defer p.Stop()
	work := loopFunc(func(int, int) {
		for start := time.Now(); time.Since(start) < 5*time.Microsecond; {
			continue
		}
	})
	for b.Loop() {
		p.Run(4, work)
	}
}
