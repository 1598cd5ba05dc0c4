package block

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/system/lift"
)

// A profile is the map on the central path of the blocks of one order. By Assumption 2
// it takes XS = tI to ψ(t)I, where ψ is the inverse of the paper's φ. At order one that
// is the whole map.
type profile struct {
	m     centralmap.CentralMap
	order int
	// If power is not zero, ψ(t) = factor·t^power wherever it has been tried.
	factor, power float64
	// closed lets that law stand in for the map.
	closed bool
}

// newProfile tries a power law on products from far above to far below those of a run.
func newProfile(o Plugins, order int) profile {
	general := profile{m: o.Map, order: order}
	value, slope, err := general.call(1)
	if err != nil {
		return general
	}
	law := general
	law.factor, law.power, law.closed = value, slope/value, !o.Exact
	if rounded := math.Round(64*law.power) / 64; rounded != 0 && math.Abs(rounded-law.power) <= trialTolerance {
		law.power = rounded
	}
	for _, t := range []float64{1e-12, 0.3, 1e8} {
		if _, _, err := law.at(t, true); err != nil {
			return general
		}
	}
	return law
}

// linear reports whether ψ(t) = ct.
func (p *profile) linear() bool { return p.power == 1 }

// at returns ψ and ψ' at t. If confirm, they come from the map, and the profile gives up
// a law that disagrees with them.
func (p *profile) at(t float64, confirm bool) (value, slope float64, err error) {
	if p.closed && !(confirm && t > 0) {
		value, slope = p.law(t)
		return value, slope, nil
	}
	value, slope, err = p.call(t)
	if lawValue, lawSlope := p.law(t); !(math.Abs(value-lawValue)+t*math.Abs(slope-lawSlope) <= trialTolerance*value) {
		p.factor, p.power, p.closed = 0, 0, false
	}
	return value, slope, err
}

func (p *profile) law(t float64) (value, slope float64) {
	if p.linear() {
		return p.factor * t, p.factor
	}
	value = p.factor * math.Pow(t, p.power)
	return value, p.power * value / t
}

// lawBend returns ψ″ by the law, given ψ'.
func (p *profile) lawBend(t, slope float64) float64 { return (p.power - 1) * slope / t }

// multiple returns αI.
func (p *profile) multiple(alpha float64) *mat.DiagDense {
	return mat.NewDiagDense(p.order, slices.Repeat([]float64{alpha}, p.order))
}

// call reads ψ and ψ' off the map, at X = S = √t·I.
func (p *profile) call(t float64) (value, slope float64, err error) {
	defer lift.Contain(&err)
	if !(t > 0) {
		return 0, 0, fmt.Errorf("rounding has left the product of X and S at %g", t)
	}
	root, n := math.Sqrt(t), float64(p.order)
	phi, phiX, _, err := lift.Differentiate(p.m, p.multiple(root), p.multiple(root))
	if err != nil {
		return 0, 0, lift.Blame(lift.MapRole, err)
	}
	value, slope = phi.Trace()/n, phiX.Apply(p.multiple(1)).Trace()/n/root
	if slope == 0 || math.IsNaN(value+slope) {
		return 0, 0, fmt.Errorf("the map: on a block of order %d with XS = %g·I, Phi gives %v and PhiX the slope %v", p.order, t, value, slope)
	}
	return value, slope, nil
}

// callBend reads ψ″ off Φ″.
func (p *profile) callBend(t float64) (float64, error) {
	root := math.Sqrt(t)
	second, err := secondAt(p.m, p.multiple(root), p.multiple(root))
	if err != nil {
		return 0, err
	}
	return second(p.multiple(1), p.multiple(0)).Trace() / float64(p.order) / t, nil
}

// bend returns ψ″ with no call of Φ″, which a method without curvature does not need.
func (p *profile) bend(t, slope float64) (float64, error) {
	if p.closed {
		return p.lawBend(t, slope), nil
	}
	const h = 0x1p-16 // about the cube root of the rounding error
	_, above, err := p.call(t * (1 + h))
	if err != nil {
		return 0, err
	}
	_, below, err := p.call(t * (1 - h))
	return (above - below) / (2 * h * t), err
}
