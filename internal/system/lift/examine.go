package lift

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/scaling"
)

const (
	// spacing is the step of a difference, as a share of the way to the boundary at most.
	spacing = 1e-2
	// A derivative is wrong if it misses by the share wrong of its size, and by margin
	// times what rounding may have done to it or to the difference.
	wrong, margin = 1e-4, 100
)

// Examine returns the [Fault] that the plug-ins show at the pair, or nil if they show
// none or cannot be called there. It checks that the set's Inverse is that of its P, and
// holds Φₓ, Φₛ and, if second, Φ″ to differences of Φ at the scaled pair.
func Examine(m centralmap.CentralMap, set scaling.ScalingSet, x, s mat.Symmetric, second bool) (fault error) {
	defer Contain(&fault)
	t, err := Choose(set, x, s)
	if err != nil {
		return nil // to refuse a pair is no fault
	}
	p, inverse := algebra.From(t.P), algebra.From(t.Inverse)
	if miss := p.Mul(inverse).Minus(algebra.Identity(p.Order())).Norm(); miss > wrong+margin*dense.Epsilon*p.Norm()*inverse.Norm() {
		return Culprit{SetRole, set, "Choose"}.Errorf("returned a transform whose Inverse is not that of its P: their product is %.1e from I", miss)
	}
	x, s = t.Pair(x, s)
	pair, errPair := algebra.NewPair(nil, x, s)
	_, phiX, phiS, err := Differentiate(m, x, s)
	if errPair != nil || err != nil {
		return nil
	}
	rng := rand.New(rand.NewPCG(1, 1))
	a, b := within(rng, pair.Lx), within(rng, pair.Ls)
	if err := (line{m, pair, a, b.Scale(0)}).compare("PhiX", 1, phiX.Apply(a.Sym())); err != nil {
		return err
	}
	if err := (line{m, pair, a.Scale(0), b}).compare("PhiS", 1, phiS.Apply(b.Sym())); err != nil || !second {
		return err
	}
	if quadratic, err := Second(m, x, s); err == nil {
		return line{m, pair, a, b}.compare("PhiSecond", 2, quadratic(a.Sym(), b.Sym()))
	}
	return nil
}

// within returns a random direction along which a step of one from LLᵀ stays in the cone.
func within(rng *rand.Rand, l algebra.Matrix) algebra.Matrix {
	r := algebra.Generate(l.Order(), func(int, int) float64 { return rng.NormFloat64() }).MirrorLower()
	return l.Congruence(r.Scale(1 / r.Norm()))
}

// condition estimates that of LLᵀ.
func condition(l algebra.Matrix) float64 {
	root := l.Norm() * l.InverseLower().Norm() / float64(l.Order())
	return root * root
}

// A line is t ↦ Φ(X+tA, S+tB).
type line struct {
	m    centralmap.CentralMap
	pair algebra.Pair
	a, b algebra.Matrix
}

// compare returns a fault if got, from the method, is not the line's derivative of the
// given degree at t = 0.
func (l line) compare(method string, degree int, got *mat.SymDense) error {
	c := Culprit{MapRole, l.m, method}
	fine, coarse := l.difference(degree, spacing/4), l.difference(degree, spacing)
	switch claimed := algebra.From(got); {
	case !fine.Finite() || !coarse.Finite():
	case !claimed.Finite():
		return c.Errorf("gives a NaN or an infinite entry where Phi has a derivative")
	default:
		miss, size := claimed.Minus(fine).Norm(), max(claimed.Norm(), fine.Norm())
		if miss > max(wrong, margin*dense.Epsilon*condition(l.pair.Lx)*condition(l.pair.Ls))*size && miss > margin*fine.Minus(coarse).Norm() {
			return c.Errorf("is not the derivative of Phi: it is off by %.2g%% from finite differences", 100*miss/size)
		}
	}
	return nil
}

// difference returns the central difference of degree one or two, of fourth order in h.
// It is NaN if the map has no value there.
func (l line) difference(degree int, h float64) algebra.Matrix {
	weights, unit := [...]float64{1, -8, 0, 8, -1}, 12*h
	if degree == 2 {
		weights, unit = [...]float64{-1, 16, -30, 16, -1}, 12*h*h
	}
	sum := l.a.Scale(0)
	for k, weight := range weights {
		t := float64(k-2) * h
		phi, err := Phi(l.m, l.pair.X.Plus(t, l.a).Sym(), l.pair.S.Plus(t, l.b).Sym())
		if err != nil {
			return algebra.Diagonal([]float64{math.NaN()})
		}
		sum = sum.Plus(weight/unit, algebra.From(phi))
	}
	return sum
}
