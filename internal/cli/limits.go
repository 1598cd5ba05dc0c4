package cli

import (
	"fmt"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp"
)

// maxThreads keeps a slip of the keyboard from exhausting the system's threads.
const maxThreads = 1024

// limitFlags say when a run ends, and what it may use.
type limitFlags struct {
	tolerance  float64
	iterations int
	time       timeSpan
	memory     byteSize
	threads    int
}

func (f *limitFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Float64Var(&f.tolerance, "tol", sdp.DefaultTolerance, "the largest DIMACS `ERROR` of an optimal point")
	flags.IntVar(&f.iterations, "max-iter", 0, "stop after `N` iterations (default: what suits the method)")
	flags.Var(&f.time, "time-limit", "stop after this `TIME`, such as 30s or 5m")
	flags.Var(&f.memory, "max-memory", "refuse a problem that needs more than this `SIZE`, such as 8GB (default: what the machine has)")
	flags.IntVar(&f.threads, "threads", 0, "compute on `N` threads (default: one a processor)")
}

// apply holds the whole process to --threads, its garbage collector too, and
// returns the limits as options.
func (f *limitFlags) apply(cmd *cobra.Command) (conepath.Options, error) {
	given := cmd.Flags().Changed
	switch {
	case !(f.tolerance > 0 && f.tolerance < 1):
		return conepath.Options{}, fmt.Errorf("--tol is %v: it must be between 0 and 1", f.tolerance)
	case given("max-iter") && f.iterations < 1:
		return conepath.Options{}, fmt.Errorf("--max-iter is %d: it must be at least 1", f.iterations)
	case f.threads < 0 || f.threads > maxThreads:
		return conepath.Options{}, fmt.Errorf("--threads is %d: it must be from 1 to %d", f.threads, maxThreads)
	case f.threads > 0:
		runtime.GOMAXPROCS(f.threads)
	}
	return conepath.Options{
		Tolerance:     f.tolerance,
		MaxIterations: f.iterations,
		TimeLimit:     time.Duration(f.time),
		MaxMemory:     int64(f.memory),
		Threads:       f.threads,
	}, nil
}
