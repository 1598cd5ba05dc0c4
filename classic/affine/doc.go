// Package affine implements primal-dual affine scaling, as studied by Muramatsu
// and Vanderbei in "Primal-dual affine-scaling algorithms fail for semidefinite
// programming".
//
// Affine scaling follows the Newton direction toward Φ = 0, with no pull to the
// central path. [Method] goes a fixed fraction of the way to the boundary at each
// step, and [Trajectory] follows the direction field continuously. Both can jam:
// they press against the curved boundary of the cone while the gap is still
// open. Such a run ends as [sdp.Inaccurate], with a message that says so. The
// package is for studying directions; to solve a problem, use conepath.Solve.
//
// The paper's four directions are these settings:
//
//	             Map                 Scaling
//	HRVW/KSH/M   centralmap.AHO()    scaling.HKM()        the default
//	MT           centralmap.Sqrt()   scaling.Identity()
//	AHO          centralmap.AHO()    scaling.Identity()
//	NT           centralmap.AHO()    scaling.NT()
//
// A start that is strictly feasible is taken as it is, however far from the
// central path. Given none, a run first finds a centred one.
package affine
