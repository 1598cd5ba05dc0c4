// Package sdpa reads and writes problems in the SDPA formats, and solutions in
// CSDP's layout.
//
// A file states its problem as
//
//	min cᵀx    subject to  Σ xᵢFᵢ − F₀ ⪰ 0        (primal)
//	max F₀•Y   subject to  Fᵢ•Y = cᵢ,  Y ⪰ 0      (dual)
//
// which is an [sdp.Problem] with C = −F₀, Aᵢ = Fᵢ, b = c, y = −x and X = Y. So
// between a file and the library the objectives change sign, and "primal" and
// "dual" swap. This package does that translation: problems and points go in and
// out in the library's terms, and [Status] and [Objectives] put an outcome in
// the file's.
//
// The readers tell the sparse format from the dense one, a compressed file from
// a plain one, and UTF-16 from UTF-8, all by content. What is broken or
// ambiguous is a [*ParseError]. Memory grows with what a file holds, never with
// what its header claims.
package sdpa
