package block

import (
	"errors"
	"math"
	"slices"
)

// A Level is ψ, ψ' and ψ″ at one gap: there the central path has Φ = Value·I.
type Level struct{ Value, Slope, Bend float64 }

// A path is the profile of the whole cone. For most maps that is the profile of any
// block. If the map depends on the order, Φ = νI has XS = φₖ(ν)I in the blocks of the
// k-th order, and the gap is the mean of those.
type path []pathPart

type pathPart struct {
	profile
	share float64 // of the cone's degree
	t     float64
	Level // at t
}

// add counts a share of the cone to a profile.
func (p path) add(q profile, share float64) path {
	k := slices.IndexFunc(p, func(part pathPart) bool { return part.order == q.order })
	if k < 0 {
		k, p = len(p), append(p, pathPart{profile: q})
	}
	p[k].share += share
	return p
}

// at returns the level at a gap.
func (p path) at(gap float64, confirm bool) (Level, error) {
	if !(gap > 0) { // which rounding can do, and then there is nothing to balance
		p = p[:1]
	}
	if err := p.balance(gap, confirm); err != nil {
		return Level{}, err
	}
	var first, second float64 // φ' and φ″ of the mean
	for k := range p {
		part := &p[k]
		var err error
		if part.Bend, err = part.bend(part.t, part.Slope); err != nil || len(p) == 1 {
			return part.Level, err
		}
		first += part.share / part.Slope
		second -= part.share * (part.Bend / part.Slope) / part.Slope / part.Slope
	}
	return Level{p[0].Value, 1 / first, -second / first / first / first}, nil
}

// balance moves the parts to products with one value of Φ, whose mean is the gap. It is
// Newton's method in logarithms, where a power law is a line.
func (p path) balance(gap float64, confirm bool) (err error) {
	const steps, tolerance = 50, 1e-11
	for k := range p {
		p[k].t = gap
	}
	for range steps {
		var mean, apart, offset, rate float64
		for k := range p {
			part := &p[k]
			if part.Value, part.Slope, err = part.at(part.t, confirm); err != nil || len(p) == 1 {
				return err
			}
			distance, weight := math.Log(part.Value/p[0].Value), part.share*part.Value/part.Slope
			mean, apart = mean+part.share*part.t, max(apart, math.Abs(distance))
			offset, rate = offset+weight*distance, rate+weight
		}
		if apart <= tolerance && math.Abs(mean/gap-1) <= tolerance {
			return nil
		}
		nu := p[0].Value * math.Exp((offset+mean*math.Log(gap/mean))/rate)
		for k := range p {
			part := &p[k]
			part.t *= math.Pow(nu/part.Value, part.Value/(part.t*part.Slope))
		}
	}
	return errors.New("the map: the blocks of different orders have no common value of Φ on the central path")
}

// linear reports whether ψ(t) = ct.
func (p path) linear() bool {
	return !slices.ContainsFunc(p, func(part pathPart) bool { return !part.linear() })
}
