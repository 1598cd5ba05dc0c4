package cli

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// A solveReport is a result in the file's convention. The text, the JSON and the
// exit code all come from it, and so agree.
type solveReport struct {
	Status          sdp.Status     `json:"status"`
	Message         string         `json:"message"`
	PrimalObjective number         `json:"primal_objective"`
	DualObjective   number         `json:"dual_objective"`
	DIMACS          [6]number      `json:"dimacs"`
	Iterations      int            `json:"iterations"`
	Centering       int            `json:"centering_iterations"`
	Seconds         float64        `json:"seconds"`
	Route           sdp.Route      `json:"route"`
	RouteReason     string         `json:"route_reason"`
	Shortcuts       []sdp.Shortcut `json:"shortcuts"`
	Kernel          string         `json:"kernel"`
	worst           float64        // of the errors
}

func newSolveReport(result sdp.Result) solveReport {
	primal, dual := sdpa.Objectives(result.PrimalObjective, result.DualObjective)
	r := solveReport{
		Status:          sdpa.Status(result.Status),
		Message:         result.Message,
		PrimalObjective: number(primal),
		DualObjective:   number(dual),
		Iterations:      result.Iterations,
		Seconds:         result.Elapsed.Seconds(),
		Route:           result.Route,
		RouteReason:     result.RouteReason,
		Shortcuts:       append([]sdp.Shortcut{}, result.Shortcuts...),
		Centering:       result.CenteringIterations,
		Kernel:          result.Kernel,
		worst:           result.Errors.Max(),
	}
	for i, e := range result.Errors {
		r.DIMACS[i] = number(e)
	}
	return r
}

func (r solveReport) print(w io.Writer) error {
	var b strings.Builder
	row := func(name, value string) {
		if value != "" {
			fmt.Fprintf(&b, "%-18s%s\n", name, value)
		}
	}
	row("status", string(r.Status))
	if r.Status != sdp.Optimal {
		row("cause", r.Message)
	}
	if !math.IsNaN(float64(r.PrimalObjective)) {
		row("primal objective", fmt.Sprintf("%.10g", r.PrimalObjective))
		row("dual objective", fmt.Sprintf("%.10g", r.DualObjective))
		row("DIMACS errors", strings.Trim(fmt.Sprintf("%.1e", r.DIMACS), "[]"))
	}
	row("iterations", fmt.Sprint(r.Iterations))
	if r.Centering > 0 {
		row("  to find a start", fmt.Sprint(r.Centering))
	}
	row("time", fmt.Sprintf("%.3f s", r.Seconds))
	row("route", string(r.Route))
	row("  because", r.RouteReason)
	row("shortcuts", strings.Trim(fmt.Sprint(r.Shortcuts), "[]"))
	row("kernel", r.Kernel)
	_, err := io.WriteString(w, b.String())
	return err
}

// exit returns the exit code of the status, as an error.
func (r solveReport) exit() error {
	switch r.Status {
	case sdp.Optimal:
		return nil
	case sdp.PrimalInfeasible:
		return exitPrimalInfeasible
	case sdp.DualInfeasible:
		return exitDualInfeasible
	default:
		return exitFailure
	}
}
