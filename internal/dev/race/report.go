package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/internal/solve/chart"
)

func newReportCommand() *cobra.Command {
	var chartPath string
	var floor float64
	cmd := &cobra.Command{
		Use:     "report FILE.tsv...",
		Short:   "Print the Markdown tables of saved timings, and draw their chart",
		Example: "  race report race.tsv --chart docs/race.svg",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			r, err := joinResults(paths)
			if err != nil {
				return err
			}
			r.writeSummary(cmd.OutOrStdout(), floor)
			r.writeHeats(cmd.OutOrStdout())
			if chartPath == "" {
				return nil
			}
			var svg bytes.Buffer
			if err := r.figure(floor).WriteSVG(&svg); err != nil {
				return err
			}
			return os.WriteFile(chartPath, svg.Bytes(), 0o666)
		},
	}
	cmd.Flags().StringVar(&chartPath, "chart", "", "draw the lead in each family in `FILE.svg`")
	cmd.Flags().Float64Var(&floor, "floor", defaultFloor, "count the problems where the fastest peer needs `T` seconds or more")
	return cmd
}

// joinResults reads a race that was run in parts. Where a problem comes twice,
// the later heat stands, whole.
func joinResults(paths []string) (results, error) {
	var all results
	for _, path := range paths {
		part, err := readResults(path)
		if err != nil {
			return all, err
		}
		for _, note := range part.notes {
			if !slices.Contains(all.notes, note) {
				all.notes = append(all.notes, note)
			}
		}
		all.heats = slices.DeleteFunc(all.heats, func(h heat) bool { return part.index(h.problem) >= 0 })
		all.heats = append(all.heats, part.heats...)
	}
	if len(all.variants()) == 0 {
		return all, fmt.Errorf("%s has no timings of conepath", paths[0])
	}
	return all, nil
}

// heatHeading names the cells of a heat.
func heatHeading(variants []string) []string {
	return slices.Concat([]string{"seconds"}, variants, peerNames, []string{"lead", "on pair", "iter", "MB", "csdp MB"})
}

func (h heat) cells(variants []string) []string {
	cells := []string{h.problem}
	for _, name := range slices.Concat(variants, peerNames) {
		cells = append(cells, h.of(name).String())
	}
	own := h.of(variants[0])
	return append(cells, h.lead(own.solver, peerNames).String(), h.lead(own.solver, primalDualPeers).String(),
		formatNumber("%.0f", own.iterations), own.memory(), h.of("csdp").memory())
}

func (t timing) memory() string {
	if t.stopped() {
		return formatNumber(">%.0f", t.megabytes)
	}
	return formatNumber("%.0f", t.megabytes)
}

func (r results) writeHeats(w io.Writer) {
	var rows [][]string
	for _, h := range r.heats {
		rows = append(rows, h.cells(r.variants()))
	}
	printTable(w, `Every problem. "Lead" is over the fastest peer, and "on pair" over the faster of CSDP and SDPA. `+
		"A time in brackets does not count, and one with > is that of a run that was stopped.", heatHeading(r.variants()), rows)
}

func (r results) writeSummary(w io.Writer, floor float64) {
	for _, note := range r.notes {
		fmt.Fprintln(w, "-", note)
	}
	fmt.Fprintln(w)
	counted := r.longerThan(floor)
	r.writeScores(w, fmt.Sprintf("Peer's time over conepath's, where the fastest peer needs %g s or more:", floor), counted)
	if len(counted) < len(r.heats) {
		r.writeScores(w, "The same on all problems, however short:", r.heats)
	}
	r.writeFamilies(w, counted)
	r.writeSmallestLeads(w, counted)
	r.writeMemory(w)
}

var scoreHeading = []string{"", "problems", "geometric mean", "worst", "on", "slower", "not solved"}

func (s score) cells(name string) []string {
	return []string{name, strconv.Itoa(s.count), s.mean.String(), s.worst.String(), s.worst.problem, strconv.Itoa(s.slower), strconv.Itoa(s.failed)}
}

func (r results) writeScores(w io.Writer, title string, heats []heat) {
	var rows [][]string
	for _, variant := range r.variants() {
		for _, rivals := range []struct {
			name  string
			peers []string
		}{{"the fastest peer", peerNames}, {"the faster of CSDP and SDPA", primalDualPeers}} {
			if s := newScore(heats, variant, rivals.peers); s.count+s.failed > 0 {
				rows = append(rows, s.cells(variant+" against "+rivals.name))
			}
		}
	}
	printTable(w, title, scoreHeading, rows)
}

func (r results) writeFamilies(w io.Writer, heats []heat) {
	var rows [][]string
	names, families := byFamily(heats)
	for _, name := range names {
		cells := []string{name, strconv.Itoa(len(families[name]))}
		for _, variant := range r.variants() {
			s := newScore(families[name], variant, peerNames)
			cell := s.mean.String()
			if s.failed > 0 {
				cell += fmt.Sprintf(" (%d not solved)", s.failed)
			}
			cells = append(cells, cell)
		}
		rows = append(rows, cells)
	}
	printTable(w, "Geometric mean against the fastest peer, by family:", append([]string{"family", "problems"}, r.variants()...), rows)
}

func (r results) writeSmallestLeads(w io.Writer, heats []heat) {
	const shown = 5
	own := r.variants()[0]
	heats = slices.SortedStableFunc(slices.Values(heats), func(a, b heat) int {
		return cmp.Compare(a.lead(own, peerNames).ratio, b.lead(own, peerNames).ratio) // NaN first
	})
	var rows [][]string
	for _, h := range heats[:min(shown, len(heats))] {
		best := h.fastest(peerNames...)
		rows = append(rows, []string{h.problem, h.of(own).String(), best.solver, best.String(), h.lead(own, peerNames).String()})
	}
	printTable(w, "The smallest leads:", []string{"problem", own + ", s", "fastest peer", "its time, s", "lead"}, rows)
}

func (r results) writeMemory(w io.Writer) {
	const shown = 10
	own := r.variants()[0]
	heats := slices.DeleteFunc(slices.Clone(r.heats), func(h heat) bool { return math.IsNaN(h.of("csdp").megabytes) })
	slices.SortStableFunc(heats, func(a, b heat) int { return cmp.Compare(b.of("csdp").megabytes, a.of("csdp").megabytes) })
	var rows [][]string
	for _, h := range heats[:min(shown, len(heats))] {
		cells := []string{h.problem, h.of(own).memory()}
		for _, peer := range peerNames {
			cells = append(cells, h.of(peer).memory())
		}
		ratio := formatNumber("%.2f", h.of(own).megabytes/h.of("csdp").megabytes)
		switch {
		case h.of(own).stopped():
			ratio = "-"
		case h.of("csdp").stopped():
			ratio = "<" + ratio
		}
		rows = append(rows, append(cells, ratio))
	}
	printTable(w, "Peak memory in MB, where CSDP needs the most:", slices.Concat([]string{"problem", own}, peerNames, []string{"over csdp"}), rows)
}

// figure draws the lead of each variant in each family.
func (r results) figure(floor float64) chart.Figure {
	heats, variants := r.longerThan(floor), r.variants()
	names, families := byFamily(heats)
	mean := func(name, variant string) float64 { return newScore(families[name], variant, peerNames).mean.ratio }
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(mean(b, variants[0]), mean(a, variants[0])) })
	panel := chart.Panel{X: chart.Axis{Label: "time of the fastest peer / time of conepath", Log: true}}
	for _, name := range names {
		panel.Y.Categories = append(panel.Y.Categories, fmt.Sprintf("%s (%d)", name, len(families[name])))
	}
	for _, variant := range variants {
		bars := chart.Series{Name: legend(variant), Style: chart.Bars}
		for i, name := range names {
			bars.X, bars.Y = append(bars.X, mean(name, variant)), append(bars.Y, float64(i))
		}
		panel.Series = append(panel.Series, bars)
	}
	panel.Series = append(panel.Series, chart.Series{X: []float64{1, 1}, Y: []float64{-1, float64(len(names))}})
	return chart.Figure{
		Title: "conepath against the fastest of CSDP, SDPA and DSDP",
		Subtitle: fmt.Sprintf("Geometric mean in each family of problems; %v over all %d",
			newScore(heats, variants[0], peerNames).mean, len(heats)),
		Panels: []chart.Panel{panel},
		Width:  680,
		Height: 80 + len(names)*(12+7*len(variants)),
	}
}

// legend names the bars of a variant. Each is conepath, and none a rival.
func legend(variant string) string {
	if variant == "conepath" {
		return "conepath, as it comes"
	}
	return "conepath with " + variant
}
