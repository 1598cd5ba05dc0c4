package main

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/conepath/conepath/internal/dev/hyperbola"
	"github.com/conepath/conepath/internal/solve/chart"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// The panels show 0 ≤ x ≤ width and 0 ≤ y ≤ height.
const width, height = 3.0, 5.5

// A figure shows one direction, in a panel for each start.
type figure struct {
	file, direction, moral string
	scaling                scaling.ScalingSet
	starts                 []hyperbola.Triple
}

func (f figure) draw(ctx context.Context, svg, report io.Writer) error {
	picture := chart.Figure{Title: "The " + f.direction + " direction", Subtitle: f.moral, Width: 460, Height: 460}
	for _, start := range f.starts {
		panel, err := f.panel(ctx, start, report)
		if err != nil {
			return err
		}
		picture.Panels = append(picture.Panels, panel)
	}
	return picture.WriteSVG(svg)
}

func (f figure) panel(ctx context.Context, start hyperbola.Triple, report io.Writer) (chart.Panel, error) {
	panel := chart.Panel{
		Title: fmt.Sprintf("Field at u = %v, and runs from there", start.U),
		X:     chart.Axis{Label: "x", Max: width},
		Y:     chart.Axis{Label: "y", Max: height},
	}
	arrows, err := field(ctx, f.scaling, start.U)
	if err != nil {
		return panel, err
	}
	boundary := chart.Series{Name: "xy = 1", Style: chart.Dashed, Color: chart.Gray}
	for x := 1 / height; x < 1.03*width; x *= 1.03 {
		add(&boundary, x, 1/x)
	}
	panel.Series = []chart.Series{arrows, boundary}

	jams := chart.Series{Name: "jam", Style: chart.Markers, Color: 7}
	for _, r := range []struct {
		method sdp.Method
		series chart.Series
	}{
		{curve, chart.Series{Name: "trajectory", Color: 3}},
		{steps, chart.Series{Name: fmt.Sprintf("iterates, λ = %v", steps.Lambda), Style: chart.LineMarkers, Color: 2}},
	} {
		point := start.Point()
		result, err := r.method.Run(ctx, hyperbola.Problem(), sdp.Settings{Scaling: f.scaling, Start: &point, Observer: func(p sdp.Progress) {
			t := hyperbola.Of(p.Point)
			if last := len(r.series.X) - 1; last < 0 || math.Hypot(t.X-r.series.X[last], t.Y-r.series.Y[last]) > 1e-3 {
				add(&r.series, t.X, t.Y) // nearer points fall on one pixel
			}
		}})
		if err != nil {
			return panel, err
		}
		end := hyperbola.Of(result.Point)
		if result.Status != sdp.Optimal {
			add(&jams, end.X, end.Y)
		}
		panel.Series = append(panel.Series, r.series)
		if _, err := fmt.Fprintf(report, "%-10s  u₀ = %4.1f  %-17s  %-10s  at (%.3f, %.3f, %.3f)\n",
			f.direction, start.U, r.series.Name, result.Status, end.X, end.Y, end.U); err != nil {
			return panel, err
		}
	}
	if len(jams.X) > 0 {
		panel.Series = append(panel.Series, jams)
	}
	panel.Series = append(panel.Series, chart.Series{Name: "optimum", X: []float64{1}, Y: []float64{1}, Style: chart.Markers, Color: 4})
	return panel, nil
}

func add(s *chart.Series, x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }
