package compare

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/conepath/conepath/internal/solve/quote"
	"github.com/conepath/conepath/internal/solve/trace"
)

// WriteText writes what the command prints: a line a run, each solver's record if there
// are several problems, and what was held equal.
func (r *Results) WriteText(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	line := func(cells ...string) {
		cells = slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })
		for i := range cells {
			cells[i] = quote.Plain(cells[i])
		}
		fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
	only := func(when bool, cell string) string { // a column that would say nothing is left out
		if when {
			return cell
		}
		return ""
	}
	problems, methods, centering := len(r.plan.Problems) > 1, len(r.plan.Methods) > 1, r.centered()
	line(only(problems, "problem"), only(methods, "method"), "direction", "status", "iterations", only(centering, "centring"), "time", "error", "primal objective", "route")
	for _, run := range r.Runs {
		status, primal, _ := run.stated()
		line(only(problems, run.Problem), only(methods, run.Solver.Method.Name), run.Solver.Direction.Name, string(status),
			iterations.of(run), only(centering, fmt.Sprint(run.Result.CenteringIterations)), seconds.of(run)+" s",
			orDash("%.1e", run.Result.Errors.Max()), orDash("%.10g", primal), cmp.Or(string(run.Result.Route), "-"))
	}
	if s := r.summary(); problems {
		line()
		line("solver", "solved", "mean iterations", "mean time")
		for j, solver := range r.Solvers {
			line(solver.Name, fmt.Sprintf("%d of %d", s.solved[j], len(r.plan.Problems)), orDash("%.1f", s.iterations[j]), orDash("%.3g s", s.seconds[j]))
		}
		line(s.caption())
	}
	line()
	line(r.heldCaption())
	reasons := map[*Solver]string{}
	for _, run := range r.Runs {
		reasons[run.Solver] = cmp.Or(reasons[run.Solver], run.Result.RouteReason)
	}
	notes := r.legend()
	for _, s := range r.Solvers {
		if reasons[s] != "" {
			notes = append(notes, note{s.Name, reasons[s]})
		}
	}
	for _, n := range append(notes, r.remarks()...) {
		line(n.subject + ": " + n.text)
	}
	return w.Flush()
}

// centered reports whether any run had to look for a centred start.
func (r *Results) centered() bool {
	return slices.ContainsFunc(r.Runs, func(run Run) bool { return run.Result.CenteringIterations > 0 })
}

func (r *Results) heldCaption() string { return "Held equal: " + strings.Join(r.Held, ", ") + "." }

func (s summary) caption() string {
	return fmt.Sprintf("Means are geometric, over the %s solved by every solver that solved any.", count(s.common, "problem"))
}

func orDash(format string, v float64) string {
	if math.IsNaN(v) {
		return "-"
	}
	return fmt.Sprintf(format, v)
}

// WriteCSV writes a row a run. A number that is not finite is an empty field. A name that
// a spreadsheet would take for a formula, a number or a date gets an apostrophe before it.
func (r *Results) WriteCSV(w io.Writer) error {
	var b strings.Builder
	params := r.paramNames()
	b.WriteString(keyHeader(params) + "status,iterations,centering_iterations,seconds,error,primal_objective,dual_objective," +
		"route,shortcuts,same_as,same_in_table,message,held\n")
	for _, run := range r.Runs {
		status, primal, dual := run.stated()
		result := run.Result
		fmt.Fprintf(&b, "%s%s,%d,%d,%s,%s\n", run.key(params), status, result.Iterations, result.CenteringIterations,
			trace.Numbers(result.Elapsed.Seconds(), result.Errors.Max(), primal, dual),
			fields(string(result.Route), strings.Trim(fmt.Sprint(result.Shortcuts), "[]"), strings.Join(run.Solver.SameAs, " "),
				strings.Join(run.Solver.Equals, "; "), strings.Join(append([]string{result.Message}, run.Notes...), "; "), strings.Join(r.Held, "; ")))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

var errNoTrace = errors.New("compare: the runs have no history, since the plan did not set Trace")

// WriteTrace writes CSV with a row for each iterate of each run. The plan must have set Trace.
func (r *Results) WriteTrace(w io.Writer) error {
	if !r.plan.Trace {
		return errNoTrace
	}
	params := r.paramNames()
	_, err := io.WriteString(w, keyHeader(params)+trace.Header)
	for _, run := range r.Runs {
		if err == nil {
			_, err = io.WriteString(w, run.trace.Rows(run.key(params)))
		}
	}
	return err
}

func (r *Results) paramNames() []string {
	all := map[string]float64{}
	for _, d := range r.plan.Directions {
		maps.Copy(all, d.Params)
	}
	return slices.Sorted(maps.Keys(all))
}

// keyHeader returns the headings of the fields of [Run.key].
func keyHeader(params []string) string {
	header := "problem,method,direction,map,scaling,"
	for _, name := range params {
		header += quote.CSV("param_"+name) + ","
	}
	return header
}

// key returns the fields that tell a run from the others, each with a comma after it.
func (r Run) key(params []string) string {
	d := r.Solver.Direction
	key := fields(r.Problem, r.Solver.Method.Name, d.Name, nameOf(d.Map), nameOf(d.Scaling)) + ","
	for _, name := range params {
		if v, ok := d.Params[name]; ok {
			key += trace.Numbers(v)
		}
		key += ","
	}
	return key
}

func fields(texts ...string) string {
	for i := range texts {
		texts[i] = quote.CSV(texts[i])
	}
	return strings.Join(texts, ",")
}
