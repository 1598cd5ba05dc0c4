package conepath_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/solve/chordal"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// onCliques are options that leave the loop and chordal conversion, and no other approach.
func onCliques() conepath.Options { return conepath.Options{Method: longstep.Mehrotra{}, Threads: 1} }

// solveOnCliques checks the answer against the dense measures.
func solveOnCliques(t *testing.T, p *sdp.Problem, opts conepath.Options, optimum float64) sdp.Result {
	t.Helper()
	r := mustSolve(t, p, opts)
	if r.Status != sdp.Optimal || r.Approach != sdp.Chordal || !near(r.PrimalObjective, optimum, 1e-6) {
		t.Fatalf("%s by %s at %v (%s), want %v", r.Status, r.Approach, r.PrimalObjective, r.Message, optimum)
	}
	if errs := p.Errors(r.Point); !(errs.Max() <= sdp.DefaultTolerance) {
		t.Errorf("the point has the errors %.1e, and %.1e are reported", errs, r.Errors)
	}
	if e, slack := r.Evidence, 1e-11*(1+math.Abs(optimum)); e.HasLower && e.Lower > optimum+slack || e.HasUpper && e.Upper < optimum-slack {
		t.Errorf("the bounds %v and %v exclude %v", e.Lower, e.Upper, optimum)
	}
	return r
}

func with(p *sdp.Problem, b float64, a ...sdp.Entry) *sdp.Problem {
	return &sdp.Problem{Cone: p.Cone, C: p.C, A: append(slices.Clip(p.A), a), B: append(slices.Clip(p.B), b)}
}

func TestChordalConversion(t *testing.T) {
	const n = 300
	band, optimum := generate.Banded(1, n, 2, 0, 1)
	first := solveOnCliques(t, band, onCliques(), optimum)
	if _, rank := first.Factored.R[0].Dims(); rank > 30 || first.Evidence.String() != "both" {
		t.Errorf("a factor of %d columns, and the evidence %q", rank, first.Evidence)
	}
	if testing.Short() {
		return
	}
	run := func(name string, p *sdp.Problem, opts conepath.Options, optimum float64) {
		t.Run(name, func(t *testing.T) { solveOnCliques(t, p, opts, optimum) })
	}
	var trace sdp.Matrix
	for i := range n {
		trace = append(trace, sdp.Entry{Row: i, Col: i, Value: 1})
	}
	full := with(band, n, trace...)
	full.A, full.B = full.A[1:], full.B[1:]
	run("one dense row", full, onCliques(), optimum)
	run("bad scaling", generate.ScaleCone(1, generate.ScaleRows(1, band, 1e3), 30), onCliques(), optimum)
	run("another map", band, conepath.Options{Map: centralmap.Sqrt(), Threads: 1}, optimum)
	loose, value := generate.Banded(2, n, 2, 0, 0.3)
	run("an optimum of high rank", loose, onCliques(), value)
	cycle, value := generate.Cycle(151)
	run("a sparse X", cycle, onCliques(), value)

	opts := onCliques()
	opts.Start = &first.Point
	if again := solveOnCliques(t, band, opts, optimum); again.Iterations >= first.Iterations {
		t.Errorf("%d iterations from the answer, and %d without it", again.Iterations, first.Iterations)
	}
}

// inDualForm adds the bounds |2Xᵢⱼ| ≤ 3 on the pattern, which make the form with unknowns the cheaper.
func inDualForm(t *testing.T, p *sdp.Problem) *sdp.Problem {
	t.Helper()
	q := &sdp.Problem{Cone: cone.Cone{p.Cone[0], {Kind: cone.Nonnegative}}, C: p.C, A: slices.Clone(p.A), B: slices.Clone(p.B)}
	for i := 2; i < p.Cone[0].Order; i++ {
		for _, e := range []sdp.Entry{{Row: i, Col: i - 1, Value: 1}, {Row: i, Col: i - 1, Value: -1}, {Row: i, Col: i - 2, Value: 1}, {Row: i, Col: i - 2, Value: -1}} {
			q.A, q.B = append(q.A, sdp.Matrix{e, diagonalEntry(1, q.Cone[1].Order, 1)}), append(q.B, 3)
			q.Cone[1].Order++
		}
	}
	if !chordal.Plans(q)[0].Dual {
		t.Fatal("the other form is the cheaper")
	}
	return q
}

// The dual form has everything the other way round.
func TestChordalDualForm(t *testing.T) {
	band, optimum := generate.Banded(1, 150, 2, 0, 1)
	p, opts := inDualForm(t, band), onCliques()
	var last sdp.Progress
	opts.Observer = func(p sdp.Progress) { last = p }
	if r := solveOnCliques(t, p, opts, optimum); !near(last.PrimalObjective, r.PrimalObjective, 1e-9) || !near(last.DualObjective, r.DualObjective, 1e-9) {
		t.Errorf("the observer saw %v and %v, and the result has %v and %v", last.PrimalObjective, last.DualObjective, r.PrimalObjective, r.DualObjective)
	}
	if testing.Short() {
		return
	}
	cutoff := optimum - 1
	opts.CutoffAbove = &cutoff
	if r := mustSolve(t, p, opts); r.Status != sdp.Cutoff || !(cutoff < r.Evidence.Lower && r.Evidence.Lower <= optimum) {
		t.Errorf("%s with the bound %v, want one between %v and %v", r.Status, r.Evidence.Lower, cutoff, optimum)
	}
}

func TestChordalRays(t *testing.T) {
	check := func(p *sdp.Problem, status sdp.Status) {
		t.Helper()
		for _, factored := range []bool{true, false}[:unlessShort(2, 1)] {
			opts := onCliques()
			opts.Factored = factored
			r := mustSolve(t, p, opts)
			if r.Status != status || r.Approach != sdp.Chordal {
				t.Fatalf("%s by %s (%s), want %s", r.Status, r.Approach, r.Message, status)
			}
			if factored {
				r.Point = r.Factored.Dense(p.Cone)
			}
			if err := p.CertificateError(status, r.Point); !(err < 1e-8) {
				t.Errorf("%s, factored %v: the certificate has the error %g", status, factored, err)
			}
		}
	}
	const n = 400
	band, _ := generate.Banded(1, n, 2, 0, 1)
	p := with(band, 4.5, sdp.Entry{Row: 1, Value: 1}, sdp.Entry{Row: 101, Col: 100, Value: 1}) // more than two entries can be
	if check(p, sdp.PrimalInfeasible); testing.Short() {
		return
	}
	check(inDualForm(t, p), sdp.PrimalInfeasible)
	unbounded := &sdp.Problem{Cone: p.Cone, A: p.A[n:], B: p.B[n:]}
	for i := range n {
		unbounded.C = append(unbounded.C, diagonalEntry(0, i, -1))
	}
	check(unbounded, sdp.DualInfeasible)
	check(inDualForm(t, unbounded), sdp.DualInfeasible)
}

// A small block that is ill-posed spoils the whole, and no form of the cliques may hide that.
func TestChordalClaimsNothingFalse(t *testing.T) {
	if testing.Short() {
		t.Skip("each run goes on until it stalls")
	}
	band, _ := generate.Banded(1, 400, 2, 0, 1)
	for name, small := range map[string]*sdp.Problem{"a gap": generate.Gap(1, 1), "no feasible X": generate.WeaklyPrimalInfeasible(1, 1)} {
		p := &sdp.Problem{Cone: append(small.Cone, band.Cone...), C: small.C, A: small.A, B: append(small.B, band.B...)}
		moved := func(a sdp.Matrix) (b sdp.Matrix) {
			for _, e := range a {
				e.Block = len(small.Cone)
				b = append(b, e)
			}
			return b
		}
		p.C = append(p.C, moved(band.C)...)
		for _, a := range band.A {
			p.A = append(p.A, moved(a))
		}
		opts := onCliques()
		opts.Precision, opts.MaxMemory = 16, 14<<20 // no room for the loop
		if r := mustSolve(t, p, opts); r.Status != sdp.Inaccurate || r.Approach != sdp.Chordal {
			t.Errorf("%s: %s by %s (%s)", name, r.Status, r.Approach, r.Message)
		}
	}
}

func TestChordalLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("the limits are those of any run")
	}
	band, _ := generate.Banded(1, 300, 2, 0, 1)
	opts := onCliques()
	opts.MaxIterations = 3
	if r := mustSolve(t, band, opts); r.Status != sdp.IterationLimit || r.Iterations != 3 || r.Point.X == nil {
		t.Errorf("%s after %d iterations", r.Status, r.Iterations)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts = onCliques()
	opts.Observer = func(p sdp.Progress) {
		if p.Iteration == 2 {
			cancel()
		}
	}
	if r, err := conepath.Solve(ctx, band, opts); err != nil || r.Status != sdp.Canceled || r.Iterations != 2 {
		t.Errorf("%s after %d iterations: %v", r.Status, r.Iterations, err)
	}
}

// BenchmarkBanded should take ten times the time and the memory for ten times the order.
func BenchmarkBanded(b *testing.B) {
	for _, n := range []int{2000, 20_000, 200_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			p, optimum := generate.Banded(1, n, 5, 2, 1)
			b.ReportAllocs()
			for b.Loop() {
				r, err := conepath.Solve(b.Context(), p, conepath.Options{Factored: true})
				if err != nil || r.Status != sdp.Optimal || !near(r.PrimalObjective, optimum, 1e-6) {
					b.Fatalf("%s at %v, want %v: %s, %v", r.Status, r.PrimalObjective, optimum, r.Message, err)
				}
				b.ReportMetric(float64(r.Iterations), "iterations")
			}
		})
	}
}
