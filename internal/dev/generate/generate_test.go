package generate

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

var mixed = cone.Cone{{Kind: cone.PSD, Order: 5}, {Kind: cone.Nonnegative, Order: 3}}

func TestPlantedAnswersHold(t *testing.T) {
	for name, test := range map[string]struct {
		build  func(uint64, cone.Cone, int) (*sdp.Problem, sdp.Point)
		status sdp.Status
	}{
		"Optimal": {Optimal, sdp.Optimal}, "Degenerate": {Degenerate, sdp.Optimal},
		"PrimalInfeasible": {PrimalInfeasible, sdp.PrimalInfeasible}, "SingularPrimalRay": {SingularPrimalRay, sdp.PrimalInfeasible},
		"DualInfeasible": {DualInfeasible, sdp.DualInfeasible}, "SingularDualRay": {SingularDualRay, sdp.DualInfeasible},
	} {
		for m := 1; m < Dimension(mixed); m += 4 {
			p, point := test.build(uint64(m), mixed, m)
			e := p.CertificateError(test.status, point)
			if test.status == sdp.Optimal {
				e = p.Errors(point).Max()
			}
			if err := p.Validate(); err != nil || !(e < 1e-12) {
				t.Errorf("%s, m = %d: error %v, %v", name, m, e, err)
			}
			if again, _ := test.build(uint64(m), mixed, m); !reflect.DeepEqual(p, again) {
				t.Errorf("%s, m = %d: the same seed gave another problem", name, m)
			}
		}
	}
}

func TestFeasibleIsCentral(t *testing.T) {
	p, point := Feasible(1, mixed, 6)
	if errs := p.Errors(point); max(errs[0], errs[1], errs[2], errs[3]) > 1e-14 {
		t.Errorf("errors %v", errs)
	}
	for k := range mixed {
		var product mat.Dense
		product.Mul(point.X.Block(k), point.S.Block(k))
		if !mat.EqualApprox(&product, mixed.Identity().Block(k), 1e-13) || math.Abs(point.X.At(k, 0, 0)-point.X.At(k, 1, 1)) < 1e-3 {
			t.Errorf("block %d: XS = %v", k, mat.Formatted(&product))
		}
	}
}

func TestSparseProblemsHaveTheirSizes(t *testing.T) {
	for name, test := range map[string]struct {
		p       *sdp.Problem
		n, m, c int
	}{
		"MaxCut":         {MaxCut(1, 50, 6), 50, 50, 200},
		"Theta":          {Theta(1, 20, 40), 20, 41, 210},
		"complete Theta": {Theta(1, 4, 100), 4, 7, 10},
	} {
		if p := test.p; p.Validate() != nil || p.Cone.Order() != test.n || len(p.A) != test.m || len(p.C) != test.c {
			t.Errorf("%s: n = %d, m = %d, %d costs, %v", name, p.Cone.Order(), len(p.A), len(p.C), p.Validate())
		}
	}
	if p := Chain(1, 7, 3); p.Validate() != nil || len(p.A) != 21 {
		t.Errorf("Chain: m = %d, %v", len(p.A), p.Validate())
	}
}
