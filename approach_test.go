package conepath_test

import (
	"errors"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// solveBy returns the result of a solve on one thread, which must end so, by that approach.
func solveBy(t *testing.T, approach sdp.Approach, status sdp.Status, p *sdp.Problem, opts conepath.Options) sdp.Result {
	t.Helper()
	opts.Threads = 1
	r, err := conepath.Solve(t.Context(), p, opts)
	if err != nil || r.Approach != approach || r.Status != status {
		t.Fatalf("%s ended %s (%s, %v), want %s and %s", r.Approach, r.Status, r.Message, err, approach, status)
	}
	return r
}

func TestADenseStartSuitsTheLowRankMethod(t *testing.T) {
	p := generate.ScaleCone(1, generate.MaxCut(1, 160, 6), 10)
	cold := solveBy(t, sdp.LowRank, sdp.Optimal, p, conepath.Options{})
	if warm := solveBy(t, sdp.LowRank, sdp.Optimal, p, conepath.Options{Start: &cold.Point}); warm.Iterations > 1 {
		t.Errorf("%d iterations from the answer, and %d without it", warm.Iterations, cold.Iterations)
	}
	indefinite := p.Cone.Zero()
	p.C.AddTo(indefinite, -1e9)
	for i := range p.Cone.Order() {
		indefinite.Set(0, i, i, 1)
	}
	for _, start := range []sdp.Point{{X: p.Cone.Identity()}, {X: p.Cone.Zero()}, {X: indefinite}} {
		start.Y, start.S = cold.Point.Y, cold.Point.S
		solveBy(t, sdp.LowRank, sdp.Optimal, p, conepath.Options{Start: &start})
	}
}

func TestARoughAnswerShortensARunOnTheCliques(t *testing.T) {
	if testing.Short() {
		t.Skip()
	}
	p, _ := generate.Banded(1, 500, 2, 0, 0.5)
	cold := solveBy(t, sdp.Chordal, sdp.Optimal, p, conepath.Options{Method: longstep.Mehrotra{}})
	rough := solveBy(t, sdp.Chordal, sdp.Optimal, p, conepath.Options{Method: longstep.Mehrotra{}, Tolerance: 1e-4})
	if warm := solveBy(t, sdp.Chordal, sdp.Optimal, p, conepath.Options{Method: longstep.Mehrotra{}, Start: &rough.Point}); warm.Iterations >= cold.Iterations {
		t.Errorf("%d iterations from the rough answer, and %d without it", warm.Iterations, cold.Iterations)
	}
	cut := solveBy(t, sdp.Chordal, sdp.IterationLimit, p, conepath.Options{Method: longstep.Mehrotra{}, MaxIterations: 2})
	if strings.Count(cut.Message, "largest error") != 1 {
		t.Errorf("the message is %q", cut.Message)
	}
}

func TestALooseToleranceLeavesTheLowRankMethodItsEvidence(t *testing.T) {
	r := solveBy(t, sdp.LowRank, sdp.Optimal, generate.MaxCut(1, 160, 6), conepath.Options{Tolerance: 0.05})
	if !r.Evidence.HasLower || !r.Evidence.HasUpper {
		t.Errorf("the evidence is %v", r.Evidence)
	}
}

// Between the estimate of the loop's memory and its need, a costlier rival must still run.
func TestNoLimitOnMemoryFallsBetweenTwoApproaches(t *testing.T) {
	const n = 300
	p := generate.MaxCut(1, n, 6)
	var trace sdp.Matrix
	for _, a := range p.A {
		trace = append(trace, a...)
	}
	p.A, p.B = []sdp.Matrix{trace}, []float64{1}
	for points := 4.0; points < 9; points++ {
		solveBy(t, sdp.LowRank, sdp.Optimal, p, conepath.Options{MaxMemory: int64(points * 16 * n * n), Factored: true})
	}
}

func TestARefusalNamesTheOptionThatRulesOutAnApproach(t *testing.T) {
	for cause, opts := range map[string]conepath.Options{
		"a checkpoint":   {Checkpoint: filepath.Join(t.TempDir(), "run")},
		"a named method": {Method: longstep.Mehrotra{}},
	} {
		opts.MaxMemory = 4e6
		_, err := conepath.Solve(t.Context(), generate.MaxCut(1, 600, 8), opts)
		if !errors.Is(err, conepath.ErrMemory) || !strings.Contains(err.Error(), "the low-rank method would fit, but does not run with "+cause) {
			t.Errorf("with %s: %v", cause, err)
		}
	}
}

func TestALowRankRunThatDivergesReturnsItsBestPoint(t *testing.T) {
	if testing.Short() {
		t.Skip()
	}
	p := withRow(generate.MaxCut(1, 400, 8), sdp.Matrix{{Value: 1}, {Row: 1, Col: 1, Value: 1}, {Row: 1, Value: -1}}, 0) // X₁₀ = 1
	r, err := conepath.Solve(t.Context(), p, conepath.Options{Threads: 1, MaxMemory: 8e6})
	if err != nil || r.Approach != sdp.LowRank || !(r.Errors.Max() < 1e-2) {
		t.Errorf("%s ended %s with errors %v (%v)", r.Approach, r.Status, r.Errors, err)
	}
}

func TestTheBoundaryPointMethodLeavesSmallBlocksToTheLoop(t *testing.T) {
	if testing.Short() {
		t.Skip()
	}
	p, answer := generate.Band(0, 220, 2, 6)
	want, _ := p.Objectives(answer)
	r := solveBy(t, sdp.InteriorPoint, sdp.Optimal, p, conepath.Options{Observer: func(at sdp.Progress) {
		if strings.Contains(at.Note, "approach") {
			t.Errorf("at iteration %d: %s", at.Iteration, at.Note)
		}
	}})
	if math.Abs(r.PrimalObjective-want) > 1e-6*(1+math.Abs(want)) {
		t.Errorf("the objective is %v, want %v", r.PrimalObjective, want)
	}
}
