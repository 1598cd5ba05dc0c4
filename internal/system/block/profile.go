package block

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
)

// A Profile is the map on blocks of order one. By Assumption 2 it is a function
// ψ of the product t = xs alone, the inverse of the paper's φ.
type Profile struct {
	m centralmap.CentralMap
	// If power is not zero, ψ(t) = factor·t^power, and the map need not be called.
	factor, power float64
}

// newProfile tries a power law on products from far above to far below those of
// a run.
func newProfile(m centralmap.CentralMap) Profile {
	general := Profile{m: m}
	value, slope, _, err := general.At(1)
	if err != nil {
		return general
	}
	law := Profile{m: m, factor: value, power: slope / value}
	if rounded := math.Round(64*law.power) / 64; rounded != 0 && math.Abs(rounded-law.power) <= trialTolerance {
		law.power = rounded
	}
	for _, t := range []float64{1e-12, 0.3, 1e8} {
		value, slope, bend, err := general.At(t)
		lawValue, lawSlope, lawBend, _ := law.At(t)
		if misfit := math.Abs(value-lawValue) + t*math.Abs(slope-lawSlope) + t*t*math.Abs(bend-lawBend); err != nil || !(misfit <= trialTolerance*value) {
			return general
		}
	}
	return law
}

// Linear reports whether ψ(t) = ct.
func (p Profile) Linear() bool { return p.power == 1 }

// At returns ψ, ψ' and ψ″ at t.
func (p Profile) At(t float64) (value, slope, bend float64, err error) {
	switch {
	case p.power == 1:
		return p.factor * t, p.factor, 0, nil
	case p.power != 0:
		value = p.factor * math.Pow(t, p.power)
		return value, p.power * value / t, p.power * (p.power - 1) * value / (t * t), nil
	}
	root, one := math.Sqrt(t), mat.NewSymDense(1, []float64{1})
	l := linearization{x: mat.NewDiagDense(1, []float64{root}), s: mat.NewDiagDense(1, []float64{root})}
	if err := l.differentiate(p.m); err != nil {
		return 0, 0, 0, fmt.Errorf("the map: %w", err)
	}
	value, slope, bend = l.phi.At(0, 0), l.phiX.Apply(one).At(0, 0)/root, l.second(one, mat.NewSymDense(1, nil)).At(0, 0)/t
	if slope == 0 || math.IsNaN(slope) {
		return 0, 0, 0, fmt.Errorf("the map: on a block of order one, its derivative is %v where xs = %g", slope, t)
	}
	return value, slope, bend, nil
}
