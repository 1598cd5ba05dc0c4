// Package conepath solves semidefinite programs, in pure Go:
//
//	min C•X   subject to  Aᵢ•X = bᵢ,        X ⪰ 0
//	max bᵀy   subject to  Σ yᵢAᵢ + S = C,   S ⪰ 0
//
// State the problem as an [sdp.Problem], read it with sdp/sdpa, sdp/cbf or sdp/sedumi, and call
// [Solve]. Or build it from norms and matrix inequalities with package sdp/model, and call [SolveModel].
// [Prepare] and [PrepareModel] serve a problem that is solved again and again.
//
// # What Solve does
//
// Solve checks its input and the memory that it needs. It then presolves: it splits
// blocks that fall apart, equilibrates, and removes dependent constraints, free
// variables and rows that must be zero. An interior-point method solves what is
// left, and its answer is taken back to the caller's variables. A large problem may take
// another [sdp.Approach], if that is estimated to be cheaper.
//
// The status is judged afresh from the caller's data. [sdp.Optimal] means that all
// six DIMACS errors are within the tolerance, and [sdp.Evidence] says which bounds on
// the optimum rest on an exactly feasible point. Where float64 finds none, Solve goes
// on in more digits. An infeasible status comes with a certificate.
// Any other status comes with the best point found, and
// its cause in plain words.
//
// # Plug-ins
//
// Following Burer and Monteiro, "A general framework for establishing polynomial
// convergence of long-step methods for semidefinite programming", the search
// direction is defined by a [centralmap.CentralMap] and a [scaling.ScalingSet]. The
// default pair gives the HKM direction, and any other runs in the same loop. Package
// centralmap/formula makes a map from a formula, and package verify checks a map
// against the paper's assumptions. The methods are in packages longstep and classic.
package conepath
