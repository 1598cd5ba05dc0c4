package chordal_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/solve/chordal"
	"github.com/conepath/conepath/sdp"
)

// beside adds blocks of other kinds to p, and returns what they add to its optimal value.
func beside(p *sdp.Problem) float64 {
	q, point := generate.Optimal(3, cone.Cone{{Kind: cone.Free, Order: 2}, {Kind: cone.Rotated, Order: 4}, {Kind: cone.PSD, Order: 3}, {Kind: cone.Nonnegative, Order: 3}}, 7)
	value := q.C.Dot(point.X)
	for _, a := range append(q.A, q.C) {
		for t := range a {
			a[t].Block += len(p.Cone)
		}
	}
	p.Cone, p.C, p.A, p.B = append(p.Cone, q.Cone...), append(p.C, q.C...), append(p.A, q.A...), append(p.B, q.B...)
	return value
}

// eachConversion runs a test on each form of problems of each sort, with their optimal values.
func eachConversion(t *testing.T, test func(t *testing.T, p *sdp.Problem, c *chordal.Conversion, optimum float64)) {
	run := func(name string, p *sdp.Problem, optimum float64, forms int) {
		plans := chordal.Plans(p)
		if len(plans) != forms {
			t.Errorf("%s has %d plans, want %d", name, len(plans), forms)
		}
		for _, plan := range plans {
			t.Run(fmt.Sprint(name, ", dual ", plan.Dual), func(t *testing.T) {
				c := plan.Convert()
				if err := c.Problem.Validate(); err != nil {
					t.Fatal(err)
				}
				test(t, p, c, optimum)
			})
		}
	}
	cycle, value := generate.Cycle(41)
	run("cycle", cycle, value, 1)
	mixed, optimum := generate.Banded(2, 120, 2, 0, 1)
	optimum += beside(mixed)
	run("mixed", generate.Permute(1, mixed), optimum, 2)
	if testing.Short() {
		return
	}
	band, optimum := generate.Banded(1, 200, 2, 1, 1)
	run("band", band, optimum, 2)
	band, optimum = generate.Banded(1, 120, 2, 0, 1)
	run("complex band", generate.Complex(1, band), optimum, 2)
	complexCycle := generate.Complex(1, cycle)
	for _, a := range complexCycle.A[1:] { // the other part of each number is zero too
		complexCycle.A, complexCycle.B = append(complexCycle.A, sdp.Matrix{{Row: a[0].Row ^ 1, Col: a[0].Col, Value: 2}}), append(complexCycle.B, 0)
	}
	run("complex cycle", complexCycle, value, 1)
}

func TestAnswersComeBack(t *testing.T) {
	eachConversion(t, func(t *testing.T, p *sdp.Problem, c *chordal.Conversion, optimum float64) {
		r, err := conepath.Solve(t.Context(), c.Problem, conepath.Options{NoChordal: true, Precision: 16, Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		f := c.Back(new(dense.Engine), r.Point, 1)
		if err := p.ValidateFactored(f); err != nil {
			t.Fatal(err)
		}
		point := f.Dense(p.Cone)
		if errs, value := p.Errors(point), p.C.Dot(point.X); !(errs.Max() < 1e-6) || math.Abs(value-optimum) > 1e-6*(1+math.Abs(optimum)) {
			t.Errorf("errors %.1e at the value %v, want %v", errs, value, optimum)
		}
	})
}

// A start keeps its objectives, its residuals and its place inside the cone.
func TestStartsGoForward(t *testing.T) {
	eachConversion(t, func(t *testing.T, p *sdp.Problem, c *chordal.Conversion, _ float64) {
		e, rng := new(dense.Engine), rand.New(rand.NewPCG(1, 2))
		start := sdp.Point{X: p.Cone.Identity(), Y: make([]float64, len(p.A)), S: p.Cone.Identity()}
		start.S.Scale(100)
		p.C.AddTo(start.S, 1)
		for i, a := range p.A {
			start.Y[i] = rng.Float64()
			a.AddTo(start.S, -start.Y[i])
		}
		definite.ClearFree(start.S)
		there := c.Forward(e, start)
		if tester := (definite.Tester{Engine: e}); !tester.Definite(there.X) || !tester.Definite(there.S) {
			t.Error("the start has left the interior")
		}
		back := c.Back(e, there, 1).Dense(p.Cone)
		if got, want := p.Errors(back), p.Errors(start); math.Abs(got[0]-want[0]) > 1e-12 || math.Abs(got[5]-want[5]) > 1e-9*want[5] && len(c.Problem.A) > len(p.A) {
			t.Errorf("errors %v after the round trip, and %v before", got, want)
		}
		if !c.Dual && len(c.Problem.A) > len(p.A) { // the overlaps hold, and leave no residual in the copies
			got, want := c.Problem.InteriorErrors(there), p.InteriorErrors(start)
			if math.Abs(got[0]-want[0]) > 1e-12 || math.Abs(got[4]-want[4]) > 1e-12 || got[2] > want[2]*math.Sqrt(float64(len(c.Problem.Cone)+1)) {
				t.Errorf("errors %v on the cliques, and %v before", got, want)
			}
		}
	})
}

// Cliques that are singular, in wild units, and that disagree by ε, give entries within a few ε.
func TestCompletionIsStable(t *testing.T) {
	const n = 300
	p, _ := generate.Banded(1, n, 4, 1, 1)
	plans := chordal.Plans(p)
	c := plans[slices.IndexFunc(plans, func(plan *chordal.Plan) bool { return !plan.Dual })].Convert()
	for _, noise := range []float64{0, 1e-13, 1e-9} {
		e, rng := new(dense.Engine), rand.New(rand.NewPCG(1, 2))
		r, units := dense.New(n, 3), make([]float64, n)
		for i := range n {
			units[i] = math.Pow(10, 8*rng.Float64()-4) * float64(min(1, i%17))
			for j, size := range []float64{1, 1e-4, 1e-8} {
				r.Set(i, j, units[i]*size*(1+rng.Float64()))
			}
		}
		x := sdp.Point{X: p.Cone.Zero(), Y: make([]float64, len(p.A)), S: p.Cone.Identity()}
		e.Gemm(dense.Plain, dense.Transposed, 1, r, r, 0, dense.Square(n, x.X.Raw(0)))
		there := c.Forward(e, x)
		for k, b := range c.Problem.Cone {
			for i := range b.Order {
				there.X.Set(k, i, i, there.X.At(k, i, i)*(1+noise*rng.Float64()))
			}
		}
		got := c.Back(e, there, 1).Dense(p.Cone).X
		for _, at := range p.C {
			i, j := at.Row, at.Col
			if miss := math.Abs(got.At(0, i, j) - x.X.At(0, i, j)); !(miss <= (1e-12+40*noise)*units[i]*units[j]) {
				t.Fatalf("noise %g: entry (%d, %d) is off by %.1e of its units", noise, i, j, miss/units[i]/units[j])
			}
		}
	}
}

// However many cliques meet at one, no block has more than three equations for each entry.
func TestAStarKeepsTheSchurMatrixSparse(t *testing.T) {
	const n = 2000
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: n}}}
	for i := 2; i < n; i++ {
		p.C = append(p.C, sdp.Entry{Row: i, Col: 0, Value: 1}, sdp.Entry{Row: i, Col: 1, Value: 1})
	}
	for _, plan := range chordal.Plans(p) {
		q := plan.Convert().Problem
		touches := make([]int, len(q.Cone))
		for _, a := range q.A {
			for _, e := range a {
				touches[e.Block]++
			}
		}
		if most := slices.Max(touches); most > 100 {
			t.Errorf("dual %v: %d constraints meet in one block", plan.Dual, most)
		}
	}
}

func TestDensePatternsAreLeft(t *testing.T) {
	for name, p := range map[string]*sdp.Problem{"a random graph": generate.MaxCut(1, 300, 20), "a dense cost": generate.Theta(1, 60, 200), "a small block": generate.MaxCut(1, 30, 2)} {
		if len(chordal.Plans(p)) > 0 {
			t.Errorf("%s has a plan", name)
		}
	}
}
