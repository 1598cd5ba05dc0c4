package csdp

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// pair is min 3X₁ + 4X₂ with X₁ = 3 and X₂ = 4, so that ‖b‖ = ‖C‖ = 5 and the optimum is 25.
func pair() (*sdp.Problem, sdp.Point) {
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.Nonnegative, Order: 2}}, B: []float64{3, 4},
		C: sdp.Matrix{{Value: 3}, {Row: 1, Col: 1, Value: 4}}, A: []sdp.Matrix{{{Value: 1}}, {{Row: 1, Col: 1, Value: 1}}},
	}
	point := sdp.Point{X: p.Cone.Zero(), Y: []float64{3, 4}, S: p.Cone.Zero()}
	copy(point.X.Raw(0), p.B)
	return p, point
}

func TestTheCodeFollowsFromCSDPsMeasures(t *testing.T) {
	type result = sdp.Result
	for name, c := range map[string]struct {
		result       result
		dx, dy       float64
		realGap      bool
		want         Code
		primal, dual float64
	}{
		"within, though not within the DIMACS errors": {dx: 5.7e-8, dy: 5.7e-8, want: Solved, primal: 0.95e-8, dual: 0.95e-8},
		"just outside":             {dx: 6.6e-8, want: NearlySolved, primal: 1.1e-8},
		"near, at the limit":       {result: result{Status: sdp.IterationLimit}, dy: 5.4e-5, want: NearlySolved, dual: 0.9e-5},
		"far, at the limit":        {result: result{Status: sdp.IterationLimit}, dy: 6.6e-5, want: IterationLimit, dual: 1.1e-5},
		"far":                      {dx: 6, want: NoProgress, primal: 1},
		"far, and singular":        {result: result{Status: sdp.NumericalFailure}, dx: 6, want: Singular, primal: 1},
		"only the real gap misses": {dx: 6e-7, realGap: true, want: NearlySolved, primal: 1e-7},
		"a bound agrees":           {result: result{Evidence: sdp.Evidence{HasLower: true, Lower: 25}}, want: Solved},
		"a lower bound refutes":    {result: result{Evidence: sdp.Evidence{HasLower: true, Lower: 25.01}}, want: NoProgress},
		"an upper bound refutes":   {result: result{Evidence: sdp.Evidence{HasUpper: true, Upper: 24.99}}, want: NoProgress},
		"a duality gap":            {result: result{Diagnosis: sdp.DualityGap}, want: NoProgress},
	} {
		p, point := pair()
		point.X.Raw(0)[0] += c.dx
		point.Y[1] += c.dy
		r, params := c.result, Defaults()
		r.Point, r.Errors = point, p.Errors(point)
		if r.PrimalObjective, r.DualObjective = p.Objectives(point); c.realGap {
			if params.AxTol = 1; judge(p, params, r).Code != Solved {
				t.Errorf("%s: X•S is zero, and that is not enough", name)
			}
			params.UseXZGap = false
		}
		if o := judge(p, params, r); o.Code != c.want || math.Abs(o.primal-c.primal)+math.Abs(o.dual-c.dual) > 1e-14 {
			t.Errorf("%s: got %d with %g and %g, want %d with %g and %g", name, o.Code, o.primal, o.dual, c.want, c.primal, c.dual)
		}
	}
}

func TestALooseToleranceIsNoLicenceForAFalseValue(t *testing.T) {
	o := Outcome{Result: sdp.Result{PrimalObjective: 1, DualObjective: 1, Evidence: sdp.Evidence{HasUpper: true}}}
	if !o.refuted(1e-3) {
		t.Error("the value 1 stands against an upper bound of 0")
	}
}

func TestASignalLeavesAPointToWrite(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p, _ := pair()
	o, err := Solve(ctx, p, Defaults(), conepath.Options{})
	if err != nil || o.Code != Signalled {
		t.Fatalf("got %d and %v", o.Code, err)
	}
	const zero = "0.000000000000000000e+00 "
	var file strings.Builder
	o.Point.Y[0] = math.NaN()
	if err := WriteSolution(&file, o.Point); err != nil || file.String() != zero+zero+"\n1 1 1 1 "+zero+"\n" {
		t.Errorf("got %q and %v", file.String(), err)
	}
}

func TestParametersAreReadAsPeopleWriteThem(t *testing.T) {
	want := Parameters{AxTol: 1e-6, AtyTol: 1e-8, ObjTol: 1e-4, MaxIter: 50, PrintLevel: 1}
	for text, notes := range map[string]int{
		"axtol=1.0e-6\nobjtol=1.0e-4\nmaxiter=50\nusexzgap=0\nperturbobj=0\n":                      0,
		"\ufeffUseXZgap = 0\r\n\r\n\taxtol= 1.000000e-06 \r\nMAXITER=5.0e+01 # few\robjtol=.0001":  0,
		"axtol=1e-6\nobjtol=1e-4\nmaxiter=50\nusexzgap=0\nfast\nspeed=1\natytol=0\nprintlevel=0,5": 4,
	} {
		got := Defaults()
		if said := got.Read(strings.NewReader(text)); got != want || len(said) != notes {
			t.Errorf("%q: got %+v and the notes %q", text, got, said)
		}
	}
}
