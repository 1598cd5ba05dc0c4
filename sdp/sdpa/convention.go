package sdpa

import "github.com/conepath/conepath/sdp"

// Status returns the status of a run in a file's terms, in which the two kinds
// of infeasibility swap names. It is its own inverse.
func Status(s sdp.Status) sdp.Status {
	switch s {
	case sdp.PrimalInfeasible:
		return sdp.DualInfeasible
	case sdp.DualInfeasible:
		return sdp.PrimalInfeasible
	default:
		return s
	}
}

// Objectives turns the library's objectives C•X and bᵀy into a file's, cᵀx and
// F₀•Y. The six DIMACS errors are the same in both conventions.
func Objectives(primal, dual float64) (filePrimal, fileDual float64) {
	return 0 - dual, 0 - primal // not −dual, which would print a zero as "-0"
}
