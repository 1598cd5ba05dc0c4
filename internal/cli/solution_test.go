package cli

import (
	"fmt"
	"strings"
	"testing"
)

func TestAFactoredSolutionIsCheckedAndResumed(t *testing.T) {
	written := scratchFile(t, "run.sol", "")
	expectExit(t, 0, "solve", petersen, "--factored", "--solution", written)
	if text := contents(t, written); !strings.Contains(text, "\n3 1 10 1 ") || strings.Contains(text, "\n2 ") {
		t.Errorf("no factor in the place of Y:\n%s", text)
	}
	cold := decodeOutput[solveReport](t, expectExit(t, 0, "solve", petersen, "--json"))
	for _, solution := range []string{written, "testdata/released/petersen-factored.sol"} {
		report := decodeOutput[checkReport](t, expectExit(t, 0, "check", petersen, solution, "--json"))
		expectFour(t, report.ProofReport, 1e-5)
		if got, want := report.DIMACS[5], cold.DIMACS[5]; solution == written && !(got > 0.99*want && got < 1.01*want) {
			t.Errorf("the sixth error is %v in the file, and %v in the result", got, want)
		}
		if warm := decodeOutput[solveReport](t, expectExit(t, 0, "solve", petersen, "--initial", solution, "--json")); warm.Iterations >= cold.Iterations {
			t.Errorf("%d iterations from %s, and %d from nothing", warm.Iterations, solution, cold.Iterations)
		}
	}
}

func TestWhatNoSolutionFileCanHoldIsRefused(t *testing.T) {
	const problem = "1\n2\n2 -1\n1\n1 1 1 1 1\n1 2 1 1 1\n"
	file, out := scratchFile(t, "p.dat-s", problem), scratchFile(t, "out.sol", "")
	for solution, cause := range map[string]string{
		"1\n3 2 1 1 1\n":            "has no factor",
		"1\n3 1 1 3 1\n":            "no entry (1,3)",
		"1\n3 1 2 1 1\n2 1 1 1 1\n": "both by entries and as a factor",
		"1\n3 1 2 1 1\n3 1 2 1 2\n": "two values",
	} {
		if got := expectExit(t, 2, "check", file, scratchFile(t, "bad.sol", solution)); !strings.Contains(got.stderr, cause) {
			t.Errorf("%q: got %q, want %q", solution, got.stderr, cause)
		}
	}
	huge := scratchFile(t, "huge.dat-s", fmt.Sprintf("1\n1\n%d\n1\n1 1 1 1 1\n", 2_000_000))
	if got := expectExit(t, 2, "solve", huge, "--solution", out); !strings.Contains(got.stderr, "add --factored") {
		t.Errorf("got %q", got.stderr)
	}
}
