package newton_test

import (
	"context"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/newton"
)

// A limited map counts the calls of Phi by the threads that it was bound to.
type limited struct {
	centralmap.CentralMap
	threads int
	calls   map[int]int
}

func (m limited) Bind(_ context.Context, threads int) centralmap.CentralMap {
	m.threads = threads
	return m
}

func (m limited) Phi(x, s mat.Symmetric) (*mat.SymDense, error) {
	m.calls[m.threads]++
	return m.CentralMap.Phi(x, s)
}

func TestSolverCallsOnlyTheBoundMap(t *testing.T) {
	m := limited{CentralMap: centralmap.Sqrt(), calls: map[int]int{}}
	solver, err := newton.NewSolver(t.Context(), generate.MaxCut(1, 6, 3), newton.Options{Map: m, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	if m.calls[0] > 0 || m.calls[1] == 0 {
		t.Errorf("the calls by number of threads are %v", m.calls)
	}
}
