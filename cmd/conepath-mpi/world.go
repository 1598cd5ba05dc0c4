package main

// #cgo LDFLAGS: -ldl
// #include <unistd.h>
// #include "world.h"
import "C"

import (
	"errors"
	"runtime"
	"unsafe"

	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A world is this process's end of the MPI job. It implements cluster.Rank.
type world struct {
	rank, ranks int
	onNode      int // how many ranks share this machine
}

func join() (*world, error) {
	var rank, ranks, onNode C.int
	if C.world_join(&rank, &ranks, &onNode) == 0 {
		return nil, errors.New("this MPI was built without MPI_THREAD_SERIALIZED, which a Go program needs")
	}
	rows, cols := cyclic.Grid(int(ranks))
	C.world_grid(C.int(rows), C.int(cols))
	return &world{int(rank), int(ranks), int(onNode)}, nil
}

func (*world) leave()         { C.world_leave() }
func (*world) abort(code int) { C.world_abort(C.int(code)) }

// processors returns how many the machine has, whichever of them this process is bound to.
func processors() int { return int(C.sysconf(C._SC_NPROCESSORS_ONLN)) }

func doubles(x []float64) *C.double { return (*C.double)(unsafe.SliceData(x)) }

func shapeOf(a cyclic.Matrix) C.shape {
	return C.shape{order: C.int(a.Order), tile: C.int(a.Rows.Tile), stride: C.int(a.Local.Stride)}
}

func (w *world) Place() (rank, ranks int) { return w.rank, w.ranks }
func (*world) UseThreads(threads int)     { C.world_threads(C.int(min(threads, runtime.NumCPU()))) }
func (*world) Broadcast(x []float64)      { C.world_broadcast(doubles(x), C.int(len(x))) }
func (*world) Sum(x []float64)            { C.world_sum(doubles(x), C.int(len(x))) }

func (*world) Exchange(out []float64, outCounts []int, in []float64, inCounts []int) {
	outSizes, outStarts := ranges(outCounts)
	inSizes, inStarts := ranges(inCounts)
	C.world_exchange(doubles(out), outSizes, outStarts, doubles(in), inSizes, inStarts)
}

// ranges returns the counts as MPI takes them, and where each part starts.
func ranges(counts []int) (sizes, starts *C.int) {
	size, start := make([]C.int, len(counts)), make([]C.int, len(counts)+1)
	for i, n := range counts {
		size[i], start[i+1] = C.int(n), start[i]+C.int(n)
	}
	return &size[0], &start[0]
}

func (*world) Cholesky(a cyclic.Matrix, lo, hi int) bool {
	return C.world_cholesky(doubles(a.Local.Data), shapeOf(a), C.int(lo), C.int(hi)) != 0
}

func (*world) Eliminate(a cyclic.Matrix, lo, hi int) {
	C.world_eliminate(doubles(a.Local.Data), shapeOf(a), C.int(lo), C.int(hi))
}

func (*world) AddGram(a cyclic.Matrix, lo int) {
	C.world_add_gram(doubles(a.Local.Data), shapeOf(a), C.int(lo))
}

func (*world) SolveLower(op dense.Op, l cyclic.Matrix, x []float64) {
	var transposed C.int
	if op == dense.Transposed {
		transposed = 1
	}
	C.world_solve(doubles(l.Local.Data), shapeOf(l), transposed, doubles(x))
}
