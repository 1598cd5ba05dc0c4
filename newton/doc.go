// Package newton solves the Newton system of a central-path map: system (12) of
// Burer and Monteiro, "A general framework for establishing polynomial
// convergence of long-step methods for semidefinite programming". It is for
// authors of interior-point methods; to solve a problem, see conepath.Solve.
//
// At a point scaled into the set C₀, the system is
//
//	Φₓ(ΔX) + Φₛ(ΔS) = H,   Σ ΔyᵢAᵢ + ΔS = R,   Aᵢ•ΔX = rᵢ.
//
// In the original variables the first equation reads ΔX + E(ΔS) = h, with E the
// pull-back of Φₓ⁻¹Φₛ, and eliminating ΔX and ΔS leaves the Schur matrix
// Mᵢⱼ = Aᵢ•E(Aⱼ). A [Solver] lays out a problem once. Its [System] at a point
// factors M once, and solves for as many a [Target] as a method wants.
//
// Each block takes the cheapest of three routes that its map and set allow. The
// solver finds out by trying them, so a plug-in declares nothing:
//
//   - Kronecker: E is B ↦ sym(UBV), and formulas for sparse data apply.
//   - Entrywise: the set makes X and S diagonal, and Φₓ and Φₛ then act entry by
//     entry. Their ratio is close to a matrix of low rank, which gives a few
//     Kronecker terms.
//   - General: the map's operators are applied as they are, and M, which need not
//     be symmetric, is factored by LU.
//
// Directions are refined against E itself, never against the stored M.
package newton
