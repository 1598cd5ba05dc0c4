package compare

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// staged returns results in which solver j takes counts[i][j] iterations of its own on problem
// i, a second each, or fails for zero. Solver b first takes two to find a start.
func staged(counts ...[]int) *Results {
	r := &Results{Held: []string{"all"}}
	for j := range counts[0] {
		d := Direction{Name: string(rune('a' + j)), Map: centralmap.AHO(), Scaling: scaling.NT()}
		r.plan.Directions, r.Solvers = append(r.plan.Directions, d), append(r.Solvers, &Solver{Name: d.Name, Direction: d})
	}
	for i, row := range counts {
		p := Problem{Name: "p_" + string(rune('1'+i))}
		r.plan.Problems = append(r.plan.Problems, p)
		for j, n := range row {
			result := sdp.Result{Status: sdp.Optimal, Iterations: n, Elapsed: time.Duration(n) * time.Second}
			if n == 0 {
				result.Status, result.Message, result.Iterations = sdp.TimeLimit, "too slow", 1
			} else if j == 1 {
				result.Iterations, result.CenteringIterations = n+2, 2
			}
			r.Runs = append(r.Runs, Run{Problem: p.Name, Solver: r.Solvers[j], Result: result})
		}
	}
	return r
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var b strings.Builder
	if err := write(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestProfileByHand(t *testing.T) {
	r := staged([]int{10, 20, 0}, []int{30, 10, 0}, []int{8, 0, 0}, []int{5, 5, 0})
	series := r.profile(iterations, r.ratios(iterations), 3, "").Series
	end := math.Pow(3, 1.12)
	for j, want := range [][2][]float64{{{1, 3, end}, {75, 100, 100}}, {{1, 2, end}, {50, 75, 75}}, {{1, end}, {0, 0}}} {
		if diff := cmp.Diff(want, [2][]float64{series[j].X, series[j].Y}); diff != "" {
			t.Errorf("solver %d: %s", j, diff)
		}
	}
}

func TestAnOutlierGetsACloseUp(t *testing.T) {
	for last, want := range map[int]bool{14: false, 9000: true} {
		r := staged([]int{10, 11}, []int{12, 10}, []int{10, 13}, []int{10, last})
		if got := strings.Contains(written(t, r.WriteProfile), "Close-up of iterations"); got != want {
			t.Errorf("with %d iterations, a close-up is %v", last, got)
		}
	}
}

func TestTablesByHand(t *testing.T) {
	r := staged([]int{2, 20}, []int{8, 5}, []int{7, 0})
	for _, test := range []struct {
		write func(io.Writer) error
		want  []string
	}{
		{r.WriteMarkdown, []string{
			`| p\_1 | **2** | **2.00** | 20 (+2) | 20.0 |`, `| p\_2 | 8 | 8.00 | **5 (+2)** | **5.00** |`, `| p\_3 | **7** | **7.00** | time limit |  |`,
			"| solved | 3 of 3 |  | 2 of 3 |  |", "| mean | 4.0 | 4.00 | 10.0 | 10.0 |", "over the 2 problems", "Held equal: all.", `**p\_3, b:** too slow`,
		}},
		{r.WriteLaTeX, []string{`p\_3 & \textbf{7} & \textbf{7.00} & \multicolumn{2}{c}{time limit} \\`, `mean & 4.0 & 4.00 & 10.0 & 10.0 \\`}},
		{r.WriteText, []string{"b       2 of 3  10.0             10 s", "p_3, b: too slow"}},
		{r.WriteCSV, []string{`"p_2","","b","aho","nt",optimal,7,2,5,`}},
		{staged([]int{1, 2, 3, 4, 5, 6}).WriteLaTeX, []string{"{lrrrrrrrrrr}", "{lrr}", `p\_1 & 6 & 6.00 \\`}},
	} {
		for _, want := range test.want {
			if got := written(t, test.write); !strings.Contains(got, want) {
				t.Errorf("no %s in\n%s", want, got)
			}
		}
	}
}

// A spy records the settings of its runs.
type spy struct{ seen *[]sdp.Settings }

func (s spy) Run(_ context.Context, _ *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	*s.seen = append(*s.seen, settings)
	return sdp.Result{}, os.ErrInvalid
}

func TestOnlyTheDirectionVaries(t *testing.T) {
	var seen []sdp.Settings
	plan := Plan{
		Problems:   []Problem{{Data: generate.Theta(1, 6, 5)}},
		Directions: []Direction{{}, {Map: centralmap.Sqrt()}},
		Methods:    []Method{{Method: spy{&seen}}},
		Options:    conepath.Options{Exact: true},
	}
	r, err := plan.Run(t.Context())
	if err != nil || len(seen) != 2 || !slices.Contains(r.Held, "double precision") || r.Held[0] != "method compare.spy" {
		t.Fatalf("%d runs, %+v, %v", len(seen), r, err)
	}
	for _, s := range seen {
		if s.Correctors != 1 || !s.Exact {
			t.Errorf("got %+v", s)
		}
	}
	if plan.Directions[0].Map != nil || r.WritePlot(io.Discard) == nil {
		t.Error("the plan was changed, or a plot drawn with no history")
	}
}

func TestHeldDigitsAreThoseOfEveryRun(t *testing.T) {
	practical, other := Method{Method: longstep.Mehrotra{}}, Method{Method: longstep.LongStep{}}
	for _, test := range []struct {
		plan Plan
		want []string
	}{
		{Plan{}, []string{"digits as needed"}},
		{Plan{Options: conepath.Options{NoPresolve: true}}, []string{"double precision"}},
		{Plan{Methods: []Method{other}}, []string{"double precision"}},
		{Plan{Methods: []Method{{Method: (*longstep.LongStep)(nil)}}}, []string{"double precision"}},
		{Plan{Methods: []Method{practical, other}}, []string{}},
	} {
		p := test.plan
		p.Problems, p.Directions, p.AutoPrecision = []Problem{{}}, []Direction{{}}, true
		if err := p.resolve(); err != nil {
			t.Fatal(err)
		}
		got := slices.DeleteFunc((&Results{plan: p}).held(), func(s string) bool { return s != "digits as needed" && s != "double precision" })
		if !slices.Equal(got, test.want) {
			t.Errorf("%+v: held %q, want %q", test.plan, got, test.want)
		}
	}
}

func TestAFileThatWasNotReadGetsNoPanels(t *testing.T) {
	problems := []Problem{{Name: "bad", Reader: strings.NewReader("junk")}, {Name: "good", Data: generate.Theta(1, 4, 2)}}
	r, err := Plan{Problems: problems, Directions: []Direction{{}}, Trace: true}.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if figure := written(t, r.WritePlot); strings.Contains(figure, "Gap on bad") || !strings.Contains(figure, "Gap on good") {
		t.Error("the figure should have panels for the good problem alone")
	}
}

type panicking struct{ centralmap.CentralMap }

func (panicking) Phi(_, _ mat.Symmetric) (*mat.SymDense, error) { panic("broken") }

func TestABrokenMapStopsNoOther(t *testing.T) {
	r, err := Plan{
		Problems: []Problem{{Name: "=p", Data: generate.Theta(1, 6, 5)}},
		Directions: []Direction{
			{Map: panicking{centralmap.AHO()}},
			{Name: "mine", Map: formula.MustParse("sym(pow(X,0.3)*S*pow(X,0.7))")},
			{Name: "mine", Map: formula.MustParse("2*sym(pow(X,0.7)*S*pow(X,0.3))")},
			{Map: formula.MustParse("sym(pow(X,0.4)*S*pow(X,0.6))")},
		},
		Trace: true, Repeat: 2,
	}.Run(t.Context())
	if err != nil || r.Runs[0].Err == nil || r.Solvers[0].Name != "compare.panicking on commuting" {
		t.Fatalf("got %+v, %v", r, err)
	}
	iterates := 0
	for j, want := range [][]string{{"mine (2)"}, {"mine"}, nil} {
		run := r.Runs[j+1]
		if iterates += run.Result.Iterations + 1; !run.Solved() || !slices.Equal(run.Solver.Equals, want) || len(run.Solver.SameAs) > 0 {
			t.Errorf("%v: equal to %q and %q", run, run.Solver.Equals, run.Solver.SameAs)
		}
	}
	rows, err := csv.NewReader(strings.NewReader(written(t, r.WriteTrace))).ReadAll()
	if err != nil || len(rows) != 1+iterates || rows[1][0] != "'=p" {
		t.Errorf("%d rows for %d iterates: %v", len(rows), iterates, err)
	}
}

func TestBadPlans(t *testing.T) {
	one, direction := []Problem{{Path: "none"}}, []Direction{{}}
	for _, plan := range []Plan{
		{}, {Problems: one}, {Problems: one, Directions: direction, Repeat: -1},
		{Problems: one, Directions: direction, Options: conepath.Options{Map: centralmap.V2()}},
	} {
		if _, err := plan.Run(t.Context()); err == nil {
			t.Errorf("%+v ran", plan)
		}
	}
}
