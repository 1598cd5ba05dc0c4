package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/conepath/conepath/internal/cli"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// In the place of a number of ranks: conepath solve --method mehrotra, and that without single precision.
const single, singleInDouble = 0, -1

// TestMain makes the test binary stand for the commands too. Each process leaves its id in a
// file that is named by its rank, and adds its peak of memory and its seconds when it ends.
func TestMain(m *testing.M) {
	role, ok := os.LookupEnv("TEST_RANKS")
	if !ok {
		os.Exit(m.Run())
	}
	var code int
	name := filepath.Join(os.Getenv("TEST_FOLDER"), "rank"+os.Getenv("OMPI_COMM_WORLD_RANK"))
	_ = os.WriteFile(name, fmt.Appendln(nil, os.Getpid()), 0o600)
	switch role {
	case strconv.Itoa(single):
		code = cli.Main(context.Background())
	case strconv.Itoa(singleInDouble):
		code = cli.Main(linear.WithSolver(context.Background(), func() linear.Solver { return linear.Dense{} }))
	default:
		code = run()
	}
	status, _ := os.ReadFile("/proc/self/status")
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	_ = os.WriteFile(name, fmt.Appendln(nil, os.Getpid(), strings.Fields(peak)[0], processorTime().Seconds()), 0o600)
	os.Exit(code)
}

// A job is one run of solve --json, on this machine alone.
type job struct {
	*exec.Cmd
	folder         string
	stdout, stderr bytes.Buffer
}

func newJob(t testing.TB, ranks int, args ...string) *job {
	line := append([]string{os.Args[0], "solve", "--json", "--quiet", "--threads", "1"}, args...)
	if ranks > 0 {
		line = append(strings.Fields(`mpirun -q --oversubscribe --allow-run-as-root --bind-to none --mca mpi_yield_when_idle 1
			--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo -np `+strconv.Itoa(ranks)), line...)
	} else {
		line = append(line, "--method", "mehrotra")
	}
	j := &job{Cmd: exec.CommandContext(t.Context(), line[0], line[1:]...), folder: t.TempDir()}
	j.Env = append(os.Environ(), "TEST_RANKS="+strconv.Itoa(ranks), "TEST_FOLDER="+j.folder, "OPENBLAS_NUM_THREADS=1", "OMPI_MCA_odls_base_sigkill_timeout=0")
	j.Stdout, j.Stderr = &j.stdout, &j.stderr
	j.Cancel = func() error { return j.Process.Signal(syscall.SIGTERM) } // on which mpirun ends its ranks
	return j
}

type report struct {
	Status     sdp.Status
	Objective  float64 `json:"primal_objective"`
	Iterations int
	Evidence   string
	Seconds    float64
	code       int
}

// finish runs the job, or waits for it. All that it prints must be one report, or nothing.
func (j *job) finish(t testing.TB) (r report) {
	t.Helper()
	wait := j.Wait
	if j.Process == nil {
		wait = j.Run
	}
	if err := wait(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	if err := json.Unmarshal(j.stdout.Bytes(), &r); err != nil && j.stdout.Len() > 0 {
		t.Fatalf("%v in\n%s", err, &j.stdout)
	}
	r.code = j.ProcessState.ExitCode()
	return r
}

type process struct {
	id             int
	bytes, seconds float64
}

// processes returns those of the job, by rank.
func (j *job) processes() (list []process) {
	names, _ := filepath.Glob(filepath.Join(j.folder, "rank*"))
	for _, name := range names {
		var p process
		text, _ := os.ReadFile(name)
		_, _ = fmt.Sscan(string(text), &p.id, &p.bytes, &p.seconds) // one that is still at work has only its id
		p.bytes *= 1024
		list = append(list, p)
	}
	return list
}

// signalOnce starts the job, and signals one of its ranks as soon as there is a file at path.
func (j *job) signalOnce(t *testing.T, path string, rank int, signal syscall.Signal) {
	t.Helper()
	if err := j.Start(); err != nil {
		t.Fatal(err)
	}
	for start := time.Now(); ; time.Sleep(time.Millisecond) {
		if _, err := os.Stat(path); err == nil {
			break
		} else if time.Since(start) > 2*time.Minute {
			t.Fatalf("the job has not written %s", path)
		}
	}
	if id := j.processes()[rank].id; id <= 0 || syscall.Kill(id, signal) != nil {
		t.Fatalf("rank %d is not there to signal", rank)
	}
}

func write(t testing.TB, p *sdp.Problem) (path string) {
	var text bytes.Buffer
	path = filepath.Join(t.TempDir(), "problem.dat-s")
	if err := errors.Join(sdpa.Write(&text, p), os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func (got report) match(t *testing.T, want report, j *job) {
	t.Helper()
	if got.Status != want.Status || got.code != want.code || want.Status == "" ||
		math.Abs(got.Objective-want.Objective) > 1e-7*max(1, math.Abs(want.Objective)) || max(got.Iterations-want.Iterations, want.Iterations-got.Iterations) > 2 {
		t.Errorf("on %d ranks: got %+v, want %+v\n%s", len(j.processes()), got, want, &j.stderr)
	}
}

// compare holds each number of ranks to the answer of the single process, and returns the last.
func compare(t *testing.T, ranks []int, args ...string) (got report) {
	t.Helper()
	want := newJob(t, single, args...).finish(t)
	t.Logf("single process: %+v", want)
	for _, n := range ranks {
		j := newJob(t, n, args...)
		got = j.finish(t)
		t.Logf("%d ranks: %+v", n, got)
		got.match(t, want, j)
	}
	return got
}
