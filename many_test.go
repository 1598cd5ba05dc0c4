package conepath_test

import (
	"math"
	"slices"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

type namedProblem struct {
	name string
	*sdp.Problem
}

// withRow returns p with one more constraint.
func withRow(p *sdp.Problem, a sdp.Matrix, b float64) *sdp.Problem {
	return &sdp.Problem{Cone: p.Cone, C: p.C, A: append(slices.Clip(p.A), a), B: append(slices.Clip(p.B), b)}
}

// manyConstraints returns problems with a block of order about n, and some n²/3 constraints. The
// first suit the boundary-point method, and the others are made to defeat it.
func manyConstraints(n int) (suited, awkward []namedProblem) {
	theta := generate.Theta(2, n, n*n/3)
	var ones sdp.Matrix
	generate.Places(theta.Cone, func(_, i, j int) { ones = append(ones, sdp.Entry{Row: i, Col: j, Value: 1}) })
	unbounded := generate.Completion(1, n*3/4, 2, 0.6)
	unbounded.C[0].Value = -1
	zeroCost := *theta
	zeroCost.C = nil
	return []namedProblem{
			{"theta", theta},
			{"correlation", generate.Correlation(1, n*5/6)},
			{"completion", generate.Completion(1, n*3/4, 2, 0.6)},
			{"moments", generate.Moments(1, int(math.Sqrt(float64(3*n))))},
			{"no feasible X", withRow(theta, ones, -1)},
			{"no feasible y", unbounded},
		}, []namedProblem{
			{"full rank", &zeroCost},
			{"one dense row", withRow(theta, ones, 2)},
			{"no interior", withRow(theta, ones, 0)},
			{"scaled rows", generate.ScaleRows(1, theta, 1e6)},
			{"scaled cone", generate.ScaleCone(1, theta, 1e3)},
			{"degenerate", generate.Theta(1, n, n*n/3)},
			{"too few entries", generate.Completion(1, n, n/4, 0.33)},
			{"free", generate.Free(1, theta)},
			{"duality gap", beside(theta, generate.Gap(1, 2))},
			{"weakly infeasible", beside(theta, generate.WeaklyPrimalInfeasible(1, 2))},
		}
}

// beside returns the two problems as one.
func beside(p, q *sdp.Problem) *sdp.Problem {
	moved := func(a sdp.Matrix) sdp.Matrix {
		a = slices.Clone(a)
		for t := range a {
			a[t].Block += len(p.Cone)
		}
		return a
	}
	both := &sdp.Problem{Cone: slices.Concat[cone.Cone](p.Cone, q.Cone), C: slices.Concat(p.C, moved(q.C)), A: slices.Clip(p.A), B: slices.Concat(p.B, q.B)}
	for _, a := range q.A {
		both.A = append(both.A, moved(a))
	}
	return both
}

// With no room for the Schur matrix, the boundary-point method is on its own.
func TestManyConstraintsWithoutTheLoop(t *testing.T) {
	suited, awkward := manyConstraints(42)
	if testing.Short() {
		suited, awkward = suited[:1], nil
	}
	for i, p := range slices.Concat(suited, awkward) {
		t.Run(p.name, func(t *testing.T) {
			got, err := conepath.Solve(t.Context(), p.Problem, conepath.Options{Threads: 1, MaxMemory: 2500 << 10, MaxIterations: 20})
			if err != nil {
				t.Fatal(err)
			}
			want, err := conepath.Solve(t.Context(), p.Problem, conepath.Options{Threads: 1, Precision: 16, NoChordal: true})
			if err != nil {
				t.Fatal(err)
			}
			if i < len(suited) && (got.Approach != sdp.BoundaryPoint || got.Status != want.Status || got.Evidence.String() != want.Evidence.String()) {
				t.Errorf("%s ends %s with evidence %s, and the loop %s with %s", got.Approach, got.Status, got.Evidence, want.Status, want.Evidence)
			}
			if got.Status != want.Status && got.Status != sdp.Inaccurate && got.Status != sdp.IterationLimit {
				t.Errorf("%s, and the loop has %s", got.Status, want.Status)
			}
			if got.Status == sdp.Optimal && (p.Errors(got.Point).Max() > sdp.DefaultTolerance ||
				math.Abs(got.PrimalObjective-want.PrimalObjective) > 1e-6*(1+math.Abs(want.PrimalObjective))) {
				t.Errorf("%v with errors %v, and the loop has %v", got.PrimalObjective, p.Errors(got.Point), want.PrimalObjective)
			}
		})
	}
}

func TestTheLoopTakesOverFromTheBoundaryPointMethod(t *testing.T) {
	if testing.Short() {
		t.Skip("a Schur matrix of order 1,450")
	}
	p, lost := beside(generate.Theta(1, 48, 790), generate.Theta(2, 44, 660)), 0
	r, err := conepath.Solve(t.Context(), p, conepath.Options{Threads: 1, Observer: func(p sdp.Progress) {
		if p.Note != "" {
			lost = p.Iteration
		}
	}})
	if err != nil || r.Status != sdp.Optimal || r.Approach != sdp.InteriorPoint || lost == 0 || lost > 20 {
		t.Errorf("%s by %s after %d iterations were lost, and error %v", r.Status, r.Approach, lost, err)
	}
}

// BenchmarkManyConstraints solves problems whose Schur matrix would take from 8 to 80 GB.
func BenchmarkManyConstraints(b *testing.B) {
	for _, p := range []namedProblem{
		{"theta", generate.Theta(1, 600, 100000)},
		{"correlation", generate.Correlation(1, 450)},
		{"completion", generate.Completion(1, 700, 5, 0.2)},
		{"moments", generate.Moments(1, 30)},
	} {
		b.Run(p.name, func(b *testing.B) {
			for b.Loop() {
				r, err := conepath.Solve(b.Context(), p.Problem, conepath.Options{MaxMemory: 2 << 30})
				if err != nil || r.Status != sdp.Optimal || !r.Evidence.HasLower || !r.Evidence.HasUpper {
					b.Fatal(r.Status, r.Message, r.Evidence, err)
				}
				b.ReportMetric(float64(r.Iterations), "iterations")
			}
		})
	}
}

// BenchmarkAwkwardConstraints reports the time of the default over that of the loop alone.
func BenchmarkAwkwardConstraints(b *testing.B) {
	_, awkward := manyConstraints(75)
	for _, p := range awkward {
		b.Run(p.name, func(b *testing.B) {
			var seconds [2]float64
			for b.Loop() {
				for i := range seconds {
					r, err := conepath.Solve(b.Context(), p.Problem, conepath.Options{NoChordal: i == 1, Precision: 16})
					if err != nil {
						b.Fatal(err)
					}
					seconds[i] += r.Elapsed.Seconds()
				}
			}
			b.ReportMetric(seconds[0]/seconds[1], "ratio")
		})
	}
}
