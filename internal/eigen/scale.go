package eigen

import "math"

// finite reports whether x is neither NaN nor infinite.
func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// largest returns the largest entry of x in size, or NaN if there is one.
func largest(x []float64) float64 {
	var top uint64 // without their signs, floats are ordered as their bits are
	for _, v := range x {
		top = max(top, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(top >> 1)
}

// unitScale returns a power of two that brings size near 1, and whose inverse is finite.
func unitScale(size float64) float64 {
	const bias, fractionBits = 1023, 52
	if size == 0 {
		return 1
	}
	exponent := min(math.Float64bits(size)>>fractionBits, 2*bias-1)
	return math.Float64frombits((2*bias - exponent) << fractionBits)
}
