// Package linear has the ways to solve M·Δy = rhs, where Mᵢⱼ = Aᵢ•E(Aⱼ) is the Schur
// matrix of the Newton system. Each is a [Solver]:
//
//   - [Dense], [Sparse] and [LU] factor M, and [Single] does so in single precision.
//     [Bordered] factors a quasi-definite matrix that has M within it. [Auto], the
//     default, picks among the five at each point.
//   - [Spread] is [Auto] with a dense M on the ranks of a cluster.
//   - [Iterative] never forms M, and leaves the work to a function.
//   - [Implicit] constraints form and factor M themselves.
//   - [Basis] orthogonalises the scaled constraints, where M has no digits left.
//
// Free variables, whose columns of the data are F, make the system [[M, F], [Fᵀ, 0]]. Each
// vector then has their entries after those of the constraints. Only [Bordered] and [LU]
// take them.
//
// A program brings a solver of its own with [WithSolver].
package linear

import (
	"context"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// A Solver solves the equations of one [System], at one point after another.
type Solver interface {
	// Bytes estimates the memory that the solver would hold for p.
	Bytes(p *sdp.Problem) float64
	// Cycles estimates the processor cycles of Factor, and of one Solve, from the
	// problem's structure alone.
	Cycles(s *System) (factor, solve float64)
	// Factor does the work that all right-hand sides at the system's point share.
	Factor(s *System) error
	// Solve sets dy to M⁻¹rhs. A residual of size goal is good enough.
	Solve(s *System, dy, rhs []float64, goal float64) error
}

// A Refiner is a solver whose directions are corrected until they meet the primal
// equations. The first answer of any other solver stands.
type Refiner interface {
	Solver
	// Refine is Solve for the error that a direction has left. It reports whether dy
	// removes enough of that error to be worth adding.
	Refine(s *System, dy, rhs []float64, goal float64) (helps bool, err error)
}

// A System is what a solver is given: the data, and E at the present point.
type System struct {
	Engine  *dense.Engine
	Problem *sdp.Problem
	Data    *pattern.Data
	// Operators holds E, block by block.
	Operators []schur.Operator
	// Matrix is the plan of M. It takes no storage before it is assembled.
	Matrix *schur.Matrix
	// Apply sets dst to M·v, by E itself.
	Apply func(dst, v []float64) error
	// Leverage estimates how many solves cost as much as a new point, with the work
	// on the blocks counted in.
	Leverage func() float64
	// Balance is the size of X over that of S, which is the natural size of E. It is set
	// if the matrix has free variables.
	Balance float64

	shift    float64 // the share of its diagonal that was added to M
	exact    bool    // Matrix is M, and not only near it
	factored factorization
	krylov   krylov
}

type solverKey struct{}

// WithSolver returns a context under which each Newton system takes its solver from
// create, in place of [Auto]. A method that has its own [Iterative] keeps it.
func WithSolver(ctx context.Context, create func() Solver) context.Context {
	return context.WithValue(ctx, solverKey{}, create)
}

// New returns a new solver of the kind that ctx asks for.
func New(ctx context.Context) Solver {
	if create, ok := ctx.Value(solverKey{}).(func() Solver); ok {
		return create()
	}
	return new(Auto)
}
