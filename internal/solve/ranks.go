package solve

import (
	"fmt"

	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// shortage says why a run on p, of so many bytes, lacks some of them, and whether more ranks would help.
func shortage(p *sdp.Problem, settings sdp.Settings, run, lacking float64) string {
	size := schur.Estimate(p)
	schurMatrix := fmt.Sprintf("most is for the Schur matrix of the %d constraints that are left after presolve", len(p.A))
	general := takesGeneralRoute(settings)
	switch {
	case general && cyclic.Ranks > 0 && schur.DenseBytes(p) > run/2:
		return schurMatrix + ", and the general route, which this map and scaling take, needs it whole on one rank"
	case size.Held > run/2 && (general || size.Order == 0):
		return schurMatrix
	case size.Held > run/2:
		return schurMatrix + cyclic.Advice(size.Order, size.Held-lacking)
	}
	blocks := fmt.Sprintf("the method holds a dozen dense matrices or more, with a block of order %d after presolve", largestBlock(p.Cone))
	if cyclic.Ranks > 0 && size.Order > 0 && !general {
		blocks += cyclic.Advice(size.Order, size.Held-lacking)
	}
	return blocks
}

func takesGeneralRoute(settings sdp.Settings) bool {
	m, set := plugins.Direction(settings.Map, settings.Scaling, nil)
	return !block.Study(new(dense.Engine), block.Plugins{Map: m, Scaling: set, Exact: settings.Exact}).Diagonalizes
}

// checkShares refuses a Schur matrix whose shares fit in memory, but are too large for ScaLAPACK.
func checkShares(p *sdp.Problem, spare float64) error {
	if cyclic.Ranks == 0 {
		return nil
	}
	if size := schur.Estimate(p); !cyclic.Indexable(size.Order, cyclic.Ranks) {
		return fmt.Errorf("ScaLAPACK takes no more than 2³¹ entries of the Schur matrix, which is 17 GB%s", cyclic.Advice(size.Order, size.Held+spare))
	}
	return nil
}
