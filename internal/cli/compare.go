package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/solve/chart"
	"github.com/conepath/conepath/sdp"
)

type compareFlags struct {
	maps, scalings []string
	kappa          float64
	method         methodFlags
	limits         limitFlags
	plot           string
	json, quiet    bool
}

// A comparison is what compare prints.
type comparison struct {
	Method string         `json:"method"`
	Runs   []*comparedRun `json:"runs"`
}

// A comparedRun is one map on one scaling.
type comparedRun struct {
	Map     string `json:"map"`
	Scaling string `json:"scaling"`
	solveReport

	options conepath.Options
	history *trace
}

func newCompareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare FILE",
		Short: "Run several maps and scalings on one problem",
		Long: `Solve one problem with every --map on every --scaling, one run after another,
and print the iterations, time and error of each. The limits apply to each run.

The exit code is 0 if every run ends optimal, 1 if not, and 2 for bad usage or input.`,
		Example: `  conepath compare examples/petersen.dat-s --plot compare.svg
  conepath compare examples/petersen.dat-s --map aho --map 'sqrt(S)*X*sqrt(S)'
  conepath compare examples/petersen.dat-s --map aho --scaling hkm --scaling nt --json`,
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.maps, "map", nil, "a `MAP` to run, by name or formula; repeat it for more (default: "+namedMaps.String()+")")
	flags.StringArrayVar(&f.scalings, "scaling", nil, "a scaling `SET` to run each map on; repeat it for more (default: the map's own)")
	flags.Float64Var(&f.kappa, "kappa", 0, kappaUsage)
	namedMaps.complete(cmd, "map")
	namedScalings.complete(cmd, "scaling")
	f.method.register(cmd)
	f.limits.precision = doublePrecision // an experiment is not rescued
	f.limits.register(cmd)
	registerPlot(cmd, &f.plot, "the gap and the centrality of each run")
	flags.BoolVar(&f.json, "json", false, "print the results as one JSON object")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print no progress")
	return cmd
}

func (f *compareFlags) run(cmd *cobra.Command, path string) error {
	runs, err := f.plan(cmd)
	if err != nil {
		return err
	}
	files := newFileSet(cmd)
	files.input("the problem", path)
	plot := files.plot(f.plot)
	if err := files.check(); err != nil {
		return err
	}
	ctx := cmd.Context()
	status := newStatusLine(progressWriter(cmd, f.quiet), "reading")
	defer status.close()
	in, err := readInput(ctx, path, cmd.InOrStdin(), parseProblem)
	if errors.Is(err, context.Canceled) {
		return exitFailure
	} else if err != nil {
		return err
	}

	var outcome error
	for i, r := range runs {
		if plot != nil {
			r.history = newTrace(r.options)
		}
		if err := r.solve(ctx, in, f.method.name, status, fmt.Sprintf("run %d of %d", i+1, len(runs))); err != nil {
			return fmt.Errorf("%s: %s: %w", inputName(path), r.name(), err)
		}
		if r.Status != sdp.Optimal {
			outcome = exitFailure
		}
	}
	status.close()
	c := comparison{Method: f.method.name, Runs: runs}
	plotErr := plot.write(func(w io.Writer) error { return c.figure(inputName(path), in.Problem).WriteSVG(w) })
	if f.json {
		err = printJSON(cmd.OutOrStdout(), c)
	} else {
		err = c.print(cmd.OutOrStdout())
	}
	return cmp.Or(plotErr, err, outcome)
}

// plan returns the runs that the flags ask for.
func (f *compareFlags) plan(cmd *cobra.Command) ([]*comparedRun, error) {
	opts, err := f.limits.apply(cmd)
	if err != nil {
		return nil, err
	}
	if opts.Method, err = f.method.method(); err != nil {
		return nil, err
	}
	if len(f.maps) == 0 {
		f.maps = namedMaps.names()
	}
	if len(f.scalings) == 0 {
		f.scalings = []string{""}
	}
	var runs []*comparedRun
	for _, text := range f.maps {
		if text == "" {
			return nil, errors.New("--map is empty")
		}
		if opts.Map, err = parseMap(text, nil); err != nil {
			return nil, err
		}
		for _, name := range f.scalings {
			if opts.Scaling, err = parseScaling(name, f.kappa, nil); err != nil {
				return nil, err
			}
			if opts.Scaling == nil {
				opts.Scaling = centralmap.DefaultScaling(opts.Map)
			}
			runs = append(runs, &comparedRun{Map: text, Scaling: fmt.Sprint(opts.Scaling), options: opts})
		}
	}
	return runs, nil
}

func (r *comparedRun) name() string { return r.Map + " on " + r.Scaling }

func (r *comparedRun) solve(ctx context.Context, in input, method string, status *statusLine, which string) error {
	r.options.Rational = in.exact
	status.set(which)
	r.options.Observer = func(progress sdp.Progress) {
		status.set(fmt.Sprintf("%s, iteration %d: %s", which, progress.Iteration+1, r.name()))
		r.history.observe(progress)
	}
	result, err := conepath.Solve(ctx, in.Problem, r.options)
	if r.history != nil {
		result.Elapsed -= r.history.spent
	}
	r.solveReport = newSolveReport(result, method)
	return err
}

func (c comparison) print(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "map\tscaling\tstatus\titerations\ttime\terror\tprimal objective\troute")
	for _, r := range c.Runs {
		worst, objective := "-", "-"
		if r.PrimalObjective.exists() {
			worst, objective = fmt.Sprintf("%.1e", r.worst), r.PrimalObjective.String()
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%d\t%.3f s\t%s\t%s\t%s\n", r.Map, r.Scaling, r.Status, r.Iterations, r.Seconds, worst, objective, r.Route)
	}
	for _, r := range c.Runs {
		if r.Status != sdp.Optimal {
			fmt.Fprintf(w, "%s: %s\n", r.name(), r.Message)
		}
	}
	return w.Flush()
}

func (c comparison) figure(title string, p *sdp.Problem) chart.Figure {
	var gaps, distances []chart.Series
	for _, r := range c.Runs {
		gaps = append(gaps, r.history.series(r.name(), r.history.gap))
		distances = append(distances, r.history.series(r.name(), r.history.centrality))
	}
	return chart.Figure{
		Title:    filepath.Base(title),
		Subtitle: describe(p) + "; method " + c.Method,
		Panels: []chart.Panel{
			{Title: "Gap", X: iterationAxis, Y: chart.Axis{Label: "X•S / (1 + |primal| + |dual|)", Log: true}, Series: gaps},
			centralityPanel(distances...),
		},
	}
}
