package block

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// setAt returns the blocks of p at a point, and the error of factoring them.
func setAt(t *testing.T, p *sdp.Problem, point sdp.Point, m centralmap.CentralMap) (*Set, *pattern.Data, error) {
	t.Helper()
	e, data := dense.NewEngine(t.Context(), 2), pattern.New(p, point.S)
	t.Cleanup(e.Close)
	nature := Study(e, Plugins{Map: m, Scaling: centralmap.DefaultScaling(m)})
	s := NewSet(e, data, schur.New(data, 2), &nature)
	return s, data, s.MoveTo(point)
}

func identities(c cone.Cone) sdp.Point { return sdp.Point{X: c.Identity(), S: c.Identity()} }

// Whatever the kind and the map, a central point has E(S) = X, and Φ•I = n·ψ(μ).
func TestEveryKindKeepsTheIdentitiesOfACentralPoint(t *testing.T) {
	for kind, least := range map[cone.Kind]int{cone.PSD: 1, cone.Nonnegative: 1, cone.SecondOrder: 2, cone.Rotated: 2, cone.Hermitian: 2} {
		for _, m := range []centralmap.CentralMap{centralmap.AHO(), centralmap.Sqrt(), centralmap.Chol()} {
			p, center := generate.Feasible(1, cone.Cone{{Kind: kind, Order: 4}, {Kind: kind, Order: least}, {Kind: kind, Order: 46}}, 3)
			s, data, err := setAt(t, p, center.Clone(), m)
			d, z := NewDirection(p.Cone, data), data.Vector()
			r := Request{DS: s.Slack, Z: z, Direction: &d}
			if err := errors.Join(err, s.Linearize(false), s.SampleFor(r), s.Expand(r)); err != nil {
				t.Fatal(err)
			}
			check := func(what string, got, want float64) {
				if !(math.Abs(got-want) <= 1e-9*(1+math.Abs(want))) {
					t.Errorf("kind %d, %v: %s is %v, want %v", kind, m, what, got, want)
				}
			}
			n := float64(p.Cone.Degree())
			level, _ := s.Level(center.X.Dot(center.S) / n)
			check("Φ•I", s.Trace, n*level.Value)
			check("the distance of the two samples", floats.Distance(z, d.Sample, 2), 0)

			dense.Axpby(-4, s.Slack, 0, d.S) // and ΔX = −X
			primal, dual := s.Boundary(&d)
			check("the primal step", primal, 1)
			check("the dual step", dual, 0.25)

			s.OldX, s.OldSlack = center.X, slices.Clone(s.Slack)
			if err := s.Advance(Dual, &d, 0.3); !errors.Is(err, ErrOutside) {
				t.Errorf("kind %d, %v: a step out of the cone gives the error %v", kind, m, err)
			}
			if err := errors.Join(s.Advance(Primal, &d, 0.5), s.Advance(Dual, &d, 0.125)); err != nil {
				t.Fatal(err)
			}
			check("X•S after half of each step", s.X.Dot(s.S), center.X.Dot(center.S)/4)
			check("the same on the pattern", dense.Dot(s.Sample, s.Slack), center.X.Dot(center.S)/4)
		}
	}
}

func TestSmallBlocksShareFewBatches(t *testing.T) {
	p := &sdp.Problem{Cone: slices.Repeat(cone.Cone{{Order: 2}, {Kind: cone.Nonnegative, Order: 3}}, 5000)}
	point := identities(p.Cone)
	for _, k := range []int{7001, 7002, 9000} { // a PSD batch runs first, but block 7002 comes first
		point.X.Set(k, 0, 0, -1)
	}
	s, _, err := setAt(t, p, point, centralmap.AHO())
	if want := "block 7002: X is not positive definite"; err == nil || err.Error() != want {
		t.Errorf("the error is %v, want %q", err, want)
	}
	batches := 0
	for _, task := range s.tasks {
		batches += len(task)
	}
	if batches > 5000+100 {
		t.Errorf("5000 nonnegative blocks make %d batches", batches-5000)
	}
}

func TestOnlyTheClosedFormTakesASparseFactor(t *testing.T) {
	p := generate.MaxCut(1, 130, 3)
	for m, want := range map[centralmap.CentralMap]bool{centralmap.AHO(): true, centralmap.Chol(): false} {
		s, _, err := setAt(t, p, identities(p.Cone), m)
		if err := errors.Join(err, s.Linearize(false)); err != nil {
			t.Fatal(err)
		}
		if _, sparse := s.tasks[0][0].(*psd).equation.(*sparseKronecker); sparse != want {
			t.Errorf("%v: sparse factor of S: %v", m, sparse)
		}
	}
}
