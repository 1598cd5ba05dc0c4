package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// DefaultGamma is the opening of the neighbourhood unless [Options] gives one.
const DefaultGamma = 0.9

// MaxOrder is the largest [Options.Order], and the largest order of a [Witness].
const MaxOrder = 256

// Options are the settings of [Run]. The zero value is the default.
type Options struct {
	// Gamma is the γ of the neighbourhood N₋∞(γ) in which A7 to A9 search,
	// between 0 and 1. Zero means [DefaultGamma].
	Gamma float64
	// Seed decides every random choice. One seed always gives one report.
	Seed uint64
	// Order, if not zero, is the one order at which the pair is judged. Zero means
	// orders from 1 to 64.
	Order int

	// On, if not nil, is a problem to solve with the pair. One more check, "run",
	// then probes its iterates, and the report has Π, Θ and Ω along them.
	On *sdp.Problem
	// Method and NoPresolve are as in the options of conepath.Solve, for that solve.
	Method     sdp.Method
	NoPresolve bool
	// Budget limits the analysis of each of its iterates.
	Budget theory.Budget

	// Observer, if set, is told the id of each check as it starts, "growth"
	// before the constants are tabulated against n, and "iterate 7" along a solve.
	Observer func(id string)
}

// TestMap checks m on set with the default options, for use in a test. It
// returns nil if every check passes, and otherwise an error with the witnesses.
// A nil set means [centralmap.DefaultScaling].
//
//	if err := verify.TestMap(myMap{}, scaling.NT()); err != nil {
//		t.Fatal(err)
//	}
func TestMap(m centralmap.CentralMap, set scaling.ScalingSet) error {
	report, err := Run(context.Background(), m, set, Options{})
	if err != nil {
		return err
	}
	return report.Err()
}

// Run makes every check of m on set. A nil set means [centralmap.DefaultScaling].
//
// Whatever the plug-ins do wrong is in the report; the error is for bad options
// and for the end of ctx. Run returns when ctx ends even if a plug-in hangs, and
// then leaves that call running.
func Run(ctx context.Context, m centralmap.CentralMap, set scaling.ScalingSet, opts Options) (*Report, error) {
	opts.Gamma = cmp.Or(opts.Gamma, DefaultGamma)
	if !(0 < opts.Gamma && opts.Gamma < 1) {
		return nil, fmt.Errorf("verify: γ is %g, and must lie between 0 and 1", opts.Gamma)
	}
	if opts.Order < 0 || opts.Order > MaxOrder {
		return nil, fmt.Errorf("verify: the order is %d, and must lie between 1 and %d", opts.Order, MaxOrder)
	}
	if opts.On != nil {
		if err := opts.On.Validate(); err != nil {
			return nil, fmt.Errorf("verify: %w", err)
		}
	}
	var report *Report
	if err := supervise(ctx, m, set, func(g *guard) { report = newChecker(g, opts).checkAll() }); err != nil {
		return nil, err
	}
	return report, nil
}

// Replay repeats the measurement at the witness of a failed finding, which may
// have been read from JSON. The result passes if m and set have been mended at
// that point; only [Run] can say more.
func Replay(ctx context.Context, m centralmap.CentralMap, set scaling.ScalingSet, f Finding) (Finding, error) {
	w, err := f.Witness.point()
	if err != nil {
		return Finding{}, err
	}
	p, ok := probes[f.Probe]
	if !ok {
		return Finding{}, fmt.Errorf("verify: there is no probe named %q", f.Probe)
	}
	tolerance := max(p.tolerance, f.Tolerance) // a constant's comes from its trend, and a hunt allows for rounding
	again := Finding{ID: f.ID, Verdict: Pass, Claim: f.Claim, Seed: f.Seed, Witness: f.Witness}
	again.Measurement = Measurement{Probe: p.name, Tolerance: tolerance, Samples: 1}
	err = supervise(ctx, m, set, func(g *guard) {
		caught := catch(func() { again.Residual = p.run(g, w, tolerance) })
		if f.ID == pluginID {
			caught = cmp.Or(g.breach, caught)
		}
		if caught != nil {
			again.fail(caught)
			again.Witness, again.Effect = f.Witness, effects[f.ID]
		}
	})
	if err != nil {
		return Finding{}, err
	}
	return again, nil
}

// supervise calls work in a goroutine of its own, so that a plug-in that hangs
// or ends its goroutine does not take the caller with it.
func supervise(ctx context.Context, m centralmap.CentralMap, set scaling.ScalingSet, work func(*guard)) error {
	if m == nil {
		return errors.New("verify: the map is nil")
	}
	if set == nil {
		set = centralmap.DefaultScaling(m)
	}
	done := make(chan error, 1)
	go func() {
		err := errors.New("verify: a plug-in ended its goroutine")
		defer func() {
			var ended canceled
			if r := recover(); raised(r, &ended) {
				err = ended.error
			} else if r != nil {
				err = fmt.Errorf("verify: internal error: %v", r)
			}
			done <- err
		}()
		work(newGuard(ctx, m, set))
		err = nil
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// A check is one line of the report.
type check struct {
	id, claim string
	run       func(*checker)
	main      *probe // whose measurement a pass shows
	// needs are the checks without which this one cannot run.
	needs []string
	// trusts are the probes of A1 without which a pass would mean nothing.
	trusts []*probe
}

const pluginID = "plugin"

func (c *checker) checks() []check {
	first, both := []*probe{derivativeX, derivativeS}, []*probe{derivativeX, derivativeS, derivativeSecond}
	list := []check{
		{"A1", "Φ is smooth, and its derivatives are right", (*checker).smoothness, derivativeSecond, nil, nil},
		{"A2", "Φ = νI exactly on the central path", (*checker).centralPath, onPath, nil, nil},
		{"A3", "μ is the same under every scaling", (*checker).invariance, invariantGap, nil, nil},
		{"A4", "μ = 0 only where Φ = 0", (*checker).vanishing, zeroGap, nil, nil},
		{"A5", "Choose reaches C₀, where ΦₓΦₛ* is definite", (*checker).solvability, symmetricProduct, nil, first},
		{"A6", "no scaling of a pair in C₀ is more central", (*checker).centrality, closerScaling, nil, nil},
		{"A7", "Π is bounded", func(c *checker) { c.bounded(pi) }, pi.probe, []string{"A5"}, first},
		{"A8", "Θ stays away from 0", func(c *checker) { c.bounded(theta) }, theta.probe, []string{"A5"}, first},
		{"A9", "Ω is bounded", func(c *checker) { c.bounded(omega) }, omega.probe, []string{"A5", "A8"}, both},
		{"symmetry", "adjoints are true, and Φₛ⁻¹Φₓ is symmetric", (*checker).symmetry, symmetricQuotient, nil, first},
		{"optional", "fast methods agree with the basic route", (*checker).optional, diagonalArguments, nil, nil},
		{alongID, "the probes pass at the iterates of a solve", (*checker).along, derivativeX, nil, nil},
		{pluginID, "no panic, NaN, changed or kept argument", (*checker).contract, mapState, nil, nil},
	}
	return slices.DeleteFunc(list, func(k check) bool { return k.id == alongID && c.On == nil })
}

// effects says for each check what its failure would do to a run.
var effects = map[string]string{
	"A1":       "Newton steps miss their target at such pairs, so a run that comes there slows down or stalls.",
	"A2":       "A run steers toward points that are not on the central path, so it can stall, or stop short of the optimum.",
	"A3":       "The gap changes with each scaling, so a run can seem to gain where it does not.",
	"A4":       "A run can reach μ = 0, and stop, far from the optimum.",
	"A5":       "A run can meet a Newton system that has no solution, and end in a numerical failure.",
	"A6":       "A run misjudges its distance from the path, and takes shorter steps than the theory counts on.",
	"A7":       "The centring part of a direction can grow without limit, so steps can shrink to nothing.",
	"A8":       "Iterates can come so near the boundary of the cone that steps shrink to nothing.",
	"A9":       "Steps that stay in the neighbourhood can shrink to nothing, so no bound on the iterations holds.",
	"symmetry": "The Schur matrix is wrong or not symmetric, so directions lose their digits or take the slow general route.",
	"optional": "A run takes the fast method in place of the basic one, and so follows another direction or bound than yours.",
	alongID:    "The solve of this problem meets the fault, so its steps are not those of the theory.",
	pluginID:   "A run can end in an error, or go on with numbers that were overwritten.",
}

// A checker is the state of one run.
type checker struct {
	*guard
	Options
	report *Report

	finding *Finding   // of the current check
	rng     *rand.Rand // of the current check, so that each stands alone
	// reported has the check that first failed by each probe or breakdown.
	reported map[*probe]string

	shapes       []*shape // that C₀ is known to have; nil before the first look
	worst        map[result]candidate
	cancellation string // where Φ was seen to lose its digits
	unmeasured   int    // the least order at which A7 to A9 could measure nothing, or 0
	claims       []claim
}

func newChecker(g *guard, opts Options) *checker {
	return &checker{
		guard: g, Options: opts,
		report:   &Report{Format: format, Map: name(g.m), Scaling: name(g.set), Gamma: opts.Gamma, Seed: opts.Seed, Order: opts.Order},
		reported: map[*probe]string{}, worst: map[result]candidate{},
	}
}

// name returns what a plug-in calls itself, or else its type.
func name[T any](plugin T) string {
	text := fmt.Sprintf("%T", plugin)
	if s, ok := any(plugin).(fmt.Stringer); ok {
		panicked(func() { text = s.String() })
	}
	return text
}

func (c *checker) checkAll() *Report {
	for _, k := range c.checks() {
		if k.id == "optional" && c.passed("A1", "A2", "A3", "A4", "A5", "A6", "A7", "A8", "A9") {
			c.begin("growth")
			_ = catch(c.growth) // a breakdown here reaches the plugin check
		}
		c.begin(k.id)
		c.report.Checks = append(c.report.Checks, c.check(k))
	}
	c.report.SameAs = c.sameAs()
	has := func(v Verdict) bool {
		return slices.ContainsFunc(c.report.Checks, func(f Finding) bool { return f.Verdict == v })
	}
	if !c.passed("symmetry") {
		c.report.Operators = nil
	}
	switch {
	case has(Fail):
		c.report.Verdict, c.report.Note = Fail, "Each failure has a witness that can be replayed. A pass is evidence from a finite search, not a proof."
	case has(Inconclusive) || has(Skipped):
		c.report.Verdict, c.report.Note = Inconclusive, "No check failed, but not every one could be decided. A pass is evidence from a finite search, not a proof."
	default:
		c.report.Verdict, c.report.Note = Pass, "Every check passed. That is evidence from a finite search, not a proof."
	}
	if c.cancellation != "" {
		c.report.Note += " Φ loses digits to cancellation, so what failed beyond one pair was put down to rounding. " + c.cancellation
	}
	if c.Order > 0 {
		c.report.Note += fmt.Sprintf(" Only order %d was judged.", c.Order)
	} else if c.unmeasured > 0 {
		c.report.Note += fmt.Sprintf(" A7 to A9 could not be measured at order %d: a large order takes diagonal pairs, at which Φₓ and Φₛ keep the diagonal apart from the rest.", c.unmeasured)
	}
	return c.report
}

func (c *checker) begin(id string) {
	if c.Observer != nil {
		c.Observer(id)
	}
	c.rng = rand.New(rand.NewPCG(c.Seed, uint64(len(c.report.Checks))))
}

func (c *checker) passed(ids ...string) bool {
	return !slices.ContainsFunc(ids, func(id string) bool { return c.report.Check(id).Verdict != Pass })
}

func (c *checker) check(k check) Finding {
	f := Finding{ID: k.id, Verdict: Pass, Claim: k.claim, Seed: c.Seed}
	skip := func(id string) Finding {
		return Finding{ID: k.id, Verdict: Skipped, Claim: k.claim, Seed: c.Seed, Message: "It rests on " + id + ", which did not pass."}
	}
	for _, id := range k.needs {
		if !c.passed(id) {
			return skip(id)
		}
	}
	c.finding = &f
	caught := catch(func() { k.run(c) })
	distrust := slices.ContainsFunc(k.trusts, func(p *probe) bool { return c.reported[p] != "" })
	switch {
	case caught != nil && c.reported[caught.origin] != "" && (k.id != pluginID || caught.refusal):
		return skip(c.reported[caught.origin])
	case caught != nil:
		f.fail(caught)
		f.Effect = effects[k.id]
		c.reported[cmp.Or(caught.origin, caught.probe)] = k.id
		if distrust {
			f.Message += " This may follow from the wrong derivative that A1 found: mend that first."
		}
	case distrust, k.trusts != nil && c.reported[mapCalls] == "A1":
		return skip("A1")
	case f.Probes != nil: // at a large order the main probe may not run
		f.Measurement = f.Probes[max(0, slices.IndexFunc(f.Probes, func(m Measurement) bool { return m.Probe == k.main.name }))]
	}
	return f
}

// try runs a probe at one point, as part of the current check.
func (c *checker) try(p *probe, w point) { c.record(p, p.run(c.guard, w, p.tolerance), p.tolerance) }

// record keeps the measurement that is nearest to its tolerance.
func (c *checker) record(p *probe, residual, tolerance float64) {
	m := c.finding.measurement(p)
	if m.Samples++; m.Samples == 1 || ratio(residual, tolerance) > ratio(m.Residual, m.Tolerance) {
		m.Residual, m.Tolerance = residual, tolerance
	}
}

// undecided marks the current check as inconclusive, for the first reason given.
func (c *checker) undecided(format string, args ...any) {
	if c.finding.Verdict == Pass {
		c.finding.Verdict, c.finding.Message = Inconclusive, fmt.Sprintf(format, args...)
	}
}

// measurement returns the entry of f.Probes for p.
func (f *Finding) measurement(p *probe) *Measurement {
	i := slices.IndexFunc(f.Probes, func(m Measurement) bool { return m.Probe == p.name })
	if i < 0 {
		i, f.Probes = len(f.Probes), append(f.Probes, Measurement{Probe: p.name})
	}
	return &f.Probes[i]
}

func (f *Finding) fail(cause *failure) {
	m := f.measurement(cause.probe)
	m.Residual, m.Tolerance = cause.residual, cause.tolerance
	m.Samples++
	f.Verdict, f.Message, f.Measurement, f.Witness = Fail, cause.message, *m, cause.at.witness()
}
