package presolve

import (
	"math"
	"slices"

	"github.com/conepath/conepath/sdp"
)

// The directions of an interior-point method do not depend on these scalings: only
// its start and its measures of error do. The units that a modeller chose are
// usually a better guide to both than any rule, so each scaling is applied only if
// the data are off by more than these many powers of two.
const (
	coneSlack = 8  // between the rows of the cone
	rowSlack  = 14 // between a constraint and 1
	unitSlack = 7  // between b or C and 1
)

// equilibrate returns the scaling of p, and the scaled problem, which is p itself
// if p is well scaled.
func equilibrate(p *sdp.Problem) (scaling, *sdp.Problem) {
	var s scaling
	rows := number(p.Cone)
	sizeOf := func(e sdp.Entry) int {
		i, j := rows.of(e)
		return exponent(e.Value) + at(s.cone, i) + at(s.cone, j)
	}
	normalise := func() []int {
		row := make([]int, len(p.A))
		for i, a := range p.A {
			for t, e := range a {
				if size := sizeOf(e); t == 0 || size > -row[i] {
					row[i] = -size
				}
			}
		}
		return row
	}

	// Once some of the units prove arbitrary, there is no reason to trust the rest.
	needed := slices.ContainsFunc(normalise(), func(e int) bool { return e > rowSlack || e < -rowSlack })
	s.cone = balanceCone(p, !needed)
	if needed = needed || s.cone != nil; needed {
		s.row = normalise()
	}

	var sizes []int
	for i, b := range p.B {
		if b != 0 && len(p.A[i]) > 0 {
			sizes = append(sizes, exponent(b)+at(s.row, i))
		}
	}
	s.b = toUnit(sizes, needed)
	sizes = sizes[:0]
	for _, e := range p.C {
		sizes = append(sizes, sizeOf(e))
	}
	s.c = toUnit(sizes, needed)

	if needed || s.movesCone() {
		if q, exact := s.problem(p); exact {
			return s, q
		}
	}
	return scaling{}, p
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
