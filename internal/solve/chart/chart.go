// Package chart draws figures as SVG: panels of lines, markers and bars, on
// linear or logarithmic axes, with one legend.
//
// It stands in for gonum/plot, which would bring nine modules into the library. Its
// fonts and formats also take 1.5 ms to initialise in every process that links them:
// twice what the whole command does, and nearly as long as a small solve.
package chart

import (
	"cmp"
	"fmt"
	"io"
	"slices"
)

// A Figure is a grid of panels above a legend. All text is plain text.
type Figure struct {
	Title, Subtitle string
	Panels          []Panel
	Columns         int // panels in a row; zero means all, up to three
	Width, Height   int // of a panel, in pixels; zero means 420 by 300
}

// A Panel is one pair of axes with its data.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// An Axis fits itself to the data, unless Min < Max.
type Axis struct {
	Label    string
	Log      bool
	Min, Max float64
	// Integer keeps the ticks at whole numbers.
	Integer bool
	// Categories, if any, name the positions 0, 1, 2, …: from the left on the X
	// axis, and from the top on the Y axis.
	Categories []string
}

// A Style is a way to draw a series.
type Style int

// The styles.
const (
	Line Style = iota
	LineMarkers
	Markers
	Dashed
	// Bars are horizontal, one at each Y. They start at 0, or at 1 on a
	// logarithmic axis. Those of several series lie side by side.
	Bars
	// Steps hold each Y until the next X, which must ascend. A few markers lie along them.
	Steps
)

// A Series is a sequence of points. One that its axes cannot show (NaN, or zero
// on a logarithmic axis) leaves a gap.
type Series struct {
	// Name is the entry in the legend. Series of one name share it, and their
	// colour. A series with no name has no entry.
	Name  string
	X, Y  []float64
	Style Style
	// Color is a place in the palette, from 1, or [Gray]. Zero gives each name
	// the next colour, and gray to a series with no name.
	Color int
}

// Gray is the Color of guides and bounds.
const Gray = -1

// WriteSVG draws the figure.
func (f Figure) WriteSVG(w io.Writer) error {
	const margin, lineHeight = 12.0, 20.0
	for _, p := range f.Panels {
		for _, s := range p.Series {
			if len(s.X) != len(s.Y) {
				return fmt.Errorf("chart: series %q has %d values of X and %d of Y", s.Name, len(s.X), len(s.Y))
			}
		}
	}
	columns := cmp.Or(f.Columns, max(1, min(len(f.Panels), 3)))
	width, height := float64(cmp.Or(f.Width, 420)), float64(cmp.Or(f.Height, 300))
	full := float64(columns) * width

	var c canvas
	y := margin
	if f.Title != "" {
		c.text(margin, y+14, `font-size="15" font-weight="bold"`, shorten(f.Title, full/1.35))
		y += lineHeight + 2
	}
	for _, line := range wrap(f.Subtitle, full) {
		c.text(margin, y+12, `fill="#555"`, line)
		y += lineHeight
	}
	key := newLegend(f.Panels)
	for i, p := range f.Panels {
		p.draw(&c, box{x: margin + float64(i%columns)*width, y: y + float64(i/columns)*height, w: width, h: height}, key)
	}
	y += float64((len(f.Panels)+columns-1)/columns) * height
	y = key.draw(&c, margin, y, full)
	return c.writeTo(w, full+2*margin, y+margin)
}

// palette is that of Okabe and Ito, which colour-blind readers can tell apart.
var palette = [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"}

// A legend holds the first series of each name, with its colour settled.
type legend []Series

func newLegend(panels []Panel) legend {
	var l legend
	colors := 0
	for _, p := range panels {
		for _, s := range p.Series {
			if s.Name == "" || l.index(s.Name) >= 0 {
				continue
			}
			if s.Color == 0 {
				colors++
				s.Color = colors
			}
			l = append(l, s)
		}
	}
	return l
}

func (l legend) index(name string) int {
	return slices.IndexFunc(l, func(s Series) bool { return s.Name == name })
}

// pen returns the colour and the marker of s. There are five markers to seven
// colours, so 35 series differ in one or the other.
func (l legend) pen(s Series) pen {
	if i := l.index(s.Name); s.Color == 0 && i >= 0 {
		s.Color = l[i].Color
	}
	if s.Color <= 0 {
		return pen{color: "#777", marker: markers[0]}
	}
	return pen{color: palette[(s.Color-1)%len(palette)], marker: markers[(s.Color-1)%len(markers)]}
}

// draw flows the entries into rows from (left, top), and returns where they end.
func (l legend) draw(c *canvas, left, top, width float64) float64 {
	const sample, gap, rowHeight = 26.0, 18.0, 20.0
	if len(l) == 0 {
		return top
	}
	x, y := left, top+rowHeight/2
	for _, s := range l {
		name := shorten(s.Name, width-sample-gap)
		room := sample + 6 + textWidth(name)
		if x > left && x+room > left+width {
			x, y = left, y+rowHeight
		}
		p := l.pen(s)
		if s.Style == Bars {
			c.bar(box{x: x, y: y - 5, w: sample, h: 10}, p)
		} else {
			c.line([]point{{x, y}, {x + sample, y}}, s.Style, p, turn{})
			c.marks([]point{{x + sample/2, y}}, s.Style, p)
		}
		c.text(x+sample+6, y+4, "", name)
		x += room + gap
	}
	return y + rowHeight/2
}
