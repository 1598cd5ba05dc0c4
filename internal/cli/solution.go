package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/problem/format"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// checkLayout refuses, before the solve, a solution file that could not be written after it.
func checkLayout(in format.File, factored bool) error {
	const conversion = "conepath convert writes the problem as one"
	isSDPA := in.Terms.Format == format.SDPA
	if factored && !isSDPA {
		return errors.New("--factored is for the solutions of an SDPA file: " + conversion)
	}
	err := memory.CheckPoint(in.Cone, 0)
	switch {
	case factored || err == nil:
		return nil
	case isSDPA:
		return fmt.Errorf("%w; add --factored to write a factor in their place", err)
	}
	return fmt.Errorf("%w; --factored writes a factor in their place, for an SDPA file, and %s", err, conversion)
}

// writeSolution writes the point of a result: as a factor, or else in all the digits that it has.
func writeSolution(w io.Writer, in format.File, result sdp.Result, factored bool) error {
	switch {
	case factored && result.Factored != nil:
		return sdpa.WriteFactoredSolution(w, in.Problem, *result.Factored)
	case result.Wide != nil: // a factor in float64 would lose its digits
		return in.WriteWideSolution(w, result.Wide.Point)
	case factored:
		return sdpa.WriteFactoredSolution(w, in.Problem, result.Point.Factored())
	case result.Point.X == nil:
		return in.WriteSolution(w, result.Factored.Dense(in.Cone))
	}
	return in.WriteSolution(w, result.Point)
}
