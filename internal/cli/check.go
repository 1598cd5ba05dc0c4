package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/internal/problem/format"
	"github.com/conepath/conepath/internal/solve"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/sdp"
)

type checkFlags struct {
	time    timeSpan
	memory  byteSize
	threads int
	json    bool
}

// A checkReport is what check prints, in the file's convention.
type checkReport struct {
	PrimalObjective objective `json:"primal_objective"`
	DualObjective   objective `json:"dual_objective"`
	DIMACS          [6]number `json:"dimacs"`
	Estimated       bool      `json:"estimated"`
	Digits          int       `json:"digits"`
	*ProofReport
	Message string  `json:"message"`
	Seconds float64 `json:"seconds"`

	terms format.Terms
}

func newCheckCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check FILE SOLUTION",
		Short: "Prove bounds on the optimum, or infeasibility, from any solver's solution",
		Long: `Recompute the six DIMACS errors of SOLUTION, and prove what follows from it for the
problem in FILE, with all rounding accounted for. SOLUTION is laid out as solve --solution
writes it, which for an SDPA file is as CSDP does.

The exit code is 0 if both bounds or infeasibility are proved, 1 if not, and 2 for bad
usage or input. A poor solution gives bounds that are true but far apart.`,
		Example: `  conepath solve examples/petersen.dat-s --solution petersen.sol
  conepath check examples/petersen.dat-s petersen.sol`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("check takes two files, a problem and a solution, and got %d: see %q", len(args), cmd.CommandPath()+" --help")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], args[1]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(&f.time, "time-limit", "stop after this `TIME`, such as 30s or 5m")
	flags.Var(&f.memory, "max-memory", "keep the process within this `SIZE`, such as 8GB (default: what the machine has)")
	flags.IntVar(&f.threads, "threads", 0, "compute on `N` threads (default: the processors that this process may use)")
	flags.BoolVar(&f.json, "json", false, "print the result as one JSON object")
	return cmd
}

func (f *checkFlags) run(cmd *cobra.Command, path, solutionPath string) error {
	files := newFileSet(cmd)
	files.input("the problem", path)
	files.input("the solution", solutionPath)
	if err := files.check(); err != nil {
		return err
	}
	ctx, began := cmd.Context(), time.Now()
	if f.time > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(f.time))
		defer cancel()
	}
	status := newStatusLine(cmd.ErrOrStderr(), "checking")
	defer status.close()
	none := math.NaN()
	report := checkReport{PrimalObjective: objective{value: none}, DualObjective: objective{value: none}, Digits: int(doublePrecision)}
	report.DIMACS = numbers(sdp.Errors{none, none, none, none, none, none})
	found, err := f.check(ctx, cmd.InOrStdin(), path, solutionPath, &report)
	switch {
	case err == nil:
	case errors.Is(err, ctx.Err()):
		report.Message = "stopped before the check was complete"
	default:
		return err
	}
	status.close()
	report.ProofReport, report.Seconds = newProofReport(found, report.terms, report.Digits), time.Since(began).Seconds()
	var outcome error
	if !report.Proved {
		outcome = exitFailure
	}
	if f.json {
		return cmp.Or(printJSON(cmd.OutOrStdout(), report), outcome)
	}
	return cmp.Or(report.print(cmd.OutOrStdout()), outcome)
}

// check reads the two files, proves what it can, and puts the measures of the point in the report.
func (f *checkFlags) check(ctx context.Context, stdin io.Reader, path, solutionPath string, r *checkReport) (found sdp.Proof, err error) {
	in, err := readInput(ctx, path, stdin, solve.Read)
	if err != nil {
		return found, err
	} else if in.Exact == nil {
		return found, fmt.Errorf("%s: %w", inputName(path), errInexact)
	}
	r.terms = in.Terms
	stored, err := readInput(ctx, solutionPath, stdin, in.ReadStored)
	if err != nil {
		return found, err
	}
	task := solve.Task{Given: in.Problem, Rational: sync.OnceValue(in.Exact), Settings: sdp.Settings{Threads: f.threads}}
	if stored.Wide != nil {
		r.Digits = digitsOf(stored.Wide.Point)
	}
	if found, err = solve.Prove(ctx, task, stored); err != nil {
		return found, err
	}
	if stored.Wide != nil {
		exact := task.Rational()
		r.DIMACS = numbers(exact.Errors(stored.Wide.Point))
		primal, dual := exact.Objectives(stored.Wide.Point)
		r.PrimalObjective, r.DualObjective = wideObjectives(primal, dual, r.terms, r.Digits)
		return found, nil
	}
	stored = solve.Measure(ctx, task, stored)
	r.DIMACS, r.Estimated = numbers(stored.Errors), stored.Estimated
	r.PrimalObjective.value, r.DualObjective.value = r.terms.Objectives(stored.PrimalObjective, stored.DualObjective)
	if r.Estimated {
		r.Message = judge.Estimate
	}
	return found, ctx.Err()
}

// digitsOf returns those of a point from a file, whose numbers all have a few bits more than its longest.
func digitsOf(point sdp.WidePoint) int {
	return int(float64(point.X[0][0].Prec())*math.Log10(2)) - 2
}

func (r checkReport) print(w io.Writer) error {
	var t rowTable
	if r.Infeasible == "" {
		t.measures(r.PrimalObjective, r.DualObjective, r.DIMACS)
	}
	t.digits(r.Digits)
	t.row("proved", r.inWords())
	t.row("note", r.Message)
	t.row("time", fmt.Sprintf("%.3f s", r.Seconds))
	_, err := io.WriteString(w, t.String())
	return err
}
