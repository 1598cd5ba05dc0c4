package linear

import (
	"errors"
	"strings"
	"testing"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/system/schur"
)

// picky is a remote matrix that has a factor only from some shift on.
type picky float64

func (least picky) Factor(_ *dense.Engine, _ []schur.Operator, shift, _ float64) error {
	if shift < float64(least) {
		return new(dense.PivotError)
	}
	return nil
}

func (picky) Invert([]float64) {}

func TestSpreadShiftsAndGivesUp(t *testing.T) {
	for least, want := range map[picky]error{1e-9: nil, 1: errIndefinite} {
		_, s := diagonal([]float64{1})
		err := Spread(func(*System) Remote { return least }).Factor(s)
		if !errors.Is(err, want) || err == nil && (s.shift < float64(least) || s.shift > shiftGrowth*float64(least)) {
			t.Errorf("a matrix that needs a shift of %g got %g, and the error %v", least, s.shift, err)
		}
	}
}

func TestSpreadRefusesAGeneralMatrixThatDoesNotFit(t *testing.T) {
	defer memory.Confine(10)()
	_, s := diagonal([]float64{1})
	s.Operators[0].Apply = func(a dense.Matrix) dense.Matrix { return a }
	if err := Spread(nil).Factor(s); err == nil || !strings.Contains(err.Error(), "whole on one rank") {
		t.Errorf("the error is %v", err)
	}
}
