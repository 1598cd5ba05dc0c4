package cli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/big"
	"strings"

	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// A solveReport is a result in the file's convention. The text, the JSON and the
// exit code all come from it, and so agree.
type solveReport struct {
	Status          sdp.Status     `json:"status"`
	Message         string         `json:"message"`
	PrimalObjective objective      `json:"primal_objective"`
	DualObjective   objective      `json:"dual_objective"`
	DIMACS          [6]number      `json:"dimacs"`
	Iterations      int            `json:"iterations"`
	Centering       int            `json:"centering_iterations"`
	Seconds         float64        `json:"seconds"`
	Route           sdp.Route      `json:"route"`
	RouteReason     string         `json:"route_reason"`
	Shortcuts       []sdp.Shortcut `json:"shortcuts"`
	Kernel          string         `json:"kernel"`
	Method          string         `json:"method"`
	Digits          int            `json:"digits"`
	Evidence        string         `json:"evidence"`
	Diagnosis       sdp.Diagnosis  `json:"diagnosis"`

	worst    float64 // of the errors
	evidence sdp.Evidence
	remark   bool // the message of an optimal result has news
}

// usualMessage is that of an optimal result with nothing more to say.
const usualMessage = "all six errors are within the tolerance"

func newSolveReport(result sdp.Result, method string) solveReport {
	e := result.Evidence
	e.HasLower, e.HasUpper = e.HasUpper, e.HasLower
	e.Lower, e.Upper = sdpa.Objectives(e.Lower, e.Upper)
	primal, dual := sdpa.Objectives(result.PrimalObjective, result.DualObjective)
	r := solveReport{
		Status:          sdpa.Status(result.Status),
		Message:         result.Message,
		PrimalObjective: objective{value: primal},
		DualObjective:   objective{value: dual},
		Iterations:      result.Iterations,
		Seconds:         result.Elapsed.Seconds(),
		Route:           result.Route,
		RouteReason:     result.RouteReason,
		Shortcuts:       append([]sdp.Shortcut{}, result.Shortcuts...),
		Centering:       result.CenteringIterations,
		Kernel:          result.Kernel,
		worst:           result.Errors.Max(),
		Method:          method,
		Digits:          max(result.Digits, int(doublePrecision)),
		Evidence:        e.String(),
		Diagnosis:       result.Diagnosis,
		evidence:        e,
		remark:          result.Wide != nil && result.Message != usualMessage,
	}
	if w := result.Wide; w != nil && w.PrimalObjective != nil && w.DualObjective != nil {
		r.PrimalObjective.wide = negated(w.DualObjective).Text('g', r.Digits)
		r.DualObjective.wide = negated(w.PrimalObjective).Text('g', r.Digits)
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
	} else if r.remark {
		row("note", r.Message)
	}
	row("diagnosis", diagnoses[r.Diagnosis])
	if r.PrimalObjective.exists() {
		row("primal objective", r.PrimalObjective.String())
		row("dual objective", r.DualObjective.String())
		row("DIMACS errors", strings.Trim(fmt.Sprintf("%.1e", r.DIMACS), "[]"))
	}
	row("evidence", r.evidenceInWords())
	if r.Digits > int(doublePrecision) {
		row("digits", fmt.Sprint(r.Digits))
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

var diagnoses = map[sdp.Diagnosis]string{
	sdp.DualityGap:       "duality_gap: the primal and the dual have different optimal values",
	sdp.WeaklyInfeasible: "weakly_infeasible: a side is infeasible, but comes as near to feasible as one likes",
	sdp.Unattained:       "unattained: the errors fall only as the point grows without end",
}

func (r solveReport) evidenceInWords() string {
	e := r.evidence
	switch certificate := r.Status == sdp.PrimalInfeasible || r.Status == sdp.DualInfeasible; {
	case certificate && (e.HasLower || e.HasUpper):
		return "an exact certificate stands next to this one"
	case certificate:
		return "none: the certificate holds only to the tolerance"
	case e.HasLower && e.HasUpper:
		return fmt.Sprintf("feasible points on both sides put the optimum between %.10g and %.10g", e.Lower, e.Upper)
	case e.HasLower:
		return fmt.Sprintf("a feasible Y puts the optimum at %.10g or above; no feasible x was found", e.Lower)
	case e.HasUpper:
		return fmt.Sprintf("a feasible x puts the optimum at %.10g or below; no feasible Y was found", e.Upper)
	}
	return "none: no exactly feasible point was found on either side"
}

// An objective is a number that may have more digits than a float64.
type objective struct {
	value float64
	wide  string // empty in double precision
}

func (o objective) exists() bool { return !math.IsNaN(o.value) }

func (o objective) String() string { return cmp.Or(o.wide, fmt.Sprintf("%.10g", o.value)) }

func (o objective) MarshalJSON() ([]byte, error) {
	if o.wide != "" {
		return []byte(o.wide), nil
	}
	return number(o.value).MarshalJSON()
}

// negated returns −v, and no negative zero.
func negated(v *big.Float) *big.Float {
	if v.Sign() == 0 {
		return new(big.Float)
	}
	return new(big.Float).Neg(v)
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
