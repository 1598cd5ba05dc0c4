package cli

import (
	"context"
	"encoding/xml"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/conepath/conepath/sdp"
)

func TestSolvePrintsForAPerson(t *testing.T) {
	got := expectExit(t, 0, "solve", petersen)
	if !regexp.MustCompile(`^status +optimal\nprimal objective +(4|4\.00000\d*|3\.99999\d*)\n`).MatchString(got.stdout) {
		t.Errorf("the result is\n%s", got.stdout)
	}
	if !strings.Contains(got.stderr, tableHeading+"\n   0 ") || strings.ContainsAny(got.stderr, "\r\x1b") {
		t.Errorf("the progress in a pipe is %q", got.stderr)
	}
	if quiet := expectExit(t, 0, "solve", petersen, "--quiet"); quiet.stderr != "" {
		t.Errorf("--quiet printed %q", quiet.stderr)
	}
}

// TestAwkwardProblems runs the table that "race check testdata" would.
func TestAwkwardProblems(t *testing.T) {
	codes := map[string][]int{
		"optimal": {0}, "hard": {0, 1}, "not_optimal": {1, 3, 4}, "reject": {2},
		"primal_infeasible": {3}, "dual_infeasible": {4}, "infeasible": {3, 4},
	}
	for _, line := range slices.Collect(strings.Lines(contents(t, "testdata/REFERENCE.tsv")))[1:] {
		fields := strings.Split(line, "\t")
		file, expect := fields[0], fields[1]
		got := invoke(t.Context(), strings.NewReader(contents(t, "testdata/"+file)), "solve", "-", "--json", "--quiet")
		if !slices.Contains(codes[expect], got.code) {
			t.Errorf("%s: got %+v, want %s", file, got, expect)
			continue
		}
		if expect == "reject" {
			continue
		}
		report := decodeOutput[solveReport](t, got)
		if code, _ := report.exit().(exitCode); int(code) != got.code { //nolint:errorlint // it is never wrapped
			t.Errorf("%s: exit code %d with status %s", file, got.code, report.Status)
		}
		want, _ := strconv.ParseFloat(fields[2], 64)
		if expect == "optimal" && math.Abs(report.PrimalObjective.value-want) > 1e-5*(1+math.Abs(want)) {
			t.Errorf("%s: the objective is %v, not %v", file, report.PrimalObjective, want)
		}
	}
}

func TestCertificateHasNoObjectives(t *testing.T) {
	solution := filepath.Join(t.TempDir(), "ray.sol")
	got := expectExit(t, 4, "solve", "testdata/edge/unbounded.dat-s", "--json", "--solution", solution)
	if !strings.Contains(got.stdout, `"primal_objective": null`) {
		t.Errorf("got %s", got.stdout)
	}
	// The cost is −x₁ + 4x₂, and a ray is scaled to cost −1.
	x := strings.Fields(contents(t, solution))
	x1, _ := strconv.ParseFloat(x[0], 64)
	x2, _ := strconv.ParseFloat(x[1], 64)
	if math.Abs(-x1+4*x2+1) > 1e-9 || x2 < -1e-9 {
		t.Errorf("the ray is (%v, %v)", x1, x2)
	}
}

func TestResume(t *testing.T) {
	solution := filepath.Join(t.TempDir(), "run.sol")
	whole := decodeOutput[solveReport](t, expectExit(t, 0, "solve", petersen, "--json"))
	first := decodeOutput[solveReport](t, expectExit(t, 1, "solve", petersen, "--json", "--max-iter", "3", "--solution", solution))
	rest := decodeOutput[solveReport](t, expectExit(t, 0, "solve", petersen, "--json", "--initial", solution, "--solution", solution))
	if first.Status != sdp.IterationLimit || first.Iterations != 3 || rest.Iterations >= whole.Iterations {
		t.Errorf("%+v, then %+v, against %d iterations in one run", first, rest, whole.Iterations)
	}
}

// cancelOnWrite is a user who presses Ctrl-C at the first sign of progress.
type cancelOnWrite struct{ cancel func() }

func (c cancelOnWrite) Write(p []byte) (int, error) {
	if len(p) > 0 {
		c.cancel()
	}
	return len(p), nil
}

func TestInterruptKeepsTheBestPoint(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	solution := filepath.Join(t.TempDir(), "run.sol")
	var stdout strings.Builder
	code := run(ctx, []string{"solve", petersen, "--solution", solution}, nil, &stdout, cancelOnWrite{cancel})
	if code != 1 || !strings.Contains(stdout.String(), "canceled") {
		t.Errorf("exit code %d with\n%s", code, stdout.String())
	}
	expectExit(t, 0, "solve", petersen, "--initial", solution)
}

func TestTimeLimitEndsAWaitForInput(t *testing.T) {
	silent, end := io.Pipe()
	defer end.Close()
	solution := scratchFile(t, "run.sol", "earlier work")
	got := invoke(t.Context(), silent, "solve", "-", "--time-limit", "0.01", "--json", "--solution", solution)
	if got.code != 1 || decodeOutput[solveReport](t, got).Status != sdp.TimeLimit || contents(t, solution) != "earlier work" {
		t.Errorf("got %+v, and the solution file holds %q", got, contents(t, solution))
	}
}

func TestStartTooLargeIsNotRead(t *testing.T) {
	problem := scratchFile(t, "huge.dat-s", "1\n1\n3000000\n1\n1 1 1 1 1\n")
	got := expectExit(t, 2, "solve", problem, "--initial", scratchFile(t, "huge.sol", "1\n"))
	if !strings.Contains(got.stderr, "144 TB") {
		t.Errorf("got %+v", got)
	}
}

func TestLongTablesAreThinned(t *testing.T) {
	var out strings.Builder
	table := iterationTable{out: newStatusLine(&out, "")}
	for i := range 1235 {
		table.observe(sdp.Progress{Iteration: i})
	}
	table.finish()
	// Two lines of heading, 0 to 99, 100 to 990, 1000 to 1200, the last, and a gap.
	if lines := strings.Count(out.String(), "\n"); lines != 2+100+90+3+1+1 || !strings.Contains(out.String(), "\n1234 ") {
		t.Errorf("got %d lines:\n%s", lines, out.String())
	}
}

// figureOf returns the words of an SVG file, and its number of curves.
func figureOf(t *testing.T, path string) (texts []string, curves int) {
	t.Helper()
	var figure struct {
		Texts  []string `xml:"text"`
		Curves []string `xml:"g>polyline"`
	}
	if err := xml.Unmarshal([]byte(contents(t, path)), &figure); err != nil {
		t.Fatal(err)
	}
	return figure.Texts, len(figure.Curves)
}

func TestSolvePlots(t *testing.T) {
	const name = "a&b's.dat-s"
	plot := filepath.Join(t.TempDir(), "run.svg")
	expectExit(t, 0, "solve", scratchFile(t, name, contents(t, petersen)), "--plot", plot, "--quiet")
	if texts, curves := figureOf(t, plot); !slices.Contains(texts, name) || curves != 6 {
		t.Errorf("got %d curves, and %q", curves, texts)
	}
}
