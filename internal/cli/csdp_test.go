package cli

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Problems in the manner of the clients, each with its answer in closed form.
const (
	// min x + 9y with xy ≥ 4, which is 12, and with more costs than variables.
	hyperbolaFile = "\"\"\n2\n1\n2\n1 9 1 1\n0 1 1 2 -2\n1 1 1 1 1\n2 1 2 2 1\n"
	// x ≥ 2 and x ≤ 1 in blocks of order 1, at the scale 2²⁰.
	noXFile = "1\n2\n1 1\n1048576\n0 1 1 1 2097152\n0 2 1 1 -1048576\n1 1 1 1 1048576\n1 2 1 1 -1048576\n"
	// min −x with x ≥ 0, in a full block.
	noYFile = "1\n1\n2\n-1\n1 1 1 1 1\n"
	// The one feasible Gram matrix of t⁴ − 32t + 48 is singular, and Y is not attained. The optimum is 8.
	quarticFile = "1\n1\n3\n-2\n0 1 1 1 -1\n0 1 2 3 16\n0 1 3 3 -48\n1 1 1 3 1\n1 1 2 2 -2\n"
	// No cost and no constant: x₁ ≥ |x₂|.
	coneFile = "2\n1\n2\n0 0\n1 1 1 1 1\n1 1 2 2 1\n2 1 1 2 1\n"
	// x·0 ≥ 1², which fails by as little as one likes.
	weakFile = "1\n1\n2\n0\n0 1 1 2 -1\n1 1 1 1 1\n"
	// The two sides have the values 0 and −1.
	gapFile = "2\n1\n3\n1 0\n0 1 3 3 -1\n1 1 1 2 1\n1 1 3 3 1\n2 1 2 2 1\n"
	// min x with x ≥ 1, and rounding errors that would force x = 0 if they were meant.
	noisyFile = "1\n1\n3\n1\n0 1 1 1 1\n0 1 2 2 -1\n0 1 2 3 1\n0 1 3 3 -1\n1 1 1 1 1\n1 1 1 2 1.11022302462516e-16\n"
)

// callCSDP runs csdp in a new folder that has the given files, and returns the text of "s" there too.
func callCSDP(ctx context.Context, t *testing.T, files map[string]string, args ...string) (got invocation, solution string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if got = invoke(ctx, strings.NewReader(""), append([]string{"csdp"}, args...)...); got.stderr != "" {
		t.Errorf("Macaulay2 would raise an error for %q", got.stderr)
	}
	text, _ := os.ReadFile("s")
	return got, string(text)
}

const (
	longNumber   = `-?\d\.\d{18}e[-+]\d{2,3} `
	measure      = `-?\d\.\d\de[-+]\d{2,3}`
	printedValue = `-?\d\.\d{7}e[-+]\d{2,3}`
)

var (
	// This has an exponent for Isabelle, the last space and a second line for Coq and HOL Light, and
	// no tab, blank line or x₁ spelt "2" for Macaulay2 and Flagmatic.
	clientsSolution = regexp.MustCompile(`^(` + longNumber + `)+\n([12]( [1-9]\d*){3} ` + longNumber + `\n)+$`)
	clientsOutput   = regexp.MustCompile(`^CSDP 6\.2\.0\n((Iter: .* |conepath: .*)\n)*(Success: SDP is (primal|dual) infeasible\nCertificate of .*|` +
		`(Success: SDP solved|Partial Success: SDP solved with reduced accuracy|Failure: return code is \d+ )\n` +
		`Primal objective value: ` + printedValue + ` \nDual objective value: ` + printedValue + ` \n` +
		`Relative primal infeasibility: ` + measure + ` \nRelative dual infeasibility: ` + measure + ` \n` +
		`Real Relative Gap: ` + measure + ` \nXZ Relative Gap: ` + measure + ` \nDIMACS error measures:( ` + measure + `){6})\n$`)
)

func numbersOf(text string) (values []float64) {
	line, _, _ := strings.Cut(text, "\n")
	for word := range strings.FieldsSeq(line) {
		v, _ := strconv.ParseFloat(word, 64)
		values = append(values, v)
	}
	return values
}

func TestCSDPKeepsToTheRulesOfItsClients(t *testing.T) {
	const solved, failed = "\nSuccess: SDP solved\n", "\nFailure: return code is 7 \n"
	for name, c := range map[string]struct {
		problem, params string
		code            int
		printed         string
		x               []float64
	}{
		"solved":            {hyperbolaFile, "", 0, solved + "Primal objective value: 1.2000000e+01 \nDual objective value: 1.2000000e+01 \n", []float64{6, 2.0 / 3}},
		"no x":              {noXFile, "", 2, "\nSuccess: SDP is dual infeasible\n", nil},
		"no Y":              {noYFile, "", 1, "\nSuccess: SDP is primal infeasible\n", []float64{1}},
		"all is zero":       {"1\n1\n1\n0\n0 1 1 1 0\n1 1 1 1 1\n", "", 0, solved, nil},
		"unattained":        {quarticFile, "axtol=1e-6\natytol=1e-6\nobjtol=1e-6", 0, solved, []float64{-4}},
		"noise":             {noisyFile, "", 0, solved, []float64{1}},
		"weakly infeasible": {weakFile, "", 7, failed, nil},
		"a duality gap":     {gapFile, "", 7, failed, nil},
		"maxiter":           {hyperbolaFile, "MaxIter = 2\n", 4, "\nFailure: return code is 4 \n", nil},
		"many digits":       {hyperbolaFile, "axtol=1e-14\nobjtol=1e-14", 0, solved, []float64{6, 2.0 / 3}},
		"maxiter, and weak": {contents(t, "../../testdata/reports/weak_rotated.dat-s"), "maxiter=10", 7, failed, nil},
		"tight, and weak":   {contents(t, "../../testdata/reports/weak_rotated.dat-s"), "axtol=1e-12", 7, failed, nil},
		"a note":            {hyperbolaFile, "Success\n", 0, "line 1 is ignored", nil},
	} {
		got, solution := callCSDP(t.Context(), t, map[string]string{"p": c.problem, "param.csdp": c.params, "s": "old"}, "p", "s")
		if got.code != c.code || !strings.Contains(got.stdout, c.printed) || !clientsOutput.MatchString(got.stdout) {
			t.Errorf("%s: exit %d, want %d and %q:\n%s", name, got.code, c.code, c.printed, got.stdout)
		}
		if strings.Count(got.stdout, "Success") > 1 || !clientsSolution.MatchString(solution) {
			t.Errorf("%s: a client cannot read\n%s\n%s", name, got.stdout, solution)
		}
		if x := numbersOf(solution); c.x != nil && !slices.EqualFunc(x, c.x, func(u, v float64) bool { return math.Abs(u-v) < 2e-3 }) {
			t.Errorf("%s: x is %v, want %v", name, x, c.x)
		}
	}
}

func TestCSDPAndInteriorGiveACentreForNoCost(t *testing.T) {
	_, solution := callCSDP(t.Context(), t, map[string]string{"p": coneFile}, "p", "s")
	expectExit(t, 0, "solve", "p", "--interior", "--solution", "centre")
	expectExit(t, 0, "solve", "p", "--solution", "zero")
	for _, text := range []string{solution, contents(t, "centre")} {
		if x := numbersOf(text); !(x[0] > 1 && math.Abs(x[1]) < 1e-3*x[0]) {
			t.Errorf("x is %v, and not on the axis", x)
		}
	}
	if x := numbersOf(contents(t, "zero")); !slices.Equal(x, []float64{0, 0}) {
		t.Errorf("without the flag, x is %v", x)
	}
}

// In float64 this feasible problem has a ray that passes every guard.
func TestCSDPDoesNotTakeAThinSetForAnEmptyOne(t *testing.T) {
	files := map[string]string{"p": contents(t, "../../testdata/reports/bisect_decay_order5.dat-s")}
	if got, _ := callCSDP(t.Context(), t, files, "p"); got.code == 1 || got.code == 2 {
		t.Error(got.stdout)
	}
}

func TestCSDPStartsFromItsOwnSolution(t *testing.T) {
	cold, solution := callCSDP(t.Context(), t, map[string]string{"p": hyperbolaFile}, "p", "s")
	warm, _ := callCSDP(t.Context(), t, map[string]string{"p": hyperbolaFile, "s": solution}, "p", "s", "s")
	if warm.code != 0 || strings.Count(warm.stdout, "Iter:") >= strings.Count(cold.stdout, "Iter:") {
		t.Errorf("cold:\n%s\nwarm:\n%s", cold.stdout, warm.stdout)
	}
	expectExit(t, 0, "solve", "p", "--initial", "s")
}

func TestCSDPGivesEachFaultItsCode(t *testing.T) {
	files := map[string]string{
		"p": hyperbolaFile, "broken": "2\n1\n", "repeated": hyperbolaFile + "1 1 1 1 2\n", "empty": "2\n1\n1\n1 0\n1 1 1 1 1\n",
		"huge": "1\n1\n900000000\n1\n1 1 1 2 1\n",
	}
	for args, want := range map[string]struct {
		code    int
		printed string
	}{
		"": {200, "Usage: csdp"}, "p s p p": {200, "Usage: csdp"}, "--help": {0, "This is conepath"}, "--version": {0, "conepath version"},
		"missing s": {201, "missing: "}, "broken s": {201, "broken: line"}, "p s broken": {202, "broken: line"},
		"p nowhere/s": {204, "cannot write SOLUTION"}, "p p": {204, "as PROBLEM"}, "huge s": {205, "memory"},
		"repeated s": {206, "two values"}, "empty s": {206, "matrix 2 is empty"},
	} {
		got, solution := callCSDP(t.Context(), t, files, strings.Fields(args)...)
		if got.code != want.code || !strings.Contains(got.stdout, want.printed) || solution != "" || contents(t, "p") != hyperbolaFile {
			t.Errorf("%q: got %+v and the solution %q, want %+v", args, got, solution, want)
		}
	}
}

func TestCSDPPrintsNothingAtLevelZero(t *testing.T) {
	for problem, code := range map[string]int{hyperbolaFile: 0, "broken": 201} {
		if got, _ := callCSDP(t.Context(), t, map[string]string{"p": problem, "param.csdp": "nonsense\nprintlevel=0"}, "p"); got != (invocation{code: code}) {
			t.Errorf("got %+v, want only the code %d", got, code)
		}
	}
}

// The other commands exit with 2 here, which a client would take for infeasibility.
func TestCSDPKeepsItsCodeIfItCannotPrint(t *testing.T) {
	var stderr strings.Builder
	if code := run(t.Context(), []string{"csdp", petersen}, strings.NewReader(""), fullDisk{}, &stderr); code != 0 || stderr.Len() > 0 {
		t.Errorf("exit %d, and %q", code, stderr.String())
	}
}

func TestTheNameCSDPIsTheCommand(t *testing.T) {
	for name, want := range map[string]string{"csdp": "csdp p", "/bin/csdp": "csdp p", "CSDP.EXE": "csdp p", "csdp/conepath": "p"} {
		if got := strings.Join(withoutAlias([]string{name, "p"}), " "); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestInstallingCSDPOverwritesNothing(t *testing.T) {
	program, other := scratchFile(t, "conepath", "ours"), scratchFile(t, "other", "theirs")
	folder := filepath.Join(t.TempDir(), "new", "bin")
	t.Setenv("PATH", "")
	var out strings.Builder
	for range 2 {
		if err := installCSDP(&out, program, folder); err != nil || !strings.Contains(out.String(), "Add its folder") {
			t.Fatalf("%v, and %q", err, out.String())
		}
	}
	if err := installCSDP(&out, other, folder); err == nil || !strings.Contains(err.Error(), "is there already") {
		t.Errorf("over another csdp: %v", err)
	}
	if names, _ := filepath.Glob(filepath.Join(folder, "*")); len(names) != 1 || contents(t, names[0]) != "ours" {
		t.Errorf("the folder has %q", names)
	}
}
