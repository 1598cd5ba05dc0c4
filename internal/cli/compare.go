package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/internal/problem/format"
	"github.com/conepath/conepath/internal/solve/quote"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/verify/compare"
)

type compareFlags struct {
	maps, scalings, methods []string
	kappa                   float64
	params                  paramFlags
	constants               methodFlags
	experiment              experimentFlags
	limits                  limitFlags
	repeat                  int

	tables                    []string
	csv, profile, plot, trace string
	json, quiet               bool
}

func newCompareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare FILE|FOLDER...",
		Short: "Run several maps, scalings and methods on several problems",
		Long: `Solve each problem with every --method, every --map on every --scaling, and every
value of --param, one run after another. Print the iterations, time and error of
each run, what was held equal, and which directions are the same.

The limits apply to each run. A file or a map that fails does not stop the others.

The exit code is 0 if every run ends optimal, 2 for bad usage or if a file or a
map could not be run, and 1 otherwise.`,
		Example: `  conepath compare examples/petersen.dat-s --plot compare.svg
  conepath compare examples/petersen.dat-s --map aho --scaling hkm --scaling nt --json
  conepath compare examples/petersen.dat-s --map sqrt --method mehrotra --method long-step
  conepath compare examples/petersen.dat-s --map 'pow(V,p)' --param p=1,2 --table table.tex`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("compare takes problem files or folders of them: see %q", cmd.CommandPath()+" --help")
			}
			return nil
		},
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.maps, "map", nil, "a `MAP` to run, by name or formula; repeat it for more (default: "+namedMaps.String()+")")
	flags.StringArrayVar(&f.scalings, "scaling", nil, "a scaling `SET` to run each map on, by name or formula; repeat it for more (default: the map's own)")
	flags.Float64Var(&f.kappa, "kappa", 0, kappaUsage)
	f.params.register(cmd)
	flags.StringArrayVar(&f.methods, "method", namedMethods.names()[:1], "an algorithm's `NAME`; repeat it for more: "+namedMethods.String())
	namedMaps.complete(cmd, "map")
	namedScalings.complete(cmd, "scaling")
	namedMethods.complete(cmd, "method")
	f.constants.registerConstants(cmd)
	f.experiment.register(cmd)
	flags.Lookup("correctors").Usage = "mehrotra: take at most `N` correctors an iteration (default 1)"
	f.limits.precision = doublePrecision // an experiment is not rescued
	f.limits.register(cmd)
	flags.IntVar(&f.repeat, "repeat", 1, "make each run `N` times, and keep the least time")
	flags.StringArrayVar(&f.tables, "table", nil, "write a table for a paper to `FILE`, named .md or .tex; repeat it for both")
	flags.StringVar(&f.csv, "csv", "", "write a row a run to `FILE.csv`")
	flags.StringVar(&f.trace, "trace", "", "write a row for each iteration of each run to `FILE.csv`")
	flags.StringVar(&f.profile, "profile", "", "draw Dolan and Moré's performance profiles in `FILE.svg`")
	registerPlot(cmd, &f.plot, "the gap and the centrality of each run")
	flags.BoolVar(&f.json, "json", false, "print the results as one JSON object")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print no progress")
	return cmd
}

func (f *compareFlags) run(cmd *cobra.Command, paths []string) error {
	plan, mapTexts, err := f.plan(cmd)
	if err != nil {
		return err
	}
	if plan.Problems, err = compare.Files(paths...); err != nil {
		return err
	}
	files := newFileSet(cmd)
	for i, p := range plan.Problems {
		if files.input("the problem", p.Path); p.Path == "-" {
			plan.Problems[i].Name, plan.Problems[i].Reader = inputName(p.Path), cmd.InOrStdin()
		}
	}
	outputs, err := f.outputs(files)
	if err != nil {
		return err
	}

	status := newStatusLine(progressWriter(cmd, f.quiet), "preparing")
	defer status.close()
	showProgress(&plan, status)
	results, err := plan.Run(cmd.Context())
	if err != nil {
		return err
	}
	outcome := outcomeOf(results, plan.Problems)
	if !slices.ContainsFunc(results.Runs, func(r compare.Run) bool { return r.Err == nil }) {
		return outcome // there is nothing to show, and no reason to replace a file
	}

	// A file that fails now, on a full disk, does not keep the results from the user.
	files.showWriting(status)
	files.restartClock() // --time-limit is for each run, and then for the files
	var fileErr error
	for _, o := range outputs {
		fileErr = cmp.Or(fileErr, o.file.write(func(w io.Writer) error { return o.write(results, w) }))
	}
	status.close()
	if f.json {
		err = printJSON(cmd.OutOrStdout(), newComparison(results, f.methods, mapTexts))
	} else {
		err = results.WriteText(cmd.OutOrStdout())
	}
	return cmp.Or(fileErr, err, outcome)
}

// plan returns what the flags ask for, without the problems, and each direction's map as it was typed.
func (f *compareFlags) plan(cmd *cobra.Command) (plan compare.Plan, mapTexts []string, err error) {
	if f.repeat < 1 {
		return plan, nil, fmt.Errorf("--repeat is %d: it must be at least 1", f.repeat)
	}
	plan = compare.Plan{Repeat: f.repeat, Trace: f.plot != "" || f.trace != "", AutoPrecision: f.limits.precision == autoPrecision}
	if plan.Options, err = f.limits.apply(cmd); err != nil {
		return plan, nil, err
	}
	methods, err := f.constants.methods(f.methods...)
	if err != nil {
		return plan, nil, err
	}
	for i, m := range methods {
		plan.Methods = append(plan.Methods, compare.Method{Name: f.methods[i], Method: m})
	}
	if err := f.experiment.apply(cmd, &plan.Options, methods...); err != nil {
		return plan, nil, err
	}
	plan.Directions, mapTexts, err = f.directions()
	return plan, mapTexts, err
}

// directions crosses the maps with the scalings, and with the parameters that each pair uses.
func (f *compareFlags) directions() (directions []compare.Direction, mapTexts []string, _ error) {
	if slices.Contains(f.maps, "") {
		return nil, nil, errors.New("--map is empty")
	}
	params, err := f.params.parse(slices.Concat(f.maps, f.scalings)...)
	if err != nil {
		return nil, nil, err
	}
	if len(f.maps) == 0 {
		f.maps = namedMaps.names()
	}
	if len(f.scalings) == 0 {
		f.scalings = []string{""}
	}
	for _, m := range f.maps {
		for _, set := range f.scalings {
			pair := pluginFlags{centralMap: m, scaling: set, kappa: f.kappa}
			variants, err := pair.variants(params)
			if err != nil {
				return nil, nil, err
			}
			for _, v := range variants {
				directions = append(directions, compare.Direction{Map: v.centralMap, Scaling: v.scaling, Params: v.values})
				mapTexts = append(mapTexts, m)
			}
		}
	}
	return directions, mapTexts, nil
}

// A compareOutput is a file, and the method of the results that fills it.
type compareOutput struct {
	file  *outputFile
	write func(*compare.Results, io.Writer) error
}

// outputs declares the files that the flags name, and checks the set.
func (f *compareFlags) outputs(files *fileSet) ([]compareOutput, error) {
	outputs := []compareOutput{
		{files.output("--csv", f.csv), (*compare.Results).WriteCSV},
		{files.output("--trace", f.trace), (*compare.Results).WriteTrace},
		{files.figure("--profile", f.profile), (*compare.Results).WriteProfile},
		{files.plot(f.plot), (*compare.Results).WritePlot},
	}
	for _, path := range f.tables {
		o := compareOutput{file: files.output("--table", path)}
		switch strings.ToLower(filepath.Ext(path)) {
		case ".md", "":
			o.write = (*compare.Results).WriteMarkdown
		case ".tex":
			o.write = (*compare.Results).WriteLaTeX
		default:
			return nil, fmt.Errorf("--table %s: name it .md for Markdown, or .tex for LaTeX", path)
		}
		outputs = append(outputs, o)
	}
	return outputs, files.check()
}

// showProgress keeps the status line on the run in hand. With several problems, each run
// that ends also leaves a line, which a log keeps.
func showProgress(plan *compare.Plan, status *statusLine) {
	var which, name string
	plan.Before = func(r compare.Run, number, total int) {
		which, name = fmt.Sprintf("run %d of %d", number, total), quote.Plain(r.Problem+", "+r.Solver.Name)
		status.set(which + ": " + name)
	}
	plan.Options.Observer = func(p sdp.Progress) { status.set(fmt.Sprintf("%s, iteration %d: %s", which, p.Iteration+1, name)) }
	if len(plan.Problems) > 1 {
		plan.After = func(r compare.Run, number, total int) {
			if r.Result.Status != sdp.Canceled {
				fmt.Fprintf(status, "[%d/%d] %s\n", number, total, quote.Plain(r.String()))
			}
		}
	}
}

// outcomeOf returns the first error of a run, or else the exit code.
func outcomeOf(results *compare.Results, problems []compare.Problem) (outcome error) {
	for i, r := range results.Runs {
		if r.Err != nil {
			return fmt.Errorf("%s: %w", inputName(problems[i/len(results.Solvers)].Path), r.Err)
		}
		if r.Result.Status != sdp.Optimal {
			outcome = exitFailure
		}
	}
	return outcome
}

// A comparison is what compare --json prints.
type comparison struct {
	Method string        `json:"method"`
	Held   []string      `json:"held"`
	Runs   []comparedRun `json:"runs"`
}

// A comparedRun is one method with one map on one scaling, on one problem.
type comparedRun struct {
	Problem     string             `json:"problem"`
	Direction   string             `json:"direction"`
	Map         string             `json:"map"`
	Scaling     string             `json:"scaling"`
	Params      map[string]float64 `json:"params"`
	SameAs      []string           `json:"same_as"`
	SameInTable []string           `json:"same_in_table"`
	Notes       []string           `json:"notes"`
	solveReport
}

func newComparison(results *compare.Results, methods, mapTexts []string) comparison {
	c := comparison{Method: strings.Join(methods, ","), Held: results.Held}
	for i, r := range results.Runs {
		s, d := r.Solver, r.Solver.Direction
		c.Runs = append(c.Runs, comparedRun{
			Problem: r.Problem, Direction: d.Name, Map: mapTexts[i%len(mapTexts)], Scaling: fmt.Sprint(d.Scaling), Params: d.Params,
			SameAs: append([]string{}, s.SameAs...), SameInTable: append([]string{}, s.Equals...), Notes: append([]string{}, r.Notes...),
			solveReport: newSolveReport(r.Result, format.Terms{Convention: r.Convention}, s.Method.Name),
		})
	}
	return c
}
