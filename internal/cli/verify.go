package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/solve"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/verify"
)

type verifyFlags struct {
	pluginFlags
	options      verify.Options
	plot, replay string
	on, method   string
	json         bool
}

func newVerifyCommand() *cobra.Command {
	var f verifyFlags
	cmd := &cobra.Command{
		Use:   "verify --map MAP",
		Short: "Check a map and a scaling against Burer and Monteiro's assumptions",
		Long: `Search for a counterexample to each of Burer and Monteiro's Assumptions 1 to 9,
under which the long-step method converges in polynomial time. A failure comes
with a small witness. A pass is evidence, not proof.

The exit code is 0 if every check passes, 1 if not, and 2 for bad usage.`,
		Example: `  conepath verify --map 'sqrt(S)*X*sqrt(S)' --plot constants.svg
  conepath verify --map aho --kappa 100
  conepath verify --map sqrt --on examples/petersen.dat-s
  conepath verify --map 'sym(pow(X,t)*S*pow(X,1-t))' --scaling nt --param t=0.5,1.2
  conepath verify --map aho --scaling commuting --json > report.json
  conepath verify --map aho --scaling commuting --replay report.json`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("verify takes flags alone, not %q: give the map as --map MAP, and put a formula in quotes", args[0])
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	f.register(cmd)
	flags.Float64Var(&f.options.Gamma, "gamma", verify.DefaultGamma, "search for A7 to A9 in the neighbourhood N₋∞(`G`)")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "the seed `N` of every random choice")
	flags.IntVar(&f.options.Order, "order", 0, "judge at the order `N` alone (default: orders from 1 to 64)")
	flags.StringVar(&f.on, "on", "", "also check along the iterates of a solve of `FILE`")
	flags.StringVar(&f.method, "method", namedMethods[0].name, "with --on, the algorithm's `NAME`: "+namedMethods.String())
	namedMethods.complete(cmd, "method")
	flags.BoolVar(&f.options.NoPresolve, "no-presolve", false, "with --on, keep the problem's blocks and units")
	registerPlot(cmd, &f.plot, "the constants against conditioning and order")
	flags.StringVar(&f.replay, "replay", "", "only measure again at the witnesses of `FILE`, a report from --json")
	flags.BoolVar(&f.json, "json", false, "print the report as one JSON object")
	return cmd
}

// check returns what is wrong with the flags, given the pairs that they describe.
func (f *verifyFlags) check(changed func(flag string) bool, variants []variant) error {
	switch {
	case variants[0].centralMap == nil:
		return fmt.Errorf("verify needs --map: one of %v, or a formula such as 'sqrt(S)*X*sqrt(S)'", namedMaps)
	case !(0 < f.options.Gamma && f.options.Gamma < 1):
		return fmt.Errorf("--gamma is %v: it must lie between 0 and 1", f.options.Gamma)
	case changed("order") && (f.options.Order < 1 || f.options.Order > verify.MaxOrder):
		return fmt.Errorf("--order is %d: it must lie between 1 and %d", f.options.Order, verify.MaxOrder)
	case f.on == "" && (changed("method") || changed("no-presolve")):
		return errors.New("--method and --no-presolve are for the solve of --on FILE")
	case f.replay != "" && f.plot != "":
		return errors.New("--replay measures single points, so there is nothing to --plot")
	case f.replay != "" && (f.on != "" || changed("order")):
		return errors.New("--replay measures at the stored witnesses alone, so it takes neither --on nor --order")
	case len(variants) > 1 && (f.plot != "" || f.replay != ""):
		return errors.New("--plot and --replay are for one pair: give each --param one value")
	}
	return nil
}

func (f *verifyFlags) run(cmd *cobra.Command) error {
	variants, err := f.sweep()
	if err != nil {
		return err
	}
	method, err := namedMethods.find("method", f.method)
	if err := cmp.Or(err, f.check(cmd.Flags().Changed, variants)); err != nil {
		return err
	}
	files := newFileSet(cmd)
	files.input("--replay", f.replay)
	files.input("--on", f.on)
	figure := files.plot(f.plot)
	if err := files.check(); err != nil {
		return err
	}
	if f.replay != "" {
		return interrupted(cmd, f.replayAll(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout(), variants[0].centralMap, variants[0].scaling))
	}
	if f.on != "" {
		in, err := readInput(cmd.Context(), f.on, cmd.InOrStdin(), solve.Read)
		if err != nil {
			return interrupted(cmd, fmt.Errorf("--on %w", err))
		}
		f.options.On, f.options.Method = in.Problem, method.build(constants{})
	}

	status := newStatusLine(cmd.ErrOrStderr(), "checking")
	all, err := verifyEach(cmd.Context(), variants, f.options, status.set)
	status.close()
	if err != nil {
		return interrupted(cmd, err)
	}

	var output fmt.Stringer = all
	if len(variants) == 1 {
		output = all.Reports[0].Report
	}
	if f.json {
		err = printJSON(cmd.OutOrStdout(), output)
	} else {
		_, err = fmt.Fprint(cmd.OutOrStdout(), output)
	}
	if f.plot != "" {
		err = errors.Join(err, figure.write(verifyFigure(all.Reports[0].Report).WriteSVG))
	}
	if err == nil && all.Verdict != verify.Pass {
		return exitFailure
	}
	return err
}

// interrupted turns the end of the context into exit code 1: it is no bad usage.
func interrupted(cmd *cobra.Command, err error) error {
	if cause := cmd.Context().Err(); cause != nil && errors.Is(err, cause) {
		fmt.Fprintln(cmd.ErrOrStderr(), "conepath: interrupted before the checks were done")
		return exitFailure
	}
	return err
}

// replayAll measures again at each witness of a stored report.
func (f *verifyFlags) replayAll(ctx context.Context, stdin io.Reader, w io.Writer, m centralmap.CentralMap, set scaling.ScalingSet) error {
	stored, err := readInput(ctx, f.replay, stdin, parseReport[verify.Report])
	if err != nil {
		return fmt.Errorf("--replay %w", err)
	}
	var again struct {
		Checks []verify.Finding `json:"checks"`
	}
	var outcome error
	for _, finding := range stored.Checks {
		if finding.Verdict != verify.Fail {
			continue
		}
		if finding, err = verify.Replay(ctx, m, set, finding); err != nil {
			return fmt.Errorf("--replay %s: %w", f.replay, err)
		}
		if again.Checks = append(again.Checks, finding); finding.Verdict != verify.Pass {
			outcome = exitFailure
		}
	}
	switch {
	case again.Checks == nil:
		return fmt.Errorf("--replay %s: it has no failed check, so no witness", f.replay)
	case f.json:
		return errors.Join(printJSON(w, again), outcome)
	}
	for _, finding := range again.Checks {
		finding.ID, finding.Claim = oneLine(finding.ID), oneLine(finding.Claim) // these are the file's words
		fmt.Fprintf(w, "%v\n\n", finding)
	}
	fmt.Fprintln(w, "Only these witnesses were measured. Run verify without --replay to check everything.")
	return outcome
}
