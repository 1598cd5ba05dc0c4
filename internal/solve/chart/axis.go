package chart

import (
	"math"
	"strconv"
	"strings"
)

// shows reports whether v has a place on the axis.
func (a Axis) shows(v float64) bool {
	const largest = 1e300 // leaves room to pad a range without overflow
	return math.Abs(v) <= largest && (!a.Log || v >= 1/largest)
}

// origin returns where bars start.
func (a Axis) origin() float64 {
	if a.Log {
		return 1
	}
	return 0
}

// position returns v, or its logarithm on a logarithmic axis.
func (a Axis) position(v float64) float64 {
	if a.Log {
		return math.Log10(v)
	}
	return v
}

// A scale is an axis with its range settled, in positions.
type scale struct {
	Axis
	low, high float64
}

// fit returns the scale that shows values, with a little room at both ends.
func (a Axis) fit(values []float64) scale {
	const padding, narrowest = 0.04, 1e-9
	switch {
	case len(a.Categories) > 0:
		return scale{a, -0.5, float64(len(a.Categories)) - 0.5}
	case a.Min < a.Max && a.shows(a.Min) && a.shows(a.Max):
		return scale{a, a.position(a.Min), a.position(a.Max)}
	case len(values) == 0:
		return scale{a, 0, 1}
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		low, high = min(low, a.position(v)), max(high, a.position(v))
	}
	pad := padding * (high - low)
	switch {
	case a.Log && high-low < 0.6:
		pad = 0.35 - (high-low)/2 // room for two ticks
	case high-low <= narrowest*math.Abs(low) || pad < 1e-300:
		pad = max(1, math.Abs(low)/10)
	}
	return scale{a, low - pad, high + pad}
}

// fraction returns how far along the scale v is. It keeps a point far outside
// within the numbers that a renderer can take.
func (s scale) fraction(v float64) float64 {
	const far = 1e3
	return max(-far, min(far, (s.position(v)-s.low)/(s.high-s.low)))
}

type tick struct {
	value float64
	label string
}

// ticks returns round values on the scale: at most about count of them.
func (s scale) ticks(count float64) []tick {
	const narrowLog = 0.65 // decades, in which 1, 2 and 5 are too few
	count = max(count, 2)
	var ticks []tick
	switch {
	case len(s.Categories) > 0:
		for i, name := range s.Categories {
			ticks = append(ticks, tick{float64(i), name})
		}
	case s.Log && s.high-s.low < narrowLog:
		ticks = scale{Axis{}, math.Pow(10, s.low), math.Pow(10, s.high)}.ticks(count)
	case s.Log:
		ticks = s.logTicks(count)
	default:
		step := roundUp((s.high - s.low) / count)
		if s.Integer {
			step = max(step, 1)
		}
		first := math.Ceil(s.low / step)
		for i := 0.0; i <= count && (first+i)*step <= s.high; i++ {
			v := (first + i) * step
			ticks = append(ticks, tick{v, strconv.FormatFloat(v, 'g', 10, 64)})
		}
	}
	return ticks
}

func (s scale) logTicks(count float64) []tick {
	const slack = 1e-9 // keeps a tick at the very end of a given range
	decades := s.high - s.low
	multiples := []float64{1}
	if 3*decades <= count+1 {
		multiples = []float64{1, 2, 5}
	}
	step := math.Ceil(decades / count)
	var ticks []tick
	for e := step * math.Floor(s.low/step); e <= s.high+slack; e += step {
		for _, k := range multiples {
			if at := e + math.Log10(k); at < s.low-slack || at > s.high+slack {
				continue
			}
			v := k * math.Pow(10, e)
			label := strconv.FormatFloat(v, 'g', 6, 64)
			if s.low < -4 || s.high > 5 {
				label = scientific(k, int(e))
			}
			ticks = append(ticks, tick{v, label})
		}
	}
	return ticks
}

// scientific writes k·10ᵉ.
func scientific(k float64, e int) string {
	power := "10" + strings.Map(func(r rune) rune {
		return []rune("⁻⁰¹²³⁴⁵⁶⁷⁸⁹")[strings.IndexRune("-0123456789", r)]
	}, strconv.Itoa(e))
	if k == 1 {
		return power
	}
	return strconv.Itoa(int(k)) + "·" + power
}

// roundUp returns the least of 1, 2 and 5 times a power of ten that is at least v.
func roundUp(v float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(v)))
	for _, k := range []float64{1, 2, 5} {
		if k*unit >= v {
			return k * unit
		}
	}
	return 10 * unit
}
