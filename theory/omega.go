package theory

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
)

// Curvature returns the norm (23) of Φ″ at (X+A, S+B), measured with the G of
// (X,S). It is the best that a search finds, so a lower bound.
func (l *Local) Curvature(a, b mat.Symmetric) (Estimate, error) {
	value, _, err := l.curvature(algebra.From(a), algebra.From(b))
	return Estimate{value, Lower}, err
}

func (l *Local) curvature(a, b algebra.Matrix) (value float64, worst []float64, err error) {
	second, err := l.m.PhiSecond(l.pair.X.Plus(1, a).Sym(), l.pair.S.Plus(1, b).Sym())
	if err != nil {
		return math.NaN(), nil, err
	}
	value, worst = newBilinear(2*l.c.Order(), l.direction, second).norm()
	if !(value <= math.MaxFloat64) {
		return math.NaN(), nil, fmt.Errorf("theory: Φ'' %w", algebra.ErrNotFinite)
	}
	return value, worst, nil
}

// Omega returns Ω_θ(X,S) of (28), the largest curvature in the ellipsoid of
// radius θ, for 0 ≤ θ < Θ. It is the best that a search finds, so a lower bound.
func (l *Local) Omega(theta float64) (Estimate, error) {
	if _, upper := l.Theta(); !(0 <= theta && theta < upper.Value) {
		return Estimate{math.NaN(), Lower}, fmt.Errorf("theory: θ is %g, and must be at least 0 and below Θ %v", theta, upper)
	}
	const trials = 24
	rng := rand.New(rand.NewPCG(1, 1))
	best, worst, err := l.curvature(l.direction(make([]float64, 2*l.c.Order())))
	for k := 0; k < trials && err == nil && theta > 0; k++ {
		// The curvature changes fastest along its own worst direction, so the
		// search starts at both ends of that, and goes on by ever smaller moves.
		u := floats.ScaleTo(make([]float64, len(worst)), 1, worst)
		if k == 1 {
			floats.Scale(-1, u)
		} else if k > 1 {
			floats.AddScaled(u, 1.5-float64(k)/trials, randomUnit(rng, len(u)))
		}
		normalize(u)
		var value float64
		if value, _, err = l.curvature(l.direction(floats.ScaleTo(make([]float64, len(u)), theta*l.size, u))); value > best {
			best, worst = value, u
		}
	}
	return Estimate{best, Lower}, err
}

func randomUnit(rng *rand.Rand, n int) []float64 {
	u := random.Vector(rng, n)
	normalize(u)
	return u
}

// normalize scales u to unit length unless it is zero.
func normalize(u []float64) {
	if size := floats.Norm(u, 2); size > 0 {
		floats.Scale(1/size, u)
	}
}

// Remainder returns T_α = ∫₀¹(1−t)Φ″(X+tαA, S+tαB)[A,B]²dt of (33), so that
// Φ(X+αA, S+αB) = Φ + αΦₓ(A) + αΦₛ(B) + α²T_α. The segment must lie inside the
// cone. The quadrature is good to about 12 digits if it stops a twentieth short of the boundary.
func Remainder(m centralmap.CentralMap, x, s, a, b mat.Symmetric, alpha float64) (*mat.SymDense, error) {
	pair, err := algebra.NewPair(nil, x, s)
	if err != nil {
		return nil, fmt.Errorf("theory: %w", err)
	}
	at := func(t float64) (x, s *mat.SymDense) {
		return pair.X.Plus(t*alpha, algebra.From(a)).Sym(), pair.S.Plus(t*alpha, algebra.From(b)).Sym()
	}
	endX, endS := at(1)
	if _, err := algebra.NewPair(nil, endX, endS); err != nil {
		return nil, fmt.Errorf("theory: after the step, %w", err)
	}
	var nodes, weights [32]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	sum := make([]float64, len(cone.Svec(x)))
	for k, t := range nodes {
		second, err := m.PhiSecond(at(t))
		if err != nil {
			return nil, err
		}
		floats.AddScaled(sum, weights[k]*(1-t), cone.Svec(second(a, b)))
	}
	return cone.Smat(sum), nil
}
