// Package cluster forms and factors dense Schur matrices on many processes, its ranks, so that none
// holds the whole. It is all of conepath-mpi but the calls of MPI and ScaLAPACK, which a [Rank] makes.
//
// Rank 0, the [Leader], alone runs the solver. The others [Serve]: they wait for its orders, which
// are to load a problem, to factor M for the operators that it sends, to solve, and to quit. So no
// branch of the solver needs agreement, whatever the clocks, kernels and limits of the ranks. Within
// an order they all do the same, and [member.agree] makes the only decisions.
//
// Yamashita, Fujisawa and Kojima, "SDPARA: SemiDefinite Programming Algorithm paRAllel version", also
// distribute M alone.
package cluster

import (
	"context"
	"runtime"

	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
)

// A Rank is one process's end of a cluster. All ranks make each call together, from Broadcast on.
// Of a matrix A they use the lower triangle, and lo is the first row of a tile.
type Rank interface {
	// Place returns the rank's number, and how many there are.
	Place() (rank, ranks int)
	// UseThreads sets how many threads the routines on matrices take.
	UseThreads(threads int)

	// Broadcast gives every rank the x of rank 0.
	Broadcast(x []float64)
	// Sum gives every rank the sum of all their x.
	Sum(x []float64)
	// Exchange sends each rank its count of the numbers in out, and fills in likewise, rank by rank.
	Exchange(out []float64, outCounts []int, in []float64, inCounts []int)

	// Cholesky factors the diagonal block from lo to hi, and reports whether it could.
	Cholesky(a cyclic.Matrix, lo, hi int) bool
	// Eliminate goes on from there: it finishes the columns lo to hi of L, and updates the rest of A.
	Eliminate(a cyclic.Matrix, lo, hi int)
	// AddGram adds BᵀB to the leading block of order lo, where B is all that lies below that.
	AddGram(a cyclic.Matrix, lo int)
	// SolveLower overwrites x with op(L)⁻¹x. The first row of the grid has x, dealt as the columns are.
	SolveLower(op dense.Op, l cyclic.Matrix, x []float64)
}

// The orders of the leader.
const (
	quit = iota
	load
	factor
	solve
)

// A member is a rank, as leader and servants have it in common.
type member struct {
	Rank
	// halted reports whether this rank wants the work to stop.
	halted func() bool
	times  *Times
}

// agree returns, alike on all ranks, whether any wants to stop, and whether any has failed.
func (m *member) agree(failed bool) (anyHalted, anyFailed bool) {
	var votes [2]float64
	if m.halted() {
		votes[0] = 1
	}
	if failed {
		votes[1] = 1
	}
	m.Sum(votes[:])
	return votes[0] > 0, votes[1] > 0
}

// Serve does the leader's orders until it is told to quit. Once ctx ends, it asks the leader to stop the
// run. It adds what it spends to times.
func Serve(ctx context.Context, rank Rank, times *Times) {
	m := &member{Rank: rank, halted: func() bool { return ctx.Err() != nil }, times: times}
	var in message
	for order := m.receive(&in); order == load; {
		order = m.serve(&in)
		runtime.GC() // so that the next share takes the room of the last
	}
}

// serve loads the problem of a message, and works on its matrix. It returns the first order that is for another.
func (m *member) serve(in *message) (order int) {
	threads, limit, cuts, p := in.int(), in.int(), in.ints(), in.problem()
	*in = message{}
	if cyclic.Ranks > 0 { // the rank is a process of its own
		memory.Confine(int64(limit))
		runtime.GOMAXPROCS(min(threads, runtime.NumCPU()))
	}
	m.UseThreads(threads)
	e := dense.NewEngine(context.Background(), threads)
	defer e.Close()
	operators := make([]schur.Operator, len(p.Cone))
	a := newShare(m, schur.NewStrips(pattern.New(p, nil), threads), cuts)
	for {
		switch order := m.receive(in); order {
		case factor:
			shift, balance := in.number(), in.number()
			for k := range operators {
				in.operator(&operators[k])
			}
			_ = a.factor(e, operators, shift, balance) // the leader has the same outcome
		case solve:
			a.solve(in.numbers())
		default:
			return order
		}
	}
}
