// Package verify checks whether a central-path map and a scaling set meet Burer
// and Monteiro's Assumptions 1 to 9, under which the long-step method converges
// in polynomial time.
//
// [TestMap] is the one call for a test. [Run] returns a [Report], which has a
// [Finding] for each of these checks:
//
//	A1        Φ is smooth, continuous up to complementary pairs, and has the derivatives that it claims
//	A2        Φ = νI exactly where XS = φ(ν)I, for an increasing φ with φ(0) = 0
//	A3        μ is the same under every scaling
//	A4        μ = 0 only where Φ = 0
//	A5        Choose takes any pair into C₀, and ΦₓΦₛ* is symmetric positive definite there
//	A6        no scaling of a pair in C₀ is closer to the path
//	A7 to A9  Π, 1/Θ and Ω are bounded on C₀ ∩ N₋∞(γ)
//	symmetry  adjoints are true, and ΦₓΦₛ* and Φₛ⁻¹Φₓ are symmetric on C₀
//	optional  every optional fast method agrees with the basic route
//	run       with [Options.On], the probes pass at the iterates of a real solve
//	plugin    no call panics, gives NaN, or changes or keeps its arguments
//
// The checks are numerical searches over orders from 1 to 64, sizes from 1e-16 to
// 1e16, conditioning, and ways to the boundary. A failure comes with a [Witness],
// which [Replay] measures again. A pass is evidence, not proof.
//
// Assumptions 7 to 9 bound a constant over an unbounded set, so they are judged
// by a trend: the search lets the pairs grow worse conditioned by factors of
// 100, and sees whether the worst value levels off.
//
// [SameAs] and [SameDirection] tell whether a pair's Newton direction is a new one.
package verify
