// Package compare runs several search directions and methods on several problems, with
// all else held equal, and writes the tables and figures of a paper. It is the command
// "conepath compare", for maps that are written in Go.
//
// A [Plan] says what to run, and [Plan.Run] returns the [Results]. Each method with each
// direction is a [Solver], and each solver on each problem is a [Run]. A run that fails
// is recorded, and the others go on.
package compare
