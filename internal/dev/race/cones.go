package main

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

var (
	//go:embed ecos.R
	ecosScript []byte
	//go:embed conelp.py
	cvxoptScript []byte
)

var conePeers = []string{"ecos", "cvxopt"}

// A coneRace is the state of the cones command.
type coneRace struct {
	selection
	binary, settings string
	threads, repeat  int
	short, timeout   time.Duration

	workspace workspace
}

func newConesCommand() *cobra.Command {
	var r coneRace
	cmd := &cobra.Command{
		Use:   "cones FOLDER",
		Short: "Time conepath against ECOS and CVXOPT, on problems with any cones",
		Long: `Compare the times that the solvers report for set-up and solve, without reading.
ECOS takes the problems without matrices, as the primal and as the dual, and the better time
counts. CVXOPT takes the others. A time counts if the solver says optimal, and has the
objective of REFERENCE.tsv. In the table, (t) is a time that does not count.`,
		Example: "  race cones problems/conic --min-seconds 0.05",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return r.run(cmd.Context(), args[0], cmd.OutOrStdout()) },
	}
	r.register(cmd, []string{"optimal", "hard"})
	flags := cmd.Flags()
	flags.StringVar(&r.settings, "with", "", "run conepath with `'VARIABLE=value --flag value'`")
	flags.StringVar(&r.binary, "binary", "", "run the conepath at `PATH`, and build none")
	flags.IntVar(&r.threads, "threads", runtime.GOMAXPROCS(0), "give each solver `N` threads; ECOS uses one")
	flags.IntVar(&r.repeat, "repeat", 3, "on a short problem, take the best of `N` runs of each solver")
	flags.DurationVar(&r.short, "short", 2*time.Second, "a solver runs again only if it needed less than `TIME`")
	flags.DurationVar(&r.timeout, "timeout", 2*time.Minute, "stop any run after `TIME`")
	return cmd
}

func (r *coneRace) run(ctx context.Context, folder string, out io.Writer) (err error) {
	problems, err := r.problems(folder)
	if err != nil {
		return err
	} else if r.repeat < 1 || r.threads < 1 {
		return errors.New("--repeat and --threads must be at least 1")
	}
	if r.workspace, err = newWorkspace(ctx, r.binary); err != nil {
		return err
	}
	defer r.workspace.remove()
	if err := cmp.Or(r.put("ecos.R", ecosScript), r.put("conelp.py", cvxoptScript)); err != nil {
		return err
	}
	fmt.Fprintf(out, "%s, %d threads, kernel %s\n\n", processor(), r.threads, dense.Kernel())
	table := newLiveTable(out, problems, []string{"seconds", "conepath", "    ecos", "  cvxopt", "   lead", "iter", "peer's"})
	var heats []heat
	for _, p := range problems {
		h, err := r.runHeat(ctx, p)
		if err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		own, peer := h.timings[0], h.timings[1]
		table.print([]string{
			p.name, own.String(), h.of("ecos").String(), h.of("cvxopt").String(), h.lead(own.solver, conePeers).String(),
			formatNumber("%.0f", own.iterations), formatNumber("%.0f", peer.iterations),
		})
		heats = append(heats, h)
	}
	var rows [][]string
	for _, peer := range conePeers {
		counted := slices.DeleteFunc(slices.Clone(heats), func(h heat) bool { return !(h.fastest(peer).seconds >= defaultFloor) })
		rows = append(rows, newScore(counted, "conepath", []string{peer}).cells("conepath against "+peer))
	}
	fmt.Fprintln(out)
	printTable(out, fmt.Sprintf("Peer's time over conepath's, where the peer needs %g s or more:", defaultFloor), scoreHeading, rows)
	return nil
}

func (r *coneRace) put(name string, data []byte) error {
	return os.WriteFile(filepath.Join(r.workspace.dir, name), data, 0o600)
}

// An entrant is one way to run a solver.
type entrant struct {
	name      string
	env, args []string
	last      timing
}

// runHeat runs conepath, and then the peer that suits p, in turn.
func (r *coneRace) runHeat(ctx context.Context, p problem) (heat, error) {
	h := heat{problem: p.name}
	in, err := readProblem(p.path)
	if err == nil {
		err = r.put("problem", export(in.Problem))
	}
	if err != nil {
		return h, err
	}
	own := conepathWith(r.settings+" --threads "+strconv.Itoa(r.threads), r.workspace)
	entrants := []*entrant{{name: "conepath", env: own.env, args: own.args(p.path)}}
	if slices.ContainsFunc(in.Cone, func(b cone.Block) bool { return !b.Kind.IsVector() }) {
		entrants = append(entrants, &entrant{name: "cvxopt", env: peerEnvironment(r.threads), args: []string{"/usr/bin/python3", "conelp.py", "problem"}})
	} else {
		for _, form := range []string{"primal", "dual"} {
			entrants = append(entrants, &entrant{name: "ecos", env: peerEnvironment(1), args: []string{"Rscript", "ecos.R", "problem", form}})
		}
	}
	limits := map[string]time.Duration{} // for a solver that has an answer: twice what its process took
	for round := range r.repeat {
		for _, e := range entrants {
			// A form that is far behind the other cannot win by luck.
			if t := e.last; round > 0 && (t.outcome != valid || t.seconds >= min(r.short.Seconds(), 1.5*h.of(e.name).seconds)) {
				continue
			}
			ran, err := r.workspace.run(ctx, cmp.Or(limits[e.name], r.timeout), e.env, e.args)
			if ctx.Err() != nil {
				return h, err
			} else if err != nil || strings.Contains(string(ran.stderr), "no package called") || strings.Contains(string(ran.stderr), "No module named") {
				return h, fmt.Errorf("%s did not start (%w): on Debian, apt-get install r-cran-ecosolver r-cran-matrix python3-cvxopt",
					e.name, cmp.Or(err, errors.New("a package is missing")))
			}
			e.last = reported(e.name, ran, p, in.Terms.Convention)
			if h.record(e.last); e.last.outcome == valid {
				limits[e.name] = min(r.timeout, time.Second+time.Duration(2*ran.seconds*float64(time.Second)))
			}
		}
	}
	return h, nil
}

// reported returns what a solver says of its own run.
func reported(solver string, ran process, p problem, c sdp.Convention) timing {
	t := timing{solver: solver, outcome: invalid, seconds: math.NaN(), iterations: math.NaN()}
	solved, objective := 0, math.NaN()
	if ran.stopped {
		t.outcome, t.seconds = timedOut, ran.seconds
	} else if a, err := parseAnswer(ran.stdout); err == nil {
		if t.seconds, t.iterations, objective = a.Seconds, float64(a.Iterations), orNaN(a.Objective); a.Status == sdp.Optimal {
			solved = 1
		}
	} else if _, err := fmt.Sscan(string(ran.stdout), &solved, &t.seconds, &objective, &t.iterations); err == nil {
		objective, _ = c.Objectives(objective, objective)
	}
	if solved == 1 && !math.IsNaN(objective) && !p.contradicts(objective) {
		t.outcome = valid
	}
	return t
}
