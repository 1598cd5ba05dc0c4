package conepath_test

import (
	"bytes"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// readReport reads a problem of testdata/reports, with the options that make its decimals exact.
func readReport(t *testing.T, name string) (*sdp.Problem, conepath.Options) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", "reports", name))
	if err != nil {
		t.Fatal(err)
	}
	p, exact, err := sdpa.ReadExact(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return p, conepath.Options{Rational: exact, Threads: 1}
}

func mustSolve(t *testing.T, p *sdp.Problem, opts conepath.Options) sdp.Result {
	t.Helper()
	result, err := conepath.Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Each of these problems misleads float64, and has its answer in closed form.
func TestReports(t *testing.T) {
	table, err := os.ReadFile("testdata/reports/REFERENCE.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range slices.Collect(strings.Lines(string(table)))[1:] {
		row := strings.Fields(line)
		p, opts := readReport(t, row[0])
		if testing.Short() && len(p.A) > 10 {
			continue
		}
		r := mustSolve(t, p, opts)
		value, _ := strconv.ParseFloat(row[2], 64)
		slack := 1e-9 * (1 + math.Abs(value))
		ok := string(sdpa.Status(r.Status)) == row[1]
		switch e := r.Evidence; row[1] {
		case "not_optimal":
			ok = r.Status == sdp.Inaccurate && r.Diagnosis == sdp.WeaklyInfeasible
		case "optimal":
			ok = ok && near(-r.DualObjective, value, 1e-6) && (!e.HasLower || e.Lower <= slack-value) && (!e.HasUpper || -value-slack <= e.Upper) &&
				(e.String() == "both" || len(p.A) > 30) // a larger problem may spend its budget first
		}
		if !ok {
			t.Errorf("%s: %s at %v, evidence %+v: %s; want %s", row[0], r.Status, -r.DualObjective, r.Evidence, r.Message, row[1:])
		}
	}
}

func TestAWellPosedProblemHasEvidenceInFloat64(t *testing.T) {
	for _, p := range []*sdp.Problem{pentagon(), generate.MaxCut(1, 60, 4), generate.Theta(1, 50, 103), generate.Partition(1, 30, 3), generate.Chain(1, 20, 4)} {
		r := mustSolve(t, p, conepath.Options{})
		if e := r.Evidence; r.Digits != 16 || r.Wide != nil || e.String() != "both" || e.Lower > e.Upper || !near(e.Lower, e.Upper, 1e-6) {
			t.Errorf("%d digits, evidence %+v", r.Digits, e)
		}
	}
}

func TestARunThatStopsEarlyGivesOnlyTrueBounds(t *testing.T) {
	p, optimum := generate.Optimal(3, mixed, 10)
	value, seen := p.C.Dot(optimum.X), map[string]bool{}
	for limit := 1; limit < 8; limit++ {
		e := mustSolve(t, p, conepath.Options{MaxIterations: limit}).Evidence
		if seen[e.String()] = true; e.HasLower && e.Lower > value || e.HasUpper && e.Upper < value {
			t.Errorf("after %d iterations %+v, for an optimum of %v", limit, e, value)
		}
	}
	if !seen["both"] || len(seen) < 2 {
		t.Errorf("saw only %v", seen)
	}
}

func TestFloat64AloneClaimsNoEvidenceForAFalseValue(t *testing.T) {
	for _, name := range []string{"hinf_resonance_60000", "moment_quartic_250", "moment_sextic_30", "weak_rotated", "bisect_decay_order5"} {
		p, opts := readReport(t, name+".dat-s")
		opts.Precision = 16
		if r := mustSolve(t, p, opts); r.Digits != 16 || r.Evidence.String() == "both" || math.IsInf(r.Evidence.Upper, 0) {
			t.Errorf("%s: %s in %d digits, with evidence %+v", name, r.Status, r.Digits, r.Evidence)
		}
	}
}

func TestAHopelessRunEndsSoon(t *testing.T) {
	p, opts := readReport(t, "weak_400_iterations.dat-s")
	for _, opts.Precision = range []int{0, 16} {
		if r := mustSolve(t, p, opts); r.Status != sdp.Inaccurate || r.Iterations > 100 {
			t.Errorf("%s after %d iterations", r.Status, r.Iterations)
		}
	}
	opts.MaxIterations = 60
	if r := mustSolve(t, p, opts); r.Iterations != 60 || !strings.Contains(r.Message, "limit of 60 iterations") {
		t.Errorf("after %d iterations: %s", r.Iterations, r.Message)
	}
}

func TestEveryMapReachesThirtyDigits(t *testing.T) {
	formulas := map[string]centralmap.CentralMap{"aho": centralmap.AHO(), "sqrt": centralmap.Sqrt(), "chol": centralmap.Chol(), "v2": centralmap.V2()}
	for _, text := range []string{"sqrt(S)*X*sqrt(S)", "sym(X*S)+0.001*trace(X*S)"} {
		m, err := formula.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		formulas[text] = m
	}
	want := new(big.Float).SetPrec(200).Sqrt(big.NewFloat(5))
	for name, m := range formulas {
		r := mustSolve(t, pentagon(), conepath.Options{Map: m, Tolerance: 1e-30})
		if r.Status != sdp.Optimal || r.Wide == nil {
			t.Errorf("%s: %s: %s", name, r.Status, r.Message)
			continue
		}
		miss, _ := new(big.Float).Add(r.Wide.DualObjective, want).Float64()
		if errs := pentagon().Rational().Errors(r.Wide.Point); math.Abs(miss) > 1e-28 || errs.Max() > 1e-30 {
			t.Errorf("%s: %.1e from √5, with errors %.1e", name, miss, errs)
		}
	}
}

func TestExactDataAreTheProblem(t *testing.T) {
	// min x/3 with x = 1/10, which no float64 holds.
	exact := &sdp.RationalProblem{
		Cone: cone.Cone{{Kind: cone.Nonnegative, Order: 1}}, C: sdp.RationalMatrix{{Value: big.NewRat(1, 3)}},
		A: []sdp.RationalMatrix{{{Value: big.NewRat(1, 1)}}}, B: []*big.Rat{big.NewRat(1, 10)},
	}
	opts := conepath.Options{Tolerance: 1e-60, Precision: 150, Rational: func() *sdp.RationalProblem { return exact }}
	r := mustSolve(t, exact.Rounded(), opts)
	if got := r.Wide.PrimalObjective.Text('f', 50); r.Status != sdp.Optimal || r.Digits != 150 || got != "0.0"+strings.Repeat("3", 49) {
		t.Errorf("%s at %s, in %d digits", r.Status, got, r.Digits)
	}
	if _, err := conepath.Solve(t.Context(), pentagon(), opts); err == nil || !strings.Contains(err.Error(), "not the rounding") {
		t.Errorf("for the numbers of another problem, got %v", err)
	}
}

func TestAnExperimentClimbsOnlyIfTold(t *testing.T) {
	opts := conepath.Options{Method: longstep.LongStep{}, Tolerance: 1e-20}
	if r := mustSolve(t, pentagon(), opts); r.Digits != 16 || r.Status == sdp.Optimal {
		t.Errorf("%s in %d digits", r.Status, r.Digits)
	}
	identity := conepath.Options{Scaling: scaling.Identity(), Tolerance: 1e-20, Precision: 50}
	if r := mustSolve(t, pentagon(), identity); r.Digits != 16 || !strings.Contains(r.Message, "stayed in float64") {
		t.Errorf("with the identity, %d digits: %s", r.Digits, r.Message)
	}
	opts.Precision = 50
	if r := mustSolve(t, pentagon(), opts); r.Digits != 50 || r.Status != sdp.Optimal {
		t.Errorf("%s in %d digits: %s", r.Status, r.Digits, r.Message)
	}
}

func TestTheObserverIsToldWhyARunClimbs(t *testing.T) {
	p, opts := readReport(t, "hinf_resonance_60000.dat-s")
	var notes []string
	var last sdp.Progress
	opts.Observer = func(p sdp.Progress) {
		if p.Digits > last.Digits { // which rung that is depends on the rounding of float64
			notes = append(notes, p.Note)
		}
		last = p
	}
	r := mustSolve(t, p, opts)
	if len(notes) == 0 || slices.Contains(notes, "") || last.Iteration != r.Iterations || last.Digits != r.Digits ||
		!near(last.DualObjective, r.DualObjective, 1e-6) {
		t.Errorf("notes %q, and iterate %d at %v in %d digits", notes, last.Iteration, last.DualObjective, last.Digits)
	}
}

func TestIllPosedProblemsAreDiagnosed(t *testing.T) {
	gap := generate.Disguise(1, generate.Gap(1, 2))
	plain := generate.Gap(1, 2) // its X must have the last b on its diagonal, and its y gains nothing
	value := plain.C[0].Value * plain.B[2]
	if r := mustSolve(t, gap, conepath.Options{}); r.Status != sdp.Inaccurate || r.Diagnosis != sdp.DualityGap ||
		!near(r.Evidence.Upper, value, 1e-6) || !near(r.Evidence.Lower, 0, 1e-6) {
		t.Errorf("%s, %s, with evidence %+v for the values 0 and %v", r.Status, r.Diagnosis, r.Evidence, value)
	}
}

func TestAskingForDigitsTakesLongDecimalsAtTheirWord(t *testing.T) {
	for text, want := range map[string]sdp.Status{
		// x ≥ 1 + 1e-20 and x ≤ 1.
		"1\n1\n-2\n1\n0 1 1 1 1.00000000000000000001\n0 1 2 2 -1\n1 1 1 1 1\n1 1 2 2 -1\n": sdp.DualInfeasible,
		// The least −x with 1 + x ≥ |(1 + 1e-20)x| is −1e20.
		"1\n1\n2\n-1\n0 1 1 1 -1\n0 1 2 2 -1\n1 1 1 1 1\n1 1 2 2 1\n1 1 1 2 1.00000000000000000001\n": sdp.Optimal,
	} {
		p, exact, err := sdpa.ReadExact(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		r := mustSolve(t, p, conepath.Options{Rational: exact, Precision: 80})
		if r.Status != want || want == sdp.Optimal && !near(r.DualObjective, 1e20, 1e-6) {
			t.Errorf("%s at %v, want %s: %s", r.Status, r.DualObjective, want, r.Message)
		}
	}
}

// tiring is a map whose PhiS fails after so many calls.
type tiring struct {
	centralmap.CentralMap
	calls *int
}

func (m tiring) PhiS(x, s mat.Symmetric) (cone.Operator, error) {
	if *m.calls--; *m.calls < 0 {
		return nil, nil
	}
	return m.CentralMap.PhiS(x, s)
}

func TestAFaultInMoreDigitsIsNamed(t *testing.T) {
	calls := math.MaxInt
	opts := conepath.Options{Map: tiring{centralmap.Sqrt(), &calls}, Tolerance: 1e-30, Threads: 1}
	opts.Observer = func(p sdp.Progress) {
		if p.Digits > 16 {
			calls = 0
		}
	}
	if r := mustSolve(t, pentagon(), opts); r.Status != sdp.NumericalFailure || !strings.Contains(r.Message, "tiring: PhiS") {
		t.Errorf("%s: %s", r.Status, r.Message)
	}
}
