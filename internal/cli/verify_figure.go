package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/conepath/conepath/internal/solve/chart"
	"github.com/conepath/conepath/theory"
	"github.com/conepath/conepath/verify"
)

// A plottedConstant is one column of the figure of a report.
type plottedConstant struct {
	name, symbol, check string
	of                  func(theory.Constants) float64
	exponent            func(*verify.Growth) float64
}

var plottedConstants = []plottedConstant{
	{"pi", "Π", "A7", func(c theory.Constants) float64 { return c.Pi.Value }, func(g *verify.Growth) float64 { return g.Pi }},
	{"theta", "Θ", "A8", func(c theory.Constants) float64 { return c.Theta.Value }, func(g *verify.Growth) float64 { return g.Theta }},
	{"omega", "Ω", "A9", func(c theory.Constants) float64 { return c.Omega.Value }, func(g *verify.Growth) float64 { return g.Omega }},
}

var trendLabels = map[string]string{
	"conditioning":          "limit on cond(X⁻¹S) and cond(XS)",
	"scale":                 "size of XS",
	"diagonal-conditioning": "cond(X⁻¹S) of diagonal pairs",
	"tilt":                  "size of X over that of S",
}

// verifyFigure has a column for each of Π, Θ and Ω, and a row for each thing
// that they were measured against.
func verifyFigure(r *verify.Report) chart.Figure {
	figure := chart.Figure{Title: r.Map + " on " + r.Scaling, Subtitle: verifySummary(r), Columns: len(plottedConstants), Width: 360, Height: 270}
	for _, against := range []string{"conditioning", "diagonal-conditioning", "scale", "tilt"} {
		if against != "conditioning" && !slices.ContainsFunc(r.Trends, func(t verify.Trend) bool { return t.Against == against }) {
			continue
		}
		for _, k := range plottedConstants {
			figure.Panels = append(figure.Panels, k.trendPanel(r, against))
		}
	}
	if r.Growth != nil && len(r.Growth.Orders) > 1 {
		for _, k := range plottedConstants {
			figure.Panels = append(figure.Panels, k.growthPanel(r.Growth))
		}
	}
	if r.Along != nil {
		for _, k := range plottedConstants {
			figure.Panels = append(figure.Panels, k.alongPanel(r.Along))
		}
	}
	return figure
}

func verifySummary(r *verify.Report) string {
	outcome := "every check passed, which is evidence and no proof"
	var open []string
	for _, f := range r.Checks {
		if f.Verdict == verify.Fail || f.Verdict == verify.Inconclusive {
			open = append(open, f.ID+": "+string(f.Verdict))
		}
	}
	if open != nil {
		outcome = strings.Join(open, ", ")
	}
	return fmt.Sprintf("γ = %g, seed %d; %s", r.Gamma, r.Seed, outcome)
}

func foundSeries(x, y []float64) chart.Series {
	return chart.Series{Name: "worst found", X: x, Y: y, Style: chart.LineMarkers, Color: 1}
}

func (k plottedConstant) trendPanel(r *verify.Report, against string) chart.Panel {
	panel := chart.Panel{
		Title: fmt.Sprintf("%s (%s: %s)", k.symbol, k.check, r.Check(k.check).Verdict),
		X:     chart.Axis{Label: trendLabels[against], Log: true},
	}
	var orders []int
	for _, t := range r.Trends {
		if t.Constant == k.name && t.Against == against {
			n := cmp.Or(t.Order, 3)
			if !slices.Contains(orders, n) {
				orders = append(orders, n)
			}
			series := foundSeries(t.At, t.Values)
			series.Name, series.Color = fmt.Sprintf("worst found at n = %d", n), 1+slices.Index(orders, n)
			panel.Series = append(panel.Series, series)
		}
	}
	if panel.Series == nil {
		panel.X = chart.Axis{Label: "not measured", Categories: []string{""}}
		if r.Check(k.check).Verdict == verify.Pass {
			panel.X.Label = "no change with the " + trendLabels[against]
		}
	}
	panel.Y = decadeAxis(panel.Series)
	return panel
}

func (k plottedConstant) growthPanel(g *verify.Growth) chart.Panel {
	var n, found, proven []float64
	for _, o := range g.Orders {
		bound := math.NaN()
		if o.Proven != nil {
			bound = k.of(*o.Proven)
		}
		n, found, proven = append(n, float64(o.N)), append(found, k.of(o.Found)), append(proven, bound)
	}
	series := []chart.Series{foundSeries(n, found)}
	if slices.ContainsFunc(proven, func(v float64) bool { return v > 0 }) {
		series = append(series, chart.Series{Name: "proven bound", X: n, Y: proven, Style: chart.Dashed, Color: chart.Gray})
	}
	return chart.Panel{
		Title: fmt.Sprintf("%s goes like n^%.2f", k.symbol, k.exponent(g)),
		X:     chart.Axis{Label: "order n", Log: true}, Y: decadeAxis(series), Series: series,
	}
}

func (k plottedConstant) alongPanel(a *verify.Along) chart.Panel {
	found := foundSeries(nil, nil)
	found.Name = "at the iterate"
	for i, it := range a.Iterates {
		if it.Analysis != nil {
			found.X, found.Y = append(found.X, float64(i)), append(found.Y, k.of(it.Constants))
		}
	}
	series := []chart.Series{found}
	return chart.Panel{Title: k.symbol + " along the solve", X: chart.Axis{Label: "iterate", Integer: true}, Y: decadeAxis(series), Series: series}
}

// decadeAxis spans whole decades, so that a level curve looks level.
func decadeAxis(series []chart.Series) chart.Axis {
	const clearance = 1.05 // so that no curve lies on the frame
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range series {
		for _, v := range s.Y {
			if v > 0 {
				low, high = min(low, math.Floor(math.Log10(v/clearance))), max(high, math.Floor(math.Log10(v))+1)
			}
		}
	}
	if low > high {
		return chart.Axis{Categories: []string{""}}
	}
	return chart.Axis{Log: true, Min: math.Pow(10, low), Max: math.Pow(10, high)}
}
