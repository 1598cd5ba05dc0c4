package block

import (
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/scaling"
)

// Study takes the nature of the default direction as known. In a disguise, that gets the trials.
func TestTheUsualDirectionPassesTheTrials(t *testing.T) {
	type disguised struct{ scaling.ScalingSet }
	m, set := plugins.Direction(nil, nil, nil)
	if !plugins.Usual(m, set) || plugins.Usual(m, disguised{set}) || plugins.Usual(m, scaling.NT()) || plugins.Usual(centralmap.Sqrt(), set) {
		t.Fatal("Usual does not single out the default")
	}
	e := new(dense.Engine)
	tried := Nature{Plugins: Plugins{Map: m, Scaling: set}, Kronecker: true, Bilinear: true, Diagonalizes: true, builtin: true}
	if known := Study(e, tried.Plugins); tried.trials(e) != nil || tried.Kronecker != known.Kronecker || tried.Bilinear != known.Bilinear || tried.Diagonalizes != known.Diagonalizes {
		t.Errorf("the trials find %+v, and Study %+v", tried, known)
	}
}
