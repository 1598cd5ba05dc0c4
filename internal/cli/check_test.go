package cli

import (
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/conepath/conepath/sdp"
)

func (b *bound) UnmarshalJSON(text []byte) error {
	return json.Unmarshal(text, (*json.Number)(b))
}

func (b bound) rat() *big.Rat {
	r, _ := new(big.Rat).SetString(string(b))
	return r
}

// expectFour checks that the bounds enclose the theta number of the Petersen graph.
func expectFour(t *testing.T, r *ProofReport, within float64) {
	t.Helper()
	if r == nil || !r.Proved {
		t.Fatalf("no proof: %+v", r)
	}
	four := big.NewRat(4, 1)
	width, _ := new(big.Rat).Sub(r.Upper.rat(), r.Lower.rat()).Float64()
	if r.Lower.rat().Cmp(four) > 0 || r.Upper.rat().Cmp(four) < 0 || width > within {
		t.Errorf("got %+v, want 4 within %g", *r, within)
	}
}

func TestCertifyAndCheck(t *testing.T) {
	expectFour(t, decodeOutput[solveReport](t, expectExit(t, 0, "solve", petersen, "--certify", "--json")).ProofReport, 1e-5)
	got := invoke(t.Context(), strings.NewReader(contents(t, petersen)), "check", "-", "testdata/released/petersen.sol", "--json")
	report := decodeOutput[checkReport](t, got)
	if expectFour(t, report.ProofReport, 1e-5); got.code != 0 || !(report.DIMACS[5] > 0 && report.DIMACS[5] < 1e-7) {
		t.Errorf("got %+v", got)
	}
	if got := expectExit(t, 0, "solve", petersen, "--json"); strings.Contains(got.stdout, "bound") {
		t.Errorf("bounds that nobody asked for: %s", got.stdout)
	}
}

func TestCheckOfCertificatesAndOfWhatHasNone(t *testing.T) {
	solution := scratchFile(t, "run.sol", "")
	const unbounded, weak = "testdata/edge/unbounded.dat-s", "testdata/edge/weakly_infeasible.dat-s"
	r := decodeOutput[solveReport](t, expectExit(t, 4, "solve", unbounded, "--certify", "--json", "--solution", solution))
	if !r.Proved || r.Infeasible != sdp.DualInfeasible || r.Lower != "" || r.Upper != "" {
		t.Errorf("got %+v", *r.ProofReport)
	}
	if got := expectExit(t, 0, "check", unbounded, solution); !strings.Contains(got.stdout, "no Y is feasible") {
		t.Errorf("got %+v", got)
	}
	expectExit(t, 1, "solve", weak, "--precision", "double", "--max-iter", "20", "--solution", solution)
	expectExit(t, 1, "check", weak, solution)
	expectExit(t, 2, "check", petersen, solution)
	expectExit(t, 2, "check", petersen)
	expectExit(t, 2, "solve", scratchFile(t, "tiny.dat-s", "1\n1\n1\n1e-2000\n1 1 1 1 1\n"), "--certify")
}

func TestBoundsArePrintedOutward(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 400 {
		exact := big.NewRat(rng.Int64N(2001)-1000, 1+rng.Int64N(1<<rng.IntN(62)))
		v, side, digits := new(big.Float).SetPrec(200).SetRat(exact), 1-2*(trial%2), 16+trial/2%2*16
		exact, _ = v.Rat(nil)
		got := outward(v, side, digits)
		near, _ := strconv.ParseFloat(string(got), 64)
		if exact.Cmp(got.rat()) == side || digits == 16 && v.Cmp(big.NewFloat(near)) == side {
			t.Fatalf("%s is on the wrong side of %.40g", got, v)
		}
		if want, _ := v.Float64(); near != want && !(near/want < 1+1e-15 && near/want > 1-1e-15) {
			t.Fatalf("%s is far from %.40g", got, v)
		}
	}
}

func TestReleasedWideSolutionOpensWhole(t *testing.T) {
	const solution = "testdata/released/petersen-wide.sol"
	report := decodeOutput[checkReport](t, expectExit(t, 0, "check", petersen, solution, "--json"))
	expectFour(t, report.ProofReport, 1e-28)
	for _, e := range report.DIMACS {
		if !(e < 1e-30 && e > -1e-30) {
			t.Errorf("the stored optimum has errors %v", report.DIMACS)
		}
	}
	expectExit(t, 0, "solve", petersen, "--initial", solution)
}

func TestWideAnswerKeepsItsDigits(t *testing.T) {
	solution := scratchFile(t, "run.sol", "")
	got := expectExit(t, 0, "solve", petersen, "--tol", "1e-30", "--certify", "--json", "--solution", solution)
	expectFour(t, decodeOutput[solveReport](t, got).ProofReport, 1e-28)
	expectFour(t, decodeOutput[checkReport](t, expectExit(t, 0, "check", petersen, solution, "--json")).ProofReport, 1e-28)
	if !strings.Contains(got.stderr, " digits: ") {
		t.Errorf("the table does not say why it took more digits: %s", got.stderr)
	}
}
