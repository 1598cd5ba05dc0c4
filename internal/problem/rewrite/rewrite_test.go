package rewrite_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
)

func cones() (all []cone.Cone) {
	for _, order := range []int{2, 3, 9, 10, 11, 17, 18, 80} {
		all = append(all, cone.Cone{{Kind: cone.SecondOrder, Order: order}, {Kind: cone.Rotated, Order: order}})
	}
	return append(all, cone.Cone{{Kind: cone.Hermitian, Order: 6}, {Kind: cone.PSD, Order: 2}},
		cone.Cone{{Kind: cone.Free, Order: 2}, {Kind: cone.Nonnegative, Order: 2}, {Kind: cone.Rotated, Order: 20}, {Kind: cone.Hermitian, Order: 2}})
}

func distance(p, q sdp.Point) float64 {
	d := p.Step(-1, q)
	return d.X.Norm() + d.S.Norm() + math.Abs(slices.Max(d.Y)) + math.Abs(slices.Min(d.Y))
}

// The twin's errors come from Cholesky factors, and share no formula with those of a norm.
func TestAnOptimumIsOneOfTheTwin(t *testing.T) {
	for seed, c := range cones() {
		p, point := generate.Optimal(uint64(seed), c, 3)
		r := rewrite.New(c, 3, nil)
		q, there := r.Problem(p), r.Forward(point)
		if err := q.Validate(); err != nil || q.ValidatePoint(there) != nil || rewrite.Refuse(q.Cone, "it") != nil {
			t.Fatalf("%v: the twin is on %v: %v", c, q.Cone, err)
		}
		if worst := max(p.Errors(point).Max(), q.Errors(there).Max(), distance(r.Back(there), point)); worst > 1e-7 {
			t.Errorf("%v: the errors are %v, and in the twin %v", c, p.Errors(point), q.Errors(there))
		}
		exact, wide := r.Rational(p.Rational()), r.ForwardWide(point.Wide())
		if !reflect.DeepEqual(exact.Rounded(), q) {
			t.Errorf("%v: the exact twin differs", c)
		}
		if worst := max(exact.Errors(wide).Max(), p.Rational().Errors(r.BackWide(wide)).Max()); worst > 1e-7 {
			t.Errorf("%v: the largest error in wide numbers is %g", c, worst)
		}
	}
}

func TestTheInteriorAndRaysCarryOver(t *testing.T) {
	tester := definite.Tester{Engine: new(dense.Engine)}
	for seed, c := range cones() {
		r := rewrite.New(c, 3, nil)
		p, point := generate.Feasible(uint64(seed), c, 3)
		there := r.Forward(point)
		if e := r.Problem(p).Errors(there); !tester.Definite(there.X) || !tester.Holds(there.S) || e[0]+e[2] > 1e-12 {
			t.Errorf("%v: a central point has left the interior, or has the errors %v", c, e)
		}
		point.X.Scale(-1)
		if tester.Holds(r.Forward(point).X) || p.Errors(point)[1] == 0 {
			t.Errorf("%v: −X is in the cone", c)
		}
		for status, plant := range map[sdp.Status]func(uint64, cone.Cone, int) (*sdp.Problem, sdp.Point){
			sdp.PrimalInfeasible: generate.PrimalInfeasible, sdp.DualInfeasible: generate.DualInfeasible,
		} {
			p, ray := plant(uint64(seed), c, 3)
			if given, twin := p.CertificateError(status, ray), r.Problem(p).CertificateError(status, r.Forward(ray)); !(max(given, twin) < 1e-12) {
				t.Errorf("%v: the ray for %s has the error %g, and in the twin %g", c, status, given, twin)
			}
		}
	}
}

func TestArrowsAreFoundWhereverTheirHubIs(t *testing.T) {
	c := cone.Cone{{Kind: cone.SecondOrder, Order: 5}, {Kind: cone.PSD, Order: 3}, {Kind: cone.Rotated, Order: 6}}
	for hub := range 5 {
		given, _ := generate.Feasible(1, c, 4)
		p := rewrite.New(c, 4, nil).Problem(given)
		for _, a := range append([]sdp.Matrix{p.C}, p.A...) {
			for i, e := range a {
				if e.Block != 1 {
					a[i].Row, a[i].Col = (e.Row+hub)%5, (e.Col+hub)%5
				}
			}
		}
		r, q := rewrite.Arrows(p)
		if r == nil || !slices.Equal(q.Cone, c) {
			t.Fatalf("hub %d: found %v", hub, r)
		}
		_, point := generate.Feasible(2, c, 4)
		if want, got := q.Errors(point), p.Errors(r.Forward(point)); math.Abs(got[0]-want[0])+math.Abs(got[4]-want[4])+math.Abs(got[5]-want[5])+got[1]+got[3] > 1e-12 {
			t.Errorf("hub %d: the errors are %v, want %v", hub, got, want)
		}
		p.A[2][1].Value *= 1 + 0x1p-52                                                           // on the diagonal of the first
		p.C = append(p.C, sdp.Entry{Block: 2, Row: (hub + 1) % 5, Col: (hub + 2) % 5, Value: 1}) // beside the hub of the last
		if r, _ := rewrite.Arrows(p); r != nil {
			t.Errorf("hub %d: found %v where there is no arrow", hub, r.From)
		}
	}
}
