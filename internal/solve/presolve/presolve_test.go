package presolve

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

var (
	engine   = new(dense.Engine)
	defaults = Options{Tolerance: sdp.DefaultTolerance, Memory: 1 << 30}
	mixed    = cone.Cone{{Kind: cone.PSD, Order: 5}, {Kind: cone.Nonnegative, Order: 3}, {Kind: cone.PSD, Order: 3}}
)

func reduce(tb testing.TB, p *sdp.Problem, start *sdp.Point) *Reduced {
	tb.Helper()
	plan, opts := New(engine, p), defaults
	opts.Start = start
	r, err := plan.Reduce(engine, opts)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

func restore(r *Reduced, point sdp.Point) (sdp.Point, bool) {
	point, exact := r.Back(engine, point)
	point, _ = r.Plan.Scaled.Back(engine, point)
	point, _ = r.Plan.Split.Back(engine, point)
	return point, exact
}

// Each change is one that presolve must take back, on the way there and back again.
func TestReductionsAreReversible(t *testing.T) {
	base, optimum := generate.Optimal(1, mixed, 9)
	value := base.C.Dot(optimum.X)
	idle := generate.Merge(base)
	idle.Cone = cone.Cone{{Kind: cone.PSD, Order: mixed.Order() + 2}, {Kind: cone.PSD, Order: 2}}
	idle.C = append(idle.C, sdp.Entry{Block: 1, Value: 1}, sdp.Entry{Block: 1, Col: 1, Value: 1}, sdp.Entry{Block: 1, Row: 1, Col: 1, Value: 1})
	for name, p := range map[string]*sdp.Problem{
		"empty":         generate.Redundant(1, base, 3, 0),
		"repeated":      generate.ScaleRows(1, generate.Redundant(1, base, 30, 1), 10),
		"combined":      generate.Permute(1, generate.Redundant(1, base, 30, 4)),
		"merged":        generate.Permute(1, generate.Merge(base)),
		"idle rows":     idle,
		"free variable": generate.ScaleCone(1, generate.Free(1, base), 3),
		"zero row of X": generate.ZeroRowOfX(1, base),
		"zero row of S": generate.ZeroRowOfS(1, base),
		"scaled":        generate.Trade(generate.ScaleCone(1, generate.ScaleRows(1, base, 1e4), 1e3), 1e-9),
	} {
		before := generate.Trade(p, 1)
		r := reduce(t, p, nil)
		if q := r.Problem; len(q.A) != len(base.A) || len(q.Cone) != len(mixed) || q.Cone.Order() != mixed.Order() {
			t.Errorf("%s: %d constraints are left, on %v", name, len(q.A), q.Cone)
			continue
		}
		result, err := longstep.Mehrotra{}.Run(t.Context(), r.Problem, sdp.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		point, exact := restore(r, result.Point)
		if errs := p.Errors(point); !exact || errs.Max() > 1e-6 {
			t.Errorf("%s: errors %.0e, exact %v", name, errs, exact)
		}
		if got := r.Objective(result.PrimalObjective); math.Abs(got-value) > 1e-5 {
			t.Errorf("%s: optimum %v, want %v", name, got, value)
		}
		if again := reduce(t, p, &point); again.Problem.Errors(*again.Initial).Max() > 1e-6 {
			t.Errorf("%s: the answer as a start has errors %.0e", name, again.Problem.Errors(*again.Initial))
		}
		if !slices.EqualFunc(append(p.A, p.C), append(before.A, before.C), slices.Equal) || !slices.Equal(p.B, before.B) {
			t.Errorf("%s: the problem was changed", name)
		}
	}
}

func TestRankOneFace(t *testing.T) {
	// On a cycle the least bisection relaxes to n·(1 − cos(2π/n))/2, the Fiedler bound.
	const n = 40
	base := generate.Partition(1, n, 2)
	base.C = nil
	for i := range n {
		base.C = append(base.C, sdp.Entry{Row: i, Col: i, Value: 0.5}, sdp.Entry{Row: i, Col: (i + 1) % n, Value: -0.25})
	}
	for _, p := range []*sdp.Problem{base, generate.Permute(1, generate.ScaleRows(1, generate.ScaleCone(1, base, 2), 2))} {
		r := reduce(t, p, nil)
		if r.Problem.Cone.Order() != n-1 || len(r.Problem.A) != n || pattern.Entries(r.Problem) > 12*n {
			t.Fatalf("%d entries are left, on %v", pattern.Entries(r.Problem), r.Problem.Cone)
		}
		result, err := longstep.Mehrotra{}.Run(t.Context(), r.Problem, sdp.Settings{Tolerance: 1e-8})
		if err != nil {
			t.Fatal(err)
		}
		point, _ := restore(r, result.Point)
		if got, want := p.C.Dot(point.X), n*(1-math.Cos(2*math.Pi/n))/2; p.Errors(point).Max() > 1e-7 || math.Abs(got-want) > 1e-7 {
			t.Errorf("got %v, want %v, with errors %.0e", got, want, p.Errors(point))
		}
		if again := reduce(t, p, &point); again.Problem.Errors(*again.Initial).Max() > 1e-6 {
			t.Errorf("the answer as a start has errors %.0e", again.Problem.Errors(*again.Initial))
		}
	}
}

func TestAGoodProblemIsNotCopied(t *testing.T) {
	for name, p := range map[string]*sdp.Problem{"max-cut": generate.MaxCut(1, 300, 5), "theta": generate.Theta(1, 40, 200), "chain": generate.Chain(1, 80, 4)} {
		r := reduce(t, p, nil)
		point := sdp.Point{X: p.Cone.Identity(), Y: make([]float64, len(p.A)), S: p.Cone.Identity()}
		if back, _ := restore(r, point); back.X != point.X || r.Bold || &r.Problem.C[0] != &p.C[0] || !reflect.DeepEqual(r.Problem, p) {
			t.Errorf("%s was changed or copied", name)
		}
	}
}

func TestStartKeepsItsSlack(t *testing.T) {
	base, point := generate.Feasible(1, mixed, 6)
	p := generate.Redundant(2, generate.Redundant(1, base, 4, 3), 4, 1)
	for i := len(base.A); i < len(p.A); i++ {
		point.Y = append(point.Y, 1)
		p.A[i].AddTo(point.S, -1)
	}
	for k := range mixed { // S stays definite if C makes up for it
		p.C = slices.Clone(p.C)
		for t, e := range p.C {
			if e.Block == k && e.Row == e.Col {
				p.C[t].Value += 50
				point.S.Set(k, e.Row, e.Row, point.S.At(k, e.Row, e.Row)+50)
			}
		}
	}
	if r := reduce(t, p, &point); len(r.Problem.A) != 6 || r.Problem.Errors(*r.Initial)[2] > 1e-13 {
		t.Errorf("%d constraints, errors %.0e", len(r.Problem.A), r.Problem.Errors(*r.Initial))
	}
}

// The degrees of a graph's two sides add up to the same, which is one long relation
// among sparse constraints that all share their entries.
func transport(n int) *sdp.Problem {
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.Nonnegative, Order: 3 * n}}, A: make([]sdp.Matrix, 2*n), B: make([]float64, 2*n)}
	for edge := range 3 * n {
		e := sdp.Entry{Row: edge, Col: edge, Value: 1}
		for _, i := range []int{edge / 3, n + (edge/3+edge%3)%n} {
			p.A[i], p.B[i] = append(p.A[i], e), 3
		}
	}
	return p
}

func TestLongSparseRelation(t *testing.T) {
	for _, n := range []int{5, 5000} {
		p := transport(n)
		if r := reduce(t, p, nil); len(r.Problem.A) != 2*n-1 {
			t.Errorf("n = %d: %d constraints are left", n, len(r.Problem.A))
		}
		p.B[0]++
		if r := reduce(t, p, nil); r.Finding == nil {
			t.Errorf("n = %d: the contradiction was missed", n)
		}
	}
}

func TestRoundedAndNearlyDependent(t *testing.T) {
	base, _ := generate.Optimal(1, mixed, 9)
	for noise, want := range map[float64]int{1e-14: 9, 1e-9: 9, 1e-5: 10} {
		p := generate.Redundant(1, base, 1, 3)
		p.A[9][4].Value *= 1 + noise
		if r := reduce(t, p, nil); len(r.Problem.A) != want || r.Bold != (noise == 1e-9) {
			t.Errorf("noise %v: %d constraints are left, bold %v", noise, len(r.Problem.A), r.Bold)
		}
	}
}

func TestFindingsAreCertificates(t *testing.T) {
	base, _ := generate.Optimal(1, mixed, 9)
	with := func(p *sdp.Problem, change func(*sdp.Problem)) *sdp.Problem {
		change(p)
		return generate.ScaleRows(1, p, 1e5)
	}
	contradict := func(p *sdp.Problem) { p.B[len(p.B)-1]-- }
	for name, test := range map[string]struct {
		p      *sdp.Problem
		status sdp.Status
	}{
		"empty":    {with(generate.Redundant(1, base, 1, 0), contradict), sdp.PrimalInfeasible},
		"repeated": {with(generate.Redundant(1, base, 5, 1), contradict), sdp.PrimalInfeasible},
		"combined": {with(generate.Redundant(1, base, 5, 3), contradict), sdp.PrimalInfeasible},
		"negative": {with(generate.ZeroRowOfX(1, base), contradict), sdp.PrimalInfeasible},
		"constant": {with(generate.Merge(base), func(p *sdp.Problem) {
			p.Cone[0].Order += 2
			p.C = append(p.C, sdp.Entry{Row: 11, Col: 11, Value: 1}, sdp.Entry{Row: 11, Col: 12, Value: 2}, sdp.Entry{Row: 12, Col: 12, Value: 1})
		}), sdp.DualInfeasible},
		"two equations for one y": {with(generate.Merge(base), func(p *sdp.Problem) {
			p.Cone = append(p.Cone, cone.Block{Kind: cone.Nonnegative, Order: 4})
			for i, v := range []float64{1, -1, 2, -2} {
				p.A[0] = append(p.A[0], sdp.Entry{Block: 1, Row: i, Col: i, Value: math.Copysign(1, v)})
				p.C = append(p.C, sdp.Entry{Block: 1, Row: i, Col: i, Value: v})
			}
		}), sdp.DualInfeasible},
	} {
		r := reduce(t, test.p, nil)
		if r.Finding == nil || r.Finding.Status != test.status {
			t.Errorf("%s: found %v", name, r.Finding)
			continue
		}
		if ray := r.Plan.Ray(engine, test.status, r.Finding.Ray); test.p.CertificateError(test.status, ray) > 1e-9 {
			t.Errorf("%s: the ray is no certificate", name)
		}
	}
}

func TestAHopelessCoreIsRefusedUnfactored(t *testing.T) {
	const n = 400
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: n}}}
	at := func(k int) sdp.Entry { return sdp.Entry{Row: k % (n / 2), Col: n/2 + k/(n/2), Value: 1} }
	for k, m := 0, n*n/4; k < m; k++ {
		p.A, p.B = append(p.A, sdp.Matrix{at(k), at((k + 1) % m), {Value: 1}, {Row: k % n, Col: k % n, Value: 1}}[:3+min(1, k%n)]), append(p.B, 1)
	}
	for j := range n {
		p.C = append(p.C, sdp.Entry{Row: j, Col: j, Value: 1})
	}
	if _, err := New(engine, p).Reduce(engine, defaults); !errors.Is(err, memory.ErrLimit) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkGrowth shows that ten times the problem takes ten times the time and memory.
func BenchmarkGrowth(b *testing.B) {
	for _, family := range []struct {
		name  string
		build func(size int) *sdp.Problem
	}{
		{"maxcut", func(size int) *sdp.Problem { return generate.MaxCut(1, size, 10) }},
		{"theta", func(size int) *sdp.Problem { return generate.Theta(1, int(10*math.Sqrt(float64(size/10))), size) }},
		{"scaled-chain", func(size int) *sdp.Problem { return generate.ScaleCone(1, generate.Chain(1, size/5, 5), 1e3) }},
		{"dependent", transport},
	} {
		for _, size := range []int{5000, 50000} {
			p := family.build(size)
			b.Run(fmt.Sprintf("%s/%d", family.name, size), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if err := p.Validate(); err != nil {
						b.Fatal(err)
					}
					opts := defaults
					opts.Memory = math.MaxInt64
					if _, err := New(engine, p).Reduce(engine, opts); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
