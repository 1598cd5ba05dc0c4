package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"runtime/pprof"
	"time"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/problem/format"
	"github.com/conepath/conepath/internal/solve"
	"github.com/conepath/conepath/internal/solve/trace"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

type solveFlags struct {
	plugins                        pluginFlags
	method                         methodFlags
	experiment                     experimentFlags
	limits                         limitFlags
	initial, solution, plot        string
	trace, profile, checkpoint     string
	certify, factored, json, quiet bool
	interior                       bool
}

func newSolveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve a problem from an SDPA, CBF or SeDuMi file",
		Long: `Solve the problem in a sparse or dense SDPA file, a CBF file or a SeDuMi .mat file.
Objectives and statuses are those of the problem as the file states it: for SDPA,
min cᵀx subject to Σ xᵢFᵢ − F₀ ⪰ 0.
FILE may be compressed with gzip, or be - for standard input.

The result goes to standard output, and the iterations to standard error.
Ctrl-C stops the run with the best point so far.

The exit code is 0 for optimal, 3 for primal_infeasible, 4 for dual_infeasible,
1 for any other status, and 2 for bad usage or input.`,
		Example: `  conepath solve examples/petersen.dat-s
  conepath solve examples/petersen.dat-s --map aho --scaling nt --json --quiet
  conepath solve examples/petersen.dat-s --map 'sqrt(S)*X*sqrt(S)' --plot run.svg
  conepath solve examples/petersen.dat-s --tol 1e-3 --solution rough.sol
  conepath solve examples/petersen.dat-s --initial rough.sol`,
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	f.plugins.register(cmd)
	f.method.register(cmd)
	f.experiment.register(cmd)
	flags.BoolVar(&f.experiment.noChordal, "no-chordal", false, "run the interior-point loop on the problem's own blocks, however large and sparse")
	f.limits.register(cmd)
	flags.BoolVar(&f.certify, "certify", false, "prove bounds on the optimum, or infeasibility, with all rounding accounted for")
	flags.BoolVar(&f.interior, "interior", false, "where there is no cost, find a well-centred feasible point, and not x = 0")
	flags.StringVar(&f.initial, "initial", "", "start from the solution in `FILE`")
	flags.StringVar(&f.solution, "solution", "", "write the best point, or the certificate of infeasibility, to `FILE`")
	flags.BoolVar(&f.factored, "factored", false, "with --solution: write a factor R, with Y = RRᵀ, in the place of each semidefinite block of Y")
	flags.StringVar(&f.checkpoint, "checkpoint", "", "keep the latest iterate in `FILE`, and resume from it if it exists")
	flags.StringVar(&f.trace, "trace", "", "write a row an iteration to `FILE.csv`")
	registerPlot(cmd, &f.plot, "the gap, the centrality and the steps")
	flags.BoolVar(&f.json, "json", false, "print the result as one JSON object")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print no progress")
	flags.StringVar(&f.profile, "cpuprofile", "", "write a CPU profile to `FILE`")
	flags.Lookup("cpuprofile").Hidden = true
	return cmd
}

func (f *solveFlags) run(cmd *cobra.Command, path string) error {
	opts, err := f.options(cmd)
	if err != nil {
		return err
	}
	files := newFileSet(cmd)
	files.input("the problem", path)
	files.input("--initial", f.initial)
	solution := files.output("--solution", f.solution, "--initial")
	plot, rows := files.plot(f.plot), files.output("--trace", f.trace)
	profile := files.output("--cpuprofile", f.profile)
	files.output("--checkpoint", f.checkpoint) // the solve writes it
	if err := files.check(); err != nil {
		return err
	}
	stopProfile, err := startProfile(profile)
	if err != nil {
		return err
	}
	if profile != nil {
		defer pprof.StopCPUProfile()
	}

	status := newStatusLine(progressWriter(cmd, f.quiet), "reading")
	defer status.close()
	var history *trace.Trace
	if plot != nil || rows != nil {
		history = &trace.Trace{Framework: theory.Framework{Map: opts.Map, Scaling: opts.Scaling}}
	}
	in, result, err := f.solve(cmd, path, opts, status, history)
	if err != nil {
		return err
	}
	if f.certify && result.Proof == nil { // it was stopped while it read
		result.Proof = new(sdp.Proof)
	}
	report := newSolveReport(result, in.Terms, f.method.name)

	// A file that fails now, on a full disk, does not keep the result from the user.
	files.showWriting(status)
	var solutionErr error
	if result.Point.X != nil || result.Factored != nil {
		solutionErr = solution.write(func(w io.Writer) error { return writeSolution(w, in, result, f.factored) })
	} else if solution != nil {
		fmt.Fprintf(status, "the run ended before it had a point, so %s is not written\n", oneLine(f.solution))
	}
	plotErr := plot.write(func(w io.Writer) error {
		return history.Figure(filepath.Base(inputName(path)), fmt.Sprintf("%s after %d iterations", report.Status, report.Iterations)).WriteSVG(w)
	})
	traceErr := rows.write(history.WriteCSV)
	status.close()
	if f.json {
		err = printJSON(cmd.OutOrStdout(), report)
	} else {
		err = report.print(cmd.OutOrStdout())
	}
	return cmp.Or(solutionErr, plotErr, traceErr, err, stopProfile(), report.exit())
}

func (f *solveFlags) options(cmd *cobra.Command) (conepath.Options, error) {
	opts, err := f.limits.apply(cmd)
	if err != nil {
		return opts, err
	}
	if opts.Map, opts.Scaling, err = f.plugins.plugins(); err != nil {
		return opts, err
	}
	if opts.Method, err = f.method.method(); err != nil {
		return opts, err
	}
	err = f.experiment.apply(cmd, &opts, opts.Method)
	if !cmd.Flags().Changed("method") && cyclic.Ranks == 0 { // a cluster is for the interior-point loop
		opts.Method = nil
	}
	opts.Interior = f.interior
	opts.Factored = f.plot == "" && f.trace == ""
	return opts, err
}

// solve reads the problem and solves it, both within the time limit.
func (f *solveFlags) solve(cmd *cobra.Command, path string, opts conepath.Options, status *statusLine, history *trace.Trace) (format.File, sdp.Result, error) {
	ctx, start := cmd.Context(), time.Now()
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.TimeLimit)
		defer cancel()
	}
	in, err := readInput(ctx, path, cmd.InOrStdin(), solve.Read)
	opts.Rational, opts.Certify, opts.Checkpoint = in.Exact, f.certify, f.checkpoint
	if err == nil && f.certify && in.Exact == nil {
		err = fmt.Errorf("%s: %w", inputName(path), errInexact)
	}
	if err == nil && f.initial != "" {
		var initial sdp.Result
		initial, err = readInput(ctx, f.initial, cmd.InOrStdin(), in.ReadStored)
		if opts.FactoredStart = initial.Factored; initial.Factored == nil {
			opts.Start = &initial.Point
		}
	}
	if err == nil && f.solution != "" {
		if err = checkLayout(in, f.factored); err != nil {
			err = fmt.Errorf("%s: %w", inputName(path), err)
		}
	}
	switch {
	case errors.Is(err, context.Canceled):
		return in, unstarted(sdp.Canceled, start), nil
	case errors.Is(err, context.DeadlineExceeded):
		return in, unstarted(sdp.TimeLimit, start), nil
	case err != nil:
		return in, sdp.Result{}, err
	}

	status.set("preparing")
	table := iterationTable{out: status, title: inputName(path) + ": " + describe(in.Problem), convention: in.Terms.Convention}
	defer table.finish()
	if history != nil {
		history.Convention = in.Terms.Convention
	}
	if !f.quiet || history != nil {
		opts.Observer = func(progress sdp.Progress) {
			table.observe(progress)
			history.Observe(progress)
		}
	}
	result, err := conepath.Solve(history.Context(ctx), in.Problem, opts)
	if err != nil {
		return in, result, fmt.Errorf("%s: %w", inputName(path), err)
	}
	return in, result, nil
}

// unstarted returns the result of a run that was stopped while it read.
func unstarted(status sdp.Status, start time.Time) sdp.Result {
	none := math.NaN()
	return sdp.Result{
		Status: status, Message: "stopped before the input was read",
		PrimalObjective: none, DualObjective: none, Errors: sdp.Errors{none, none, none, none, none, none},
		Elapsed: time.Since(start), Kernel: dense.Kernel(),
	}
}

func progressWriter(cmd *cobra.Command, quiet bool) io.Writer {
	if quiet {
		return io.Discard
	}
	return cmd.ErrOrStderr()
}

// startProfile profiles the processor, if file is asked for, until stop writes it.
func startProfile(file *outputFile) (stop func() error, err error) {
	if file == nil {
		return func() error { return nil }, nil
	}
	var profile bytes.Buffer
	return func() error {
		pprof.StopCPUProfile()
		return file.write(func(w io.Writer) error {
			_, err := profile.WriteTo(w)
			return err
		})
	}, pprof.StartCPUProfile(&profile)
}
