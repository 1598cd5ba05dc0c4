package chart

import (
	"math"
	"slices"
)

// A curve is a series in pixels, split at its gaps.
type curve struct {
	style Style
	pen   pen
	runs  [][]point
}

// A turn is a curve's place among so many that share something.
type turn struct{ place, of int }

// drawCurves draws all but bars, so that none hides another. Curves that coincide share
// their dashes and their markers, and no line is drawn over a marker.
func drawCurves(c *canvas, curves []curve) {
	first, turns, sizes := make([]int, len(curves)), make([]turn, len(curves)), map[int]int{}
	for i, s := range curves {
		first[i] = slices.IndexFunc(curves, s.coincides)
		turns[i].place = sizes[first[i]]
		sizes[first[i]]++
	}
	for i := range turns {
		turns[i].of = sizes[first[i]]
	}
	for i, s := range curves {
		for _, run := range s.runs {
			if s.style == Steps {
				run = staircase(run)
			}
			if s.style != Bars {
				c.line(run, s.style, s.pen, turns[i])
			}
		}
	}
	for i, s := range curves {
		for _, run := range s.runs {
			switch s.style {
			case Steps:
				run = alongSteps(run, turn{i, len(curves)})
			case LineMarkers:
				run = turns[i].share(run)
			}
			c.marks(run, s.style, s.pen)
		}
	}
}

// coincides reports whether one of the two would hide the other.
func (a curve) coincides(b curve) bool {
	const near = 1.5 // pixels
	return a.style == b.style && slices.EqualFunc(a.runs, b.runs, func(u, v []point) bool {
		return slices.EqualFunc(u, v, func(p, q point) bool { return math.Hypot(p.x-q.x, p.y-q.y) <= near })
	})
}

// share returns the points that fall to this turn.
func (t turn) share(points []point) []point {
	var own []point
	for i := t.place; i < len(points); i += t.of {
		own = append(own, points[i])
	}
	return own
}

func staircase(points []point) []point {
	var corners []point
	for i, p := range points {
		if i > 0 {
			corners = append(corners, point{p.x, points[i-1].y})
		}
		corners = append(corners, p)
	}
	return corners
}

// alongSteps returns places for markers on a staircase. Each curve of a panel has its own
// values of x, so its markers show where it runs along another for only a part of the way.
func alongSteps(points []point, t turn) []point {
	if len(points) == 0 {
		return nil
	}
	const closest, period = 9.0, 70.0 // pixels between markers: of any two curves, and of one
	var marks []point
	stride, k := max(period, closest*float64(t.of)), 0
	for x := points[0].x + stride*(float64(t.place)+0.5)/float64(t.of); x < points[len(points)-1].x; x += stride {
		for points[k+1].x <= x {
			k++
		}
		marks = append(marks, point{x, points[k].y})
	}
	return marks
}
