package main

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// defaultFloor is the least time of the fastest peer, in seconds, on a problem
// that counts. Below it, the quick start of a Go process would flatter conepath.
const defaultFloor = 0.1

var primalDualPeers = []string{"csdp", "sdpa"}

// A lead is the time of the fastest of some peers over that of conepath. It is
// NaN where either has no valid time.
type lead struct {
	problem string
	ratio   float64
	bound   bool // the true ratio is larger, since a peer was stopped
}

func (h heat) lead(variant string, peers []string) lead {
	own, best := h.of(variant), h.fastest(peers...)
	if own.outcome != valid {
		return lead{problem: h.problem, ratio: math.NaN()}
	}
	return lead{problem: h.problem, ratio: best.seconds / own.seconds, bound: best.stopped()}
}

func (l lead) String() string {
	if l.bound {
		return ">" + formatNumber("%.2f", l.ratio)
	}
	return formatNumber("%.2f", l.ratio)
}

// A score sums up the leads of one variant on many problems.
type score struct {
	count       int
	mean, worst lead // the mean is geometric
	slower      int  // problems with a ratio below 1
	failed      int  // problems that a peer solved, and the variant did not
}

func newScore(heats []heat, variant string, peers []string) score {
	s := score{mean: lead{ratio: math.NaN()}, worst: lead{ratio: math.NaN()}}
	var ratios []float64
	for _, h := range heats {
		l := h.lead(variant, peers)
		if math.IsNaN(l.ratio) {
			if h.index(variant) >= 0 && h.fastest(peers...).outcome == valid {
				s.failed++
			}
			continue
		}
		ratios = append(ratios, l.ratio)
		s.mean.bound = s.mean.bound || l.bound
		if !(s.worst.ratio <= l.ratio) {
			s.worst = l
		}
		if l.ratio < 1 {
			s.slower++
		}
	}
	if s.count = len(ratios); s.count > 0 {
		s.mean.ratio = stat.GeometricMean(ratios, nil)
	}
	return s
}

// longerThan returns the heats in which the fastest peer needs floor or more.
func (r results) longerThan(floor float64) []heat {
	var heats []heat
	for _, h := range r.heats {
		if h.fastest(peerNames...).seconds >= floor {
			heats = append(heats, h)
		}
	}
	return heats
}

// byFamily splits heats, and names the parts in order of first appearance.
func byFamily(heats []heat) (names []string, families map[string][]heat) {
	families = map[string][]heat{}
	for _, h := range heats {
		name := family(h.problem)
		if families[name] == nil {
			names = append(names, name)
		}
		families[name] = append(families[name], h)
	}
	return names, families
}
