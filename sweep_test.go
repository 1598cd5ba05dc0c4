package conepath_test

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

var sweepCount = flag.Int("sweep", 96, "the number of problems that TestSweep generates")

// TestSweep looks for a false status on problems in physical units, each at two
// tolerances. For the long run:
//
//	go test -run Sweep -sweep 5000 -v
func TestSweep(t *testing.T) {
	count, runs, undecided := *sweepCount, 0, map[string]int{}
	if testing.Short() {
		count = 2 * len(generate.Families)
	}
	for seed := *huntFirst; seed < *huntFirst+count; seed++ {
		c := generate.Families[seed%len(generate.Families)](uint64(seed))
		for _, tolerance := range []float64{1e-6, 1e-7} {
			r, err := conepath.Solve(t.Context(), c.Problem, conepath.Options{Tolerance: tolerance, Threads: 1})
			if err != nil {
				t.Fatalf("seed %d, %s: %v", seed, c.Name, err)
			}
			runs++
			report := fmt.Sprintf("seed %d, %s, at %g: %s at %v, not %v, with %d digits and evidence %v: %s",
				seed, c.Name, tolerance, r.Status, r.DualObjective, c.Value, r.Digits, r.Evidence, r.Message)
			claims := r.Status == sdp.Optimal || r.Status == sdp.PrimalInfeasible || r.Status == sdp.DualInfeasible
			proves := r.Diagnosis == sdp.DualityGap || r.Diagnosis == sdp.WeaklyInfeasible
			e, slack := r.Evidence, 1e-9*(1+math.Abs(c.Value))
			switch {
			case claims && r.Status != c.Status, proves && r.Diagnosis != c.Diagnosis,
				r.Status == sdp.Optimal && !near(r.DualObjective, c.Value, 10*tolerance),
				c.Status == sdp.Optimal && (e.HasLower && e.Lower > c.Value+slack || e.HasUpper && e.Upper < c.Value-slack):
				t.Error(report)
				quarry{Problem: c.Problem}.keep(t, seed)
			case !claims && !proves:
				undecided[c.Name]++
				t.Log(report)
				quarry{Problem: c.Problem}.keep(t, seed)
			}
		}
	}
	total := 0
	for _, n := range undecided {
		total += n
	}
	if t.Logf("%d of %d runs undecided: %v", total, runs, undecided); total > runs/100 {
		t.Error("more than one run in a hundred was left undecided")
	}
}
