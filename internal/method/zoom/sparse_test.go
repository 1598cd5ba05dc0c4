package zoom

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/big"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// runSparse is [Run] on the sparse route alone, from a multiple of the identity.
func runSparse(t *testing.T, p *sdp.Problem, distance float64, task Task) Outcome {
	t.Helper()
	return runPriced(t, p, distance, task, math.Inf(1))
}

// runPriced takes the price of the explicit route.
func runPriced(t *testing.T, p *sdp.Problem, distance float64, task Task, images float64) Outcome {
	t.Helper()
	start := sdp.Point{X: p.Cone.Identity(), Y: make([]float64, len(p.A)), S: p.Cone.Identity()}
	start.X.Scale(distance)
	start.S.Scale(distance)
	task.Problem, task.Method, task.Work, task.MostDigits = p.Rational(), longstep.Mehrotra{}, math.Inf(1), task.Digits
	task.Start, task.MaxIterations, task.Threads = &start, 100, 2
	out, err := runOn(t.Context(), task, func(*sdp.Problem) routes {
		return routes{takesSparse: true, images: effort{rest: images}, cost: sparseCost{effort{1, 1}, effort{1, 1}}, room: math.Inf(1)}
	})
	if err != nil || out.Standing == nil {
		t.Fatal(out, err)
	}
	return out
}

// pentagon returns the problem whose optimum is minus the Lovász number of the 5-cycle, −√5.
// Beside it stands the least eigenvalue of an arrow, −5, and a bound that is slack.
func pentagon() *sdp.Problem {
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.PSD, Order: 5}, {Kind: cone.PSD, Order: 4}, {Kind: cone.Nonnegative, Order: 2}},
		A:    make([]sdp.Matrix, 8), B: []float64{1, 1, 9, 0, 0, 0, 0, 0},
	}
	for i := range 5 {
		for j := range i + 1 {
			p.C = append(p.C, sdp.Entry{Row: i, Col: j, Value: -1})
		}
		p.A[0] = append(p.A[0], sdp.Entry{Row: i, Col: i, Value: 1})
		p.A[3+i] = sdp.Matrix{{Row: i, Col: (i + 1) % 5, Value: 1}}
	}
	for i, v := range []float64{0, 0, 3, 4} {
		p.A[1] = append(p.A[1], sdp.Entry{Block: 1, Row: i, Col: i, Value: 1})
		p.A[2] = append(p.A[2], sdp.Entry{Block: 1, Row: 1, Col: i, Value: 1})
		p.C = append(p.C, sdp.Entry{Block: 1, Row: i, Col: 0, Value: v})
	}
	p.A[2] = append(p.A[2], sdp.Entry{Block: 2, Value: 1}, sdp.Entry{Block: 2, Row: 1, Col: 1, Value: 2})
	return p
}

func TestSparseRouteReachesAClosedFormWithEveryMap(t *testing.T) {
	p, want := pentagon(), new(big.Float).SetPrec(300).SetInt64(5)
	want.Sqrt(want).Add(want, big.NewFloat(5))
	for _, task := range []Task{
		{Digits: 32, Settings: sdp.Settings{Tolerance: 1e-13}},
		{Digits: 80, Settings: sdp.Settings{Tolerance: 1e-30}},
		{Digits: 80, Settings: sdp.Settings{Tolerance: 1e-30, Scaling: scaling.NT()}},
		{Digits: 80, Settings: sdp.Settings{Tolerance: 1e-30, Map: centralmap.Sqrt()}},
		{Digits: 80, Settings: sdp.Settings{Tolerance: 1e-30, Map: centralmap.V2()}},
		{Digits: 80, Settings: sdp.Settings{Tolerance: 1e-30, Map: centralmap.Chol()}},
	} {
		out := runSparse(t, p, 10, task)
		primal, _ := p.Rational().Objectives(out.Point())
		miss, _ := primal.Add(primal, want).Float64()
		errs := p.Rational().Errors(out.Point())
		if out.Ending != Satisfied || math.Abs(miss) > 20*task.Tolerance || errs.Max() > task.Tolerance || !out.Evidence.HasLower || !out.Evidence.HasUpper {
			t.Errorf("%v on %v: ending %d, %g from the optimum, with errors %.0e and evidence %v", task.Map, task.Scaling, out.Ending, miss, errs, out.Evidence)
		}
	}
}

// The two routes choose different Q, so they are compared by what does not depend on that.
func TestRoutesAgreeOnAFrame(t *testing.T) {
	e := dense.NewEngine(t.Context(), 2)
	defer e.Close()
	full, _ := generate.Feasible(1, cone.Cone{{Kind: cone.PSD, Order: 6}, {Kind: cone.Nonnegative, Order: 3}, {Kind: cone.PSD, Order: 1}}, 9)
	for _, p := range []*sdp.Problem{pentagon(), full, generate.Theta(1, 40, 30), generate.Chain(1, 4, 3)} {
		_, inside := generate.Feasible(2, p.Cone, 1)
		inside.Y = make([]float64, len(p.A))
		for _, digits := range []int{32, 40} {
			d := load(p.Rational(), wide.ForDigits(digits))
			var images [2][]float64
			for i, sparse := range []bool{false, true} {
				f := newFrame(e, d, d.point(inside), route{sparse: sparse})
				x := f.transform(dense.Plain, f.q.project(f.element(f.start.X), f.sides))
				if left := norm(plus(d.b, -1, d.apply(x))); left > 1e-28 {
					t.Errorf("%v, sparse %v: the projection leaves a residual of %g", p.Cone, sparse, left)
				}
				image := d.precision.New(len(p.A), 1)
				wide.Gemm(e, dense.Plain, dense.Plain, 1, f.factors[0], f.column(f.q.Apply(inside.S)), 0, image)
				images[i] = roundColumn(image)
			}
			if !floats.EqualApprox(images[0], images[1], 1e-12) {
				t.Errorf("%v: LQ gives %v and %v", p.Cone, images[0], images[1])
			}
		}
	}
}

// None of these has an X ≻ 0 that is feasible, however small the residual becomes.
func TestSparseRouteFindsNoEvidenceWithoutAnInterior(t *testing.T) {
	for seed := range uint64(4) {
		for _, p := range []*sdp.Problem{generate.Disguise(seed, generate.Gap(seed, 2+int(seed%2))), generate.Partition(seed, 8, 3)} {
			task := Task{Digits: 32 << (seed / 3), Enough: func(s *Standing) bool { return s.Evidence.HasUpper }}
			if out := runSparse(t, p, 1e3, task); out.Evidence.HasUpper || out.Errors[0] > 1e-6 {
				t.Errorf("seed %d: evidence %v at errors %.0e", seed, out.Evidence, out.Errors)
			}
		}
	}
}

func TestSparseRouteFindsRays(t *testing.T) {
	shape := cone.Cone{{Kind: cone.PSD, Order: 5}, {Kind: cone.Nonnegative, Order: 2}}
	primal, _ := generate.PrimalInfeasible(1, shape, 4)
	dual, _ := generate.DualInfeasible(1, shape, 4)
	for want, p := range map[sdp.Status]*sdp.Problem{sdp.PrimalInfeasible: primal, sdp.DualInfeasible: dual} {
		if out := runSparse(t, p, 10, Task{Digits: 32}); out.Infeasible != want {
			t.Errorf("%s: ending %d with %q", want, out.Ending, out.Infeasible)
		}
	}
}

func TestADirectionWithoutTermsTakesTheExplicitRoute(t *testing.T) {
	phi, err := formula.Parse("sym(X*S) + trace(X*S)*I")
	if err != nil {
		t.Fatal(err)
	}
	const price = 1e20
	out := runPriced(t, pentagon(), 10, Task{Digits: 32, Settings: sdp.Settings{Tolerance: 1e-12, Map: phi, Scaling: scaling.NT()}}, price)
	if out.Ending != Satisfied || out.Work < price || out.Ran.Route != sdp.General {
		t.Errorf("ending %d on the route %s, after work of %g", out.Ending, out.Ran.Route, out.Work)
	}
}

// otherMethod is not known to take constraints as an operator.
type otherMethod struct{ longstep.Mehrotra }

func TestChoiceOfRoute(t *testing.T) {
	large := generate.MaxCut(1, 200, 3)
	for name, c := range map[string]struct {
		p              *sdp.Problem
		method         sdp.Method
		settings       sdp.Settings
		sparse, afford bool
	}{
		"small":           {pentagon(), longstep.Mehrotra{}, sdp.Settings{}, false, true},
		"large":           {large, longstep.Mehrotra{}, sdp.Settings{}, true, true},
		"another method":  {large, otherMethod{}, sdp.Settings{}, false, true},
		"no terms":        {large, longstep.Mehrotra{}, sdp.Settings{Scaling: scaling.Identity()}, false, true},
		"room for sparse": {large, longstep.Mehrotra{}, sdp.Settings{MaxMemory: 100 << 20}, true, true},
		"needs explicit":  {large, otherMethod{}, sdp.Settings{MaxMemory: 100 << 20}, false, false},
		"no room":         {large, longstep.Mehrotra{}, sdp.Settings{MaxMemory: 1 << 20}, false, false},
	} {
		got := routesFor(c.p, c.method, c.settings).cheapest(wide.DoubleDouble)
		if got.sparse != c.sparse || c.afford == math.IsInf(got.work, 1) || got.work != Cost(c.p, c.method, c.settings, 32) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

// BenchmarkTwentyDigits reports the time from errors of 1e-7 to 1e-20, over the time to 1e-7.
func BenchmarkTwentyDigits(b *testing.B) {
	for _, name := range []string{"arch0", "theta4", "maxG11"} {
		b.Run(name, func(b *testing.B) {
			p, err := sdpa.ReadFile(fmt.Sprintf("../../../../shared/problems/sdplib/%s.dat-s", name))
			if errors.Is(err, fs.ErrNotExist) {
				b.Skip("SDPLIB is not beside the checkout")
			} else if err != nil {
				b.Fatal(err)
			}
			var double time.Duration
			for b.Loop() {
				warm, err := longstep.Mehrotra{}.Run(b.Context(), p, sdp.Settings{})
				if err != nil {
					b.Fatal(err)
				}
				double += warm.Elapsed
				out, err := Run(b.Context(), Task{
					Problem: p.Rational(), Method: longstep.Mehrotra{}, Digits: 32, MostDigits: 64, Work: math.Inf(1),
					Settings: sdp.Settings{Start: &warm.Point, Tolerance: 1e-20, MaxIterations: 100},
				})
				if err != nil || out.Ending != Satisfied {
					b.Fatal(out.Ending, err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(double), "×double")
		})
	}
}
