// Package openblas times OpenBLAS, through SciPy, as a yardstick for benchmarks.
package openblas

import (
	"bufio"
	_ "embed"
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// A Routine is an operation on square matrices.
type Routine string

// The routines, by their names in BLAS and LAPACK.
const (
	Gemm            Routine = "dgemm"
	Syrk            Routine = "dsyrk"
	Trsm            Routine = "dtrsm"
	Cholesky        Routine = "dpotrf"
	CholeskyInverse Routine = "dpotri"
	Eigenvectors    Routine = "dsyevd"
	SVD             Routine = "dgesdd"
)

// python is the system's interpreter: Debian's SciPy uses Debian's OpenBLAS.
const python = "/usr/bin/python3"

//go:embed timer.py
var timer string

// Compare is the loop of a benchmark. It times run, each time after prepare,
// then OpenBLAS on as many threads, and so on by turns. It reports the best
// time of each, and theirs over ours as "×openblas". It skips the benchmark if
// SciPy is missing.
func Compare(b *testing.B, routine Routine, n int, prepare, run func()) {
	b.Helper()
	const (
		turn = 100 * time.Millisecond
		rest = 150 * time.Millisecond // OpenBLAS's threads spin for about 0.1 s after a call
	)
	timePeer := start(b, routine, n)
	ours, theirs := math.Inf(1), math.Inf(1)
	for b.Loop() {
		theirs = min(theirs, timePeer(turn))
		time.Sleep(rest)
		for began := time.Now(); time.Since(began) < turn; {
			prepare()
			t := time.Now()
			run()
			ours = min(ours, time.Since(t).Seconds())
		}
	}
	b.ReportMetric(ours*1e9, "ns/op")
	b.ReportMetric(theirs*1e9, "openblas-ns/op")
	b.ReportMetric(theirs/ours, "×openblas")
}

// start returns a function that repeats the routine for a while, and gives its
// best time in seconds.
func start(b *testing.B, routine Routine, n int) func(time.Duration) float64 {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), python, "-c", timer, string(routine), fmt.Sprint(n))
	// Settings such as OPENBLAS_CORETYPE would keep it from its best kernels.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	cmd.Env = append(cmd.Env, fmt.Sprint("OPENBLAS_NUM_THREADS=", runtime.GOMAXPROCS(0)))
	requests, err := cmd.StdinPipe()
	if err != nil {
		b.Fatal(err)
	}
	output, err := cmd.StdoutPipe()
	if err != nil {
		b.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		b.Skip("no Python: ", err)
	}
	b.Cleanup(func() { _ = cmd.Wait() }) // the end of the context has killed it
	replies := bufio.NewReader(output)
	if _, err := replies.ReadString('\n'); err != nil {
		b.Skip("no SciPy")
	}
	return func(d time.Duration) (seconds float64) {
		if _, err := fmt.Fprintln(requests, d.Seconds()); err != nil {
			b.Fatal(err)
		}
		if _, err := fmt.Fscanln(replies, &seconds); err != nil {
			b.Fatalf("timing %s: %v", routine, err)
		}
		return seconds
	}
}
