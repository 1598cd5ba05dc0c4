package conepath_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

// shake multiplies each number of b, of C or of A by its own 1 + size·N(0, 1).
func shake(rng *rand.Rand, p *sdp.Problem, what string, size float64) {
	factor := func() float64 { return 1 + size*rng.NormFloat64() }
	for i := 0; what == "b" && i < len(p.B); i++ {
		p.B[i] *= factor()
	}
	for _, a := range map[string][]sdp.Matrix{"C": {p.C}, "A": p.A}[what] {
		for t := range a {
			a[t].Value *= factor()
		}
	}
}

func TestACutoffEndsTheRunWithEvidence(t *testing.T) {
	p := generate.MaxCut(1, 30, 6)
	whole := solve(t.Context(), t, p, conepath.Options{}, sdp.Optimal)
	low, high := whole.PrimalObjective-3, whole.PrimalObjective+3
	above := solve(t.Context(), t, p, conepath.Options{CutoffAbove: &low}, sdp.Cutoff)
	below := solve(t.Context(), t, p, conepath.Options{CutoffBelow: &high}, sdp.Cutoff)
	if e := above.Evidence; !e.HasLower || e.Lower <= low || e.Lower > whole.PrimalObjective || 2*above.Iterations > whole.Iterations {
		t.Errorf("%+v after %d of %d iterations", e, above.Iterations, whole.Iterations)
	}
	if e := below.Evidence; !e.HasUpper || e.Upper >= high || e.Upper < whole.DualObjective || 2*below.Iterations > whole.Iterations {
		t.Errorf("%+v after %d of %d iterations", e, below.Iterations, whole.Iterations)
	}
	if never := solve(t.Context(), t, p, conepath.Options{CutoffAbove: &high, CutoffBelow: &low}, sdp.Optimal); !slices.Equal(never.Point.Y, whole.Point.Y) {
		t.Error("a cutoff that is never crossed changed the run")
	}
	solve(t.Context(), t, p, conepath.Options{CutoffBelow: new(float64)}, sdp.Cutoff)
	nan := math.NaN()
	if _, err := conepath.Solve(t.Context(), p, conepath.Options{CutoffAbove: &nan}); err == nil {
		t.Error("took NaN as a cutoff")
	}
}

func TestACutoffIsNeverFalse(t *testing.T) {
	cut := 0
	for seed := range uint64(unlessShort(12, 3)) {
		p, optimum := generate.Optimal(seed, mixed, 10)
		value := p.C.Dot(optimum.X)
		p = []*sdp.Problem{p, generate.Free(seed, p), generate.ScaleRows(seed, generate.Redundant(seed, p, 3, 2), 1e3)}[seed%3]
		for _, margin := range []float64{1e-4, 1} {
			low, high := value-margin, value+margin
			solve(t.Context(), t, p, conepath.Options{CutoffAbove: &high, CutoffBelow: &low}, sdp.Optimal)
			for _, opts := range []conepath.Options{{CutoffAbove: &low}, {CutoffBelow: &high}} {
				r, err := conepath.Solve(t.Context(), p, opts)
				if e := r.Evidence; err != nil || e.HasLower && e.Lower > value+1e-9 || e.HasUpper && e.Upper < value-1e-9 {
					t.Errorf("seed %d: %+v for the optimum %v: %v", seed, e, value, err)
				}
				if r.Status == sdp.Cutoff {
					cut++
				}
			}
		}
	}
	if want := 3 * unlessShort(12, 3); cut < want {
		t.Errorf("%d runs were cut off, want %d or more", cut, want)
	}
}

func unlessShort(long, short int) int {
	if testing.Short() {
		return short
	}
	return long
}

// again solves p both as prepared and cold, checks that the two agree, and returns their iterations.
func again(t *testing.T, prepared *conepath.Prepared, p *sdp.Problem) (warm, cold int) {
	t.Helper()
	got, err := prepared.Solve(t.Context(), conepath.Options{Threads: 1})
	want, coldErr := conepath.Solve(t.Context(), p, conepath.Options{Threads: 1})
	switch {
	case err != nil || coldErr != nil || got.Status != want.Status:
		t.Errorf("got %s (%v), want %s (%v)", got.Status, err, want.Status, coldErr)
	case got.Status == sdp.Optimal && (p.Errors(got.Point).Max() > 1e-7 || !near(got.PrimalObjective, want.PrimalObjective, 1e-6)):
		t.Errorf("got %v with errors %v, want %v", got.PrimalObjective, p.Errors(got.Point), want.PrimalObjective)
	case got.Status != sdp.Optimal && p.CertificateError(got.Status, got.Point) > 1e-8:
		t.Errorf("the certificate of %s does not hold", got.Status)
	}
	if got.Point.X != nil {
		got.Point.X.Scale(math.NaN()) // the result is the caller's
	}
	return got.Iterations, want.Iterations
}

func TestSmallChangesTakeFewIterations(t *testing.T) {
	for _, p := range []*sdp.Problem{generate.Portfolio(1, unlessShort(250, 30), 5), generate.Lyapunov(1, unlessShort(6, 3), 3)} {
		prepared, rng := conepath.Prepare(p), rand.New(rand.NewPCG(1, 1))
		again(t, prepared, p)
		if warm, _ := again(t, prepared, p); warm != 0 {
			t.Errorf("%d iterations with no change", warm)
		}
		warm, cold := 0, 0
		for i := range unlessShort(12, 3) {
			shake(rng, p, []string{"b", "C", "A"}[i%3], 0.01)
			w, c := again(t, prepared, p)
			warm, cold = warm+w, cold+c
		}
		if 10*warm > 6*cold {
			t.Errorf("%d iterations against %d cold", warm, cold)
		}
	}
}

func TestAnOldAnswerIsAGoodStart(t *testing.T) {
	p := generate.Portfolio(1, 30, 5)
	old := solve(t.Context(), t, p, conepath.Options{}, sdp.Optimal)
	shake(rand.New(rand.NewPCG(1, 1)), p, "A", 0.05)
	if r := solve(t.Context(), t, p, conepath.Options{Start: &old.Point}, sdp.Optimal); 4*r.Iterations > 3*old.Iterations {
		t.Errorf("%d iterations against %d cold", r.Iterations, old.Iterations)
	}
}

func TestLargeChangesCostLittle(t *testing.T) {
	var more []int
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range unlessShort(36, 6) {
		p, _ := generate.Feasible(uint64(i), mixed, 10)
		p = []*sdp.Problem{p, generate.Norms(p, false), generate.Complex(1, p), generate.Free(1, p)}[i%4]
		prepared := conepath.Prepare(p)
		again(t, prepared, p)
		shake(rng, p, []string{"b", "C"}[i/4%2], []float64{0.1, 0.5, 3}[i%3])
		warm, cold := again(t, prepared, p)
		more = append(more, warm-cold)
	}
	if slices.Sort(more); more[len(more)/2] > 2 {
		t.Errorf("iterations beyond the cold ones: %v", more)
	}
}

// Each change spoils something that an earlier solve found: a rank, a pattern, a shape or a status.
func TestNothingThatIsKeptGoesStale(t *testing.T) {
	p, _ := generate.Feasible(1, slices.Clone(mixed), 6)
	first, b := slices.Clone(p.A[1]), p.B[1]
	prepared := conepath.Prepare(p)
	for _, change := range []func(){
		func() {},
		func() { copy(p.A[1], p.A[0]); p.B[1] = p.B[0] },
		func() { p.B[1] += 0.01 },
		func() { copy(p.A[1], first); p.B[1] = b },
		func() { copy(p.A[1], p.A[0]); p.B[1] = p.B[0] + 0.01 },
		func() { copy(p.A[1], first); p.B[1] = b },
		func() { p.A[2][3].Value, p.C[1].Value = 0, 0 },
		func() { slices.Reverse(p.A[3]) },
		func() { p.A, p.B = p.A[:5], p.B[:5] },
		func() { p.A, p.B = append(p.A, sdp.Matrix{{Value: 1}}), append(p.B, 1) },
		func() { p.B[5] = -1 },
		func() { p.A[5][0].Value = -1 },
		func() { p.A[5][0].Value = 0 },
		func() { p.B[5] = 0 },
		func() { p.Cone[1].Kind = cone.PSD },
		func() { *p = *generate.MaxCut(1, 8, 3) },
		func() { p.B[0] = 0 },
		func() { p.A[0][0].Value, p.C[len(p.C)-8].Value = 0, -1 },
	} {
		change()
		again(t, prepared, p)
	}
	p.B[0] = math.NaN()
	if _, err := prepared.Solve(t.Context(), conepath.Options{}); err == nil {
		t.Error("solved a problem with NaN")
	}
}

func TestForksRunSideBySide(t *testing.T) {
	p := generate.MaxCut(1, 12, 4)
	parent := conepath.Prepare(p)
	again(t, parent, p)
	var group sync.WaitGroup
	for i := range uint64(3) {
		group.Go(func() {
			q := generate.MaxCut(1, 12, 4)
			shake(rand.New(rand.NewPCG(i, 1)), q, "C", 0.01)
			if warm, cold := again(t, parent.Fork(q), q); warm >= cold {
				t.Errorf("%d iterations against %d cold", warm, cold)
			}
		})
	}
	group.Wait()
	ctx, cancel := context.WithCancel(t.Context())
	shake(rand.New(rand.NewPCG(1, 1)), p, "C", 0.1)
	if r, _ := parent.Solve(ctx, conepath.Options{Observer: func(sdp.Progress) { cancel() }}); r.Status != sdp.Canceled {
		t.Error(r.Status)
	}
	cancel()
	again(t, parent, p)
}
