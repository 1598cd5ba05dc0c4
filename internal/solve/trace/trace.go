// Package trace keeps the history of a run, and writes it as CSV or as a figure.
package trace

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/solve/chart"
	"github.com/conepath/conepath/internal/solve/quote"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// A Trace is the history of a run. A nil one records nothing.
type Trace struct {
	Framework theory.Framework // under which centrality is measured
	// Convention is that in which the history is stated.
	Convention sdp.Convention

	spent time.Duration
	rows  []row
}

type row struct {
	sdp.Progress
	centrality float64 // 1 − λmin(Φ)/μ
}

// Context returns the context for a solve that t observes, which then leaves room in
// memory for the spectrum of Φ.
func (t *Trace) Context(ctx context.Context) context.Context {
	const matrices = 12
	if t == nil {
		return ctx
	}
	return memory.WithObserver(ctx, matrices)
}

// Observe adds an iterate.
func (t *Trace) Observe(p sdp.Progress) {
	if t == nil {
		return
	}
	start := time.Now()
	centrality := math.NaN()
	if spectrum, err := t.Framework.Spectrum(p.Point.X, p.Point.S); err == nil && len(spectrum) > 0 {
		centrality = 1 - spectrum[0]/stat.Mean(spectrum, nil)
	}
	p.Point, p.Elapsed = sdp.Point{}, p.Elapsed-t.spent
	t.spent += time.Since(start)

	if p.Iteration == 0 {
		p.Sigma, p.PrimalStep, p.DualStep = math.NaN(), math.NaN(), math.NaN()
	}
	t.rows = append(t.rows, row{t.Convention.Progress(p), centrality})
}

// Spent returns the time that went to measuring centrality, which is no part of the run.
func (t *Trace) Spent() time.Duration {
	if t == nil {
		return 0
	}
	return t.spent
}

// Header is the first line of the CSV.
const Header = "iteration,centering,primal_objective,dual_objective,primal_infeasibility,dual_infeasibility," +
	"relative_gap,mu,centrality,sigma,primal_step,dual_step,seconds,digits,note\n"

// WriteCSV writes the header, and a row an iterate.
func (t *Trace) WriteCSV(w io.Writer) error {
	_, err := io.WriteString(w, Header+t.Rows(""))
	return err
}

// Rows returns a line of CSV for each iterate, each after the prefix.
func (t *Trace) Rows(prefix string) string {
	const double = 16
	var b strings.Builder
	for _, r := range t.rows {
		centering := 0
		if r.Centering {
			centering = 1
		}
		numbers := Numbers(r.PrimalObjective, r.DualObjective, r.Errors[0], r.Errors[2], r.Errors[5],
			r.Gap, r.centrality, r.Sigma, r.PrimalStep, r.DualStep, r.Elapsed.Seconds())
		fmt.Fprintf(&b, "%s%d,%d,%s,%d,%s\n", prefix, r.Iteration, centering, numbers, max(r.Digits, double), quote.CSV(r.Note))
	}
	return b.String()
}

// Numbers returns fields of CSV that read back exactly. One that is not finite is empty.
func Numbers(values ...float64) string {
	fields := make([]string, len(values))
	for i, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			fields[i] = strconv.FormatFloat(v, 'g', -1, 64)
		}
	}
	return strings.Join(fields, ",")
}

// series returns a quantity against the iteration.
func (t *Trace) series(name string, of func(row) float64) chart.Series {
	const mostMarkers = 60
	s := chart.Series{Name: name, Style: chart.LineMarkers}
	for _, r := range t.rows {
		s.X, s.Y = append(s.X, float64(r.Iteration)), append(s.Y, of(r))
	}
	if len(t.rows) > mostMarkers {
		s.Style = chart.Line
	}
	return s
}

// Gap returns the relative gap against the iteration.
func (t *Trace) Gap(name string) chart.Series {
	return t.series(name, func(r row) float64 { return r.Errors[5] })
}

// Centrality returns the distance from the central path against the iteration.
func (t *Trace) Centrality(name string) chart.Series {
	return t.series(name, func(r row) float64 { return r.centrality })
}

// Panel returns curves against the iteration. Where one run is far longer than another,
// the axis is logarithmic, so that the short one can still be read.
func Panel(title string, y chart.Axis, series ...chart.Series) chart.Panel {
	const spread, legible = 8, 3
	shortest, longest := math.MaxInt32, 0
	for _, s := range series {
		if len(s.X) >= legible {
			shortest, longest = min(shortest, len(s.X)), max(longest, len(s.X))
		}
	}
	x := chart.Axis{Label: "iteration", Integer: true}
	if longest/spread >= shortest {
		x = chart.Axis{Label: "iteration (log scale)", Log: true}
	}
	return chart.Panel{Title: title, X: x, Y: y, Series: series}
}

// CentralityPanel returns the panel for curves from [Trace.Centrality]. Beyond 1, Φ is
// not positive definite, and a run that goes far beyond leaves the panel.
func CentralityPanel(series ...chart.Series) chart.Panel {
	const far = 2
	y := chart.Axis{Label: "1 − λmin(Φ)/μ"}
	for _, s := range series {
		for _, v := range s.Y {
			if math.Abs(v) > far {
				y.Min, y.Max = -0.05, far
			}
		}
	}
	return Panel("Distance from the central path", y, series...)
}

// Figure draws the run.
func (t *Trace) Figure(title, subtitle string) chart.Figure {
	const leastResidual = 1e-17 // where a zero is drawn, on its logarithmic axis
	residual := func(name string, k int) chart.Series {
		return t.series(name, func(r row) float64 { return max(r.Errors[k], leastResidual) })
	}
	origin := chart.Series{X: []float64{0}, Y: []float64{0}} // unseen, but the axes reach it
	return chart.Figure{
		Title: title, Subtitle: subtitle, Width: 360,
		Panels: []chart.Panel{
			Panel("Gap and infeasibility", chart.Axis{Label: "relative error", Log: true}, t.Gap("gap"), residual("primal", 0), residual("dual", 2)),
			CentralityPanel(t.Centrality("centrality")),
			Panel("Steps", chart.Axis{Label: "length"},
				t.series("primal", func(r row) float64 { return r.PrimalStep }),
				t.series("dual", func(r row) float64 { return r.DualStep }), origin),
		},
	}
}
