package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A race is the state of the time command.
type race struct {
	selection
	peerList, variantList []string
	binary, out, reuse    string
	cutoff                string
	threads, repeat       int
	short, timeout        time.Duration

	workspace       workspace
	variants, peers []solver
	earlier, done   results
}

// cutters says, for each value of --cutoff, whose valid time stops which peer.
var cutters = map[string]map[string][]string{
	"none":    {},
	"fastest": {"csdp": peerNames, "sdpa": peerNames, "dsdp": peerNames},
	"pair":    {"csdp": primalDualPeers, "sdpa": primalDualPeers, "dsdp": peerNames},
}

func newTimeCommand() *cobra.Command {
	var r race
	cmd := &cobra.Command{
		Use:   "time FOLDER",
		Short: "Time conepath and its peers on a folder of problems",
		Long: `Run each solver in turn on each problem, as a whole process with default settings.
A time counts if conepath says optimal, or a peer reports DIMACS errors of at most 1e-6.
In the table, (t) is a time that does not count, and >t is that of a run that was stopped.`,
		Example: `  race time problems --min-seconds 0.1 --cutoff fastest --out race.tsv
  race time problems --match 'theta|mcp' --reuse race.tsv
  race time problems --variant 'avx2: CONEPATH_KERNEL=avx2' --variant 'nt: --scaling nt'`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return r.run(cmd.Context(), args[0], cmd.OutOrStdout()) },
	}
	r.register(cmd, []string{"optimal"})
	flags := cmd.Flags()
	flags.StringSliceVar(&r.peerList, "peers", peerNames, "the `NAMES` of the peers to run")
	flags.StringArrayVar(&r.variantList, "variant", nil, "also run conepath as `'NAME: VARIABLE=value --flag value'`")
	flags.StringVar(&r.binary, "binary", "", "run the conepath at `PATH`, and build none")
	flags.IntVar(&r.threads, "threads", runtime.GOMAXPROCS(0), "give each solver `N` threads")
	flags.IntVar(&r.repeat, "repeat", 3, "on a short problem, take the best of `N` runs of each solver")
	flags.DurationVar(&r.short, "short", 2*time.Second, "a problem is short if the fastest peer needs less than `TIME`")
	flags.DurationVar(&r.timeout, "timeout", 15*time.Minute, "stop any run after `TIME`")
	flags.StringVar(&r.cutoff, "cutoff", "none", "when to stop a peer (`MODE`): none; fastest, once another peer has beaten it; or pair, where DSDP stops neither of the others")
	flags.StringVar(&r.out, "out", "", "save the timings in `FILE.tsv` as they come")
	flags.StringVar(&r.reuse, "reuse", "", "take the peers' timings from `FILE.tsv` where it has them: for tuning, not for figures")
	return cmd
}

func (r *race) run(ctx context.Context, folder string, out io.Writer) (err error) {
	problems, err := r.problems(folder)
	if err != nil {
		return err
	}
	if r.workspace, err = newWorkspace(ctx, r.binary); err != nil {
		return err
	}
	defer r.workspace.remove()
	if err := r.prepare(); err != nil {
		return err
	}
	saved := io.Discard
	if r.out != "" {
		file, createErr := os.Create(r.out)
		if createErr != nil {
			return createErr
		}
		defer func() { err = cmp.Or(err, file.Close()) }()
		saved = file
	}
	fmt.Fprintf(saved, "# %s\n%s\n", strings.Join(r.done.notes, "\n# "), strings.Join(resultColumns, "\t"))

	var names []string
	for _, v := range r.variants {
		names = append(names, v.name)
	}
	table := newLiveTable(out, problems, heatHeading(names))
	for _, p := range problems {
		h, err := r.runHeat(ctx, p)
		if err != nil {
			return err
		}
		r.done.heats = append(r.done.heats, h)
		table.print(h.cells(names))
		if err := h.write(saved); err != nil {
			return err
		}
	}
	fmt.Fprintln(out)
	r.done.writeSummary(out, defaultFloor)
	return nil
}

// prepare sets up the solvers, and notes how they are run.
func (r *race) prepare() (err error) {
	if cutters[r.cutoff] == nil {
		return fmt.Errorf("--cutoff is %q, not none, fastest or pair", r.cutoff)
	}
	if r.repeat < 1 || r.threads < 1 {
		return errors.New("--repeat and --threads must be at least 1")
	}
	for _, text := range append([]string{"conepath:"}, r.variantList...) {
		v, err := newVariant(text, r.workspace, r.threads)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(r.variants, func(s solver) bool { return s.name == v.name }) {
			return fmt.Errorf("two variants are called %q", v.name)
		}
		r.variants = append(r.variants, v)
	}
	for _, name := range r.peerList {
		peer, err := newPeer(name, r.workspace, r.threads)
		if err != nil {
			return err
		}
		r.peers = append(r.peers, peer)
	}
	r.done.notes = append([]string{
		fmt.Sprintf("%s, %d threads, kernel %s, %s %s/%s", processor(), r.threads, dense.Kernel(), runtime.Version(), runtime.GOOS, runtime.GOARCH),
		fmt.Sprintf("best of %d runs where the fastest peer needs under %v; cutoff %s; timeout %v", r.repeat, r.short, r.cutoff, r.timeout),
	}, r.variantList...)
	if r.reuse != "" {
		r.done.notes = append(r.done.notes, "the peers' times are from an earlier run")
		r.earlier, err = readResults(r.reuse)
	}
	return err
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // Linux alone has it
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
		return string(match[1])
	}
	return "unknown processor"
}

// runHeat runs the solvers on p in turn, for one round or, if it is short, for all.
func (r *race) runHeat(ctx context.Context, p problem) (heat, error) {
	h := heat{problem: p.name}
	entrants, favourite := slices.Clone(r.variants), r.done.favourite(p)
	for _, peer := range r.peers {
		if i := r.earlier.index(p.name); i >= 0 && r.earlier.heats[i].index(peer.name) >= 0 {
			h.record(r.earlier.heats[i].of(peer.name))
		} else if peer.name == favourite {
			entrants = slices.Insert(entrants, len(r.variants), peer)
		} else {
			entrants = append(entrants, peer)
		}
	}
	for range r.repeat {
		for _, s := range entrants {
			if o := h.of(s.name).outcome; o == invalid || o == timedOut {
				continue
			}
			t, err := r.runOnce(ctx, s, p, h)
			if err != nil {
				return h, fmt.Errorf("%s on %s: %w", s.name, p.name, err)
			}
			h.record(t)
		}
		pace := h.fastest(peerNames...).seconds
		if math.IsNaN(pace) {
			pace = h.of(r.variants[0].name).seconds
		}
		if pace >= r.short.Seconds() {
			break
		}
	}
	return h, nil
}

func (r *race) runOnce(ctx context.Context, s solver, p problem, h heat) (timing, error) {
	// A peer that is slower by no more than noise gets to finish.
	const margin, leastLimit = 1.1, 50 * time.Millisecond
	limit, stopped := r.timeout, timedOut
	for _, rival := range cutters[r.cutoff][s.name] {
		t := h.of(rival)
		if cut := max(time.Duration(margin*t.seconds*float64(time.Second)), leastLimit); t.outcome == valid && cut < limit {
			limit, stopped = cut, cutOff
		}
	}
	ran, err := r.workspace.run(ctx, limit, s.env, s.args(p.path))
	if err != nil {
		return timing{}, err
	}
	c := s.read(ran.stdout)
	t := timing{solver: s.name, outcome: invalid, seconds: ran.seconds, megabytes: ran.megabytes, worst: c.worst, iterations: c.iterations}
	switch {
	case ran.stopped:
		t.outcome, t.worst, t.iterations = stopped, math.NaN(), math.NaN()
	case c.valid:
		t.outcome = valid
	}
	return t, nil
}

// favourite guesses which peer is the fastest on p. Run first, that one cuts the
// others off soonest; the guess changes no result. It is the last winner in p's
// family. Failing that, it is DSDP where there are no more constraints than rows
// in a large first block, as in max-cut, and SDPA elsewhere.
func (r results) favourite(p problem) string {
	const largeBlock = 200
	for _, h := range slices.Backward(r.heats) {
		if best := h.fastest(peerNames...); family(h.problem) == family(p.name) && best.outcome == valid && best.seconds >= defaultFloor {
			return best.solver
		}
	}
	if counts := leadingCounts(p.path); len(counts) == 3 && counts[2] >= largeBlock && counts[0] <= counts[2]+1 {
		return "dsdp"
	}
	return "sdpa"
}

// leadingCounts returns m, the number of blocks and the first block's size, if
// the file starts plainly with them. See peakBytes for why it reads no further.
func leadingCounts(path string) []float64 {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	var counts []float64
	for lines := bufio.NewScanner(io.LimitReader(file, 4<<10)); len(counts) < 3 && lines.Scan(); {
		if fields := strings.Fields(lines.Text()); len(fields) > 0 && !strings.ContainsAny(fields[0][:1], `"*`) {
			counts = append(counts, parseNumber(fields[0]))
		}
	}
	return counts
}
