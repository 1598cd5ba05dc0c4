package sdp_test

import (
	"math"
	"strings"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

func valid() (*sdp.Problem, sdp.Point) {
	c := cone.Cone{{Kind: cone.PSD, Order: 3}, {Kind: cone.Nonnegative, Order: 2}}
	return &sdp.Problem{
		Cone: c,
		C:    sdp.Matrix{{Row: 2, Col: 1, Value: 1}, {Block: 1, Value: 2}, {Col: 1}},
		A:    []sdp.Matrix{{{Value: 1}, {Col: 2, Value: 1}}, nil},
		B:    []float64{1, 0},
	}, sdp.Point{X: c.Identity(), Y: []float64{0, 0}, S: c.Zero()}
}

func TestValidateNamesTheFault(t *testing.T) {
	type problem = *sdp.Problem
	for want, spoil := range map[string]func(problem){
		"no blocks":                        func(p problem) { p.Cone = nil },
		"block 1 has order 0":              func(p problem) { p.Cone[1].Order = 0 },
		"unknown kind 7":                   func(p problem) { p.Cone[0].Kind = 7 },
		"more than the limit":              func(p problem) { p.Cone[1].Order = math.MaxInt32 },
		"2 constraint matrices and 1":      func(p problem) { p.B = p.B[:1] },
		"B[1] is +Inf":                     func(p problem) { p.B[1] = math.Inf(1) },
		"C: entry (2, 1) of block 0 is Na": func(p problem) { p.C[0].Value = math.NaN() },
		"A[0]: an entry is in block -1":    func(p problem) { p.A[0][0].Block = -1 },
		"(0, 3) is outside block 0":        func(p problem) { p.A[0][1].Col = 3 },
		"off the diagonal":                 func(p problem) { p.C[1].Col = 1 },
		"(1, 2) of block 0 is listed twi":  func(p problem) { p.C = append(p.C, sdp.Entry{Row: 1, Col: 2, Value: 1}) },
		"(0, 2) of block 0 is listed twi":  func(p problem) { p.A[0] = append(p.A[0], p.A[0][1]) },
	} {
		p, _ := valid()
		if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
		spoil(p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if (*sdp.Problem)(nil).Validate() == nil {
		t.Error("nil is valid")
	}
}

func TestValidatePointNamesTheFault(t *testing.T) {
	for want, spoil := range map[string]func(*sdp.Point){
		"y has 1 numbers":              func(p *sdp.Point) { p.Y = p.Y[:1] },
		"y[0] is NaN":                  func(p *sdp.Point) { p.Y[0] = math.NaN() },
		"X is nil":                     func(p *sdp.Point) { p.X = nil },
		"S does not have the blocks":   func(p *sdp.Point) { p.S = p.S.Cone()[:1].Zero() },
		"S has -Inf in block 1":        func(p *sdp.Point) { p.S.Set(1, 1, 1, math.Inf(-1)) },
		"X is not symmetric at (1, 0)": func(p *sdp.Point) { p.X.Raw(0)[1] = 1 },
	} {
		p, point := valid()
		if err := p.ValidatePoint(point); err != nil {
			t.Fatal(err)
		}
		spoil(&point)
		if err := p.ValidatePoint(point); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
