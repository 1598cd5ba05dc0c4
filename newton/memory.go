package newton

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/schur"
	"github.com/conepath/conepath/sdp"
)

// Memory estimates the bytes that a run on p holds with the default direction:
// the Schur matrix, the iterate, its factors and a few directions.
func Memory(p *sdp.Problem) int64 {
	const (
		matrices  = 12  // of each PSD block's order
		vectors   = 24  // of each block's order, and of the number of constraints
		perEntry  = 160 // for the layouts of the data, and the vectors on its pattern
		perBlock  = 2000
		floatSize = 8
	)
	bytes := schur.Bytes(p) + floatSize*vectors*float64(len(p.A)) + perEntry*float64(len(p.C))
	for _, a := range p.A {
		bytes += perEntry * float64(len(a))
	}
	for _, b := range p.Cone {
		n := float64(b.Order)
		if bytes += perBlock + floatSize*vectors*n; b.Kind == cone.PSD {
			bytes += floatSize * matrices * n * n
		}
	}
	return int64(min(bytes, math.MaxInt64/2))
}
