// Conepath-mpi is conepath on a cluster: it spreads a dense Schur matrix over the ranks of an MPI
// job, and factors it with ScaLAPACK.
//
// Usage:
//
//	mpirun -np N conepath-mpi solve FILE [the flags of conepath solve]
//
// Rank 0 is the command itself, and alone reads, prints and writes. See docs/clusters.md.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/conepath/conepath/internal/cli"
	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/gram"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/system/cluster"
)

// MPI must end on the thread that began it.
func init() { runtime.LockOSThread() }

func main() { os.Exit(run()) }

// run does the part of this rank, and returns its exit code.
func run() int {
	// Of the signals that could stop a run, mpirun passes on SIGUSR1 alone and then waits.
	ctx, _ := signal.NotifyContext(context.Background(), syscall.SIGUSR1)
	w, err := join()
	if err != nil {
		fmt.Fprintln(os.Stderr, "conepath:", err)
		return 2
	}
	shareMachine(w)
	times, code := &cluster.Times{Clock: processorTime}, 0
	if w.rank == 0 {
		ctx, leader := cluster.Lead(ctx, w, times)
		gram.Spread = leader.FactorGram
		if code = cli.Main(ctx); !leader.Dismiss() {
			w.abort(max(code, 1))
		}
	} else {
		dense.HugePages = memory.Limit() > 1<<30 // as the command has it on rank 0
		cluster.Serve(untilSignal(ctx), w, times)
	}
	reportTimes(w, times)
	w.leave()
	return code
}

// shareMachine sets the defaults of memory and threads: the least that any rank has to itself.
func shareMachine(w *world) {
	least := func(own int64) int64 {
		all := make([]float64, w.ranks)
		all[w.rank] = float64(own)
		w.Sum(all)
		return int64(slices.Min(all))
	}
	cyclic.Ranks = w.ranks
	memory.Assume(least(memory.Part(w.onNode)))
	runtime.GOMAXPROCS(int(least(int64(max(1, min(runtime.GOMAXPROCS(0), processors()/w.onNode))))))
}

// untilSignal returns a context that the first Ctrl-C or SIGTERM ends. A second ends the process.
func untilSignal(ctx context.Context) context.Context {
	ctx, reset := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, reset)
	return ctx
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // which fails only for bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// reportTimes prints, if CONEPATH_TIMES is set, each rank's seconds of processor time in each phase.
func reportTimes(w *world, times *cluster.Times) {
	const columns = int(cluster.Phases) + 1
	all := make([]float64, w.ranks*columns)
	own, rest := all[w.rank*columns:][:columns], processorTime()
	for phase, spent := range times.Spent {
		own[phase], rest = spent.Seconds(), rest-spent
	}
	own[cluster.Phases] = rest.Seconds()
	if w.Sum(all); w.rank > 0 || os.Getenv("CONEPATH_TIMES") == "" {
		return
	}
	fmt.Fprintln(os.Stderr, "rank   assembly   delivery     factor     solves       rest")
	for rank := range w.ranks {
		fmt.Fprintf(os.Stderr, "%4d", rank)
		for _, seconds := range all[rank*columns:][:columns] {
			fmt.Fprintf(os.Stderr, " %10.2f", seconds)
		}
		fmt.Fprintln(os.Stderr)
	}
}
