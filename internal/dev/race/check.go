package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/sdp"
)

// A checker is the state of the check command.
type checker struct {
	selection
	binary, settings string
	slack            float64
	timeout          time.Duration
}

func newCheckCommand() *cobra.Command {
	var c checker
	cmd := &cobra.Command{
		Use:   "check FOLDER",
		Short: "Check conepath's answers against a REFERENCE.tsv",
		Long: `Solve each problem, and hold the status, the objective and the exit code to its row of
REFERENCE.tsv. Errors and certificates are computed again from the solution file.`,
		Example: `  race check problems --max-seconds 0.5
  race check problems --expect hard
  race check problems --match theta --with 'CONEPATH_KERNEL=portable --map sqrt'`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0], cmd.OutOrStdout()) },
	}
	c.register(cmd, nil)
	flags := cmd.Flags()
	flags.StringVar(&c.settings, "with", "", "run conepath with `'VARIABLE=value --flag value'`")
	flags.StringVar(&c.binary, "binary", "", "run the conepath at `PATH`, and build none")
	flags.Float64Var(&c.slack, "slack", 1, "let the error of a hard row be `K` times its peer_error")
	flags.DurationVar(&c.timeout, "timeout", 15*time.Minute, "fail a problem after `TIME`")
	return cmd
}

func (c *checker) run(ctx context.Context, folder string, out io.Writer) error {
	problems, err := c.problems(folder)
	if err != nil {
		return err
	}
	if problems[0].expect == "" {
		return fmt.Errorf("%s has no REFERENCE.tsv", folder)
	}
	w, err := newWorkspace(ctx, c.binary)
	if err != nil {
		return err
	}
	defer w.remove()
	conepath, solution := conepathWith(c.settings, w), filepath.Join(w.dir, "solution")

	const wide = "%-17s" // as the longest status
	table := newLiveTable(out, problems,
		[]string{"problem", fmt.Sprintf(wide, "expect"), fmt.Sprintf(wide, "status"), "error", "peer's", "iter", "seconds", "verdict"})
	var faults []string
	hard, hardOptimal := 0, 0
	for _, p := range problems {
		os.Remove(solution)
		ran, err := w.run(ctx, c.timeout, conepath.env, append(conepath.args(p.path), "--solution", solution))
		if err != nil {
			return err
		}
		a, fault := c.judge(p, ran, solution)
		verdict := "ok"
		if fault != nil {
			verdict, faults = "FAIL", append(faults, fmt.Sprintf("%s: %v", p.name, fault))
		}
		if p.expect == "hard" {
			hard++
			if a.Status == sdp.Optimal {
				hardOptimal++
			}
		}
		table.print([]string{
			p.name, p.expect, string(a.Status), formatNumber("%.1e", a.worst()), formatNumber("%.0e", p.peerError),
			fmt.Sprint(a.Iterations), threeDigits(ran.seconds), verdict,
		})
	}
	fmt.Fprintln(out)
	for _, fault := range faults {
		fmt.Fprintln(out, fault)
	}
	if hard > 0 {
		fmt.Fprintf(out, "%d of %d hard problems ended optimal\n", hardOptimal, hard)
	}
	fmt.Fprintf(out, "%d passed, %d failed\n", len(problems)-len(faults), len(faults))
	if len(faults) > 0 {
		return errors.New("the check failed")
	}
	return nil
}

const exitUsage = 2

func exitCode(s sdp.Status) int {
	if code, ok := map[sdp.Status]int{sdp.Optimal: 0, sdp.PrimalInfeasible: 3, sdp.DualInfeasible: 4}[s]; ok {
		return code
	}
	return 1
}

var namesLineAndCause = regexp.MustCompile(`^[^\n]*: line \d+: \w[^\n]*\n$`)

// judge returns the answer of a run, and what is wrong with it.
func (c *checker) judge(p problem, ran process, solution string) (answer, error) {
	a, err := parseAnswer(ran.stdout)
	complaint, _, _ := bytes.Cut(ran.stderr, []byte("\n"))
	switch {
	case ran.stopped:
		return a, fmt.Errorf("no answer within %v", c.timeout)
	case p.expect == "reject" && ran.code == exitUsage && len(ran.stdout) == 0:
		a.Status = "rejected"
		if !namesLineAndCause.Match(ran.stderr) || !bytes.Contains(ran.stderr, []byte(filepath.Base(p.path))) {
			return a, fmt.Errorf("the message is not one line with the file, the line and the cause: %q", ran.stderr)
		}
		return a, nil
	case err != nil || ran.code != exitCode(a.Status):
		return a, fmt.Errorf("exit code %d with status %q: %s", ran.code, a.Status, complaint)
	}
	if err := c.meets(p, a); err != nil {
		return a, err
	}
	return a, audit(p.path, solution, a)
}

// meets holds an answer, taken at its word, to its row.
func (c *checker) meets(p problem, a answer) error {
	infeasible := strings.HasSuffix(string(a.Status), "_infeasible")
	var ok bool
	switch p.expect {
	case "optimal", "primal_infeasible", "dual_infeasible", "reject":
		ok = string(a.Status) == p.expect
	case "unbounded":
		ok = a.Status == sdp.DualInfeasible
	case "infeasible":
		ok = infeasible
	case "not_optimal":
		ok = a.Status != sdp.Optimal
	case "hard":
		ok = !infeasible
	default:
		return fmt.Errorf("unknown expectation %q", p.expect)
	}
	objective := orNaN(a.Objective)
	switch {
	case !ok:
		return fmt.Errorf("expected %s, got %s: %s", p.expect, a.Status, a.Message)
	case (p.expect == "optimal" || p.firm && a.Status == sdp.Optimal) && p.contradicts(objective):
		return fmt.Errorf("the objective is %.9g, not %.9g", objective, p.objective)
	case p.expect == "hard" && a.Status != sdp.Optimal && (math.IsNaN(a.worst()) || a.worst() > c.slack*p.peerError):
		return fmt.Errorf("the error is %.1e, and the better peer's %.0e: %s", a.worst(), p.peerError, a.Message)
	}
	return nil
}
