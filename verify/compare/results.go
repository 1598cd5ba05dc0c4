package compare

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/conepath/conepath/internal/solve/trace"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// Results are what [Plan.Run] found.
type Results struct {
	Solvers []*Solver
	// Runs has those of the first problem, in the order of Solvers, then those of the next.
	Runs []Run
	// Held lists what was the same in every run, such as "1 corrector".
	Held []string

	plan Plan
}

// A Solver is a method with a direction: a column of a table, and a curve of a profile.
type Solver struct {
	// Name is that of the direction or the method, or both if there are several of each.
	Name      string
	Method    Method
	Direction Direction
	// SameAs names the known pairs that give this direction, such as "aho+nt", and Equals
	// the plan's other directions that do. Only Newton directions are compared, and not
	// Φ″, so a corrector can still tell two equal ones apart.
	SameAs, Equals []string
}

// A Run is one solver on one problem.
type Run struct {
	Problem string
	Solver  *Solver
	// Result is that of [conepath.Solve], without its point.
	Result sdp.Result
	// Err says why the file could not be read, or the run not be made. The status of the
	// result is then "error".
	Err error
	// Notes are the changes of plan that the solve reported, such as a second attempt.
	Notes []string
	// Convention puts Result in the terms of the problem's file. It is zero for data in memory.
	Convention sdp.Convention

	unread bool // Err is the file's
	trace  *trace.Trace
}

// Solved reports whether the run found the optimum, or proved that there is none.
func (r Run) Solved() bool {
	return slices.Contains([]sdp.Status{sdp.Optimal, sdp.PrimalInfeasible, sdp.DualInfeasible}, r.Result.Status)
}

// Iterations returns the method's own, without those that only looked for a centred start.
func (r Run) Iterations() int { return r.Result.Iterations - r.Result.CenteringIterations }

// String describes the run in a line.
func (r Run) String() string {
	if r.Err != nil {
		return fmt.Sprintf("%s, %s: %v", r.Problem, r.Solver.Name, r.Result.Message)
	}
	status, _, _ := r.stated()
	return fmt.Sprintf("%s, %s: %s after %s, %s s", r.Problem, r.Solver.Name, status, count(r.Iterations(), "iteration"), seconds.of(r))
}

func (r *Run) fail(err error) { r.Result, r.Err = pointless("error", err.Error()), err }

// pointless returns the result of a run that has no point.
func pointless(status sdp.Status, message string) sdp.Result {
	none := math.NaN()
	return sdp.Result{
		Status: status, Message: message,
		PrimalObjective: none, DualObjective: none, Errors: sdp.Errors{none, none, none, none, none, none},
	}
}

// byProblem returns the runs of each problem.
func (r *Results) byProblem() [][]Run {
	return slices.Collect(slices.Chunk(r.Runs, max(1, len(r.Solvers))))
}

// A measure is a cost of a run.
type measure struct {
	name, heading string
	cost          func(Run) float64
	least         float64 // what a cost of zero counts as, in a ratio
	format        func(float64) string
}

var (
	iterations = measure{"iterations", "iter.", func(r Run) float64 { return float64(r.Iterations()) }, 1,
		func(v float64) string { return fmt.Sprintf("%.0f", v) }}
	seconds = measure{"time", "time (s)", func(r Run) float64 { return r.Result.Elapsed.Seconds() }, 1e-6, threeDigits}
)

// threeDigits writes v to three digits, with no exponent and at most four decimals.
func threeDigits(v float64) string {
	const roundsUp = 1.0005 // 9.996 is 10.0
	return fmt.Sprintf("%.*f", int(max(0, min(4, 2-math.Floor(math.Log10(roundsUp*v))))), v)
}

func (m measure) of(r Run) string { return m.format(m.cost(r)) }

// best returns the least cost of the runs that solved their problem, or +Inf.
func (m measure) best(runs []Run) float64 {
	best := math.Inf(1)
	for _, r := range runs {
		if r.Solved() {
			best = min(best, m.cost(r))
		}
	}
	return best
}

// A summary is each solver's record.
type summary struct {
	solved []int
	// The geometric means are over the common problems: those solved by every solver that
	// solved any. They are NaN for the other solvers.
	common              int
	iterations, seconds []float64
}

func (r *Results) summary() summary {
	s := summary{solved: make([]int, len(r.Solvers))}
	for i, run := range r.Runs {
		if run.Solved() {
			s.solved[i%len(r.Solvers)]++
		}
	}
	common := slices.DeleteFunc(r.byProblem(), func(runs []Run) bool {
		for j, run := range runs {
			if !run.Solved() && s.solved[j] > 0 {
				return true
			}
		}
		return !slices.ContainsFunc(runs, Run.Solved)
	})
	mean := func(m measure, j int) float64 {
		if s.solved[j] == 0 || len(common) == 0 {
			return math.NaN()
		}
		var costs []float64
		for _, runs := range common {
			costs = append(costs, max(m.least, m.cost(runs[j])))
		}
		return stat.GeometricMean(costs, nil)
	}
	for j := range r.Solvers {
		s.iterations, s.seconds = append(s.iterations, mean(iterations, j)), append(s.seconds, mean(seconds, j))
	}
	s.common = len(common)
	return s
}

// held lists the settings that every run shares.
func (r *Results) held() []string {
	var held []string
	add := func(when bool, format string, args ...any) {
		if when {
			held = append(held, fmt.Sprintf(format, args...))
		}
	}
	p, o := r.plan, r.plan.Options
	add(len(p.Methods) == 1, "method %s", p.Methods[0].describe())
	add(len(p.Directions) == 1, "direction %s", p.Directions[0].pair())
	mehrotra := slices.ContainsFunc(p.Methods, func(m Method) bool {
		_, pointer := m.Method.(*longstep.Mehrotra)
		return pointer || m.climbs()
	})
	add(mehrotra && o.Correctors == 1, "1 corrector")
	add(mehrotra && o.Correctors != 1, "at most %d correctors", o.Correctors)
	add(!o.NoPresolve, "presolve")
	add(o.NoPresolve, "no presolve")
	add(o.Exact, "no shortcuts")
	add(o.Precision == double, "double precision")
	add(o.Precision > double, "%d digits", o.Precision)
	add(o.Precision == 0 && !slices.ContainsFunc(p.Methods, func(m Method) bool { return !m.climbs() }), "digits as needed")
	add(true, "tolerance %g", o.Tolerance)
	add(o.Start != nil, "the start")
	add(o.MaxIterations > 0, "at most %s", count(o.MaxIterations, "iteration"))
	add(o.TimeLimit > 0, "at most %v a run", o.TimeLimit)
	add(true, "%s", count(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), "thread"))
	add(p.Repeat > 1, "the least of %d times", p.Repeat)
	return held
}

// climbs reports whether a solve gives the method more digits unasked.
func (m Method) climbs() bool {
	_, practical := m.Method.(longstep.Mehrotra)
	return practical
}

// describe returns the method's name, with the constants that are not at their defaults.
func (m Method) describe() string {
	var constants []string
	if v := reflect.Indirect(reflect.ValueOf(m.Method)); v.Kind() == reflect.Struct {
		for i := range v.NumField() {
			if field, value := v.Type().Field(i), v.Field(i); field.IsExported() && !value.IsZero() && (value.CanFloat() || value.CanInt()) {
				constants = append(constants, fmt.Sprintf("%s %v", field.Name, value))
			}
		}
	}
	if constants == nil {
		return m.Name
	}
	return fmt.Sprintf("%s (%s)", m.Name, strings.Join(constants, ", "))
}

// A note is a remark on a method, a direction or a run.
type note struct{ subject, text string }

// legend says what each name stands for, which directions are equal, and where a solver's
// time is not that of its plug-ins on a fast route.
func (r *Results) legend() []note {
	var notes []note
	for _, m := range r.plan.Methods {
		if len(r.plan.Methods) > 1 && m.describe() != m.Name {
			notes = append(notes, note{m.Name, m.describe()})
		}
	}
	for _, s := range r.Solvers[:len(r.plan.Directions)] {
		d := s.Direction
		var parts []string
		if d.Name != d.pair() {
			parts = append(parts, d.pair())
		}
		own := nameOf(d.Map) + "+" + nameOf(d.Scaling)
		others := slices.DeleteFunc(slices.Clone(s.SameAs), func(name string) bool { return name == own })
		if len(s.Equals) > 0 {
			parts = append(parts, "the same direction as "+strings.Join(s.Equals, " and "))
		}
		if len(others) > 0 {
			parts = append(parts, "the known direction "+strings.Join(others, " = "))
		}
		if parts != nil {
			notes = append(notes, note{d.Name, strings.Join(parts, "; ")})
		}
	}
	return append(notes, r.speeds()...)
}

// speeds lists the directions that took each shortcut, and the general route.
func (r *Results) speeds() []note {
	var notes []note
	takers := map[string][]string{}
	took := func(what string, s *Solver) {
		if takers[what] == nil {
			notes = append(notes, note{subject: what})
		}
		if !slices.Contains(takers[what], s.Direction.Name) {
			takers[what] = append(takers[what], s.Direction.Name)
		}
	}
	for _, run := range r.Runs {
		for _, shortcut := range run.Result.Shortcuts {
			took("shortcut "+string(shortcut), run.Solver)
		}
		if run.Result.Route == sdp.General {
			took("the slow general route", run.Solver)
		}
	}
	for i, n := range notes {
		if notes[i].text = "taken by " + strings.Join(takers[n.subject], "; "); len(takers[n.subject]) == len(r.plan.Directions) {
			notes[i].text = "taken by all"
		}
	}
	return notes
}

// remarks says why each run fell short, and gives each change of plan. A file that could not
// be read is mentioned once, and so is a solver that never took a step.
func (r *Results) remarks() []note {
	var notes []note
	moved, mentioned := map[*Solver]bool{}, map[*Solver]bool{}
	for _, run := range r.Runs {
		moved[run.Solver] = moved[run.Solver] || run.Solved() || run.Result.Iterations > 0
	}
	for i, run := range r.Runs {
		s, subject, message := run.Solver, run.Solver.Name, run.Result.Message
		several := len(r.plan.Problems) > 1
		if several {
			subject = run.Problem + ", " + subject
		}
		switch {
		case run.Result.Status == sdp.Optimal, run.Result.Status == sdp.Canceled, run.Solved() && several:
		case run.unread:
			if i%len(r.Solvers) == 0 {
				notes = append(notes, note{run.Problem, message})
			}
		case moved[s] || !several:
			notes = append(notes, note{subject, message})
		case !mentioned[s]:
			notes, mentioned[s] = append(notes, note{s.Name, fmt.Sprintf("took no step on any problem; on %s, %s", run.Problem, message)}), true
		}
		for _, text := range run.Notes {
			notes = append(notes, note{subject, text})
		}
	}
	return notes
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
