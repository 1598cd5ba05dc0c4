package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/internal/solve/trace"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
	"github.com/conepath/conepath/verify"
)

// A Plan is every method with every direction on every problem.
type Plan struct {
	Problems   []Problem
	Directions []Direction
	// Methods are the algorithms. None means [longstep.Mehrotra].
	Methods []Method
	// Options hold for every run, and the limits apply to each. Map, Scaling, Method and
	// Rational must be nil. Two zeros mean something else here than in a solve, so that no run is
	// favoured: a Correctors of zero means one, and a Precision of zero means float64.
	Options conepath.Options
	// AutoPrecision lets each run take the digits that it needs, as a solve does, if
	// Options.Precision is zero.
	AutoPrecision bool
	// Repeat is how often each run is made, for the least of its times. Zero means once.
	Repeat int
	// Trace keeps each run's history, for [Results.WriteTrace] and [Results.WritePlot]. It
	// costs an eigendecomposition an iteration, which is left out of the times.
	Trace bool
	// Before and After, if not nil, are called around each run, with its number from 1 and
	// the number of runs. Before sees only what is to be run.
	Before, After func(run Run, number, total int)
}

// A Direction is a map on a scaling set.
type Direction struct {
	// Name labels it in tables and figures. Empty means its Params, such as "t=0.5", or
	// else the names of the map and the set, such as "aho on nt".
	Name    string
	Map     centralmap.CentralMap // nil means [centralmap.AHO]
	Scaling scaling.ScalingSet    // nil means [centralmap.DefaultScaling]
	// Params place it in a sweep. They label it, and get a column each in the CSV.
	Params map[string]float64
}

// A Method is an algorithm with a name for it. Empty means the name of its type.
type Method struct {
	Name   string
	Method sdp.Method
}

// Run makes the runs one after another, and reads each problem when its turn comes. Its
// error is for a mistake in the plan: that of a file or a run is in [Run.Err]. Once ctx
// ends, the remaining runs have the status that says so.
func (p Plan) Run(ctx context.Context) (*Results, error) {
	if err := p.resolve(); err != nil {
		return nil, err
	}
	r := &Results{Solvers: p.solvers(ctx), plan: p}
	r.Held = r.held()
	total := len(p.Problems) * len(r.Solvers)
	for _, problem := range p.Problems {
		loaded, err := problem.load(ctx, p.Options.TimeLimit)
		for _, s := range r.Solvers {
			run := Run{Problem: problem.Name, Solver: s, unread: err != nil, Convention: loaded.convention}
			if p.Before != nil {
				p.Before(run, len(r.Runs)+1, total)
			}
			if p.Trace {
				run.trace = &trace.Trace{Framework: s.Direction.framework(), Convention: run.Convention}
			}
			switch {
			case ctx.Err() != nil:
				run.Result = pointless(driver.Interruption(ctx))
			case errors.Is(err, context.DeadlineExceeded):
				run.Result = pointless(sdp.TimeLimit, "the time limit passed before the problem was read")
			case err != nil:
				run.fail(err)
			default:
				p.solve(ctx, loaded, &run)
			}
			if r.Runs = append(r.Runs, run); p.After != nil {
				p.After(run, len(r.Runs), total)
			}
		}
	}
	return r, nil
}

// resolve checks the plan, and fills in its defaults and names, in slices of its own.
func (p *Plan) resolve() error {
	o := &p.Options
	switch {
	case len(p.Problems) == 0 || len(p.Directions) == 0:
		return errors.New("compare: a plan needs a problem and a direction")
	case o.Map != nil || o.Scaling != nil || o.Method != nil || o.Rational != nil:
		return errors.New("compare: Map, Scaling, Method and Rational go in the plan's Directions, Methods and Problems, not in its Options")
	case p.Repeat < 0:
		return fmt.Errorf("compare: Repeat is %d, and must not be negative", p.Repeat)
	}
	o.Correctors, o.Tolerance = cmp.Or(o.Correctors, 1), cmp.Or(o.Tolerance, sdp.DefaultTolerance)
	if len(p.Methods) == 0 {
		p.Methods = []Method{{Name: "mehrotra"}}
	}
	p.Problems, p.Methods, p.Directions = slices.Clone(p.Problems), slices.Clone(p.Methods), slices.Clone(p.Directions)

	taken := names{}
	for i, problem := range p.Problems {
		p.Problems[i].Name = taken.unique(cmp.Or(problem.Name, "problem"))
	}
	clear(taken)
	for i := range p.Methods {
		m := &p.Methods[i]
		if m.Method == nil {
			m.Method = longstep.Mehrotra{}
		}
		m.Name = taken.unique(cmp.Or(m.Name, nameOf(m.Method)))
	}
	if !p.AutoPrecision || o.Exact || o.NoPresolve || !slices.ContainsFunc(p.Methods, Method.climbs) {
		o.Precision = cmp.Or(o.Precision, double)
	}
	clear(taken)
	uses := map[string]int{}
	for _, d := range p.Directions {
		uses[d.params()]++
	}
	for i := range p.Directions {
		d := &p.Directions[i]
		d.Map, d.Scaling = plugins.Direction(d.Map, d.Scaling, nil)
		if d.Name == "" && uses[d.params()] == 1 {
			d.Name = d.params()
		}
		d.Name = taken.unique(cmp.Or(d.Name, d.pair()))
	}
	return nil
}

// double is the Precision of float64.
const double = 16

// names counts the uses of each name.
type names map[string]int

// unique returns name, with a number after it if it has been used.
func (n names) unique(name string) string {
	if n[name]++; n[name] == 1 {
		return name
	}
	return n.unique(fmt.Sprintf("%s (%d)", name, n[name]))
}

// nameOf returns what a plug-in calls itself, or else the name of its type.
func nameOf[P any](plugin P) string {
	if _, ok := any(plugin).(fmt.Stringer); ok {
		return fmt.Sprint(plugin) // which survives a String that panics
	}
	return strings.TrimPrefix(strings.TrimLeft(reflect.TypeOf(plugin).String(), "*"), "main.")
}

func (d Direction) pair() string { return nameOf(d.Map) + " on " + nameOf(d.Scaling) }

func (d Direction) params() string {
	var words []string
	for _, name := range slices.Sorted(maps.Keys(d.Params)) {
		words = append(words, fmt.Sprintf("%s=%g", name, d.Params[name]))
	}
	return strings.Join(words, " ")
}

func (d Direction) framework() theory.Framework {
	return theory.Framework{Map: d.Map, Scaling: d.Scaling}
}

// solvers crosses the methods with the directions, and finds which directions are equal.
// The only error of that search is the end of ctx, which the runs then report.
func (p *Plan) solvers(ctx context.Context) []*Solver {
	known, class := make([][]string, len(p.Directions)), make([]int, len(p.Directions))
	for i, d := range p.Directions {
		known[i], _ = verify.SameAs(ctx, d.Map, d.Scaling)
		class[i] = i
		for j, other := range p.Directions[:i] {
			if class[j] != j || !slices.Equal(known[i], known[j]) {
				continue
			}
			same := len(known[i]) > 0
			if !same {
				same, _ = verify.SameDirection(ctx, d.framework(), other.framework())
			}
			if same {
				class[i] = j
				break
			}
		}
	}
	var solvers []*Solver
	for _, m := range p.Methods {
		for i, d := range p.Directions {
			s := &Solver{Name: d.Name, Method: m, Direction: d, SameAs: known[i]}
			if len(p.Methods) > 1 {
				s.Name = m.Name
			}
			if len(p.Methods) > 1 && len(p.Directions) > 1 {
				s.Name += ", " + d.Name
			}
			for j, other := range p.Directions {
				if j != i && class[j] == class[i] {
					s.Equals = append(s.Equals, other.Name)
				}
			}
			solvers = append(solvers, s)
		}
	}
	return solvers
}

// solve makes one run, and repeats it for its time.
func (p *Plan) solve(ctx context.Context, problem Problem, run *Run) {
	data, opts := problem.Data, p.Options
	opts.Rational, opts.NoChordal = problem.Rational, true
	opts.Method, opts.Map, opts.Scaling = run.Solver.Method.Method, run.Solver.Direction.Map, run.Solver.Direction.Scaling
	opts.Observer = func(progress sdp.Progress) {
		if run.trace.Observe(progress); progress.Note != "" {
			run.Notes = append(run.Notes, progress.Note)
		}
		if p.Options.Observer != nil {
			p.Options.Observer(progress)
		}
	}
	runtime.GC() // so that no run pays for the garbage of the one before
	result, err := conepath.Solve(run.trace.Context(ctx), data, opts)
	if err != nil {
		run.fail(err)
		run.Err = fmt.Errorf("%s: %w", run.Solver.Name, err)
		return
	}
	if result.Wide != nil {
		result.Wide.Point = sdp.WidePoint{}
	}
	result.Point, result.Elapsed = sdp.Point{}, result.Elapsed-run.trace.Spent()
	run.Result, opts.Observer = result, nil
	for i := 1; i < p.Repeat && run.Solved(); i++ {
		runtime.GC()
		if again, err := conepath.Solve(ctx, data, opts); err == nil && again.Status == result.Status {
			run.Result.Elapsed = min(run.Result.Elapsed, again.Elapsed)
		}
	}
}

// stated returns the status and the objectives in the terms of the problem's file, if it has one.
func (r Run) stated() (status sdp.Status, primal, dual float64) {
	primal, dual = r.Convention.Objectives(r.Result.PrimalObjective, r.Result.DualObjective)
	return r.Convention.Status(r.Result.Status), primal, dual
}
