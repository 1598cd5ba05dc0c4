package verify

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/theory"
)

// SameAs names the known pairs that give the Newton direction of m on set, in
// the form "aho+nt". The known pairs are each built-in map on nt, hkm, dual-hkm
// and identity, and chol on lower; a known pair is in its own list. The list is
// empty, and not nil, for a new direction. A nil set means
// [centralmap.DefaultScaling]. See [SameDirection] for what is compared.
func SameAs(ctx context.Context, m centralmap.CentralMap, set scaling.ScalingSet) ([]string, error) {
	var names []string
	if err := supervise(ctx, m, set, func(g *guard) { names = g.sameAs() }); err != nil {
		return nil, err
	}
	return names, nil
}

// SameDirection reports whether two pairs give the same Newton direction for
// every problem and every σ. It compares them to seven digits at fixed points of
// orders 1 to 65 and of many sizes. Where a plug-in breaks down, or Φₓ is
// singular, there is no direction, and so no equal one.
//
// Φ″ is not compared, so a corrector can still tell two such pairs apart. A nil
// map or set means what it does in a [theory.Framework]. The error is for the end
// of ctx.
func SameDirection(ctx context.Context, a, b theory.Framework) (bool, error) {
	a, b = withDefaults(a), withDefaults(b)
	same := false
	err := supervise(ctx, a.Map, a.Scaling, func(g *guard) {
		same = newFingerprint(g).equals(newFingerprint(newGuard(ctx, b.Map, b.Scaling)))
	})
	return err == nil && same, err
}

func withDefaults(f theory.Framework) theory.Framework {
	if f.Map == nil {
		f.Map = centralmap.AHO()
	}
	if f.Scaling == nil {
		f.Scaling = centralmap.DefaultScaling(f.Map)
	}
	return f
}

func (g *guard) sameAs() []string {
	own, names := newFingerprint(g), []string{}
	for _, m := range []centralmap.CentralMap{centralmap.AHO(), centralmap.Sqrt(), centralmap.Chol(), centralmap.V2()} {
		sets := []scaling.ScalingSet{scaling.NT(), scaling.HKM(), scaling.DualHKM(), scaling.Identity()}
		if m == centralmap.Chol() {
			sets = append(sets, scaling.Lower())
		}
		for _, set := range sets {
			if own.equals(newFingerprint(newGuard(g.ctx, m, set))) {
				names = append(names, fmt.Sprintf("%v+%v", m, set))
			}
		}
	}
	return names
}

// stations are where directions are compared. The first tells most pairs apart,
// and the costly one comes last. Its order is the least at which [cone.Inverse]
// does not form an operator's matrix.
var stations = []struct {
	n                      int
	condition, scale, tilt float64
}{
	{3, 5, 1, 1}, {1, 1, 0.3, 2}, {2, 5, 3, 0.5}, {4, 300, 1, 1}, {7, 10, 1, 1},
	{3, 5, 1e-6, 1}, {3, 5, 1e-16, 1}, {3, 5, 1e6, 1}, {3, 5, 1e16, 1}, {3, 5, 1, 1e8}, {3, 5, 1, 1e-8},
	{12, 5, 1, 1}, {65, 3, 1, 1},
}

// A fingerprint is a pair's direction at the stations, computed as it is needed.
type fingerprint struct {
	*guard
	parts [][]algebra.Matrix // nil where there is no direction
}

func newFingerprint(g *guard) *fingerprint {
	own := newGuard(g.ctx, g.m, g.set)
	own.store = compactCopy
	return &fingerprint{guard: own}
}

func (f *fingerprint) equals(other *fingerprint) bool {
	const agreement = 1e-7
	for k := range stations {
		a, b := f.at(k), other.at(k)
		if a == nil || !slices.EqualFunc(a, b, func(a, b algebra.Matrix) bool { return mismatch(a, b) <= agreement }) {
			return false
		}
	}
	return true
}

// at returns the direction at station k, once those before it have been asked for.
func (f *fingerprint) at(k int) []algebra.Matrix {
	if k == len(f.parts) {
		s, rng := stations[k], rand.New(rand.NewPCG(1, uint64(k)))
		x, slack := sizes(s.scale, s.tilt)
		w := point{x: random.Definite(rng, s.n, s.condition).Scale(x), s: random.Definite(rng, s.n, s.condition).Scale(slack), b: random.Symmetric(rng, s.n)}
		f.parts = append(f.parts, nil)
		_ = catch(func() { f.parts[k] = f.direction(w) }) // a breakdown leaves no direction
	}
	return f.parts[k]
}

// direction returns E(B), h₁ and h₀, where the Newton equation in the original
// variables is ΔX + E(ΔS) = σh₁ − h₀. They decide the direction, and it them.
func (g *guard) direction(w point) []algebra.Matrix {
	t := g.choose(w)
	phi, solve := g.phi(t.pair), g.phiX(t.pair).derived("Inverse", cone.Inverse)
	parts := []algebra.Matrix{g.phiS(t.pair).apply(t.inverse.T().Congruence(w.b)), algebra.Identity(w.order()).Scale(gap(phi)), phi}
	for i, h := range parts {
		parts[i] = t.inverse.Congruence(solve.apply(h))
	}
	return parts
}
