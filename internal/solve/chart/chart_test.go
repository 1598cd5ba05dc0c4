package chart

import (
	"bytes"
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// drawing is what a test needs of an SVG file.
type drawing struct {
	Texts []string `xml:"text"`
	Lines []struct {
		Points string `xml:"points,attr"`
	} `xml:"g>polyline"`
	Bars []struct {
		X     float64 `xml:"x,attr"`
		Width float64 `xml:"width,attr"`
	} `xml:"g>rect"`
}

func draw(t *testing.T, f Figure) drawing {
	t.Helper()
	var out bytes.Buffer
	if err := f.WriteSVG(&out); err != nil {
		t.Fatal(err)
	}
	if text := out.String(); strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
		t.Fatalf("a coordinate is not finite:\n%s", text)
	}
	var d drawing
	if err := xml.Unmarshal(out.Bytes(), &d); err != nil {
		t.Fatalf("%v in\n%s", err, out.Bytes())
	}
	return d
}

func TestTextStaysText(t *testing.T) {
	const markup = `</text><script>"&'`
	d := draw(t, Figure{Title: markup + "\x00\xff", Panels: []Panel{{Series: []Series{{Name: markup}}}}})
	for _, want := range []string{markup, markup + " \ufffd"} {
		if !slices.Contains(d.Texts, want) {
			t.Errorf("no text %q in %q", want, d.Texts)
		}
	}
}

func TestPointsOffTheAxesLeaveGaps(t *testing.T) {
	d := draw(t, Figure{Panels: []Panel{{
		Y:      Axis{Log: true},
		Series: []Series{{X: []float64{0, 1, 2, 3, 4, 5, 6, 7}, Y: []float64{1, 2, 0, 3, 4, math.NaN(), 5, 6}}},
	}}})
	if len(d.Lines) != 3 {
		t.Errorf("got %d pieces of line, want 3", len(d.Lines))
	}
}

func TestBarsOnALogAxisStartAtOne(t *testing.T) {
	d := draw(t, Figure{Panels: []Panel{{
		X: Axis{Log: true}, Y: Axis{Categories: []string{"a", "b"}},
		Series: []Series{{X: []float64{4, 0.5}, Y: []float64{0, 1}, Style: Bars}},
	}}})
	right, left := d.Bars[0], d.Bars[1]
	if math.Abs(left.X+left.Width-right.X) > 0.2 || math.Abs(right.Width-2*left.Width) > 0.3 {
		t.Errorf("bars to 4 and to 1/2 are %+v", d.Bars)
	}
}

func TestAwkwardRanges(t *testing.T) {
	for _, y := range [][]float64{{0, 0}, {1, 1 + 1e-15}, {-1e300, 1e300}, {5e-324, 1e-323}, {math.Inf(1), 1e308}, {1e-300, 1e300}} {
		for _, log := range []bool{false, true} {
			draw(t, Figure{Panels: []Panel{{Y: Axis{Log: log}, Series: []Series{{X: []float64{0, 1}, Y: y}}}}})
		}
	}
}

func TestTicks(t *testing.T) {
	for _, test := range []struct {
		axis Axis
		want string
	}{
		{Axis{Min: -0.1, Max: 0.75}, "0 0.2 0.4 0.6"},
		{Axis{Min: 0, Max: 2, Integer: true}, "0 1 2"},
		{Axis{Min: 0.5, Max: 10, Log: true}, "0.5 1 2 5 10"},
		{Axis{Min: 1e-9, Max: 1e3, Log: true}, "10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 10⁰ 10²"},
	} {
		var labels []string
		for _, tick := range test.axis.fit(nil).ticks(6) {
			labels = append(labels, tick.label)
		}
		if diff := cmp.Diff(strings.Fields(test.want), labels); diff != "" {
			t.Errorf("%+v: %s", test.axis, diff)
		}
	}
}

func TestCoincidingCurvesTakeTurns(t *testing.T) {
	steps := func(name string, y ...float64) Series {
		return Series{Name: name, X: []float64{1, 2, 3}, Y: y, Style: Steps}
	}
	var out bytes.Buffer
	if err := (Figure{Panels: []Panel{{Series: []Series{steps("a", 0, 1, 1), steps("b", 1, 2, 2), steps("c", 0, 1, 1)}}}}).WriteSVG(&out); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]int{`stroke-dasharray="7 7"`: 2, `stroke-dashoffset="14"`: 1, `stroke-dashoffset="7"`: 1} {
		if got := strings.Count(out.String(), text); got != want {
			t.Errorf("%d of %s, want %d", got, text, want)
		}
	}
}

func TestNarrowLogAxisHasTicks(t *testing.T) {
	d := draw(t, Figure{Panels: []Panel{{X: Axis{Log: true, Min: 1, Max: 1.25}}}})
	if !slices.Contains(d.Texts, "1.1") || !slices.Contains(d.Texts, "1.2") {
		t.Errorf("got %q", d.Texts)
	}
}
