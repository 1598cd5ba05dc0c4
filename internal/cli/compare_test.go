package cli

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/verify/compare"
)

// compared is what the tests read of compare --json.
type compared struct {
	Method string
	Held   []string
	Runs   []struct {
		Problem, Direction, Map, Scaling, Method, Status string
		Params                                           map[string]float64
		Iterations                                       int
		Centering                                        int      `json:"centering_iterations"`
		Objective                                        float64  `json:"primal_objective"`
		SameAs                                           []string `json:"same_as"`
		SameInTable                                      []string `json:"same_in_table"`
	}
}

func TestCompareCrossesMapsWithScalings(t *testing.T) {
	plot := filepath.Join(t.TempDir(), "compare.svg")
	got := expectExit(t, 0, "compare", petersen, "--map", "aho", "--map", "pow(V, 2)", "--scaling", "nt", "--scaling", "hkm", "--json", "--plot", plot)
	want := []string{"aho on nt", "aho on hkm", "pow(V, 2) on nt", "pow(V, 2) on hkm"}
	texts, curves := figureOf(t, plot)
	var names []string
	for _, r := range decodeOutput[compared](t, got).Runs {
		names = append(names, r.Map+" on "+r.Scaling)
		if math.Abs(r.Objective-4) > 1e-5 || !slices.Contains(texts, r.Direction) {
			t.Errorf("%s has objective %v, and the figure says %q", r.Direction, r.Objective, texts)
		}
	}
	if !slices.Equal(names, want) || curves != 2*len(want) {
		t.Errorf("got runs %q, and %d curves", names, curves)
	}
}

func TestCompareExplainsARunThatFallsShort(t *testing.T) {
	got := expectExit(t, 1, "compare", petersen, "--max-iter", "2")
	if strings.Count(got.stdout, "iteration_limit") != len(namedMaps) || !strings.Contains(got.stdout, "chol on lower: the limit") {
		t.Errorf("got\n%s", got.stdout)
	}
}

func TestCompareSweepsOnlyTheFormulasThatHaveTheParameter(t *testing.T) {
	c := decodeOutput[compared](t, expectExit(t, 0, "compare", petersen, "--json", "--map", "aho", "--map", "sym(pow(X,t)*S*pow(X,1-t))",
		"--scaling", "dual-hkm", "--param", "t=0.25,1", "--method", "mehrotra", "--method", "long-step", "--sigma", "0.2", "--correctors", "2"))
	var got []string
	for _, r := range c.Runs {
		got = append(got, fmt.Sprint(r.Method, " ", r.Direction, " ", r.Params, " ", r.Centering > 0))
		if !slices.Contains(r.SameAs, "aho+dual-hkm") || len(r.SameInTable) != 2 {
			t.Errorf("%s is the same as %q and %q", r.Direction, r.SameAs, r.SameInTable)
		}
	}
	want := []string{
		"mehrotra aho on dual-hkm map[] false", "mehrotra t=0.25 map[t:0.25] false", "mehrotra t=1 map[t:1] false",
		"long-step aho on dual-hkm map[] true", "long-step t=0.25 map[t:0.25] true", "long-step t=1 map[t:1] true",
	}
	if !slices.Equal(got, want) || c.Method != "mehrotra,long-step" || !slices.Contains(c.Held, "at most 2 correctors") {
		t.Errorf("got %q of %s, holding %q", got, c.Method, c.Held)
	}
}

func TestCompareGoesOnPastABadFile(t *testing.T) {
	dir := filepath.Dir(scratchFile(t, "p2.dat-s", "junk"))
	for name, text := range map[string]string{"p1.dat-s": contents(t, petersen), "p10.dat-s": contents(t, petersen), "notes.txt": "none"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	got := expectExit(t, 2, "compare", dir, "missing", "--map", "aho", "--map", "X*S", "--json")
	var statuses []string
	for _, r := range decodeOutput[compared](t, got).Runs {
		statuses = append(statuses, fmt.Sprint(r.Problem, " ", r.Status == "optimal"))
	}
	want := []string{"p1 true", "p1 false", "p2 false", "p2 false", "p10 true", "p10 false", "missing false", "missing false"}
	if !slices.Equal(statuses, want) || !strings.Contains(got.stderr, "[5/8] p10, aho on hkm: optimal") || !strings.Contains(got.stderr, "p2.dat-s: line 1") {
		t.Errorf("got %q and\n%s", statuses, got.stderr)
	}
}

func TestCompareRefusesBadUsage(t *testing.T) {
	problem := scratchFile(t, "p.dat-s", contents(t, petersen))
	for line, want := range map[string]string{
		"compare":                                       "takes problem files",
		"compare testdata":                              "has no problem file",
		"compare missing":                               "missing: ",
		"compare D --csv P":                             "another use",
		"compare P --table t.pdf":                       ".md for Markdown",
		"compare P --profile p.png":                     "SVG",
		"compare P --repeat 0":                          "at least 1",
		"compare P --method affine --correctors 2":      "is for --method mehrotra",
		"compare P --method affine --gamma 0.5":         "--gamma is for",
		"compare P --param t=1":                         "no formula",
		"compare P --map t(X)*S --param t=1":            "no formula",
		"compare P --map pow(V,t)":                      "t has no value",
		"compare P --map pow(V,t) --param t":            "such as t=0.3",
		"compare P --map pow(V,t) --param t=1,,2":       "not a finite number",
		"compare P --map V/t --param t=1,0":             "with t=0: --map: formula: column 2: division by zero",
		"compare P --map V/t --param t=1 --param t=2":   "twice",
		"solve P --map pow(V,t) --param t=1,2":          "takes one",
		"solve P --scaling sqrt(W --map aho":            "--scaling: formula: column 7",
		"solve P --scaling pow(W,a) --param a=1,.5 -q ": "takes one",
	} {
		args := strings.Fields(line)
		for i := range args {
			switch args[i] {
			case "P":
				args[i] = problem
			case "D":
				args[i] = filepath.Dir(problem)
			}
		}
		if got := expectExit(t, 2, args...); !strings.Contains(got.stderr, want) || got.stdout != "" {
			t.Errorf("%s: got %+v, want %q", line, got, want)
		}
	}
}

func TestCompareKeepsItsRowsWhenInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	got := invoke(ctx, strings.NewReader(""), "compare", petersen, "--map", "aho")
	if got.code != 1 || !strings.Contains(got.stdout, "canceled") {
		t.Errorf("got %+v", got)
	}
}

func TestGoGetsTheTableOfTheCommand(t *testing.T) {
	const text, folder = "sym(pow(X,t)*S*pow(X,1-t))", "../../examples/problems"
	file := filepath.Join(t.TempDir(), "table.md")
	expectExit(t, 0, "compare", folder, "--map", text, "--param", "t=0,0.5", "--table", file)

	problems, err := compare.Files(folder)
	plan := compare.Plan{Problems: problems}
	for _, v := range []float64{0, 0.5} {
		params := formula.Params{"t": v}
		m, _ := formula.ParseWith(text, params)
		plan.Directions = append(plan.Directions, compare.Direction{Map: m, Params: params})
	}
	var table strings.Builder
	if results, errRun := plan.Run(t.Context()); err != nil || errRun != nil || results.WriteMarkdown(&table) != nil {
		t.Fatal(err, errRun)
	}
	times := regexp.MustCompile(`\| \**\d+\.\d\d+\** `)
	if got, want := times.ReplaceAllString(table.String(), ""), times.ReplaceAllString(contents(t, file), ""); got != want || !strings.Contains(got, "| theta16 |") {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTraceHasTheRowsOfTheIterationTable(t *testing.T) {
	file := filepath.Join(t.TempDir(), "run.csv")
	got := expectExit(t, 0, "solve", "../../examples/problems/lyapunov4.dat-s", "--precision", "double", "--trace", file)
	rows, err := csv.NewReader(strings.NewReader(contents(t, file))).ReadAll()
	printed := regexp.MustCompile(`(?m)^ +\d+ .*s$`).FindAllString(got.stderr, -1)
	if err != nil || len(rows) < 5 || len(rows) != 1+len(printed) {
		t.Fatalf("%d rows for %d iterates: %v", len(rows), len(printed), err)
	}
	columns := []string{"iteration", "primal_objective", "dual_objective", "primal_infeasibility", "dual_infeasibility", "relative_gap", "primal_step", "dual_step"}
	for i, line := range printed {
		for k, name := range columns {
			want, _ := strconv.ParseFloat(strings.Fields(line)[k], 64)
			have, _ := strconv.ParseFloat(rows[i+1][slices.Index(rows[0], name)], 64)
			if math.Abs(have-want) > 0.05*math.Abs(want) {
				t.Errorf("iterate %d: %s is %v, and was printed as %v", i, name, have, want)
			}
		}
	}
}

func TestFormulasSolve(t *testing.T) {
	for _, line := range []string{"--map pow(V,1e-9)", "--map pow(V,p) --param p=1.5", "--map aho --scaling pow(W,p) --param p=0.5"} {
		got := expectExit(t, 0, append([]string{"compare", petersen, "--json"}, strings.Fields(line)...)...)
		if r := decodeOutput[compared](t, got).Runs[0]; math.Abs(r.Objective-4) > 1e-5 {
			t.Errorf("%s: got %+v", line, r)
		}
	}
}
