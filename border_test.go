package conepath_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

func diagonalEntry(block, i int, v float64) sdp.Entry {
	return sdp.Entry{Block: block, Row: i, Col: i, Value: v}
}

// budget returns max Σ (i+1)/n·yᵢ for 0 ≤ y ≤ 1, with the dense row Σ yᵢ ≤ n/2 or without it,
// and its optimum. n is even.
func budget(n int, dense bool) (*sdp.Problem, float64) {
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.Nonnegative, Order: 2*n + 1}}, C: sdp.Matrix{diagonalEntry(0, 2*n, float64(n/2))}}
	optimum := 0.0
	for i := range n {
		a := sdp.Matrix{diagonalEntry(0, 2*i, -1), diagonalEntry(0, 2*i+1, 1)}
		if dense {
			a = append(a, diagonalEntry(0, 2*n, 1))
		}
		p.A, p.B, p.C = append(p.A, a), append(p.B, float64(i+1)/float64(n)), append(p.C, diagonalEntry(0, 2*i+1, 1))
		if !dense || i >= n/2 {
			optimum += p.B[i]
		}
	}
	return p, optimum
}

// longNorm returns the least norm of n numbers whose neighbours sum to 2, and that norm. n is even.
func longNorm(n int) (*sdp.Problem, float64) {
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.SecondOrder, Order: n + 1}}, C: sdp.Matrix{diagonalEntry(0, 0, 1)}}
	for i := 1; i < n; i++ {
		p.A, p.B = append(p.A, sdp.Matrix{diagonalEntry(0, i, 1), diagonalEntry(0, i+1, 1)}), append(p.B, 2)
	}
	return p, math.Sqrt(float64(n))
}

func reachOptimum(t testing.TB, p *sdp.Problem, want float64, options conepath.Options) sdp.Result {
	t.Helper()
	r, err := conepath.Solve(t.Context(), p, options)
	if err != nil || r.Status != sdp.Optimal || math.Abs(r.PrimalObjective-want) > 1e-6*(1+math.Abs(want)) {
		t.Fatalf("status %v, objective %.9g, error %v; want %.9g", r.Status, r.PrimalObjective, err, want)
	}
	return r
}

// A dense Schur matrix, or a dense AAᵀ, would take 128 MB.
func TestDenseRowsAndLongConesStaySparse(t *testing.T) {
	const n = 4000
	for name, build := range map[string]func(int) (*sdp.Problem, float64){
		"dense row": func(n int) (*sdp.Problem, float64) { return budget(n, true) }, "long cone": longNorm,
	} {
		t.Run(name, func(t *testing.T) {
			p, want := build(n)
			if r := reachOptimum(t, p, want, conepath.Options{MaxMemory: 24 << 20}); !r.Evidence.HasUpper {
				t.Error("the judge found no feasible X")
			}
		})
	}
}

// One problem in three forms: with free variables, with each as a difference of two that are
// nonnegative, and with each solved for from an equation of its own.
func TestFreeSplitAndEliminatedVariablesAgree(t *testing.T) {
	const order, m, free = 8, 20, 5
	rng := rand.New(rand.NewPCG(1, 2))
	coefficients := func(scale float64) (a sdp.Matrix) {
		for i := range order {
			for j := range i + 1 {
				a = append(a, sdp.Entry{Row: i, Col: j, Value: scale * rng.NormFloat64()})
			}
		}
		return a
	}
	// X = I is feasible for the eliminated form, and so is y = 0.
	eliminated := &sdp.Problem{Cone: cone.Cone{{Order: order}}, C: coefficients(0.1)}
	identity := eliminated.Cone.Identity()
	for t, e := range eliminated.C {
		if e.Row == e.Col {
			eliminated.C[t].Value++
		}
	}
	for range m {
		a := coefficients(1)
		eliminated.A, eliminated.B = append(eliminated.A, a), append(eliminated.B, a.Dot(identity))
	}
	r, err := conepath.Solve(t.Context(), eliminated, conepath.Options{})
	if err != nil || r.Status != sdp.Optimal {
		t.Fatal(r.Status, err)
	}

	// Variable j is Gⱼ•X. Adding multiples of Gⱼ•X − zⱼ = 0 to the rest changes nothing.
	rows, b := []sdp.Matrix{slices.Clone(eliminated.C)}, slices.Clone(eliminated.B)
	for _, a := range eliminated.A {
		rows = append(rows, slices.Clone(a))
	}
	for j := range free {
		g := coefficients(1)
		for i := range m + 1 {
			multiple := rng.NormFloat64()
			for t, e := range g {
				rows[i][t].Value += multiple * e.Value
			}
			rows[i] = append(rows[i], diagonalEntry(1, j, -multiple))
		}
		rows, b = append(rows, append(g, diagonalEntry(1, j, -1))), append(b, 0)
	}
	withFree := &sdp.Problem{Cone: cone.Cone{{Order: order}, {Kind: cone.Free, Order: free}}, C: rows[0], A: rows[1:], B: b}
	reachOptimum(t, withFree, r.PrimalObjective, conepath.Options{})
	reachOptimum(t, withFree, r.PrimalObjective, conepath.Options{NoPresolve: true})

	rows = slices.Clone(rows)
	for i, a := range rows {
		for _, e := range a[order*(order+1)/2:] {
			rows[i] = append(slices.Clip(rows[i]), diagonalEntry(1, free+e.Row, -e.Value))
		}
	}
	split := &sdp.Problem{Cone: cone.Cone{{Order: order}, {Kind: cone.Nonnegative, Order: 2 * free}}, C: rows[0], A: rows[1:], B: b}
	reachOptimum(t, split, r.PrimalObjective, conepath.Options{})
}

// These have nearly as many constraints as numbers, and units that hide the scale of E. No one
// floor under the pivots of free variables suits them all.
func TestFreeVariablesInASparseFactor(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes half a second")
	}
	for _, c := range []struct {
		seed              uint64
		free, constraints int
		restate           func(*sdp.Problem) *sdp.Problem
	}{
		{11, 3, 14, func(p *sdp.Problem) *sdp.Problem { return generate.Trade(p, 100) }},
		{6, 6, 16, func(p *sdp.Problem) *sdp.Problem { return generate.ScaleCone(6, p, 6) }},
	} {
		p, optimum := generate.Band(c.seed, 45, c.free, c.constraints)
		r, err := conepath.Solve(t.Context(), c.restate(p), conepath.Options{NoPresolve: true, Precision: 16, Threads: 1})
		if want := p.C.Dot(optimum.X); err != nil || r.Errors.Max() > 1e-6 || !near(r.PrimalObjective, want, 1e-4) {
			t.Errorf("seed %d: objective %v, not %v, with errors %.1e: %v", c.seed, r.PrimalObjective, want, r.Errors, err)
		}
	}
}

// A large problem keeps its free variables, but for those that go without fill.
func TestTrivialFreeVariablesGo(t *testing.T) {
	const n = 3000
	p, want := longNorm(n)
	p.Cone, p.C = append(p.Cone, cone.Block{Kind: cone.Free, Order: n + 1}), nil
	for i := range n + 1 { // z = x, and the cost is z₀ + (z₁ + z₂) + …
		p.A, p.B = append(p.A, sdp.Matrix{diagonalEntry(0, i, 1), diagonalEntry(1, i, -1)}), append(p.B, 0)
		p.C = append(p.C, diagonalEntry(1, i, 1))
	}
	options := conepath.Options{}
	options.Observer = func(at sdp.Progress) {
		if len(at.Point.Y) != n-1 {
			t.Fatalf("the method has %d constraints, not %d", len(at.Point.Y), n-1)
		}
	}
	reachOptimum(t, p, want+n, options)
}

// The last constraint is the sum of two others but for 1e-11. Without it X may be infeasible, and y is not.
func TestANearlyDependentConstraintLeavesTheLowerBound(t *testing.T) {
	p, want := longNorm(4)
	p.A = append(p.A, sdp.Matrix{diagonalEntry(0, 1, 1), diagonalEntry(0, 2, 2+1e-11), diagonalEntry(0, 3, 1)})
	p.B = append(p.B, 4+1e-11)
	if e := reachOptimum(t, p, want, conepath.Options{Precision: 16}).Evidence; !e.HasLower || e.Lower > want || e.HasUpper {
		t.Errorf("the evidence is %+v", e)
	}
}

// BenchmarkBorder shows what a dense row costs, and how one long cone scales.
func BenchmarkBorder(b *testing.B) {
	run := func(name string, p *sdp.Problem, want float64) {
		b.Run(name, func(b *testing.B) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			iterations := 0
			for b.Loop() {
				iterations += reachOptimum(b, p, want, conepath.Options{}).Iterations
			}
			runtime.ReadMemStats(&after)
			b.ReportMetric(b.Elapsed().Seconds()*1e3/float64(iterations), "ms/iteration")
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e6/float64(b.N), "MB-allocated")
			b.ReportMetric(float64(newton.Memory(p, newton.Options{}))/1e6, "MB-estimated")
		})
	}
	for _, n := range []int{4000, 100_000} {
		for _, dense := range []bool{false, true} {
			p, want := budget(n, dense)
			run(fmt.Sprintf("budget/n=%d/dense=%v", n, dense), p, want)
		}
	}
	for _, n := range []int{10_000, 100_000} {
		p, want := longNorm(n)
		run(fmt.Sprintf("cone/n=%d", n), p, want)
	}
}
