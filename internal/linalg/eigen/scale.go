package eigen

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// unitScale returns a power of two that brings size near 1, and whose inverse is finite.
func unitScale(size float64) float64 {
	const bias, fractionBits = 1023, 52
	if size == 0 {
		return 1
	}
	exponent := min(math.Float64bits(size)>>fractionBits, 2*bias-1)
	return math.Float64frombits((2*bias - exponent) << fractionBits)
}

// normalize multiplies a, or only its lower triangle, by a power of two that
// brings its largest entry near 1, and returns that. Squares then cannot
// overflow, and those that underflow do not matter.
func normalize(a dense.Matrix, lowerOnly bool) (scale float64, err error) {
	row := func(i int) []float64 {
		if lowerOnly {
			return a.Row(i)[:i+1]
		}
		return a.Row(i)
	}
	size := 0.0
	for i := range a.Rows {
		size = max(size, largest(row(i)))
	}
	if !dense.Finite(size) {
		return 0, ErrNotFinite
	}
	scale = unitScale(size)
	for i := range a.Rows {
		scaleBy(scale, row(i))
	}
	return scale, nil
}

// unscale sets dst = src/scale.
func unscale(dst, src []float64, scale float64) error {
	inverse := 1 / scale
	for i := range dst {
		if dst[i] = src[i] * inverse; !dense.Finite(dst[i]) {
			return ErrOverflow
		}
	}
	return nil
}
