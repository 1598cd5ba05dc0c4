package conepath_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

func fileBytes(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func putBytes(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

// The file as it stands at each iterate is what a process that is killed there leaves behind.
func TestARunResumesFromEveryIterate(t *testing.T) {
	odd, _ := awkward()
	plain, _ := generate.Optimal(1, mixed, 10)
	empty, _ := generate.PrimalInfeasible(1, mixed, 5)
	for name, c := range map[string]struct {
		p    *sdp.Problem
		opts conepath.Options
	}{
		"presolved":  {p: odd},
		"a face":     {p: generate.Partition(1, 10, 3)},
		"cones":      {p: generate.Portfolio(1, 10, 2)},
		"complex":    {p: generate.Complex(1, plain)},
		"infeasible": {p: empty},
		"a gap":      {generate.Gap(1, 2), conepath.Options{Precision: 16}},
		"long steps": {generate.MaxCut(1, 5, 2), conepath.Options{Method: longstep.LongStep{}, Tolerance: 1e-3}},
	} {
		path, opts := filepath.Join(t.TempDir(), "run"), c.opts
		opts.Threads = 1
		want, _ := conepath.Solve(t.Context(), c.p, opts)
		var files [][]byte
		opts.Checkpoint, opts.Observer = path, func(at sdp.Progress) {
			if at.Iteration > 0 && (!testing.Short() || at.Iteration == 2) {
				files = append(files, fileBytes(t, path))
			}
		}
		if got, err := conepath.Solve(t.Context(), c.p, opts); err != nil || got.Status != want.Status || got.Iterations != want.Iterations {
			t.Fatalf("%s: the checkpoint changed the run: %v", name, err)
		}
		for i, file := range append(files, fileBytes(t, path)) {
			putBytes(t, path, file)
			steps := 0
			opts.Threads, opts.Observer = 1+i%3, func(at sdp.Progress) {
				if at.PrimalStep > 0 {
					steps++
				}
			}
			got, err := conepath.Solve(t.Context(), c.p, opts)
			if err != nil || got.Status != want.Status || got.Diagnosis != want.Diagnosis || got.Iterations > want.Iterations+1 || steps >= got.Iterations ||
				want.Status == sdp.Optimal && !near(got.PrimalObjective, want.PrimalObjective, 10*max(opts.Tolerance, 1e-7)) {
				t.Errorf("%s from file %d: %s after %d iterations, want %s after %d: %v", name, i, got.Status, got.Iterations, want.Status, want.Iterations, err)
			}
		}
	}
}

func TestARunOnCliquesResumes(t *testing.T) {
	if testing.Short() {
		t.Skip("a problem must be large to be converted")
	}
	p, optimum := generate.Banded(1, 300, 3, 0, 1)
	whole := solveOnCliques(t, p, onCliques(), optimum)
	opts := conepath.Options{Checkpoint: filepath.Join(t.TempDir(), "run"), MaxIterations: 4}
	if r, err := conepath.Solve(t.Context(), p, opts); err != nil || r.Status != sdp.IterationLimit {
		t.Fatal(r.Status, err)
	}
	opts.MaxIterations = whole.Iterations - 3
	solveOnCliques(t, p, opts, optimum)
}

func TestALimitCountsFromTheCheckpoint(t *testing.T) {
	opts := conepath.Options{Checkpoint: filepath.Join(t.TempDir(), "run"), MaxIterations: 1}
	for _, want := range []int{1, 2} {
		if got := solve(t.Context(), t, pentagon(), opts, sdp.IterationLimit); got.Iterations != want {
			t.Errorf("got %d iterations, want %d", got.Iterations, want)
		}
	}
}

func TestAFailedWriteDoesNotEndTheRun(t *testing.T) {
	dir := t.TempDir()
	got := solve(t.Context(), t, pentagon(), conepath.Options{
		Checkpoint: filepath.Join(dir, "run"), Observer: func(sdp.Progress) { os.RemoveAll(dir) },
	}, sdp.Optimal)
	if !strings.Contains(got.Message, "the checkpoint could not be written") {
		t.Error(got.Message)
	}
	if _, err := conepath.Solve(t.Context(), pentagon(), conepath.Options{Checkpoint: filepath.Join(dir, "run")}); err == nil {
		t.Error("began with a checkpoint that cannot be written")
	}
}

// stored is the problem of the fixture, which is from its third iterate. Its last constraint repeats the first.
func stored() *sdp.Problem {
	p := pentagon()
	p.A, p.B = append(p.A, p.A[0]), append(p.B, p.B[0])
	return p
}

const fixture = "testdata/version1.checkpoint"

func resealed(file []byte) []byte {
	body := file[:len(file)-4]
	return binary.LittleEndian.AppendUint32(bytes.Clone(body), crc32.ChecksumIEEE(body))
}

func TestTheFirstFormatOfCheckpointStillOpens(t *testing.T) {
	want, file := solve(t.Context(), t, stored(), conepath.Options{}, sdp.Optimal), fileBytes(t, fixture)
	path := filepath.Join(t.TempDir(), "run")
	// With the digest of its run changed, it is as if presolve had led to another problem.
	other := bytes.Clone(file)
	other[bytes.Index(file, []byte("presolve: true"))+len("presolve: true")+16]++
	for _, file := range [][]byte{file, resealed(other)} {
		putBytes(t, path, file)
		first := -1
		got := solve(t.Context(), t, stored(), conepath.Options{Checkpoint: path, Observer: func(at sdp.Progress) {
			if first < 0 {
				first = at.Iteration
			}
		}}, sdp.Optimal)
		if first != 3 || got.Iterations > want.Iterations+1 || !near(got.PrimalObjective, want.PrimalObjective, 1e-6) {
			t.Errorf("iterations %d to %d, to %v", first, got.Iterations, got.PrimalObjective)
		}
	}
}

func TestAWrongCheckpointIsRefusedAndKept(t *testing.T) {
	path, file := filepath.Join(t.TempDir(), "run"), fileBytes(t, fixture)
	refuse := func(want string, file []byte, p *sdp.Problem, opts conepath.Options) {
		t.Helper()
		putBytes(t, path, file)
		opts.Checkpoint = path
		if _, err := conepath.Solve(t.Context(), p, opts); err == nil || !strings.Contains(err.Error(), want) || !bytes.Equal(fileBytes(t, path), file) {
			t.Errorf("got %v, want %q and the file as it was", err, want)
		}
	}
	changed := stored()
	changed.C[0].Value *= 1 + 1e-15
	refuse("another problem", file, changed, conepath.Options{})
	refuse("the map sqrt", file, stored(), conepath.Options{Map: centralmap.Sqrt()})
	refuse("other kind of file", []byte("1 2 3\n"), stored(), conepath.Options{})
	refuse(`version "2"`, bytes.Replace(file, []byte("1\n"), []byte("2\n"), 1), stored(), conepath.Options{})
	for n := 0; n < len(file); n += unlessShort(7, 211) {
		refuse("cut short", file[:n], stored(), conepath.Options{})
		wrong := bytes.Clone(file)
		wrong[n] ^= 0x41
		refuse("the checkpoint", wrong, stored(), conepath.Options{})
		// Even behind a good checksum, a wrong byte is an error or does no harm.
		putBytes(t, path, resealed(wrong))
		got, err := conepath.Solve(t.Context(), stored(), conepath.Options{Checkpoint: path, Precision: 16})
		if err != nil && !strings.Contains(err.Error(), "the checkpoint") || got.Status == sdp.Optimal && stored().Errors(got.Point).Max() > 1e-7 {
			t.Errorf("byte %d: %s, %v", n, got.Status, err)
		}
	}
}
