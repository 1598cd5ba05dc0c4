// Package cbf reads and writes problems in the Conic Benchmark Format, versions 1 to 3
// (Friberg, "CBLIB 2014: a benchmark library for conic mixed-integer and continuous
// optimization").
//
// A file states its problem as
//
//	minimise or maximise  Σⱼ Fⱼ•Xⱼ + aᵀx + b
//	subject to            gᵢ = Σⱼ Fᵢⱼ•Xⱼ + Σⱼ aᵢⱼxⱼ + bᵢ in the cones of CON
//	                      Gᵢ = Σⱼ xⱼHᵢⱼ + Dᵢ ⪰ 0
//	                      x in the cones of VAR,  Xⱼ ⪰ 0
//
// That can be either side of an [sdp.Problem]. [Read] takes the one with the smaller Newton
// system, and [File.Convention] puts an outcome in the file's terms.
//
// Integer variables, exponential and power cones and CHANGE are refused, like all that is
// broken or ambiguous, with a [*ParseError]. Memory grows with what a file holds, never
// with what its header claims.
package cbf
