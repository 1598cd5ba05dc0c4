// Package presolve turns a problem into one that an interior-point method can
// solve well, and takes points and certificates back.
//
// There are three stages, and so four problems:
//
//	given ──split──▶ Split ──equilibrate──▶ Scaled ──reduce──▶ Reduced
//
// Split has the user's numbers in the finest blocks that are worth having, so its
// errors are the user's. Scaled differs from it by powers of two, so exactly.
// [New] makes those two, and [Plan.Reduce] the last. Each is a [Stage]: a problem and
// a stack of reductions, a file each, which all have the one shape that stage.go gives.
// Those of the last stage work in the rows and constraints of Scaled, and only mark
// the ones that they remove: to go back, a point is scattered once into that shape,
// and each reduction is undone in place.
//
// A stage that finds nothing to do copies neither the data nor a point.
package presolve
