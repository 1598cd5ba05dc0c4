package judge

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
)

func largest(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }

// diagonalStep returns the distance between diagonal entries in a raw block.
func diagonalStep(b cone.Block) int {
	if b.Kind == cone.Nonnegative {
		return 1
	}
	return b.Order + 1
}

// diagonal returns the diagonals of the blocks of x, end to end.
func diagonal(x *cone.Element) []float64 {
	d := make([]float64, 0, x.Cone().Order())
	for k, b := range x.Cone() {
		for i, raw := 0, x.Raw(k); i < len(raw); i += diagonalStep(b) {
			d = append(d, raw[i])
		}
	}
	return d
}

func scaleDiagonal(x *cone.Element, factor float64) {
	for k, b := range x.Cone() {
		for i, raw := 0, x.Raw(k); i < len(raw); i += diagonalStep(b) {
			raw[i] *= factor
		}
	}
}

func zero(x *cone.Element) {
	for k := range x.Cone() {
		clear(x.Raw(k))
	}
}

// keepRows clears each row and column of x for which keep is zero.
func keepRows(x *cone.Element, keep []float64) {
	for k, b := range x.Cone() {
		for i, v := range keep[:b.Order] {
			if v != 0 {
				continue
			}
			x.Set(k, i, i, 0)
			for j := 0; j < b.Order && b.Kind == cone.PSD; j++ {
				x.Set(k, i, j, 0)
			}
		}
		keep = keep[b.Order:]
	}
}
