package sdpa

import "github.com/conepath/conepath/sdp"

// Convention returns how the problem of any SDPA file maps to the library's.
func Convention() sdp.Convention { return sdp.Convention{Swapped: true, Negated: true} }

// Status returns the status of a run in a file's terms, in which the two kinds
// of infeasibility swap names. It is its own inverse.
func Status(s sdp.Status) sdp.Status { return Convention().Status(s) }

// Objectives turns the library's objectives C•X and bᵀy into a file's, cᵀx and
// F₀•Y. The six DIMACS errors are the same in both conventions.
func Objectives(primal, dual float64) (filePrimal, fileDual float64) {
	return Convention().Objectives(primal, dual)
}
