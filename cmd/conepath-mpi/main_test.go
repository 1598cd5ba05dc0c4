package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/cbf"
)

func TestRanksGiveTheAnswerOfOneProcess(t *testing.T) {
	theta := write(t, generate.Theta(1, 30, 150))
	infeasible, _ := generate.PrimalInfeasible(1, cone.Cone{{Order: 10}}, 40)
	blocks, _ := generate.Optimal(1, append(slices.Repeat(cone.Cone{{Order: 3}}, 20), cone.Block{Kind: cone.Nonnegative, Order: 30}), 70)
	t.Run("theta", func(t *testing.T) { compare(t, []int{1, 4}, theta) })
	t.Run("sqrt", func(t *testing.T) { compare(t, []int{2}, theta, "--map", "sqrt") })
	t.Run("many blocks", func(t *testing.T) { compare(t, []int{3}, write(t, blocks)) })
	t.Run("infeasible", func(t *testing.T) { compare(t, []int{2}, write(t, infeasible)) })
	t.Run("under a tile", func(t *testing.T) { compare(t, []int{4}, "../../examples/petersen.dat-s") })
}

func TestFreeVariables(t *testing.T) {
	p, _ := generate.Optimal(1, cone.Cone{{Order: 16}, {Kind: cone.Free, Order: 40}}, 100)
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "problem.cbf")
	if err := errors.Join(cbf.Write(&text, p, sdp.Convention{}), os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	compare(t, []int{4}, path, "--no-presolve") // or they would be eliminated
}

func TestRankZeroReadsAndWrites(t *testing.T) {
	problem, err := os.Open("../../examples/petersen.dat-s")
	if err != nil {
		t.Fatal(err)
	}
	defer problem.Close()
	folder := t.TempDir()
	j := newJob(t, 2, "-", "--solution", filepath.Join(folder, "solution"))
	j.Stdin = problem
	got := j.finish(t)
	if written, _ := os.ReadDir(folder); got.Status != sdp.Optimal || len(written) != 1 || j.stderr.Len() > 0 {
		t.Errorf("got %+v, and the files %v\n%s", got, written, &j.stderr)
	}
}

func TestARefusalIsOneLine(t *testing.T) {
	large := write(t, generate.Theta(1, 150, 6000))
	for _, c := range []struct {
		ranks int
		args  []string
		want  string
	}{
		{2, []string{"no such file"}, "no such file"},
		{2, []string{large, "--max-memory", "230MB"}, `for each rank, and \d+ ranks would do`},
		{2, []string{large, "--max-memory", "300MB", "--scaling", "identity"}, "general route.*whole on one rank"},
		{single, []string{large, "--max-memory", "230MB"}, `would hold it on \d+ ranks.*docs/clusters.md`},
	} {
		j := newJob(t, c.ranks, c.args...)
		if got, text := j.finish(t), j.stderr.String(); got.code != 2 || strings.Count(text, "\n") != 1 || !regexp.MustCompile(c.want).MatchString(text) {
			t.Errorf("%v: got exit code %d and %q, want 2 and %q", c.args, got.code, text, c.want)
		}
	}
}

func TestTheLeastMemoryOfAnyRankCounts(t *testing.T) {
	j := newJob(t, 2, write(t, generate.Theta(1, 260, 30_000)))
	self := slices.Index(j.Args, os.Args[0])
	j.Args = slices.Insert(j.Args, self, "sh", "-c", `[ "$OMPI_COMM_WORLD_RANK" = 0 ] || ulimit -d 2000000; exec "$@"`, "sh")
	if got := j.finish(t); got.code != 2 || !strings.Contains(j.stderr.String(), "ranks would do") {
		t.Errorf("got exit code %d and %q", got.code, &j.stderr)
	}
}

func TestAnEndIsAnEndForAll(t *testing.T) {
	problem := write(t, generate.Theta(1, 80, 1500))
	want := newJob(t, single, problem).finish(t)
	checkpoint := filepath.Join(t.TempDir(), "run")
	t.Run("time limit", func(t *testing.T) {
		if got := newJob(t, 2, problem, "--time-limit", "30ms").finish(t); got.Status != sdp.TimeLimit || got.code != 1 {
			t.Errorf("got %+v", got)
		}
	})
	t.Run("signal", func(t *testing.T) {
		j := newJob(t, 2, problem, "--checkpoint", checkpoint+"2")
		j.signalOnce(t, checkpoint+"2", 1, syscall.SIGTERM)
		if got := j.finish(t); got.Status != sdp.Canceled || got.code != 1 {
			t.Errorf("got %+v\n%s", got, &j.stderr)
		}
	})
	t.Run("kill", func(t *testing.T) {
		j := newJob(t, 3, problem, "--checkpoint", checkpoint)
		j.signalOnce(t, checkpoint, 2, syscall.SIGKILL)
		killed := time.Now()
		if got := j.finish(t); got.code == 0 || got.Status == sdp.Optimal || time.Since(killed) > 30*time.Second {
			t.Errorf("got %+v after %v", got, time.Since(killed))
		}
		t.Logf("the job ended after %v", time.Since(killed))
		j = newJob(t, 2, problem, "--checkpoint", checkpoint, "--quiet=false")
		if j.finish(t).match(t, want, j); !strings.Contains(j.stderr.String(), "resuming") {
			t.Errorf("the run did not resume:\n%s", &j.stderr)
		}
	})
}
