package proof

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/sdp"
)

const (
	// guardBits are carried beyond those of a wide point.
	guardBits = 64
	// mostBits is about 270 digits, where the float64 that bound the errors run out.
	mostBits = 900
	// The search holds about eight matrices, and a few terms and numbers for each entry of the data.
	denseMatrices, entryBytes = 8, 300
)

// take checks the point against the valid problem p, and makes it the start of the search.
func take[Point sdp.Point | sdp.WidePoint](s *search, p *sdp.Problem, point Point) error {
	rough, _ := any(point).(sdp.Point)
	wide, isWide := any(point).(sdp.WidePoint)
	if isWide {
		bits, err := measure(p.Cone, wide)
		if err != nil {
			return err
		}
		s.given = min(bits, mostBits)
	}
	s.held = memory.Point(p.Cone) / 2 * denseMatrices
	if isWide {
		s.held *= 1 + numberBytes(s.given)/16
	}
	if s.held += dataBytes(p); !s.fits(0) {
		return s.lacks(0, "the proof holds the data exactly, and several dense matrices")
	}
	if isWide {
		rough = wide.Rounded(p.Cone)
	}
	if err := p.ValidatePoint(rough); err != nil {
		return fmt.Errorf("the point: %w", err)
	}
	var x, slack [][]float64
	for k := range p.Cone {
		x, slack = append(x, rough.X.Raw(k)), append(slack, rough.S.Raw(k))
	}
	s.x, s.slack = s.vector(slices.Concat(x...), slices.Concat(wide.X...)), s.vector(slices.Concat(slack...), slices.Concat(wide.S...))
	s.minusY = s.vector(slices.Clone(rough.Y), slices.Clone(wide.Y))
	for i, y := range s.minusY.near {
		if s.minusY.near[i] = -y; isWide {
			s.minusY.exact[i].Neg(s.minusY.exact[i])
		}
	}
	return nil
}

func dataBytes(p *sdp.Problem) float64 {
	entries := len(p.C) + len(p.A)
	for _, a := range p.A {
		entries += len(a)
	}
	return entryBytes * float64(entries)
}

// numberBytes is the memory of a big.Float.
func numberBytes(bits uint) float64 { return 64 + float64(bits)/8 }

// measure checks the shape of a wide point, and returns the bits of its numbers.
func measure(c cone.Cone, point sdp.WidePoint) (bits uint, err error) {
	sized := func(values []*big.Float, b cone.Block) bool { return len(values) == b.Len() }
	if !slices.EqualFunc(point.X, c, sized) || !slices.EqualFunc(point.S, c, sized) {
		return 0, errors.New("the point does not have the blocks of the problem's cone")
	}
	for _, values := range slices.Concat(point.X, point.S, [][]*big.Float{point.Y}) {
		for _, v := range values {
			if v == nil {
				return 0, errors.New("a number of the point is nil")
			}
			bits = max(bits, v.MinPrec())
		}
	}
	return max(bits, 53), nil
}

// vector takes over the two lists, and cuts the wide numbers down to a length and a range that
// exact arithmetic can afford.
func (s *search) vector(near []float64, exact []*big.Float) vector {
	if s.given == 0 {
		return vector{near: near}
	}
	v := vector{near, append([]*big.Float{}, exact...)}
	for i, x := range exact {
		short := new(big.Float).SetPrec(s.given)
		if x.MantExp(nil) > -4*mostBits {
			short.Set(x)
		}
		v.set(i, short)
	}
	return v
}

// aim sets the gap that the bounds should match, and reports which parts of the point look more
// like a ray than like a feasible point.
func (s *search) aim(primal, dual *side) (xRay, yRay bool) {
	p, minusD := primal.objective.rough(s.x.near), dual.objective.rough(s.minusY.near)
	product := primal.scale.near * dense.Dot(s.x.near, s.slack.near)
	gap, least := p+minusD, 0x1p-40
	if s.given > 0 {
		gap = rounded(exactly().Add(primal.objective.value(s.x), dual.objective.value(s.minusY)))
		product, least = 0, math.Ldexp(1, 13-int(s.given))
	}
	s.gap = max(math.Abs(gap), math.Abs(product), least*(math.Abs(p)+math.Abs(minusD)), least*least) / primal.scale.near

	var asPoint, asRay float64
	for _, f := range primal.equations {
		r := f.rough(s.x.near)
		asPoint, asRay = asPoint+math.Abs(r), asRay+math.Abs(r-f.constant.near)
	}
	xRay = asRay <= asPoint
	asPoint, asRay = 0, 0
	for t, k := range dual.slackAt {
		if f := dual.slack[k]; k != 0 {
			r := f.rough(s.minusY.near) - dual.scale.near*s.slack.near[t]
			asPoint, asRay = asPoint+math.Abs(r), asRay+math.Abs(r-f.constant.near)
		}
	}
	return xRay, asRay <= asPoint
}
