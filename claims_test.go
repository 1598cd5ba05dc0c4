package conepath_test

import (
	"strings"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// solveLines solves the SDPA file that has these lines, between semicolons, in its exact decimals.
func solveLines(t *testing.T, lines string, opts conepath.Options) sdp.Result {
	t.Helper()
	p, exact, err := sdpa.ReadExact(strings.NewReader(strings.ReplaceAll(lines, ";", "\n") + "\n"))
	if err != nil {
		t.Fatal(err)
	}
	opts.Rational = exact
	return mustSolve(t, p, opts)
}

// The Lyapunov test of A = [0 1; 1 −1] has one ray, and that is irrational.
func TestAFiniteBoundIsNoEvidenceForARay(t *testing.T) {
	const unstable = "3;2;2 2;0 0 0;0 1 1 1 1;0 1 2 2 1;1 1 1 1 1;1 2 1 2 -1;" +
		"2 1 1 2 1;2 2 1 1 -2;2 2 1 2 1;2 2 2 2 -2;3 1 2 2 1;3 2 1 2 -1;3 2 2 2 2"
	r := solveLines(t, unstable, conepath.Options{})
	if e := r.Evidence; r.Status != sdp.DualInfeasible || e.HasLower || e.HasUpper && e.Upper > -1e308 {
		t.Errorf("%s, with evidence %+v", r.Status, e)
	}
}

// Both optima are attained, and 1 apart.
func TestARunThatIsCutShortInventsNoDiagnosis(t *testing.T) {
	const gap = "2;1;3;1 0;0 1 3 3 -1;1 1 1 2 1;1 1 3 3 1;2 1 2 2 1"
	for limit := 1; limit <= 5; limit++ {
		if r := solveLines(t, gap, conepath.Options{MaxIterations: limit}); r.Diagnosis == sdp.Unattained {
			t.Errorf("%d iterations: %s", limit, r.Message)
		}
	}
}

func TestTooFewDigitsGainWhatTheyCan(t *testing.T) {
	const rootOfTwo = "1;1;2;1;0 1 1 2 -1;1 1 1 1 1;1 1 2 2 0.5"
	r := solveLines(t, rootOfTwo, conepath.Options{Precision: 32, Tolerance: 1e-40})
	if r.Status != sdp.Inaccurate || r.Errors.Max() > 1e-20 {
		t.Errorf("%s: %s", r.Status, r.Message)
	}
}

// The optimum is −1e20, and the problem is unbounded but for the last digit of one entry.
func TestAProofThatContradictsTheStatusSaysSo(t *testing.T) {
	const bounded = "1;1;2;-1;0 1 1 1 -1;0 1 2 2 -1;1 1 1 1 1;1 1 2 2 1;1 1 1 2 1.00000000000000000001"
	r := solveLines(t, bounded, conepath.Options{Certify: true})
	if r.Status == sdp.PrimalInfeasible && !strings.Contains(r.Message, "this status is false") {
		t.Errorf("%s, with the proof %+v", r.Message, r.Proof)
	}
}
