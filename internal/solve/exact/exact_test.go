package exact

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

var mixed = cone.Cone{{Kind: cone.PSD, Order: 4}, {Kind: cone.Nonnegative, Order: 2}, {Kind: cone.PSD, Order: 3}}

func cheap() Options             { return Options{Work: 1e10, Threads: 1} }
func general(first Side) Options { return Options{First: first, General: true, Work: 1e10, Threads: 1} }

func seeds() uint64 {
	if testing.Short() {
		return 1
	}
	return 2
}

func parse(t *testing.T, text string) *sdp.RationalProblem {
	t.Helper()
	_, exact, err := sdpa.ReadExact(strings.NewReader(strings.ReplaceAll(text, "|", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return exact()
}

func report(t *testing.T, name string) *sdp.RationalProblem {
	t.Helper()
	text, err := os.ReadFile("../../../testdata/reports/" + name + ".dat-s")
	if err != nil {
		t.Fatal(err)
	}
	return parse(t, string(text))
}

// oppositeBlocks adds a variable, and two blocks, of which one is scaled, that fix it at value.
func oppositeBlocks(p *sdp.Problem, value, factor float64) *sdp.Problem {
	m := len(p.A)
	q := &sdp.Problem{Cone: slices.Clone(p.Cone), C: slices.Clone(p.C), A: append(slices.Clip(p.A), nil), B: append(slices.Clip(p.B), 2)}
	for _, f := range []float64{1, -factor} {
		k := len(q.Cone)
		q.Cone = append(q.Cone, cone.Block{Kind: cone.PSD, Order: 2})
		for _, e := range []sdp.Entry{{Value: 0.7}, {Col: 1, Value: 1.3}, {Row: 1, Col: 1, Value: -0.9}} {
			q.A[m] = append(q.A[m], sdp.Entry{Block: k, Row: e.Row, Col: e.Col, Value: f * e.Value})
			q.C = append(q.C, sdp.Entry{Block: k, Row: e.Row, Col: e.Col, Value: f * e.Value * value})
		}
	}
	return q
}

// twoInequalities writes the first constraint as two inequalities, of which one is scaled.
func twoInequalities(p *sdp.Problem, factor float64) *sdp.Problem {
	k := len(p.Cone)
	q := &sdp.Problem{Cone: append(slices.Clip(p.Cone), cone.Block{Kind: cone.Nonnegative, Order: 2}), C: p.C, A: slices.Clone(p.A)}
	other := sdp.Matrix{{Block: k, Row: 1, Col: 1, Value: -1}}
	for _, e := range p.A[0] {
		e.Value *= factor
		other = append(other, e)
	}
	q.A[0] = append(slices.Clip(p.A[0]), sdp.Entry{Block: k, Value: 1})
	q.A, q.B = append(q.A, other), append(slices.Clip(p.B), factor*p.B[0])
	return q
}

// The data here are rounded, so most of these hold only to within rounding.
func TestCheapReductionsRestoreTheProblem(t *testing.T) {
	const m = 6
	for seed := range seeds() {
		base, optimum := generate.Optimal(seed, mixed, m)
		for _, c := range []struct {
			name        string
			p           *sdp.Problem
			constraints int
			faces       [2]int
		}{
			{"nothing", base, m, [2]int{}},
			{"merged", generate.Merge(base), m, [2]int{}},
			{"copies", generate.Redundant(seed, base, 2, 1), m, [2]int{}},
			{"empty", generate.Redundant(seed, base, 1, 0), m, [2]int{}},
			{"combinations", generate.Redundant(seed, base, 3, 4), m, [2]int{}},
			{"free", generate.ScaleCone(seed, generate.Free(seed, base), 10), m, [2]int{}},
			{"blocks", oppositeBlocks(oppositeBlocks(base, 0.3, math.Pi), -0.3, 1), m, [2]int{}},
			{"inequalities", twoInequalities(base, math.Pi), m, [2]int{}},
			{"row of X", generate.ZeroRowOfX(seed, base), m, [2]int{X: 1}},
			{"row of S", generate.ZeroRowOfS(seed, base), m, [2]int{S: 1}},
		} {
			t.Run(fmt.Sprint(c.name, seed), func(t *testing.T) {
				p := generate.Permute(seed, c.p).Rational()
				r := Reduce(t.Context(), p, cheap())
				value, inCone := checkBack(t, p, r, 1e-12)
				if got := r.Problem; len(got.A) != c.constraints || len(got.Cone) != 3 || got.Cone.Order() != mixed.Order() || r.Faces != c.faces {
					t.Errorf("%d constraints on %v after %v faces", len(got.A), got.Cone, r.Faces)
				}
				if want := base.C.Dot(optimum.X); math.Abs(value-want) > 1e-9 || inCone != [2]bool{true, true} {
					t.Errorf("value %v, want %v; in the cone: %v", value, want, inCone)
				}
			})
		}
	}
}

func TestShortNumbersAreTakenAtTheirWord(t *testing.T) {
	for _, c := range []struct {
		entry, b    string
		constraints int
		status      sdp.Status
	}{
		{"1.000000000001", "2", 2, ""},
		{"1.0000000000000002", "2", 1, ""},
		{"1", "2.0000000000000004", 1, ""},
		{"1", "2.000000000001", 0, sdp.PrimalInfeasible},
		{"1.00000000000000000000000000001000000000007", "2", 2, ""},
	} {
		p := parse(t, "2|1|2|2 "+c.b+
			"|0 1 1 1 -1|1 1 1 1 1|1 1 2 2 1|1 1 1 2 3|2 1 1 1 "+c.entry+"|2 1 2 2 1|2 1 1 2 3")
		r := Reduce(t.Context(), p, cheap())
		if r.Infeasible != c.status || r.Problem != nil && len(r.Problem.A) != c.constraints {
			t.Errorf("%v: got %q and %+v", c, r.Infeasible, r.Problem)
		} else if c.status != "" {
			checkRay(t, p, c.status, r.Ray, 1e-40)
		}
	}
}

func TestEvidentRays(t *testing.T) {
	for name, c := range map[string]struct {
		text   string
		status sdp.Status
	}{
		"negative trace":        {"1|1|2|-1|1 1 1 1 1|1 1 1 2 1|1 1 2 2 1", sdp.PrimalInfeasible},
		"constant block":        {"1|2|2 1|1|0 1 1 1 -1|0 1 1 2 2|0 1 2 2 -1|1 2 1 1 1", sdp.DualInfeasible},
		"no diagonal":           {"1|2|2 1|1|0 1 1 2 2|1 2 1 1 1", sdp.DualInfeasible},
		"negative diagonal":     {"1|1|2|1|0 1 1 1 1|1 1 2 2 1|1 1 1 2 1", sdp.DualInfeasible},
		"pairs that disagree":   {"1|1|-4|1|0 1 1 1 1|0 1 2 2 -1|0 1 3 3 2|0 1 4 4 -2|1 1 1 1 1|1 1 2 2 -1|1 1 3 3 1|1 1 4 4 -1", sdp.DualInfeasible},
		"negative after a face": {"2|1|2|0 -1|1 1 1 1 1|2 1 1 2 1|2 1 2 2 1", sdp.PrimalInfeasible},
	} {
		t.Run(name, func(t *testing.T) {
			p := parse(t, c.text)
			r := Reduce(t.Context(), p, cheap())
			if r.Infeasible != c.status || r.Problem != nil {
				t.Fatalf("status %q", r.Infeasible)
			}
			checkRay(t, p, c.status, r.Ray, 1e-40)
		})
	}
}

func disguise(seed uint64, p *sdp.Problem) *sdp.RationalProblem {
	return generate.Disguise(seed+100, generate.Disguise(seed, p)).Rational()
}

func TestGapIsFound(t *testing.T) {
	for seed := range seeds() {
		for _, depth := range []int{1, 2, 7} {
			t.Run(fmt.Sprint(seed, "/", depth), func(t *testing.T) {
				plain := generate.Gap(seed, depth)
				p := disguise(seed, plain)
				want := [2]float64{X: plain.C[0].Value * plain.B[depth], S: 0}
				for _, side := range []Side{X, S} {
					r := Reduce(t.Context(), p, general(side))
					if want[X] < 0 || plain.B[depth] < 0 {
						t.Fatal("the generator has changed")
					}
					value, inCone := checkBack(t, p, r, 1e-15)
					if r.Strict != [2]bool{true, true} || math.Abs(value-want[side]) > 1e-9 || inCone[side.other()] {
						t.Errorf("side %d: value %g, want %g; strict %v, in the cone %v", side, value, want[side], r.Strict, inCone)
					}
				}
			})
		}
	}
}

func TestWeakInfeasibilityIsProved(t *testing.T) {
	for seed := range seeds() {
		for _, depth := range []int{1, 2, 7} {
			for side, plain := range []*sdp.Problem{X: generate.WeaklyPrimalInfeasible(seed, depth), S: generate.WeaklyDualInfeasible(seed, depth)} {
				p, status := disguise(seed, plain), infeasible[side]
				r := Reduce(t.Context(), p, general(Side(side)))
				ray, none := Certificate(t.Context(), p, status, cheap())
				if r.Infeasible != status || r.Ray != nil || ray != nil || !none {
					t.Errorf("seed %d, depth %d, %s: status %q, rays %v and %v, none %v", seed, depth, status, r.Infeasible, r.Ray != nil, ray != nil, none)
				}
			}
		}
	}
}

// join returns the problem that is p and q side by side.
func join(p, q *sdp.Problem) *sdp.Problem {
	moved := func(a sdp.Matrix) sdp.Matrix {
		a = slices.Clone(a)
		for t := range a {
			a[t].Block += len(p.Cone)
		}
		return a
	}
	both := &sdp.Problem{Cone: slices.Concat(p.Cone, q.Cone), C: slices.Concat(p.C, moved(q.C)), A: slices.Clone(p.A), B: slices.Concat(p.B, q.B)}
	for _, a := range q.A {
		both.A = append(both.A, moved(a))
	}
	return both
}

// Chains of faces on both sides make both matrices of the auxiliary problem converge slowly.
func TestTwoChains(t *testing.T) {
	for seed := range seeds() - 1 {
		for _, depth := range []int{3, 6} {
			q := generate.WeaklyDualInfeasible(seed, depth)
			moments := &sdp.Problem{Cone: q.Cone, B: make([]float64, 1)}
			moments.A = []sdp.Matrix{{{Row: depth, Col: depth, Value: 1}}}
			for i := range depth + 1 {
				for j := i; j <= depth; j++ {
					switch a := (sdp.Matrix{{Row: i, Col: j, Value: 1}}); {
					case j == depth && i+1 < depth:
						moments.A = append(moments.A, append(a, sdp.Entry{Row: i + 1, Col: i + 1, Value: 1}))
					case i < j:
						moments.A = append(moments.A, a)
					}
				}
			}
			moments.B = make([]float64, len(moments.A))
			p := disguise(seed, generate.Merge(join(q, moments)))
			if r := Reduce(t.Context(), p, general(S)); r.Infeasible != sdp.DualInfeasible {
				t.Errorf("seed %d, depth %d: status %q after %v faces", seed, depth, r.Infeasible, r.Faces)
			}
			if r := Reduce(t.Context(), p, general(X)); r.Strict != [2]bool{true, true} {
				t.Errorf("seed %d, depth %d: strict %v after %v faces", seed, depth, r.Strict, r.Faces)
			}
		}
	}
}

// A face that was rounded is kept where it can be found, and proves nothing where it cannot.
func TestRoundedFaces(t *testing.T) {
	for seed := range 4 * seeds() {
		base, optimum := generate.Optimal(seed, cone.Cone{{Kind: cone.PSD, Order: 6}}, 4)
		for side, plain := range []*sdp.Problem{X: generate.ZeroRowOfX(seed, base), S: generate.ZeroRowOfS(seed, base)} {
			if r := Reduce(t.Context(), rotated(seed, plain).Rational(), general(Side(side))); r.Infeasible != "" {
				t.Errorf("seed %d: rounding made the problem %s", seed, r.Infeasible)
			}
		}
		p := rotated(seed, generate.ZeroRowOfX(seed, base)).Rational()
		r := Reduce(t.Context(), p, cheap())
		if value, _ := checkBack(t, p, r, 1e-7); r.Faces[X] != 1 || math.Abs(value-base.C.Dot(optimum.X)) > 1e-9 {
			t.Errorf("seed %d: value %v after %v faces", seed, value, r.Faces)
		}
	}
}

// rotated returns a problem of one block in a random orthonormal basis.
func rotated(seed uint64, p *sdp.Problem) *sdp.Problem {
	n, random := p.Cone.Order(), rand.New(rand.NewPCG(seed, 1))
	basis := mat.NewDense(n, n, nil)
	basis.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, basis)
	var qr mat.QR
	qr.Factorize(basis)
	qr.QTo(basis)
	turn := func(a sdp.Matrix) (turned sdp.Matrix) {
		dense := p.Cone.Zero()
		a.AddTo(dense, 1)
		image := cone.Congruence(basis).Apply(dense.Block(0))
		generate.Places(p.Cone, func(_, i, j int) { turned = append(turned, sdp.Entry{Row: i, Col: j, Value: image.At(i, j)}) })
		return turned
	}
	q := &sdp.Problem{Cone: p.Cone, C: turn(p.C), B: p.B}
	for _, a := range p.A {
		q.A = append(q.A, turn(a))
	}
	return q
}

func TestDenseInteriorIsSettledAtOnce(t *testing.T) {
	p, _ := generate.Feasible(1, cone.Cone{{Kind: cone.PSD, Order: 20}}, 60)
	o := general(X)
	o.Work = 1e8
	if r := Reduce(t.Context(), p.Rational(), o); r.Strict != [2]bool{true, true} {
		t.Errorf("strict %v", r.Strict)
	}
}

func TestCertificate(t *testing.T) {
	for seed := range seeds() {
		feasible, _ := generate.Feasible(seed, mixed, 5)
		for side, maker := range []func(uint64, cone.Cone, int) (*sdp.Problem, sdp.Point){X: generate.PrimalInfeasible, S: generate.DualInfeasible} {
			q, _ := maker(seed, mixed, 5)
			// Every ray of this one is singular.
			singular := []func(uint64, *sdp.Problem) *sdp.Problem{X: generate.ZeroRowOfS, S: generate.ZeroRowOfX}[side](seed, q)
			// A disguise keeps that only if it rounds nothing.
			for _, a := range append(slices.Clip(singular.A), singular.C) {
				for i := range a {
					a[i].Value = math.Round(a[i].Value*0x1p20) / 0x1p20
				}
			}
			for _, p := range []*sdp.RationalProblem{q.Rational(), singular.Rational(), disguise(seed, singular)} {
				t.Run(fmt.Sprint(seed, infeasible[side]), func(t *testing.T) {
					ray, _ := Certificate(t.Context(), p, infeasible[side], cheap())
					checkRay(t, p, infeasible[side], ray, 1e-11)
				})
			}
			if ray, none := Certificate(t.Context(), feasible.Rational(), infeasible[side], cheap()); ray != nil || !none {
				t.Errorf("seed %d: a feasible problem has a ray %v, none %v", seed, ray != nil, none)
			}
		}
	}
}

func TestBackRay(t *testing.T) {
	for side, maker := range []func(uint64, cone.Cone, int) (*sdp.Problem, sdp.Point){X: generate.PrimalInfeasible, S: generate.DualInfeasible} {
		q, _ := maker(1, mixed, 5)
		p := generate.ZeroRowOfS(2, generate.ZeroRowOfX(3, generate.Free(4, q))).Rational()
		r := Reduce(t.Context(), p, cheap())
		w, status := solveReduced(t, r)
		ray, ok := r.BackRay(status, w)
		if status != infeasible[side] || !ok || r.Faces != [2]int{1, 1} {
			t.Fatalf("status %q, lifted %v, faces %v", status, ok, r.Faces)
		}
		checkRay(t, p, status, &ray, 1e-30)
	}
}

func TestReports(t *testing.T) {
	for name, want := range map[string]float64{
		"equality_pairs_line": -18, "equality_blocks_hyperbola": -4, "sos_attraction_pairs": 1.0 / 290,
		"unambiguous_discrimination": 2, "geometric_mean_singular4": 16,
	} {
		t.Run(name, func(t *testing.T) {
			p := report(t, name)
			for _, side := range []Side{X, S} {
				r := Reduce(t.Context(), p, general(side))
				if value, inCone := checkBack(t, p, r, 1e-15); math.Abs(value-want) > 1e-12 || inCone != [2]bool{true, true} {
					t.Errorf("side %d: value %v, want %v; in the cone: %v", side, value, want, inCone)
				}
			}
		})
	}
}

// Its feasible points are so far out that, in float64, it looks as if it had a face.
func TestNearFaceIsNotTaken(t *testing.T) {
	q, _ := generate.Distant(10, 4)
	r := Reduce(t.Context(), generate.Disguise(1, q).Rational(), general(S))
	if r.Faces != [2]int{} || r.Strict != [2]bool{true, true} {
		t.Errorf("faces %v, strict %v, status %q", r.Faces, r.Strict, r.Infeasible)
	}
}

func TestEveryBudgetLeavesARightProblem(t *testing.T) {
	p := disguise(1, generate.Partition(1, 5, 2))
	full := Reduce(t.Context(), p, general(X))
	want, _ := checkBack(t, p, full, 1e-15)
	for work := 1.0; work < full.Work; work *= 3 {
		o := general(X)
		o.Work = work
		if r := Reduce(t.Context(), p, o); r.Infeasible != "" || r.Strict[S] {
			t.Errorf("budget %g: status %q, strict %v", work, r.Infeasible, r.Strict)
		} else if r.Faces[X] > 0 {
			if value, _ := checkBack(t, p, r, 1e-15); math.Abs(value-want) > 1e-12 {
				t.Errorf("budget %g: value %v, want %v", work, value, want)
			}
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r := Reduce(ctx, p, general(X)); r.Problem != nil || r.Offset.Cmp(new(big.Rat)) != 0 {
		t.Error("a canceled reduction returned a problem")
	}
}

func TestForwardKeepsAFeasibleStart(t *testing.T) {
	base, centre := generate.Feasible(1, mixed, 4)
	q := *base
	q.A, q.B = append(slices.Clip(q.A), q.A[0]), append(slices.Clip(q.B), q.B[0])
	centre.Y[0] /= 2
	centre.Y = append(centre.Y, centre.Y[0])
	r := Reduce(t.Context(), q.Rational(), cheap())
	start, ok := r.Forward(centre)
	if !ok {
		t.Fatal("no start")
	}
	if _, _, residual := measure(r.Problem, start.Wide(), 1); residual > 1e-12 {
		t.Errorf("the residual is %g", residual)
	}
}

func BenchmarkNothingToReduce(b *testing.B) {
	tiny, _ := generate.Feasible(1, mixed, 5)
	dense, _ := generate.Feasible(1, cone.Cone{{Kind: cone.PSD, Order: 30}}, 100)
	for name, q := range map[string]*sdp.Problem{
		"tiny": tiny, "dense": dense, "theta": generate.Theta(1, 200, 4000), "chain": generate.Chain(1, 500, 5), "maxcut": generate.MaxCut(1, 2000, 6),
	} {
		p := q.Rational()
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(Reduce(b.Context(), p, cheap()).Work, "work/op")
			}
		})
	}
}
