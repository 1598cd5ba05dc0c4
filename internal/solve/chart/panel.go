package chart

import "math"

// draw draws the panel within outer.
func (p Panel) draw(c *canvas, outer box, key legend) {
	var xs, ys []float64
	bars := 0
	for _, s := range p.Series {
		for i := range s.X {
			if p.X.shows(s.X[i]) && p.Y.shows(s.Y[i]) {
				xs, ys = append(xs, s.X[i]), append(ys, s.Y[i])
			}
		}
		if s.Style == Bars {
			xs = append(xs, p.X.origin())
			bars++
		}
	}
	x, y := p.X.fit(xs), p.Y.fit(ys)
	if len(p.Y.Categories) > 0 {
		y.low, y.high = y.high, y.low
	}
	area := p.drawFrame(c, outer, x, y)
	place := func(u, v float64) point {
		return point{area.x + x.fraction(u)*area.w, area.y + (1-y.fraction(v))*area.h}
	}

	c.beginClip(area)
	defer c.endClip()
	curves := make([]curve, len(p.Series))
	for i, s := range p.Series {
		curves[i] = curve{style: s.Style, pen: key.pen(s), runs: p.runs(s, place)}
	}
	drawCurves(c, curves)
	bar := 0
	for _, s := range curves {
		if s.style != Bars {
			continue
		}
		for _, run := range s.runs {
			const filled = 0.76 // of the distance between two groups of bars
			group := filled * area.h / math.Abs(y.high-y.low)
			thickness, from := group/float64(bars), place(p.X.origin(), 1).x
			for _, q := range run {
				c.bar(box{x: min(from, q.x), y: q.y - group/2 + float64(bar)*thickness, w: math.Abs(q.x - from), h: thickness}, s.pen)
			}
		}
		bar++
	}
}

// runs returns the positions of the points of s, split at the gaps.
func (p Panel) runs(s Series, place func(x, y float64) point) [][]point {
	runs := [][]point{nil}
	for i := range s.X {
		last := len(runs) - 1
		if p.X.shows(s.X[i]) && p.Y.shows(s.Y[i]) {
			runs[last] = append(runs[last], place(s.X[i], s.Y[i]))
		} else if len(runs[last]) > 0 {
			runs = append(runs, nil)
		}
	}
	return runs
}

// drawFrame draws the title, the grid and the labels, and returns the area that
// is left for the data.
func (p Panel) drawFrame(c *canvas, outer box, x, y scale) box {
	const top, right, bottom, labelRoom = 28.0, 18.0, 44.0, 20.0
	const centred, grid = `text-anchor="middle"`, "#e4e4e4"
	height := outer.h - top - bottom
	yTicks := y.ticks(height / 34)
	left := 0.0
	for i, t := range yTicks {
		yTicks[i].label = shorten(t.label, outer.w/2)
		left = max(left, textWidth(yTicks[i].label))
	}
	left += 8
	if p.Y.Label != "" {
		left += labelRoom
	}
	area := box{x: outer.x + left, y: outer.y + top, w: outer.w - left - right, h: height}

	for _, t := range x.ticks(area.w / 56) {
		at := area.x + x.fraction(t.value)*area.w
		c.rule(point{at, area.y}, point{at, area.y + area.h}, grid)
		c.text(at, area.y+area.h+16, centred, t.label)
	}
	for _, t := range yTicks {
		at := area.y + (1-y.fraction(t.value))*area.h
		c.rule(point{area.x, at}, point{area.x + area.w, at}, grid)
		c.text(area.x-6, at+4, `text-anchor="end"`, t.label)
	}
	c.frame(area)
	c.text(area.x, area.y-8, `font-weight="bold"`, shorten(p.Title, area.w/1.1))
	c.text(area.x+area.w/2, area.y+area.h+33, centred, shorten(p.X.Label, area.w))
	c.uprightText(outer.x+11, area.y+area.h/2, shorten(p.Y.Label, outer.h))
	return area
}
