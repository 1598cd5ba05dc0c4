package scaling

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// A ScalingSet is a set C₀ of pairs at which the Newton system is solved, and
// a rule that scales any pair into it (Burer and Monteiro, section 2.4).
//
// A set sees one block of the cone, with X, S ≻ 0. It neither changes nor keeps
// its arguments, and holds no mutable state, so it is safe to share.
type ScalingSet interface {
	// Contains reports whether (X,S) is in C₀, to the relative tolerance tol.
	Contains(x, s mat.Symmetric, tol float64) bool
	// Choose returns a P with (PXPᵀ, P⁻ᵀSP⁻¹) in C₀.
	Choose(x, s mat.Symmetric) (Transform, error)
}

// A Sampler is a set that can reach all of C₀, where Choose reaches only part.
// Package verify explores a set through Choose and through the usual shapes of
// pair (diagonal, commuting, triangular, any); a set of another shape shows it
// the rest this way.
type Sampler interface {
	ScalingSet
	// Sample returns a random P with (PXPᵀ, P⁻ᵀSP⁻¹) in C₀. It draws from rng alone.
	Sample(x, s mat.Symmetric, rng *rand.Rand) (Transform, error)
}

// A Binder is a set that can keep to a run's limits, as the built-in ones do. Bind
// has the contract of a map's: see centralmap.Binder.
type Binder interface {
	ScalingSet
	Bind(ctx context.Context, threads int) ScalingSet
}
