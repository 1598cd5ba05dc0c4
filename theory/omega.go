package theory

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/internal/system/lift"
)

var errNoDirection = errors.New("theory: A or B is nil")

// Curvature returns the norm (23) of Φ″ at (X+A, S+B), measured with the G of
// (X,S). It is the best that a search finds, so a lower bound.
func (l *Local) Curvature(a, b mat.Symmetric) (Estimate, error) {
	if algebra.Missing(a) || algebra.Missing(b) {
		return Estimate{math.NaN(), Lower}, errNoDirection
	}
	top, err := l.curvature(algebra.From(a), algebra.From(b), l.firstRows(), l.evaluations)
	return Estimate{top.value, Lower}, err
}

// A peak is the largest curvature found, and its direction in a subspace.
type peak struct {
	value     float64
	direction []float64
	subspace
}

// curvature searches the subspace of the given rows. While evaluations are left,
// it tries other rows in their place, one at a time.
func (l *Local) curvature(a, b algebra.Matrix, rows []int, evaluations int) (_ peak, err error) {
	defer lift.Contain(&err)
	second, err := lift.Second(l.m, l.pair.X.Plus(1, a).Symmetric(), l.pair.S.Plus(1, b).Symmetric())
	if err != nil {
		return peak{value: math.NaN()}, err
	}
	search := func(rows []int) peak {
		top := peak{subspace: subspace{l.frame, rows}}
		direction := func(u []float64) (a, b algebra.Matrix) { return l.direction(top.embed(u)) }
		top.value, top.direction = newBilinear(top.size(), direction, func(a, b mat.Symmetric) *mat.SymDense {
			if l.work.Err() != nil {
				return mat.NewSymDense(l.n, nil)
			}
			return second(a, b)
		}).norm()
		return top
	}
	best, rng := search(rows), rand.New(rand.NewPCG(1, 2))
	for k := 0; rows != nil && (k+2)*best.cost() <= evaluations && l.work.Err() == nil; k++ {
		if next := search(l.otherRows(best.rows, k, rng)); next.value > best.value {
			best = next
		}
	}
	if err := l.work.Err(); err != nil || !(best.value <= math.MaxFloat64) {
		return peak{value: math.NaN()}, cmp.Or(err, fmt.Errorf("theory: Φ'' %w", algebra.ErrNotFinite))
	}
	return best, nil
}

// Omega returns Ω_θ(X,S) of (28), the largest curvature in the ellipsoid of
// radius θ, for 0 ≤ θ < Θ. It is the best that a search finds, so a lower bound.
func (l *Local) Omega(theta float64) (Estimate, error) {
	if _, upper := l.Theta(); !(0 <= theta && theta < upper.Value) {
		return Estimate{math.NaN(), Lower}, cmp.Or(l.work.Err(), fmt.Errorf("theory: θ is %g, and must be at least 0 and below Θ %v", theta, upper))
	}
	top, err := l.centre(l.evaluations / 2)
	if err == nil {
		top, err = l.around(top, theta*l.size, l.evaluations/2)
	}
	return Estimate{top.value, Lower}, err
}

// centre returns the curvature at the pair itself.
func (l *Local) centre(evaluations int) (peak, error) {
	zero := algebra.Identity(l.n).Scale(0)
	return l.curvature(zero, zero, l.firstRows(), evaluations)
}

// around improves on the curvature at the centre, at points the given distance
// away. The curvature changes fastest along its own worst direction, so the
// search starts at both ends of that, and goes on by ever smaller moves.
func (l *Local) around(best peak, distance float64, evaluations int) (peak, error) {
	trials := min(24, max(2, evaluations/best.cost()))
	rng, offset := rand.New(rand.NewPCG(1, 1)), best.direction
	for k := 0; k < trials && distance > 0; k++ {
		u := slices.Clone(offset)
		if k == 1 {
			floats.Scale(-1, u)
		} else if k > 1 {
			floats.AddScaled(u, 1.5-float64(k)/float64(trials), randomUnit(rng, len(u)))
		}
		normalize(u)
		a, b := l.direction(best.embed(floats.ScaleTo(make([]float64, len(u)), distance, u)))
		next, err := l.curvature(a, b, best.rows, 0)
		if err != nil {
			return best, err
		}
		if next.value > best.value {
			best, offset = next, u
		}
	}
	return best, nil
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
func Remainder(m centralmap.CentralMap, x, s, a, b mat.Symmetric, alpha float64) (_ *mat.SymDense, err error) {
	defer lift.Contain(&err)
	if algebra.Missing(a) || algebra.Missing(b) {
		return nil, errNoDirection
	}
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
		x, s := at(t)
		second, err := lift.Second(m, x, s)
		if err != nil {
			return nil, err
		}
		floats.AddScaled(sum, weights[k]*(1-t), cone.Svec(second(a, b)))
	}
	return cone.Smat(sum), nil
}
