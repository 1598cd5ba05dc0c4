package compare

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/solve/chart"
	"github.com/conepath/conepath/internal/solve/trace"
)

// WriteProfile draws the performance profiles of iterations and of time as SVG, after
// Dolan and Moré, "Benchmarking optimization software with performance profiles". At τ, a
// solver's curve is the share of the problems that it solved within τ times the least
// cost of any solver. Where large ratios crowd the rest, a close-up goes below.
func (r *Results) WriteProfile(w io.Writer) error {
	var whole, near []chart.Panel
	for _, m := range []measure{iterations, seconds} {
		ratios := r.ratios(m)
		crowded, largest := extent(slices.Concat(ratios...))
		whole = append(whole, r.profile(m, ratios, largest, "Profile of "+m.name))
		if crowded > 1 {
			near = append(near, r.profile(m, ratios, crowded, "Close-up of "+m.name))
		}
	}
	return chart.Figure{
		Title: "Performance profiles on " + count(len(r.plan.Problems), "problem"), Subtitle: r.heldCaption(),
		Columns: 2, Panels: append(whole, near...),
	}.WriteSVG(w)
}

// ratios returns, for each solver in ascending order, its cost over the least on each
// problem that it solved.
func (r *Results) ratios(m measure) [][]float64 {
	ratios := make([][]float64, len(r.Solvers))
	for _, runs := range r.byProblem() {
		best := max(m.least, m.best(runs))
		for j, run := range runs {
			if run.Solved() {
				ratios[j] = append(ratios[j], max(m.least, m.cost(run))/best)
			}
		}
	}
	for _, own := range ratios {
		slices.Sort(own)
	}
	return ratios
}

// extent returns the largest ratio, and the largest of those that a logarithmic axis up to it
// would crowd together. That is 1 if too few are crowded to matter.
func extent(ratios []float64) (crowded, largest float64) {
	const corner, share = 1.0 / 5, 1.0 / 8 // of the axis, and of the ratios above 1
	ratios = slices.DeleteFunc(slices.Sorted(slices.Values(ratios)), func(v float64) bool { return v == 1 })
	if len(ratios) == 0 {
		return 1, 1
	}
	largest = ratios[len(ratios)-1]
	within, _ := slices.BinarySearch(ratios, math.Pow(largest, corner))
	if float64(within) < max(2, share*float64(len(ratios))) {
		return 1, largest
	}
	return ratios[within-1], largest
}

// profile returns the panel that shows ratios up to the given one.
func (r *Results) profile(m measure, ratios [][]float64, upTo float64, title string) chart.Panel {
	const leastEnd, after, before = 1.1, 1.12, -0.03 // room at the ends, as powers of the last τ
	end := max(leastEnd, math.Pow(upTo, after))
	p := chart.Panel{
		Title: title,
		X:     chart.Axis{Label: fmt.Sprintf("τ = %s ÷ the least on the problem (log scale)", m.name), Log: true, Min: math.Pow(end, before), Max: end},
		Y:     chart.Axis{Label: "problems solved within τ (%)", Min: -4, Max: 104},
	}
	for j, own := range ratios {
		s := chart.Series{Name: r.Solvers[j].Name, Style: chart.Steps}
		for _, tau := range slices.Compact(slices.Concat([]float64{1}, own, []float64{end})) {
			if tau > end {
				continue
			}
			within, _ := slices.BinarySearch(own, math.Nextafter(tau, math.Inf(1)))
			s.X, s.Y = append(s.X, tau), append(s.Y, 100*float64(within)/float64(len(r.plan.Problems)))
		}
		p.Series = append(p.Series, s)
	}
	return p
}

// WritePlot draws each run's gap and its distance from the central path against the
// iteration, as SVG, with a row of panels for each problem that could be read. The plan must
// have set Trace.
func (r *Results) WritePlot(w io.Writer) error {
	if !r.plan.Trace {
		return errNoTrace
	}
	f := chart.Figure{Title: r.plan.Problems[0].Name, Subtitle: r.heldCaption(), Columns: 2}
	someRead := slices.ContainsFunc(r.Runs, func(run Run) bool { return !run.unread })
	for _, runs := range r.byProblem() {
		if someRead && runs[0].unread {
			continue
		}
		var gaps, distances []chart.Series
		for _, run := range runs {
			gaps, distances = append(gaps, run.trace.Gap(run.Solver.Name)), append(distances, run.trace.Centrality(run.Solver.Name))
		}
		gap := trace.Panel("Gap", chart.Axis{Label: "X•S / (1 + |primal| + |dual|)", Log: true}, gaps...)
		if len(r.plan.Problems) > 1 {
			f.Title, gap.Title = "Convergence", "Gap on "+runs[0].Problem
		}
		f.Panels = append(f.Panels, gap, trace.CentralityPanel(distances...))
	}
	return f.WriteSVG(w)
}
