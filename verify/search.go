package verify

import (
	"math"

	"github.com/conepath/conepath/theory"
)

// A constant is one of the three that Assumptions 7 to 9 bound. Its probe
// measures a number that must stay bounded above: Π, 1/Θ or Ω.
type constant struct {
	*probe
	symbol, remedy string
	value          func(l *theory.Local, w point) float64
	reciprocal     bool
}

func defineConstant(name string, k constant) *constant {
	k.probe = define(probe{name: name, advice: k.symbol + " is beyond its limit at this pair. " + k.remedy, measure: inSet(k.at)})
	return &k
}

// local analyses the map at w. Its budget is one step of the search for Ω, and
// beyond order 16 leaves room for the tables of a diagonal pair alone.
func (g *guard) local(w point) (*theory.Local, error) {
	n := int64(w.order())
	l, err := theory.AtContext(g.ctx, guarded{g}, compact(w.x).Symmetric(), compact(w.s).Symmetric(), theory.Budget{Evaluations: 1, Memory: max(2<<20, 100*n*n)})
	if g.ctx.Err() != nil {
		panic(canceled{g.ctx.Err()})
	}
	return l, err
}

func (k *constant) at(g *guard, w point) float64 {
	l, err := g.local(w)
	if err != nil {
		return math.NaN()
	}
	return k.value(l, w)
}

var pi = defineConstant("pi", constant{
	symbol: "Π",
	remedy: "The neighbourhood lets an eigenvalue of XS fall far below the rest: make λmin(Φ)/μ vanish with it, or take a smaller γ.",
	value:  func(l *theory.Local, _ point) float64 { return l.Pi().Value },
})

var theta = defineConstant("theta", constant{
	symbol: "Θ", reciprocal: true,
	remedy: "No step of a fixed length is sure to stay inside the cone: take a smaller γ, or a set that limits these pairs if yours does not.",
	value: func(l *theory.Local, _ point) float64 {
		_, upper := l.Theta()
		return 1 / upper.Value
	},
})

// Ω of (31) is measured at the point (X+A, S+B) of the ellipsoid.
var omega = defineConstant("omega", constant{
	symbol: "Ω",
	remedy: "Φ bends ever more along the Newton direction, so no step of a fixed length is sure to stay in the neighbourhood: bound cond(X⁻¹S) by a κ, or take nt or hkm.",
	value: func(l *theory.Local, w point) float64 {
		curvature, _ := l.Curvature(w.a.Sym(), w.b.Sym())
		return curvature.Value * l.Size() * l.Size() / l.Mu()
	},
})

// shown converts between a measured number and the constant itself.
func (k *constant) shown(value float64) float64 {
	if k.reciprocal {
		return 1 / value
	}
	return value
}

// bound says how the worst value found stands to the constant.
func (k *constant) bound() theory.Bound {
	if k.reciprocal {
		return theory.Upper
	}
	return theory.Lower
}

// A candidate is a pair of C₀ ∩ N₋∞(γ) with its value. The zero one is none.
type candidate struct {
	recipe
	at    point
	value float64
}

// A search looks for the worst value of a constant.
type search struct {
	*checker
	*constant
	n      int
	radius float64 // the θ of Ω
	shapes []*shape
	// tried and lost count the recipes on each rung, and those that gave no value.
	tried, lost map[rung]int
}

// newSearch returns a search among the pairs of order n of every shape.
func (c *checker) newSearch(k *constant, n int) *search {
	s := c.centres(k, n)
	if s.shapes = c.knownShapes(); k == omega {
		s.radius = c.radius(n)
	}
	return s
}

// centres returns a search among diagonal pairs, with Ω at the pair itself.
func (c *checker) centres(k *constant, n int) *search {
	return &search{c, k, n, 0, []*shape{c.flatShape()}, map[rung]int{}, map[rung]int{}}
}

// radius returns the θ at which Ω is measured for order n: the proven one, so
// that the bounds compare, or else half the least Θ found.
func (c *checker) radius(n int) float64 {
	const most = 0.75 // of Θ, where the ellipsoid is still clear of the boundary
	leastTheta := 1 / c.worst[result{theta, n}].value
	if proven, ok := c.proven(n); ok && proven.Radius > 0 {
		return min(proven.Radius, most*leastTheta)
	}
	return leastTheta / 2
}

// evaluate draws k back into C₀ ∩ N₋∞(γ), and measures there. The worst pairs
// are on the edge of that set, which is where a recipe from outside lands.
func (s *search) evaluate(k recipe) candidate {
	s.tried[k.rung]++
	var found candidate
	if k, ok := s.intoSet(k); ok {
		if k, ok = s.intoNeighborhood(k); ok {
			attempt(func() { found = s.measureAt(k) })
		}
	}
	if !(found.value > 0 && found.value <= math.MaxFloat64) {
		s.lost[k.rung]++
		return candidate{}
	}
	return found
}

func (s *search) inNeighborhood(w point) bool {
	return theory.Wide{Gamma: s.Gamma}.Contains(compact(s.phi(w)).Eigenvalues())
}

// intoNeighborhood draws the eigenvalues of XS together until the pair is in N₋∞(γ).
func (s *search) intoNeighborhood(k recipe) (recipe, bool) {
	lambda, ok := retract(k.lambda, 0.02*s.Gamma, func(v []float64) (in bool) {
		trial := k
		trial.lambda = v
		attempt(func() {
			w := trial.build(s.guard)
			in = factor(w.x).Finite() && factor(w.s).Finite() && s.inNeighborhood(w)
		})
		return in
	})
	k.lambda = lambda
	if !ok {
		return k, false
	}
	return s.intoSet(k)
}

func (s *search) measureAt(k recipe) candidate {
	w := k.build(s.guard)
	l, err := s.local(w)
	if err != nil || !s.inNeighborhood(w) {
		return candidate{}
	}
	if s.constant == omega && s.radius == 0 {
		w.a, w.b = compact(w.x).Scale(0), compact(w.s).Scale(0)
	} else if s.constant == omega {
		a, b := factor(w.x).Congruence(k.a), factor(w.s).Congruence(k.b)
		// A pair with a smaller Θ than any found before gets a shorter offset.
		const reach = 0.9
		length := min(s.radius/l.Radius(a.Sym(), b.Sym()), reach/spectralNorm(k.a, k.b))
		w.a, w.b = a.Scale(length), b.Scale(length)
	}
	return candidate{k, w, s.value(l, w)}
}

func better(a, b candidate) candidate {
	if b.value > a.value {
		return b
	}
	return a
}

// explore improves on best by fresh recipes of every shape in turn, and then by
// changes of the best one.
func (s *search) explore(best candidate, r rung, draws, changes int) candidate {
	for i := 0; i < draws && len(s.shapes) > 0; i++ {
		best = better(best, s.evaluate(s.draw(s.shapes[s.tried[r]%len(s.shapes)], s.n, r)))
	}
	if best.value == 0 {
		return best
	}
	best, _ = ascend(best, best.value, changes, func(from candidate) (candidate, float64) {
		next := s.evaluate(s.vary(from.recipe, stride(s.rng, 1), s.radius > 0))
		return next, next.value
	})
	return best
}

// carry returns the value of a candidate's recipe on another rung.
func (s *search) carry(from candidate, r rung) candidate {
	if from.value == 0 {
		return from
	}
	return s.evaluate(from.moved(r))
}
