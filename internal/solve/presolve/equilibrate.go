package presolve

import (
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// The directions of an interior-point method do not depend on these scalings: only
// its start and its measures of error do. The units that a modeller chose are
// usually a better guide to both than any rule, so each scaling is applied only if
// the data are off by more than these many powers of two.
const (
	coneSlack = 6  // between the rows of the cone
	rowSlack  = 14 // between a constraint and 1
	unitSlack = 7  // between b or C and 1
)

// equilibrate returns the scaling of p, and the scaled problem, which is p itself if
// p is well scaled. It scales the cone only if congruent is set.
func equilibrate(engine *dense.Engine, p *sdp.Problem, congruent bool) (scaling, *sdp.Problem) {
	var s scaling
	sizes := survey(p, nil)
	// Once some of the units prove arbitrary, there is no reason to trust the rest.
	needed := slices.ContainsFunc(sizes.row, func(e int) bool { return e > rowSlack || e < -rowSlack })
	if congruent && (needed || span(sizes.cone) > coneSlack || span(sizes.row)+span(sizes.b) > 2*coneSlack) {
		// Entries that decay geometrically can all be made 1 by a scaling that is absurd
		// for the solution, and b and C then show it.
		if d := balanceCone(engine, p, !needed); d != nil {
			if scaled := survey(p, d); scaled.unevenness() <= sizes.unevenness()-leastGain(needed) {
				s.cone, sizes, needed = d, scaled, true
			}
		}
	}
	if needed {
		s.row = sizes.row
	} else {
		sizes.b = sizesOfB(p, nil)
	}
	s.b, s.c = toUnit(sizes.b, needed), toUnit(sizes.c, needed)
	if needed || s.movesCone() {
		if q, exact := s.problem(p); exact {
			return s, q
		}
	}
	return scaling{}, p
}

// leastGain returns the fall in unevenness for which the cone is scaled. Units that
// seem sound yield only to clearly better ones, and others to any that are not worse.
func leastGain(arbitrary bool) float64 {
	if arbitrary {
		return -1
	}
	return 2
}

// exponents holds the sizes of the data under some scaling of the cone, in powers of two.
type exponents struct {
	// row brings the largest entry of each constraint to 1. After that, cone is the
	// largest in each row that has any, and b and c are the numbers that are not zero.
	row, cone, b, c []int
}

func survey(p *sdp.Problem, cone []int) exponents {
	const none = math.MinInt32
	rows := number(p.Cone)
	x := exponents{row: make([]int, len(p.A)), cone: slices.Repeat([]int{none}, rows.count()), c: make([]int, len(p.C))}
	for i, a := range p.A {
		top := none
		for _, e := range a {
			j, k := rows.units(p.Cone, e.Block, e.Row, e.Col)
			top = max(top, exponent(e.Value)+at(cone, j)+at(cone, k))
		}
		for _, e := range a {
			j, k := rows.units(p.Cone, e.Block, e.Row, e.Col)
			size := exponent(e.Value) + at(cone, j) + at(cone, k) - top
			x.row[i], x.cone[j], x.cone[k] = -top, max(x.cone[j], size), max(x.cone[k], size)
		}
	}
	for t, e := range p.C {
		j, k := rows.units(p.Cone, e.Block, e.Row, e.Col)
		x.c[t] = exponent(e.Value) + at(cone, j) + at(cone, k)
	}
	x.cone, x.b = slices.DeleteFunc(x.cone, func(e int) bool { return e == none }), sizesOfB(p, x.row)
	return x
}

func sizesOfB(p *sdp.Problem, row []int) []int {
	var sizes []int
	for i, b := range p.B {
		if b != 0 && len(p.A[i]) > 0 {
			sizes = append(sizes, exponent(b)+at(row, i))
		}
	}
	return sizes
}

// unevenness adds up the mean distances of each kind of size from its median.
func (x exponents) unevenness() float64 {
	total := 0.0
	for _, sizes := range [][]int{x.cone, x.b, x.c} {
		slices.Sort(sizes)
		for _, e := range sizes {
			total += math.Abs(float64(e-sizes[len(sizes)/2])) / float64(len(sizes))
		}
	}
	return total
}

func span(sizes []int) int {
	if len(sizes) == 0 {
		return 0
	}
	return slices.Max(sizes) - slices.Min(sizes)
}

// exponent returns ⌊log₂|v|⌋, or −1023 if v is zero or subnormal.
func exponent(v float64) int { return int(math.Float64bits(v)>>52&0x7ff) - 1023 }

// toUnit returns the exponent that brings numbers of the given sizes to 1. It
// raises them until the largest gets there, or lowers them until the median does:
// tiny numbers may be noise and huge ones loose bounds, and neither sets the unit.
func toUnit(sizes []int, always bool) int {
	if len(sizes) == 0 {
		return 0
	}
	slack := unitSlack
	if always {
		slack = 0
	}
	switch top := slices.Max(sizes); {
	case top < -slack:
		return -top
	case top <= slack:
		return 0
	}
	slices.Sort(sizes)
	if median := sizes[(len(sizes)-1)/2]; median > slack {
		return -median
	}
	return 0
}
