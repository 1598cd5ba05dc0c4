package sdp

import (
	"math"
	"time"
)

// A Status is the outcome of a run. "Primal" and "dual" are those of [Problem].
type Status string

const (
	// Optimal means that all six [Errors] of the point are within the tolerance.
	Optimal Status = "optimal"
	// PrimalInfeasible means that y and S of the point prove that no X is
	// feasible: Σ yᵢAᵢ + S = 0, S ⪰ 0 and bᵀy = 1. X is zero.
	PrimalInfeasible Status = "primal_infeasible"
	// DualInfeasible means that X of the point proves that no (y, S) is
	// feasible: Aᵢ•X = 0, X ⪰ 0 and C•X = −1. y and S are zero.
	DualInfeasible Status = "dual_infeasible"
	// Inaccurate means that the run stopped making progress short of the
	// tolerance, or that its answer cannot be trusted.
	Inaccurate Status = "inaccurate"
	// IterationLimit means that the run used all its iterations.
	IterationLimit Status = "iteration_limit"
	// TimeLimit means that the run's deadline passed.
	TimeLimit Status = "time_limit"
	// Canceled means that the run's context was canceled.
	Canceled Status = "canceled"
	// Cutoff means that a bound with [Evidence] has crossed the cutoff that was set.
	Cutoff Status = "cutoff"
	// NumericalFailure means that a step could not be computed.
	NumericalFailure Status = "numerical_failure"
)

// An Approach is a way to a problem's answer. conepath.Solve takes the one that it estimates to be cheapest.
type Approach string

const (
	// InteriorPoint runs the [Method] on the problem's own blocks.
	InteriorPoint Approach = "interior-point"
	// Chordal runs it on the small blocks that a large sparse one is converted to.
	Chordal Approach = "chordal"
	// LowRank looks for a factor R with few columns, and X = RRᵀ.
	LowRank Approach = "low-rank"
	// BoundaryPoint is for very many constraints, and forms no Schur matrix.
	BoundaryPoint Approach = "boundary-point"
)

// A Route is a way to form and solve the Newton system.
type Route string

const (
	// Kronecker writes the system's operator as a short sum of terms
	// B ↦ sym(UBV), to which formulas for sparse data apply.
	Kronecker Route = "kronecker"
	// Entrywise writes it as a matrix of weights, in a basis where X and S are
	// diagonal.
	Entrywise Route = "entrywise"
	// General applies the map's operators and their inverses as they are.
	General Route = "general"
)

// A Shortcut is a closed form that stands in for calls of the map and the scaling set,
// once they have been found to agree with it.
type Shortcut string

const (
	// HKMDirection stands in for the map and the set on a block where their direction
	// is that of Helmberg, Rendl, Vanderbei and Wolkowicz, Kojima, Shindoh and Hara, and
	// Monteiro.
	HKMDirection Shortcut = "hkm_direction"
	// ProductCurvature stands in for a Φ″ that is a multiple of sym(ΔXΔS).
	ProductCurvature Shortcut = "product_curvature"
	// PowerLaw stands in for a map that is a multiple of a power of xs, on nonnegative
	// variables and on the central path.
	PowerLaw Shortcut = "power_law"
)

// Errors holds the six DIMACS errors of a point, in their usual order. With
// p = C•X and d = bᵀy, they are
//
//	‖A(X) − b‖₂ / (1 + |b|∞)        max(0, −λmin X) / (1 + |b|∞)
//	‖Aᵀy + S − C‖ / (1 + |C|∞)      max(0, −λmin S) / (1 + |C|∞)
//	(p − d) / (1 + |p| + |d|)       X•S / (1 + |p| + |d|)
//
// where ‖·‖ is the sum of the blocks' Frobenius norms. In a free block, −λmin X is 0 and
// −λmin S is |S|∞.
type Errors [6]float64

// Max returns the largest error in size, or NaN if any is NaN.
func (e Errors) Max() float64 {
	worst := 0.0
	for _, v := range e {
		worst = max(worst, math.Abs(v))
	}
	return worst
}

// A Result is what a run found.
type Result struct {
	Status Status
	// Message gives the cause of the status in plain words.
	Message string
	// Point is the best point found, or the certificate of an infeasible status.
	Point Point
	// PrimalObjective is C•X and DualObjective is bᵀy. They and Errors are NaN
	// for an infeasible status.
	PrimalObjective, DualObjective float64
	Errors                         Errors
	Iterations                     int
	Elapsed                        time.Duration
	// Route is the most general route that any block took. It is empty if no
	// Newton system was solved.
	Route Route
	// RouteReason says why that route is [General], and what would avoid it. It is
	// empty for the others.
	RouteReason string
	// Shortcuts lists those that the run took, in alphabetical order.
	Shortcuts []Shortcut
	// CenteringIterations is how many of the Iterations only looked for a centred start.
	CenteringIterations int
	// Kernel names the matrix kernel that ran, such as "avx512" or "portable".
	Kernel string

	// The rest is set by conepath.Solve, and not by a method that is run alone.

	// Approach is the one that gave the answer.
	Approach Approach
	// Factored is the answer as it was found, if that has a factor for X. Point is then empty
	// where it would not fit, or was not wanted.
	Factored *FactoredPoint
	// Estimated is set if the fourth error rests on an estimate of λmin S, which can be too
	// hopeful, since no factor of S was affordable.
	Estimated bool

	Evidence  Evidence
	Diagnosis Diagnosis
	// Rewriting says which blocks were rewritten in PSD and nonnegative ones for the method,
	// and why. It is empty if none were. The point is in the given blocks either way.
	Rewriting string
	// Digits is the most decimal digits that the run worked in: 16 for float64.
	Digits int
	// Wide is the answer in all its digits, if it has more than float64. Point is then its
	// rounding.
	Wide *WideAnswer
	// Proof is nil unless one was asked for.
	Proof *Proof
}
