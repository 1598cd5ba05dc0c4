package lowrank

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

// settingsFor accepts a point by the errors of its dense form, which prove it optimal.
// If bounded is set, the point must come with an upper bound.
func settingsFor(t *testing.T, p *sdp.Problem, tolerance float64, bounded bool) Settings {
	return Settings{Tolerance: tolerance, Threads: 1, Bytes: 1e9, Work: 1e10, Accept: func(point sdp.FactoredPoint, upper float64) bool {
		if err := p.ValidateFactored(point); err != nil {
			t.Fatal(err)
		}
		errs := p.Errors(point.Dense(p.Cone))
		if primal, _ := p.Objectives(point.Dense(p.Cone)); upper < primal || upper > primal+1e-6 && bounded {
			t.Errorf("the upper bound is %v at a value of %v", upper, primal)
		}
		return errs.Max() <= tolerance && errs[3] == 0
	}}
}

func changed(p *sdp.Problem, change func(p *sdp.Problem)) *sdp.Problem {
	change(p)
	return p
}

func add(p *sdp.Problem, a sdp.Matrix, b float64) { p.A, p.B = append(p.A, a), append(p.B, b) }

func cut() *sdp.Problem { return generate.MaxCut(1, 30, 4) }

func trace() *sdp.Problem {
	return changed(cut(), func(p *sdp.Problem) { p.A, p.B = []sdp.Matrix{slices.Concat(p.A...)}, []float64{7} })
}

func TestEachFormIsSolved(t *testing.T) {
	convex := changed(cut(), func(p *sdp.Problem) {
		for t, e := range p.C {
			if e.Row == e.Col {
				p.C[t].Value *= -float64(e.Row%3) / 2
			}
		}
	})
	pricedSlacks := changed(generate.Inequalities(generate.FixEdges(cut(), 4, 0.5), 30), func(p *sdp.Problem) {
		for i := range p.Cone[1].Order {
			p.C = append(p.C, sdp.Entry{Block: 1, Row: i, Col: i, Value: 0.1 * float64(i%3-1)})
		}
	})
	twoBlocks := changed(cut(), func(p *sdp.Problem) {
		p.Cone = append(p.Cone, cone.Block{Kind: cone.PSD, Order: 2})
		p.C = append(p.C, sdp.Entry{Block: 1, Col: 1, Value: 3})
		add(p, sdp.Matrix{{Block: 1, Value: 1}, {Block: 1, Row: 1, Col: 1, Value: 4}}, 2)
	})
	for name, c := range map[string]struct {
		p                 *sdp.Problem
		relaxes, balanced bool
		factored          int
	}{
		"max-cut":           {p: cut(), relaxes: true},
		"a soft mode":       {p: generate.MaxCut(352, 9, 5), relaxes: true},
		"torus":             {p: generate.Torus(1, 6), relaxes: true},
		"other units":       {p: generate.Permute(1, generate.ScaleRows(2, generate.ScaleCone(3, cut(), 10), 100)), relaxes: true},
		"redundant":         {p: generate.Redundant(1, cut(), 3, 4), relaxes: true},
		"concave box":       {p: generate.Merge(generate.Inequalities(generate.Torus(1, 5), 0)), relaxes: true},
		"bisection":         {p: generate.ScaleRows(1, generate.Partition(1, 30, 4), 3), relaxes: true, balanced: true},
		"bisection, edges":  {p: generate.FixEdges(generate.Partition(1, 30, 4), 20, 0), balanced: true},
		"unequal parts":     {p: changed(generate.Partition(1, 30, 4), func(p *sdp.Problem) { p.B[30] = 100 }), factored: 1},
		"convex box":        {p: generate.Inequalities(convex, 0)},
		"trace":             {p: trace()},
		"bounded trace":     {p: generate.Inequalities(trace(), 0)},
		"trace and corner":  {p: changed(trace(), func(p *sdp.Problem) { add(p, sdp.Matrix{{Value: -2}}, -1) })},
		"trace and a bound": {p: generate.Inequalities(changed(trace(), func(p *sdp.Problem) { add(p, sdp.Matrix{{Value: 1}}, 0.01) }), 1)},
		"theta":             {p: generate.Theta(1, 12, 20)},
		"priced slacks":     {p: pricedSlacks},
		"two blocks":        {p: twoBlocks},
	} {
		t.Run(name, func(t *testing.T) {
			f := Analyze(c.p)
			if f == nil || f.relaxes() != c.relaxes || (f.balance != nil) != c.balanced || len(f.factored) != c.factored {
				t.Fatalf("the form is not as expected: %+v", f)
			}
			if r := f.Run(t.Context(), settingsFor(t, c.p, 1e-7, name != "theta")); r.Status != sdp.Optimal {
				t.Errorf("%s after %d iterations: %s", r.Status, r.Iterations, r.Message)
			}
		})
	}
}

func TestOtherProblemsAreDeclined(t *testing.T) {
	planted, _ := generate.Optimal(1, cone.Cone{{Kind: cone.PSD, Order: 5}}, 4)
	for name, p := range map[string]*sdp.Problem{
		"no sphere":       planted,
		"a loose row":     changed(cut(), func(p *sdp.Problem) { p.A, p.B = p.A[1:], p.B[1:] }),
		"a negative row":  changed(cut(), func(p *sdp.Problem) { p.B[3] = -1 }),
		"a free variable": generate.Free(1, cut()),
		"another cone":    generate.PhaseCut(1, 5, 0),
		"a way down": changed(cut(), func(p *sdp.Problem) {
			p.Cone, p.C = append(p.Cone, cone.Block{Kind: cone.Nonnegative, Order: 1}), append(p.C, sdp.Entry{Block: 1, Value: -1})
		}),
		"overflow": changed(cut(), func(p *sdp.Problem) { p.C[0].Value, p.B[p.C[0].Row] = 1e300, 1e300 }),
	} {
		if Analyze(p) != nil {
			t.Errorf("%s: taken", name)
		}
	}
}

// With every entry fixed, X is the identity.
func TestTheRankRisesAsFarAsItMust(t *testing.T) {
	const n = 20
	p := generate.MaxCut(1, n, n)
	p = generate.FixEdges(p, 1, 0)
	r := Analyze(p).Run(t.Context(), settingsFor(t, p, 1e-7, false))
	if r.Status != sdp.Optimal || r.Factored.R[0].RawMatrix().Cols != n {
		t.Errorf("%s after %d iterations: %s", r.Status, r.Iterations, r.Message)
	}
}

// A tree is bipartite, so its best cut has every edge, and its X has rank one.
func TestTheRankFallsAndTenDigitsAreReached(t *testing.T) {
	const n = 25
	p := generate.MaxCut(1, n, 0)
	r := Analyze(p).Run(t.Context(), settingsFor(t, p, 1e-10, false))
	if r.Status != sdp.Optimal {
		t.Fatal(r.Message)
	}
	if value, _ := p.Objectives(r.Factored.Dense(p.Cone)); math.Abs(value+n-1) > 1e-8 || r.Factored.R[0].RawMatrix().Cols > 4 {
		t.Errorf("the value is %v, with %d columns", value, r.Factored.R[0].RawMatrix().Cols)
	}
}

func TestARunGivesUp(t *testing.T) {
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		p      *sdp.Problem
		ctx    context.Context
		change func(s *Settings)
		want   sdp.Status
	}{
		"infeasible":  {generate.FixEdges(cut(), 9, 2), t.Context(), func(s *Settings) { s.Work = math.Inf(1) }, sdp.Inaccurate},
		"beyond hope": {cut(), t.Context(), func(s *Settings) { s.Work, s.Tolerance = math.Inf(1), 1e-30 }, sdp.Inaccurate},
		"refused":     {cut(), t.Context(), func(s *Settings) { s.Accept = func(sdp.FactoredPoint, float64) bool { return false } }, sdp.Inaccurate},
		"no work":     {cut(), t.Context(), func(s *Settings) { s.Work = 1e5 }, sdp.Inaccurate},
		"limit":       {cut(), t.Context(), func(s *Settings) { s.MaxIterations = 1 }, sdp.IterationLimit},
		"canceled":    {trace(), canceled, func(*Settings) {}, sdp.Canceled},
	} {
		settings := settingsFor(t, c.p, 1e-7, false)
		if c.change(&settings); testing.Short() && settings.Work > 1e10 {
			continue
		}
		r := Analyze(c.p).Run(c.ctx, settings)
		if r.Status != c.want || r.Iterations > 60 || r.Factored == nil || c.p.ValidateFactored(*r.Factored) != nil {
			t.Errorf("%s: %s after %d iterations: %s", name, r.Status, r.Iterations, r.Message)
		}
	}
}

func TestAnAnswerIsAStart(t *testing.T) {
	for _, p := range []*sdp.Problem{generate.ScaleCone(1, cut(), 3), generate.Inequalities(generate.FixEdges(cut(), 4, 0.5), 30)} {
		f, settings := Analyze(p), settingsFor(t, p, 1e-8, false)
		cold := f.Run(t.Context(), settings)
		settings = settingsFor(t, p, 1e-6, false)
		if settings.Start = cold.Factored; !f.Starts(settings.Start) {
			t.Fatal("the answer is no start")
		}
		if warm := f.Run(t.Context(), settings); warm.Status != sdp.Optimal || warm.Iterations > 0 {
			t.Errorf("%s after %d iterations", warm.Status, warm.Iterations)
		}
	}
}

// Threads share a class of rows, so the sweeps must give the same bits on any number.
func TestThreadsChangeNothing(t *testing.T) {
	p := generate.MaxCut(1, 3000, 3)
	if testing.Short() {
		p = generate.Torus(1, 50)
	}
	var factors [][]float64
	for _, threads := range []int{1, 3} {
		r := Analyze(p).Run(t.Context(), Settings{Threads: threads, MaxIterations: 1, Work: math.Inf(1)})
		factors = append(factors, r.Factored.R[0].RawMatrix().Data)
	}
	if !slices.Equal(factors[0], factors[1]) {
		t.Error("the factors differ")
	}
}

func TestAGridIsEstimatedToCostMoreThanAnExpander(t *testing.T) {
	grid, _ := Analyze(generate.Torus(1, 60)).Cost(1e-7)
	expander, _ := Analyze(generate.MaxCut(1, 60*60, 4)).Cost(1e-7)
	if grid < 3*expander {
		t.Errorf("%g against %g", grid, expander)
	}
}
