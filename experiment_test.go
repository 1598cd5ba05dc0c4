package conepath_test

import (
	"slices"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

func TestNoPresolveKeepsBlocksAndUnits(t *testing.T) {
	q, _ := generate.Optimal(1, mixed, 10)
	p := generate.Redundant(1, generate.ScaleRows(1, generate.Merge(q), 10), 3, 2)
	solve(t.Context(), t, p, conepath.Options{NoPresolve: true, Observer: func(at sdp.Progress) {
		if !slices.Equal(at.Point.X.Cone(), p.Cone) || len(at.Point.Y) != len(q.A) {
			t.Fatalf("the method has the cone %v and %d constraints", at.Point.X.Cone(), len(at.Point.Y))
		}
		if got := p.C.Dot(at.Point.X); !(max(got/at.PrimalObjective, at.PrimalObjective/got) < 1+1e-9) {
			t.Fatalf("C•X is %g in the method's units, and %g in the user's", got, at.PrimalObjective)
		}
	}}, sdp.Optimal)
	solve(t.Context(), t, &sdp.Problem{Cone: mixed}, conepath.Options{NoPresolve: true}, sdp.Optimal)
}

func TestTheResultSaysHowTheMethodRan(t *testing.T) {
	p, _ := generate.Optimal(1, mixed, 10)
	run := func(opts conepath.Options) sdp.Result { return solve(t.Context(), t, p, opts, sdp.Optimal) }
	if got := run(conepath.Options{}); !slices.Equal(got.Shortcuts, []sdp.Shortcut{sdp.HKMDirection, sdp.PowerLaw}) || got.CenteringIterations != 0 {
		t.Errorf("the default has the shortcuts %v and %d centring steps", got.Shortcuts, got.CenteringIterations)
	}
	if got := run(conepath.Options{Exact: true}); len(got.Shortcuts) > 0 {
		t.Errorf("an exact run has the shortcuts %v", got.Shortcuts)
	}
	if one, five := run(conepath.Options{Correctors: 1}), run(conepath.Options{Correctors: 5}); one.Iterations <= five.Iterations {
		t.Errorf("%d iterations with one corrector, and %d with five", one.Iterations, five.Iterations)
	}
	seen := 0
	got := run(conepath.Options{Method: longstep.LongStep{}, Observer: func(at sdp.Progress) {
		if at.Centering {
			seen++
		}
	}})
	if got.CenteringIterations != seen || seen == 0 {
		t.Errorf("%d centring steps, and the observer saw %d", got.CenteringIterations, seen)
	}
}
