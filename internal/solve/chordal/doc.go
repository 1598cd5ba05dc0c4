// Package chordal replaces a large PSD block with a sparse pattern by small blocks, one for each
// clique of a chordal pattern that holds it. See Fukuda, Kojima, Murota and Nakata, "Exploiting
// sparsity in semidefinite programming via matrix completion I".
//
// On such a pattern, a matrix that is zero elsewhere is PSD exactly when it is a sum of PSD
// matrices on the cliques. One that is free elsewhere can be completed to a PSD matrix exactly when
// its part on each clique is PSD. Of X and S, one is of each sort:
//
//   - If the data are sparse, S is the sum and X is completed. Each entry of the data goes to one
//     clique, and new equations make the cliques agree where they overlap. In the dual form, that
//     of Zhang and Lavaei, the entries of X are the unknowns y, and so agree by themselves.
//   - If most entries of X are pinned to zero, each by a constraint to itself, X is the sum and S is
//     completed. Those constraints go, and each other entry goes to every clique that has it.
//
// No number is rounded, so the two problems have the same optimal values, and a bound on one is a
// bound on the other. [Plans] finds the cliques and what they cost, and [Plan.Convert] the problem.
package chordal
