package verify_test

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/verify"
)

var seeds = flag.Uint64("seeds", 1, "the number of seeds for which every verdict must hold")

func TestMain(m *testing.M) {
	debug.SetGCPercent(1000) // the searches make much garbage on a tiny heap
	m.Run()
}

// thin reports whether to leave out the long searches.
func thin() bool { return testing.Short() || raceDetector }

// orderFor returns 0, for every order, in a sweep of seeds or if the case needs it.
func orderFor(needed bool) int {
	if needed && !thin() || *seeds > 1 {
		return 0
	}
	return 3
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// soundPairs have the c and p of their φ(ν) = cνᵖ, and say whether section 4 bounds their constants.
var soundPairs = []struct {
	m      centralmap.CentralMap
	set    scaling.ScalingSet
	c, p   float64
	proven bool
}{
	{aho, scaling.HKM(), 1, 1, true},
	{aho, scaling.Conditioned(100), 1, 1, true},
	{sqrt, commuting, 1, 1, true},
	{chol, lower, 1, 1, true},
	{v2, commuting, 1, 1, true},
	{parse("sym(X*S)"), scaling.Conditioned(100), 1, 1, false},
	{parse("sqrt(X)*S*sqrt(X)"), commuting, 1, 1, false},
	{parse("t(chol(X))*S*chol(X)"), lower, 1, 1, false},
	{parse("V*V"), commuting, 1, 1, false},
	{parse("sqrt(X)*S*X*S*sqrt(X)"), nt, 1, 0.5, false},
	{parse("3*V"), scaling.DualHKM(), 1.0 / 9, 2, false},
}

func TestSoundPairsPass(t *testing.T) {
	for i, pair := range soundPairs {
		t.Run(fmt.Sprint(pair.m, " on ", pair.set), func(t *testing.T) {
			if thin() && i > 0 {
				t.Skip("a long search")
			}
			t.Parallel()
			for seed := range *seeds {
				r := must(verify.Run(t.Context(), pair.m, pair.set, verify.Options{Seed: seed, Order: orderFor(i != 1 && pair.proven || pair.p == 2)}))
				if r.Verdict != verify.Pass || r.Err() != nil || r.Growth == nil {
					t.Fatal(r)
				}
				if math.Abs(r.Path.Coefficient-pair.c) > 1e-9 || math.Abs(r.Path.Exponent-pair.p) > 1e-9 || r.Path.VariesWithOrder {
					t.Errorf("got %+v, want φ(ν) = %g·ν^%g", r.Path, pair.c, pair.p)
				}
				symmetric := pair.set != lower
				if want := (verify.Operators{PhiXSymmetric: symmetric, PhiSSymmetric: symmetric, Commute: symmetric}); *r.Operators != want {
					t.Errorf("got %+v, want %+v", r.Operators, want)
				}
				if pair.proven {
					checkGrowth(t, r)
				}
			}
		})
	}
}

// checkGrowth holds the estimates to the bounds of section 4, and to the worst
// cases that are known: at X = S, Π is largest with all but one eigenvalue on
// the edge of the neighbourhood, where Θ = √((1−γ)/n).
func checkGrowth(t *testing.T, r *verify.Report) {
	t.Helper()
	for _, o := range r.Growth.Orders {
		found, proven := o.Found, o.Proven
		if found.Pi.Value > proven.Pi.Value || found.Theta.Value < proven.Theta.Value || found.Omega.Value > proven.Omega.Value || found.Radius != proven.Radius {
			t.Errorf("order %d: found %+v, beyond the proven %+v", o.N, found, proven)
		}
		n, edge := float64(o.N), 1-r.Gamma
		pi, theta := math.Sqrt(((n-1)/edge+1/(n-(n-1)*edge))/n), math.Sqrt(edge/n)
		if found.Pi.Value < 0.95*pi || found.Theta.Value > 1.05*theta {
			t.Errorf("order %d: found Π %v and Θ %v, but %.3g and %.3g are attained", o.N, found.Pi, found.Theta, pi, theta)
		}
	}
}

func verdicts(r *verify.Report) string {
	var b strings.Builder
	for _, f := range r.Checks {
		b.WriteByte(f.Verdict[0])
	}
	return b.String()
}

// The letters are the verdicts of A1 to A9, symmetry, optional and plugin.
func TestWholeReports(t *testing.T) {
	for i, c := range []struct {
		m    centralmap.CentralMap
		set  scaling.ScalingSet
		want string
	}{
		{parse("X*S"), nil, "fsssssssssss"},
		{chol, commuting, "ppppfpsssfpp"},
		{aho, anyOne, "ppppffsssfpp"},
		{withPhi(func(_, _ sym, _ *mat.SymDense) *mat.SymDense { panic("boom") }), nt, "fssssssssssf"},
		{aho, tamperedSet{nt, func(sym, scaling.Transform) (scaling.Transform, error) { return scaling.Transform{}, errors.New("no") }}, "ppppfpssspsp"},
		{withSecond(func(a, b sym, q quadratic) *mat.SymDense { return times(-1, q(a, b)) }), nt, "fpppppppsppp"},
		{aho, commuting, "ppppppppfppp"},
		{aho, scaling.Conditioned(1e24), "ppppppppippp"},
		{parse("pow(V, 0.2)"), nt, "pppppppisppp"},
		{boastful{aho}, nt, "ppppppppppfp"},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			if thin() && i > 3 {
				t.Skip("a long search")
			}
			t.Parallel()
			for seed := range *seeds {
				r := must(verify.Run(t.Context(), c.m, c.set, verify.Options{Seed: seed, Order: orderFor(i == 0 || i == 3)}))
				if got := verdicts(r); got != c.want || r.Verdict == verify.Pass || r.Err() == nil {
					t.Fatalf("got %s, want %s\n%v", got, c.want, r)
				}
				var stored verify.Report
				if err := json.Unmarshal(must(json.Marshal(r)), &stored); err != nil {
					t.Fatal(err)
				}
				if diff := cmp.Diff(r, &stored); diff != "" {
					t.Errorf("the report changes in JSON:\n%s", diff)
				}
			}
		})
	}
}

// At γ = 0.999, Ω of the V² map is still rising at condition 1e12.
func TestWideNeighborhoodLevelsOffLate(t *testing.T) {
	if thin() {
		t.Skip("a long search")
	}
	r := must(verify.Run(t.Context(), v2, commuting, verify.Options{Gamma: 0.999}))
	if r.Verdict != verify.Pass || r.Trends[len(r.Trends)-1].Against != "diagonal-conditioning" {
		t.Error(r)
	}
}

func TestOneSeedGivesOneReport(t *testing.T) {
	run := func(seed uint64) *verify.Report {
		return must(verify.Run(t.Context(), aho, lower, verify.Options{Seed: seed, Order: 2}))
	}
	first := run(7)
	if diff := cmp.Diff(first, run(7)); diff != "" {
		t.Error(diff)
	}
	if cmp.Equal(first.Check("A5").Witness, run(8).Check("A5").Witness) {
		t.Error("another seed gave the same witness")
	}
}

func TestRunOutlivesItsPlugin(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	hangs := withPhi(func(_, _ sym, phi *mat.SymDense) *mat.SymDense {
		cancel()
		<-t.Context().Done()
		return phi
	})
	if _, err := verify.Run(ctx, hangs, nt, verify.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a plug-in that hangs: error %v", err)
	}
	exits := withPhi(func(_, _ sym, phi *mat.SymDense) *mat.SymDense {
		runtime.Goexit()
		return phi
	})
	if err := verify.TestMap(exits, nt); err == nil || !strings.Contains(err.Error(), "ended its goroutine") {
		t.Errorf("a plug-in that exits: error %v", err)
	}
}

func TestBadArguments(t *testing.T) {
	for _, gamma := range []float64{-0.5, 1, math.NaN()} {
		if _, err := verify.Run(t.Context(), aho, nt, verify.Options{Gamma: gamma}); err == nil {
			t.Errorf("γ = %g: no error", gamma)
		}
	}
	if verify.TestMap(nil, nt) == nil {
		t.Error("a nil map: no error")
	}
	if _, err := verify.Run(t.Context(), aho, nt, verify.Options{Order: verify.MaxOrder + 1}); err == nil {
		t.Error("too large an order: no error")
	}
	one, large := [][]float64{{1}}, make([][]float64, 13)
	for i := range large {
		large[i] = make([]float64, len(large))
		large[i][i] = 1
	}
	for want, f := range map[string]verify.Finding{
		"no witness": {},
		"one order":  {Witness: &verify.Witness{X: one}},
		"square":     {Witness: &verify.Witness{X: one, S: [][]float64{{1, 2}}}},
		"symmetric":  {Witness: &verify.Witness{X: [][]float64{{1, 2}, {3, 4}}, S: [][]float64{{1, 0}, {0, 1}}}},
		"definite":   {Witness: &verify.Witness{X: one, S: [][]float64{{-1}}}},
		"at most 12": {Measurement: verify.Measurement{Probe: "linear"}, Witness: &verify.Witness{X: large, S: large}},
		"no probe":   {Witness: &verify.Witness{X: one, S: one}},
	} {
		if _, err := verify.Replay(t.Context(), aho, nt, f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	for _, pair := range soundPairs {
		b.Run(fmt.Sprint(pair.m, " on ", pair.set), func(b *testing.B) {
			for b.Loop() {
				if err := verify.TestMap(pair.m, pair.set); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// The first term is lost whole where XS is below 1e-16, and the derivatives are still right.
func TestCancellationIsNoFault(t *testing.T) {
	if thin() {
		t.Skip("a long search")
	}
	r := must(verify.Run(t.Context(), parse("sqrt(I + V*V) - I + V*V"), nt, verify.Options{Order: 2}))
	if r.Verdict != verify.Pass || !strings.Contains(r.Note, "cancellation") {
		t.Error(r)
	}
}
