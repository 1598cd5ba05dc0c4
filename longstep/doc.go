// Package longstep has the generic path-following methods. Each runs on any
// central-path map and scaling set, and names none.
//
//   - [Mehrotra] is the practical one, and the default of conepath.Solve. It starts
//     anywhere, and proves infeasibility.
//   - [LongStep] is the algorithm of Burer and Monteiro, "A general framework for
//     establishing polynomial convergence of long-step methods for semidefinite
//     programming", step for step. Its iterates are feasible and stay in N₋∞(γ).
//   - [TwoSided] is the long-step method of Monteiro, "Primal-dual path-following
//     algorithms for semidefinite programming".
//
// A method's Run takes the problem as it is. To have it presolved first, and the
// answer judged afresh, pass the method to conepath.Solve.
package longstep
