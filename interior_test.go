package conepath_test

import (
	"bytes"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

func TestATightToleranceLosesNeitherTheCentreNorItsTest(t *testing.T) {
	solve := func(name string, opts conepath.Options) sdp.Result {
		text, err := os.ReadFile("testdata/reports/" + name + ".dat-s")
		if err != nil {
			t.Fatal(err)
		}
		p, err := sdpa.Read(bytes.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		opts.Interior = true
		r, err := conepath.Solve(t.Context(), p, opts)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	for _, opts := range []conepath.Options{{Tolerance: 1e-12}, {Tolerance: 1e-20}, {Precision: 40}} {
		if r := solve("weak_rotated", opts); r.Status == sdp.Optimal {
			t.Errorf("to %g in %d digits: an infeasible problem is optimal", opts.Tolerance, opts.Precision)
		}
		if r := solve("homogeneous_lyapunov", opts); !(-r.Point.Y[0] > 0.1) {
			t.Errorf("to %g in %d digits: y = %v", opts.Tolerance, opts.Precision, r.Point.Y)
		}
	}
}

// Each problem is an SDPA file, whose x is −y and whose Y is X.
func TestInteriorGivesACentre(t *testing.T) {
	near := func(got, want float64) bool { return math.Abs(got-want) <= 0.02*math.Abs(want) }
	for name, c := range map[string]struct {
		file    string
		centred func(sdp.Point) bool
	}{
		"0 ≤ x ≤ 1000": {
			"1\n1\n-2\n0\n0 1 2 2 -1000\n1 1 1 1 1\n1 1 2 2 -1\n",
			func(p sdp.Point) bool { return near(-p.Y[0], 500) },
		},
		"x ≥ 1, which presolve would settle": {
			"1\n1\n1\n0\n0 1 1 1 1\n1 1 1 1 1\n",
			func(p sdp.Point) bool { return -p.Y[0] > 1.5 && -p.Y[0] < 1e3 },
		},
		"a triangle, in the plane x₁ + x₂ + x₃ = 3": {
			"3\n1\n-5\n0 0 0\n0 1 4 4 3\n0 1 5 5 -3\n1 1 1 1 1\n2 1 2 2 1\n3 1 3 3 1\n1 1 4 4 1\n2 1 4 4 1\n3 1 4 4 1\n1 1 5 5 -1\n2 1 5 5 -1\n3 1 5 5 -1\n",
			func(p sdp.Point) bool { return near(-p.Y[0], 1) && near(-p.Y[1], 1) && near(-p.Y[2], 1) },
		},
		"x₁ ≥ x₂ ≥ 0, with no constant": {
			"2\n1\n-2\n0 0\n1 1 1 1 1\n2 1 1 1 -1\n2 1 2 2 1\n",
			func(p sdp.Point) bool { return -p.Y[1] > 0.1 && near(p.Y[0], 2*p.Y[1]) },
		},
		"Y of trace 2, with a row that nothing touches": {
			"2\n1\n3\n2 1\n1 1 1 1 1\n1 1 2 2 1\n2 1 1 2 1\n",
			func(p sdp.Point) bool { return near(p.X.At(0, 0, 0), 1) && p.X.At(0, 2, 2) > 0.1 },
		},
		"Y₁ = 2Y₂, where only x = 0 is feasible": {
			"1\n1\n-2\n0\n1 1 1 1 1\n1 1 2 2 -2\n",
			func(p sdp.Point) bool { return p.X.At(0, 1, 1) > 0.1 && math.Abs(p.Y[0]) < 1e-6 },
		},
	} {
		p, err := sdpa.Read(strings.NewReader(c.file))
		if err != nil {
			t.Fatal(name, err)
		}
		for _, tolerance := range []float64{1e-7, 1e-12} {
			r, err := conepath.Solve(t.Context(), p, conepath.Options{Interior: true, Tolerance: tolerance})
			if err != nil || r.Status != sdp.Optimal || !(p.Errors(r.Point).Max() <= 1e-7) || !c.centred(r.Point) {
				t.Errorf("%s, to %g: %v, %s (%s) at y = %v, X = %v", name, tolerance, err, r.Status, r.Message, r.Point.Y, r.Point.X.Raw(0))
			}
		}
	}
}
