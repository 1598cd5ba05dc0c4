package main

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/dev/generate"
)

func TestEliminationTellsDefiniteFromIndefinite(t *testing.T) {
	for _, degree := range []int{3, 80} { // the second leaves rows to gonum
		p := generate.MaxCut(1, 100, degree)
		c := p.Cone.Zero()
		p.C.AddTo(c, 1)
		var spectrum mat.EigenSym
		spectrum.Factorize(c.Block(0), false)
		least := spectrum.Values(nil)[0]
		if !newRowMaps(p, p.C).definite(1e-9-least) || newRowMaps(p, p.C).definite(-1e-9-least) {
			t.Errorf("degree %d: the least eigenvalue is not found at %v", degree, least)
		}
	}
}
