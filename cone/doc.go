// Package cone has the spaces that a semidefinite program lives in, and the
// linear operators on them.
//
// A [Cone] is a product of blocks, each of some [Kind], and an [Element] is a
// block-diagonal matrix of its shape. A block that is a vector is a diagonal.
//
// An [Operator] maps the symmetric matrices of one block to themselves, and needs
// only Order and Apply. [Congruence], [Lyapunov] and [Entrywise] make the
// structured ones, and [Func] any other. [Compose], [Sum] and [Scale] combine
// them. [Adjoint], [Inverse], [Sqrt] and [Norm] work on every operator: in
// closed form where it has one, and otherwise through its [Matrix] in the
// orthonormal basis of [Svec].
package cone
