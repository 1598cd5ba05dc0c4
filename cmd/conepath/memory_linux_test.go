package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

var (
	caps  = flag.Bool("caps", false, "run inputs that are far too large, under ulimit -v and on linux/386")
	peaks = flag.String("peaks", "", "measure every method and map at its least --max-memory, on the problems in this `folder`")
)

func build(t *testing.T, arch string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "conepath")
	cmd := exec.Command("go", "build", "-o", path, ".")
	cmd.Env = append(os.Environ(), "GOARCH="+arch)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return path
}

// An ending is how a process ended.
type ending struct {
	code   int
	stderr string
	peak   float64 // bytes in memory
	work   time.Duration
}

func finish(t *testing.T, program string, args ...string) ending {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	state := cmd.ProcessState
	return ending{state.ExitCode(), stderr.String(), 1024 * float64(state.SysUsage().(*syscall.Rusage).Maxrss), state.UserTime() + state.SystemTime()}
}

func TestUnderACap(t *testing.T) {
	if !*caps {
		t.Skip("run .ci/run caps")
	}
	const (
		functions = `ulimit -v 4000000
			block() { printf '1\n1\n%s\n1\n1 1 1 1 1\n' "$1"; }
			words() { yes "$1" | tr -d '\n' | head -c "$2"; }
			`
		repeated = `{ block 2; yes '1 1 1 1 1' | head -n 60000000; }`
		answer   = ""
	)
	native := build(t, runtime.GOARCH)
	type example struct {
		program, script, refusal string
		most                     float64 // bytes at the peak, if it has a limit of its own
	}
	examples := []example{
		{native, `block -18000000 | "$0" solve - -q`, answer, 0},
		{native, `{ echo 1; echo 10000000; words '1 ' 20000000; printf '\n1\n1 1 1 1 1\n'; } | "$0" solve - -q`, answer, 0},
		{native, `block 30000 | "$0" solve - -q --max-memory 1TB`, "two dense matrices", 0},
		{native, repeated + ` | "$0" solve - -q --max-memory 100MB`, "the limit is 100 MB", 100e6},
		{native, repeated + ` | "$0" compare - -q --max-memory 100MB`, "the limit is 100 MB", 100e6},
		{native, repeated + ` | "$0" solve - -q`, answer, 0},
		{native, `words '1 ' 250000000 | "$0" solve - -q --max-memory 100MB`, "one long line", 100e6},
		{native, `words 7 250000000 | gzip -1 | "$0" solve - -q --max-memory 100MB`, "one long line", 100e6},
		{native, `words '1 ' 250000000 | "$0" solve - -q`, "line 1", 0},
		{native, `{ words '0 ' 32; echo; yes '1 1 1 1 1'; } | "$0" solve ../../examples/petersen.dat-s -q --initial - --max-memory 100MB`, "entries so far", 100e6},
		{native, `"$0" verify --map aho --replay /dev/zero`, "binary data", 0},
		{native, `words '{},' 1000000000 | "$0" verify --map aho --replay -`, "limit for a report", 0},
		{native, `"$0" solve ../../examples/petersen.dat-s -q --threads 1024`, answer, 0},
		{native, `"$0" solve ../../examples/petersen.dat-s -q --threads 4096`, answer, 0},
	}
	if runtime.GOARCH == "amd64" {
		narrow := build(t, "386")
		for _, order := range []string{"17000", "65536", "46341"} {
			examples = append(examples, example{narrow, `block ` + order + ` | "$0" solve - -q --max-memory 8GB`, "order " + order, 0})
		}
	}
	for _, e := range examples {
		got := finish(t, "sh", "-c", functions+e.script, e.program)
		t.Logf("exit %d, %4.0f MB, %4.1f s of work: %s", got.code, got.peak/1e6, got.work.Seconds(), e.script)
		answered := got.code == 0 && got.stderr == "" && e.refusal == answer
		refused := got.code == 2 && strings.Count(got.stderr, "\n") == 1 && strings.HasPrefix(got.stderr, "conepath: ") && strings.Contains(got.stderr, e.refusal)
		if !answered && !refused || e.most > 0 && got.peak > e.most {
			t.Errorf("%s: got %.500v", e.script, got)
		}
	}
}

// atLeastLimit raises --max-memory as each refusal says, until the command takes the
// problem. It returns the largest share of its limit that any of those runs took.
func atLeastLimit(t *testing.T, program string, args []string) (limit, share float64) {
	t.Helper()
	needs := regexp.MustCompile(`needs (?:about|at least) (\S+) ([MG])B`)
	for limit = 32e6; ; {
		got := finish(t, program, append(args, "--quiet", "--max-memory", fmt.Sprintf("%.0f", limit))...)
		share = max(share, got.peak/limit)
		need := needs.FindStringSubmatch(got.stderr)
		if need == nil {
			if got.code == 2 {
				t.Errorf("%q: %s", args, got.stderr)
			}
			return limit, share
		}
		count, _ := strconv.ParseFloat(need[1], 64)
		limit = max(1.006*count*map[string]float64{"M": 1e6, "G": 1e9}[need[2]], 1.02*limit) // it has three digits
	}
}

func TestNoRunPeaksAboveItsLimit(t *testing.T) {
	if *peaks == "" {
		t.Skip("run .ci/run peaks")
	}
	program, scratch := build(t, runtime.GOARCH), t.TempDir()
	solution := filepath.Join(scratch, "run.sol")
	runs := []string{
		"--solution " + solution,
		"--max-iter 2 --initial " + solution + " --trace " + filepath.Join(scratch, "run.csv"),
		"--max-iter 2 --threads 32",
		"--precision 32 --time-limit 20s",
	}
	for _, m := range []string{"sqrt", "chol", "v2", "aho --scaling nt", "pow(V,1.5)+log(I+sqrt(S)*X*sqrt(S))"} {
		runs = append(runs, "--max-iter 2 --time-limit 10s --map "+m)
	}
	for _, m := range []string{"long-step", "two-sided", "short-step", "lin-saigal", "lin-saigal-modified", "lin-saigal-practical", "affine"} {
		runs = append(runs, "--max-iter 2 --time-limit 10s --method "+m)
	}
	// One large block, a large Schur matrix, both, dense data in many blocks, and blocks of mixed sizes.
	for _, name := range []string{"sdplib/maxG11", "sdplib/theta4", "sdplib/gpp500-1", "field/rdm_LiH_r12", "field/kocvara_shmup2"} {
		t.Run(filepath.Base(name), func(t *testing.T) {
			for _, flags := range runs {
				limit, share := atLeastLimit(t, program, append([]string{"solve", filepath.Join(*peaks, name+".dat-s")}, strings.Fields(flags)...))
				if t.Logf("%3.0f%% of %4.0f MB: %s", 100*share, limit/1e6, strings.ReplaceAll(flags, scratch, "")); share > 1 {
					t.Errorf("%s: over the limit", flags)
				}
			}
		})
	}
}
