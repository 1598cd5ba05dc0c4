package dense

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"testing"
	"time"
)

// everyRoutine returns a function that calls them all, and the matrix it leaves
// its results in.
func (r rig) everyRoutine(e *Engine, n int) (run func(), result Matrix) {
	a, b, c, l, x := r.lower(n), r.matrix(n, n), New(n, n), New(n, n), r.vector(n).Row(0)
	s, other := r.sparse(n, n)
	var f Single
	return func() {
		e.Copy(l, a)
		if err := errors.Join(e.FactorSingle(&f, l), e.Cholesky(l)); err != nil {
			r.Fatal(err)
		}
		e.Gemm(Transposed, Transposed, 1, b, b, 0, c)
		e.Syrk(Plain, 1, b, 1, c)
		e.Trsm(Right, Transposed, l, c)
		e.Trmm(Left, Transposed, l, c)
		e.Symmetrize(c)
		e.Symv(1, a, x, 1, c.Row(0))
		e.Gemv(Transposed, 1, b, x, 1, c.Row(0))
		e.SolveLower(Plain, l, c.Row(0))
		e.SolveSingle(&f, c.Row(0))
		e.CholeskyInverse(l)
		SparseMul(s, l, 1, c)
		SparseHadamard(s, other, l, l, 1, c)
		var onStack [4]float64
		Axpy(Dot(onStack[:], x), onStack[:], onStack[:])
	}, c
}

func TestWarmCallsRepeatExactlyAndAllocateNothing(t *testing.T) {
	eachKernel(t, func(r rig) {
		for _, e := range r.engines {
			run, result := r.everyRoutine(e, 160)
			run()
			want := slices.Clone(result.Data)
			// Any worker may be the one to meet a large piece first.
			if e.team != nil {
				for i := range e.team.workers {
					e.team.workers[i].grow(forA, 1<<16)
					e.team.workers[i].grow(forB, 1<<16)
				}
			}
			if allocs := testing.AllocsPerRun(3, run); allocs != 0 {
				r.Errorf("%d threads: %g allocations", e.Threads(), allocs)
			}
			if !slices.Equal(result.Data, want) {
				r.Errorf("%d threads: results changed", e.Threads())
			}
		}
	})
}

func TestTinyWorkStartsNoThread(t *testing.T) {
	eachKernel(t, func(r rig) {
		e := r.engines[1]
		run, _ := r.everyRoutine(e, 30)
		run()
		if e.team != nil {
			r.Error("the engine assembled its team")
		}
	})
}

func TestForGivesEachThreadItsOwnEngine(t *testing.T) {
	before := runtime.NumGoroutine()
	e := NewEngine(t.Context(), 4)
	sums := make([]int, e.Threads())
	e.For(1000, func(w *Engine, i int) {
		w.For(2, func(inner *Engine, _ int) { sums[inner.Index()] += i })
	})
	e.Close()
	if got := sums[0] + sums[1] + sums[2] + sums[3]; got != 999*1000 {
		t.Errorf("the sum is %d", got)
	}
	borrowed := Borrow()
	borrowed.For(9, func(*Engine, int) {})
	borrowed.Release()
	// A goroutine is still counted for a moment after its last statement.
	for deadline := time.Now().Add(10 * time.Second); runtime.NumGoroutine() > before; runtime.Gosched() {
		if time.Now().After(deadline) {
			t.Fatal("goroutines outlive their engine")
		}
	}
}

// A fuse is a context that ends once it has been asked often enough.
type fuse struct {
	context.Context //nolint:containedctx // it is one
	left            *int
}

func (f fuse) Err() error {
	if *f.left--; *f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancelStopsAFactorisation(t *testing.T) {
	const n = 1000
	a, left := New(n, n), 3
	for i := range n {
		a.Set(i, i, 4)
	}
	if err := NewEngine(fuse{t.Context(), &left}, 1).Cholesky(a); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
	if a.At(0, 0) != 2 || a.At(n-1, n-1) != 4 {
		t.Errorf("the diagonal runs from %g to %g: it did not stop midway", a.At(0, 0), a.At(n-1, n-1))
	}
}

// The kernels use raw pointers, so a mistake must be caught before them.
func TestMistakesPanic(t *testing.T) {
	eachKernel(t, func(r rig) {
		e, a := r.engines[0], New(2, 2)
		one := func(row, end, col int32) Sparse {
			return Sparse{[]int32{row}, []int32{0, end}, []int32{col}, []float64{1}}
		}
		for name, mistake := range map[string]func(){
			"inner dimension": func() { e.Gemm(Plain, Plain, 1, New(2, 3), a, 0, a) },
			"short data":      func() { e.Copy(a, Matrix{2, 2, a.Data[:3], 2}) },
			"short vector":    func() { Dot(a.Data, a.Data[:3]) },
			"view":            func() { a.View(1, 0, 2, 2) },
			"sparse row":      func() { SparseMul(one(2, 1, 0), a, 0, a) },
			"sparse start":    func() { SparseMul(one(0, 2, 0), a, 0, a) },
			"sparse column":   func() { SparseMul(one(0, 1, -1), a, 0, a) },
			"other column":    func() { SparseHadamard(one(0, 1, 0), []int32{2}, a, a, 0, a) },
		} {
			func() {
				defer func() {
					if recover() == nil {
						r.Errorf("%s: no panic", name)
					}
				}()
				mistake()
			}()
		}
	})
}

func TestChoose(t *testing.T) {
	if got := choose("portable").name; got != "portable" {
		t.Errorf("asked for portable, got %s", got)
	}
	if got := choose("no such").name; got != available()[0].name {
		t.Errorf("asked for an unknown set, got %s", got)
	}
}
