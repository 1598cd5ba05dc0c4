package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// An outcome says whether a time counts.
type outcome string

const (
	valid    outcome = "valid"
	invalid  outcome = "invalid" // the answer is not accurate enough, or there is none
	cutOff   outcome = "cut"     // stopped once it could no longer be the fastest
	timedOut outcome = "timeout"
)

// A timing is the best run of one solver on one problem.
type timing struct {
	solver             string
	outcome            outcome
	seconds, megabytes float64
	worst, iterations  float64
}

// stopped reports whether the time and the memory are only lower bounds.
func (t timing) stopped() bool { return t.outcome == cutOff || t.outcome == timedOut }

// String returns the time: with ">" if it is a bound, and in brackets if it does
// not count.
func (t timing) String() string {
	switch {
	case t.outcome == "":
		return "-"
	case t.stopped():
		return ">" + threeDigits(t.seconds)
	case t.outcome == invalid:
		return "(" + threeDigits(t.seconds) + ")"
	}
	return threeDigits(t.seconds)
}

func threeDigits(v float64) string {
	if !(v > 0) || math.IsInf(v, 0) {
		return "-"
	}
	return fmt.Sprintf("%.*f", min(max(2-int(math.Floor(math.Log10(v))), 0), 4), v)
}

// A heat holds the timings of one problem.
type heat struct {
	problem string
	timings []timing
}

// of returns the timing of a solver, which has no outcome if it did not run.
func (h heat) of(solver string) timing {
	if i := h.index(solver); i >= 0 {
		return h.timings[i]
	}
	return timing{solver: solver, seconds: math.NaN(), megabytes: math.NaN(), worst: math.NaN(), iterations: math.NaN()}
}

func (h heat) index(solver string) int {
	return slices.IndexFunc(h.timings, func(t timing) bool { return t.solver == solver })
}

// record keeps t if it is the solver's first run, or its best valid one.
func (h *heat) record(t timing) {
	switch i := h.index(t.solver); {
	case i < 0:
		h.timings = append(h.timings, t)
	case t.outcome == valid && (h.timings[i].outcome != valid || t.seconds < h.timings[i].seconds):
		h.timings[i] = t
	}
}

// fastest returns the least time in which one of the solvers has, or might have
// had, a valid answer. If that run was stopped, the time is a lower bound.
func (h heat) fastest(solvers ...string) timing {
	best := h.of("")
	for _, t := range h.timings {
		if slices.Contains(solvers, t.solver) && t.outcome != invalid && !(best.seconds <= t.seconds) {
			best = t
		}
	}
	return best
}

var resultColumns = []string{"problem", "solver", "outcome", "seconds", "peak_mb", "error", "iterations"}

func (h heat) write(w io.Writer) error {
	var b strings.Builder
	for _, t := range h.timings {
		fmt.Fprintf(&b, "%s\t%s\t%s\t%.5f\t%s\t%s\t%s\n", h.problem, t.solver, t.outcome, t.seconds,
			formatNumber("%.1f", t.megabytes), formatNumber("%.2e", t.worst), formatNumber("%.0f", t.iterations))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// results are those of a whole race.
type results struct {
	notes []string
	heats []heat
}

func readResults(path string) (results, error) {
	rows, notes, err := readTable(path, resultColumns...)
	r := results{notes: notes}
	for _, row := range rows {
		i := r.index(row["problem"])
		if i < 0 {
			i, r.heats = len(r.heats), append(r.heats, heat{problem: row["problem"]})
		}
		r.heats[i].record(timing{
			solver: row["solver"], outcome: outcome(row["outcome"]), seconds: row.number("seconds"),
			megabytes: row.number("peak_mb"), worst: row.number("error"), iterations: row.number("iterations"),
		})
	}
	return r, err
}

func (r results) index(problem string) int {
	return slices.IndexFunc(r.heats, func(h heat) bool { return h.problem == problem })
}

// variants returns the names under which conepath ran, the main one first.
func (r results) variants() []string {
	var names []string
	for _, h := range r.heats {
		for _, t := range h.timings {
			if !isPeer(t.solver) && !slices.Contains(names, t.solver) {
				names = append(names, t.solver)
			}
		}
	}
	return names
}
