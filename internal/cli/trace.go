package cli

import (
	"fmt"
	"math"
	"path/filepath"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/solve/chart"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// A trace is the history of a run, for a figure, in the file's convention. A nil
// trace records nothing.
type trace struct {
	framework theory.Framework
	spent     time.Duration // in measuring centrality, which is no part of the run

	iteration, gap, centrality   []float64
	primalResidual, dualResidual []float64
	primalStep, dualStep         []float64
}

// leastResidual is where a residual of zero is drawn, on its logarithmic axis.
const leastResidual = 1e-17

func newTrace(opts conepath.Options) *trace {
	return &trace{framework: theory.Framework{Map: opts.Map, Scaling: opts.Scaling}}
}

func (t *trace) observe(p sdp.Progress) {
	if t == nil {
		return
	}
	start := time.Now()
	centrality := math.NaN()
	if spectrum, err := t.framework.Spectrum(p.Point.X, p.Point.S); err == nil && len(spectrum) > 0 {
		centrality = 1 - spectrum[0]/stat.Mean(spectrum, nil)
	}
	t.spent += time.Since(start)

	if p.Iteration == 0 {
		p.PrimalStep, p.DualStep = math.NaN(), math.NaN()
	}
	t.iteration = append(t.iteration, float64(p.Iteration))
	t.gap = append(t.gap, p.Errors[5])
	t.centrality = append(t.centrality, centrality)
	t.primalResidual = append(t.primalResidual, max(p.Errors[2], leastResidual))
	t.dualResidual = append(t.dualResidual, max(p.Errors[0], leastResidual))
	t.primalStep = append(t.primalStep, p.DualStep)
	t.dualStep = append(t.dualStep, p.PrimalStep)
}

// series returns one of the trace's columns against the iteration.
func (t *trace) series(name string, y []float64) chart.Series {
	const mostMarkers = 60
	s := chart.Series{Name: name, X: t.iteration, Y: y, Style: chart.LineMarkers}
	if len(y) > mostMarkers {
		s.Style = chart.Line
	}
	return s
}

var iterationAxis = chart.Axis{Label: "iteration", Integer: true}

func centralityPanel(series ...chart.Series) chart.Panel {
	return chart.Panel{Title: "Distance from the central path", X: iterationAxis, Y: chart.Axis{Label: "1 − λmin(Φ)/μ"}, Series: series}
}

// figure draws the run that report describes.
func (t *trace) figure(title string, report solveReport) chart.Figure {
	origin := chart.Series{X: []float64{0}, Y: []float64{0}} // unseen, but the axes reach it
	return chart.Figure{
		Title:    filepath.Base(title),
		Subtitle: fmt.Sprintf("%s after %d iterations", report.Status, report.Iterations),
		Width:    360,
		Panels: []chart.Panel{
			{
				Title: "Gap and infeasibility", X: iterationAxis, Y: chart.Axis{Label: "relative error", Log: true},
				Series: []chart.Series{t.series("gap", t.gap), t.series("primal", t.primalResidual), t.series("dual", t.dualResidual)},
			},
			centralityPanel(t.series("centrality", t.centrality)),
			{
				Title: "Steps", X: iterationAxis, Y: chart.Axis{Label: "length"},
				Series: []chart.Series{t.series("primal", t.primalStep), t.series("dual", t.dualStep), origin},
			},
		},
	}
}
