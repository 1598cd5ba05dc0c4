package sdp

import "math/big"

// Evidence holds the bounds on the optimum that rest on an exactly feasible point next to
// the answer. It is computed in floating point with a wide margin; a [Proof] is rigorous.
type Evidence struct {
	// Lower is bᵀy at a feasible (y, S), and Upper is C•X at a feasible X. A ray that has
	// evidence gives Lower = +Inf for [PrimalInfeasible], and Upper = −Inf for
	// [DualInfeasible]. Each means nothing unless its flag is set.
	Lower, Upper       float64
	HasLower, HasUpper bool
}

// String says which bounds there are: "both", "lower", "upper" or "none".
func (e Evidence) String() string {
	switch {
	case e.HasLower && e.HasUpper:
		return "both"
	case e.HasLower:
		return "lower"
	case e.HasUpper:
		return "upper"
	}
	return "none"
}

// A Diagnosis names what makes a problem ill-posed. It is empty if nothing was found.
type Diagnosis string

const (
	// DualityGap means that the optimal values of the two sides differ.
	DualityGap Diagnosis = "duality_gap"
	// WeaklyInfeasible means that a side is infeasible, and yet so near to feasible that no
	// ray proves it.
	WeaklyInfeasible Diagnosis = "weakly_infeasible"
	// Unattained means that the errors fall only as the point grows without end.
	Unattained Diagnosis = "unattained"
)

// A Proof is what package sdp/proof has shown of a problem, with all rounding accounted for.
type Proof struct {
	// The optimal values of both sides lie between Lower and Upper. Each is nil if it was
	// not proved.
	Lower, Upper *big.Float
	// Infeasible is [PrimalInfeasible] or [DualInfeasible] if that was proved.
	Infeasible Status
}

// A WideAnswer is the point and the objectives of a run that worked in more digits.
type WideAnswer struct {
	Point WidePoint
	// The objectives are nil for an infeasible status.
	PrimalObjective, DualObjective *big.Float
}
