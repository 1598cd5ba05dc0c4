package model

import (
	"math"
	"math/big"

	"github.com/conepath/conepath/sdp"
)

// An Interval contains the optimal value. An end that is not known is infinite. An infeasible
// model that minimises has the value +∞, so there it is Lower that is +∞. An unbounded one has
// Upper = −∞, which holds if it is feasible.
type Interval struct{ Lower, Upper float64 }

func evidenceOf(result sdp.Result) Interval {
	in := Interval{math.Inf(-1), math.Inf(1)}
	if result.Evidence.HasLower {
		in.Lower = result.Evidence.Lower
	}
	if result.Evidence.HasUpper {
		in.Upper = result.Evidence.Upper
	}
	return in
}

func proofOf(result sdp.Result) Interval {
	in := Interval{math.Inf(-1), math.Inf(1)}
	switch p := result.Proof; {
	case p == nil:
	case p.Infeasible == sdp.PrimalInfeasible:
		in.Lower = math.Inf(1)
	case p.Infeasible == sdp.DualInfeasible:
		in.Upper = math.Inf(-1)
	default:
		if p.Lower != nil {
			in.Lower = outward(p.Lower, 0, big.ToNegativeInf)
		}
		if p.Upper != nil {
			in.Upper = outward(p.Upper, 0, big.ToPositiveInf)
		}
	}
	return in
}

// interval is [Compiled.Objective] for both ends of an interval, rounded outward.
func (c *Compiled) interval(in Interval) Interval {
	if math.IsNaN(in.Lower) || math.IsNaN(in.Upper) || math.IsInf(c.offset, 0) || math.IsNaN(c.offset) {
		return Interval{math.Inf(-1), math.Inf(1)}
	}
	in = Interval{outward(big.NewFloat(in.Lower), c.offset, big.ToNegativeInf), outward(big.NewFloat(in.Upper), c.offset, big.ToPositiveInf)}
	if c.Objective(math.Inf(1)) < 0 {
		return Interval{-in.Upper, -in.Lower}
	}
	return in
}

// outward returns x + offset, rounded in the given direction.
func outward(x *big.Float, offset float64, mode big.RoundingMode) float64 {
	v, accuracy := new(big.Float).SetPrec(53).SetMode(mode).Add(x, big.NewFloat(offset)).Float64()
	switch { // beyond the range of float64, it was rounded to the nearest
	case mode == big.ToNegativeInf && accuracy == big.Above:
		return math.Nextafter(v, math.Inf(-1))
	case mode == big.ToPositiveInf && accuracy == big.Below:
		return math.Nextafter(v, math.Inf(1))
	}
	return v
}
