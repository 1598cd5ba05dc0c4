package cli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/big"
	"strings"

	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/problem/format"
	"github.com/conepath/conepath/sdp"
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
	Rewriting       string         `json:"rewriting"`
	Shortcuts       []sdp.Shortcut `json:"shortcuts"`
	Kernel          string         `json:"kernel"`
	Method          string         `json:"method"`
	Approach        sdp.Approach   `json:"approach"`
	Estimated       bool           `json:"estimated"`
	Digits          int            `json:"digits"`
	Evidence        string         `json:"evidence"`
	Diagnosis       sdp.Diagnosis  `json:"diagnosis"`
	*ProofReport                   // nil unless a proof was asked for

	worst    float64 // of the errors
	evidence sdp.Evidence
	terms    format.Terms
	remark   bool // the message of an optimal result has news
}

func newSolveReport(result sdp.Result, terms format.Terms, method string) solveReport {
	e := terms.Evidence(result.Evidence)
	primal, dual := terms.Objectives(result.PrimalObjective, result.DualObjective)
	r := solveReport{
		Status:          terms.Status(result.Status),
		Message:         result.Message,
		PrimalObjective: objective{value: primal},
		DualObjective:   objective{value: dual},
		DIMACS:          numbers(result.Errors),
		Iterations:      result.Iterations,
		Seconds:         result.Elapsed.Seconds(),
		Route:           result.Route,
		Rewriting:       result.Rewriting,
		RouteReason:     result.RouteReason,
		Shortcuts:       append([]sdp.Shortcut{}, result.Shortcuts...),
		Centering:       result.CenteringIterations,
		Kernel:          result.Kernel,
		worst:           result.Errors.Max(),
		Method:          method,
		Approach:        result.Approach,
		Estimated:       result.Estimated,
		Digits:          max(result.Digits, int(doublePrecision)),
		Evidence:        e.String(),
		Diagnosis:       result.Diagnosis,
		evidence:        e,
		terms:           terms,
		remark:          (result.Wide != nil || result.Proof != nil || result.Estimated) && result.Message != dimacs.Met,
	}
	if r.Approach == sdp.LowRank || r.Approach == sdp.BoundaryPoint {
		r.Method = string(r.Approach)
	}
	if w := result.Wide; w != nil && w.PrimalObjective != nil && w.DualObjective != nil {
		r.PrimalObjective, r.DualObjective = wideObjectives(w.PrimalObjective, w.DualObjective, terms, r.Digits)
	}
	if result.Proof != nil {
		r.ProofReport = newProofReport(*result.Proof, terms, r.Digits)
	}
	return r
}

func numbers(errs sdp.Errors) (list [6]number) {
	for i, e := range errs {
		list[i] = number(e)
	}
	return list
}

// A rowTable is the text of a report: a name and a value on each line.
type rowTable struct{ strings.Builder }

// row adds a line, unless the value is empty.
func (t *rowTable) row(name, value string) {
	if value != "" {
		fmt.Fprintf(t, "%-18s%s\n", name, value)
	}
}

func (t *rowTable) measures(primal, dual objective, errs [6]number) {
	if primal.exists() {
		t.row("primal objective", primal.String())
		t.row("dual objective", dual.String())
		t.row("DIMACS errors", strings.Trim(fmt.Sprintf("%.1e", errs), "[]"))
	}
}

func (t *rowTable) digits(digits int) {
	if digits > int(doublePrecision) {
		t.row("digits", fmt.Sprint(digits))
	}
}

func (r solveReport) print(w io.Writer) error {
	var t rowTable
	row := t.row
	row("status", string(r.Status))
	if r.Status != sdp.Optimal {
		row("cause", r.Message)
	} else if r.remark {
		row("note", r.Message)
	}
	row("diagnosis", diagnoses[r.Diagnosis])
	t.measures(r.PrimalObjective, r.DualObjective, r.DIMACS)
	row("evidence", r.evidenceInWords())
	row("proved", r.inWords())
	t.digits(r.Digits)
	row("iterations", fmt.Sprint(r.Iterations))
	if r.Centering > 0 {
		row("  to find a start", fmt.Sprint(r.Centering))
	}
	row("time", fmt.Sprintf("%.3f s", r.Seconds))
	if r.Approach != sdp.InteriorPoint {
		row("approach", string(r.Approach))
	}
	row("route", string(r.Route))
	row("  because", r.RouteReason)
	row("cones", r.Rewriting)
	row("shortcuts", strings.Trim(fmt.Sprint(r.Shortcuts), "[]"))
	row("kernel", r.Kernel)
	_, err := io.WriteString(w, t.String())
	return err
}

var diagnoses = map[sdp.Diagnosis]string{
	sdp.DualityGap:       "duality_gap: the primal and the dual have different optimal values",
	sdp.WeaklyInfeasible: "weakly_infeasible: a side is infeasible, but comes as near to feasible as one likes",
	sdp.Unattained:       "unattained: the errors fall only as the point grows without end",
}

func (r solveReport) evidenceInWords() string {
	e, below, above := r.evidence, r.terms.Multiplier(), "x"
	if r.terms.Maximizes() {
		below, above = above, below
	}
	switch certificate := r.Status == sdp.PrimalInfeasible || r.Status == sdp.DualInfeasible; {
	case certificate && (e.HasLower || e.HasUpper):
		return "an exact certificate stands next to this one"
	case certificate:
		return "none: the certificate holds only to the tolerance"
	case e.HasLower && e.HasUpper:
		return fmt.Sprintf("feasible points on both sides put the optimum between %s and %s", shortBound(e.Lower, -1), shortBound(e.Upper, +1))
	case e.HasLower:
		return fmt.Sprintf("a feasible %s puts the optimum at %s or above; no feasible %s was found", below, shortBound(e.Lower, -1), above)
	case e.HasUpper:
		return fmt.Sprintf("a feasible %s puts the optimum at %s or below; no feasible %s was found", above, shortBound(e.Upper, +1), below)
	}
	return "none: no exactly feasible point was found on either side"
}

// shortBound returns a bound in ten digits, rounded [outward].
func shortBound(v float64, side int) bound {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return bound(fmt.Sprint(v))
	}
	return outward(big.NewFloat(v), side, 9)
}

// An objective is a number that may have more digits than a float64.
type objective struct {
	value float64
	wide  string // empty in double precision
}

// wideObjectives returns the library's objectives as the file's.
func wideObjectives(primal, dual *big.Float, terms format.Terms, digits int) (filePrimal, fileDual objective) {
	stated := func(v *big.Float) objective {
		v = terms.Value(v, big.ToNearestEven)
		near, _ := v.Float64()
		return objective{near, v.Text('g', digits)}
	}
	if terms.Swapped {
		primal, dual = dual, primal
	}
	return stated(primal), stated(dual)
}

func (o objective) exists() bool { return !math.IsNaN(o.value) }

func (o objective) String() string { return cmp.Or(o.wide, fmt.Sprintf("%.10g", o.value)) }

func (o objective) MarshalJSON() ([]byte, error) {
	if o.wide != "" {
		return []byte(o.wide), nil
	}
	return number(o.value).MarshalJSON()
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
