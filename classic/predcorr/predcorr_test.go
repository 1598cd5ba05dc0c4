package predcorr

import (
	"math"
	"strings"
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/sdp"
)

// holdTo checks a fixed-step method against its theorem, from the edge of the
// neighbourhood: every iterate is in N(t, β), and t falls by exactly 1 − α.
func holdTo(t *testing.T, m sdp.Method, divisor, beta float64) {
	t.Helper()
	for seed, c := range pathtest.Shapes() {
		p, start := pathtest.NarrowProblem(uint64(seed), c, beta)
		result, iterates := pathtest.Solve(t, m, p, sdp.Settings{Start: &start})
		alpha := 1 / (divisor * math.Sqrt(float64(c.Order())))
		for k, it := range iterates[1:] {
			rate := pathtest.Gap(it.Point) / pathtest.Gap(iterates[k].Point)
			if d := pathtest.Distance(it.Point); !(d <= beta) || math.Abs(rate-(1-alpha)) > 1e-7 {
				t.Fatalf("cone %d, step %d: distance %g and rate %v, want at most %g and %v", seed, k+1, d, rate, beta, 1-alpha)
			}
		}
		if bound := math.Log(pathtest.Gap(start)/pathtest.Gap(result.Point)) / alpha; float64(result.Iterations) > bound {
			t.Errorf("cone %d: %d iterations, and the bound is %.0f", seed, result.Iterations, bound)
		}
	}
}

func TestTheorem12(t *testing.T) { holdTo(t, Method{}, 8, 0.4) }
func TestTheorem17(t *testing.T) { holdTo(t, Modified{}, 20, 0.1) }

// Each iterate is in N(t, 0.1), at the first of the halved steps that gets there,
// and halving never goes past Theorem 17's step.
func TestTheorem19(t *testing.T) {
	for seed, c := range pathtest.Shapes() {
		p, start := pathtest.NarrowProblem(uint64(seed), c, 0.1)
		_, iterates := pathtest.Solve(t, Practical{}, p, sdp.Settings{Start: &start})
		root := math.Sqrt(float64(c.Order()))
		for k, it := range iterates[1:] {
			point, alpha := iterates[k].Point, it.PrimalStep
			rate := pathtest.Gap(it.Point) / pathtest.Gap(point)
			if d := pathtest.Distance(it.Point); !(d <= 0.1) || math.Abs(rate-(1-alpha)) > 1e-7 || alpha < 1/(40*root) {
				t.Fatalf("cone %d, step %d: distance %g, rate %v, α = %v", seed, k+1, d, rate, alpha)
			}
			if pathtest.Gap(point) < 1e-4 {
				continue // the reference solve loses its digits
			}
			want := 0.99 * boundary(point, solve(t, p, point, 0, point))
			for !(pathtest.Distance(literal(t, p, point, want, true)) <= 0.1) {
				want /= 2
			}
			if math.Abs(alpha-want) > 1e-6 {
				t.Errorf("cone %d, step %d: α = %v, and steps 2″ to 6′ give %v", seed, k+1, alpha, want)
			}
		}
	}
}

// boundary returns the longest step up to 1 that keeps X and S in the cone.
func boundary(point, d sdp.Point) float64 {
	least := -1.0
	for _, pair := range [][2]*cone.Element{{point.X, d.X}, {point.S, d.S}} {
		root := pathtest.Pow(pathtest.Full(pair[0]), -0.5)
		least = min(least, pathtest.Eigenvalues(pathtest.Mul(root, pathtest.Full(pair[1]), root))[0])
	}
	return -1 / least
}

// solve returns the paper's direction with the matrix of one point, and the
// right-hand side νI − XS of another.
func solve(t *testing.T, p *sdp.Problem, matrix sdp.Point, nu float64, rhs sdp.Point) sdp.Point {
	t.Helper()
	d, err := pathtest.Direction(p, matrix, 0, pathtest.Target(nu, rhs))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// literal takes one iteration as it is printed: (7) to (10), or with the same
// matrix (13) and (14).
func literal(t *testing.T, p *sdp.Problem, point sdp.Point, alpha float64, sameMatrix bool) sdp.Point {
	t.Helper()
	predicted := point.Step(alpha, solve(t, p, point, 0, point))
	if !sameMatrix {
		point = predicted
	}
	return predicted.Step(1, solve(t, p, point, pathtest.Gap(predicted)/float64(p.Cone.Order()), predicted))
}

// The step is long, so that the two correctors differ by far more than the tolerance.
func TestIterationsAreThePapers(t *testing.T) {
	const alpha, beta = 0.3, 0.4
	for seed, c := range pathtest.Shapes() {
		p, start := pathtest.NarrowProblem(uint64(seed), c, beta)
		for m, sameMatrix := range map[sdp.Method]bool{Method{Alpha: alpha, Beta: beta}: false, Modified{Alpha: alpha, Beta: beta}: true} {
			result, iterates := pathtest.Run(t, m, p, sdp.Settings{Start: &start, MaxIterations: 5})
			if len(iterates) != 6 {
				t.Fatalf("%T: %d iterates: %s", m, len(iterates), result.Message)
			}
			for k, it := range iterates[1:] {
				if d := pathtest.Apart(it.Point, literal(t, p, iterates[k].Point, alpha, sameMatrix)); !(d <= 1e-10) {
					t.Errorf("%T, cone %d, step %d: off by %.1e", m, seed, k+1, d)
				}
			}
		}
	}
}

// With X fixed by the constraints the predictor's full step is optimal, and each
// iteration goes 0.99 of the way there.
func TestLemma18(t *testing.T) {
	c := cone.Cone{{Kind: cone.PSD, Order: 3}}
	p, start := generate.Feasible(1, c, generate.Dimension(c))
	if e := p.Errors(start.Step(1, solve(t, p, start, 0, start))).Max(); !(e <= 1e-12) {
		t.Errorf("the full step has error %.1e", e)
	}
	_, iterates := pathtest.Solve(t, Practical{}, p, sdp.Settings{Start: &start})
	for _, it := range iterates[1:] {
		if math.Abs(it.PrimalStep-0.99) > 1e-6 {
			t.Errorf("step %d has length %v", it.Iteration, it.PrimalStep)
		}
	}
}

func TestAnyMap(t *testing.T) {
	p, _ := pathtest.Problem(2, pathtest.Shapes()[1], 0)
	paper, _ := pathtest.Solve(t, Practical{}, p, sdp.Settings{})
	for _, m := range []centralmap.CentralMap{
		centralmap.Sqrt(), centralmap.Chol(), centralmap.V2(), formula.MustParse("V"), formula.MustParse("sqrt(X)*S*X*S*sqrt(X)"),
	} {
		if result, _ := pathtest.Solve(t, Practical{}, p, sdp.Settings{Map: m}); 2*result.Iterations > 3*paper.Iterations {
			t.Errorf("%v takes %d iterations, and the paper's direction %d", m, result.Iterations, paper.Iterations)
		}
	}
}

func TestTooLongAStepEndsTheRun(t *testing.T) {
	p, start := pathtest.Problem(1, pathtest.Shapes()[0], 0)
	result, _ := pathtest.Run(t, Modified{Alpha: 0.95}, p, sdp.Settings{Start: &start})
	if result.Status != sdp.NumericalFailure || !strings.Contains(result.Message, "leaves the neighbourhood") {
		t.Errorf("%s: %s", result.Status, result.Message)
	}
}

func TestConstantsAreRefused(t *testing.T) {
	p, _ := pathtest.Problem(1, pathtest.Shapes()[0], 0)
	for want, m := range map[string]sdp.Method{
		"α is 1": Method{Alpha: 1}, "α is NaN": Modified{Alpha: math.NaN()}, "β is -1": Practical{Beta: -1}, "no Schur solver": Method{Schur: 7},
	} {
		if _, err := m.Run(t.Context(), p, sdp.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: error %v, want %q", m, err, want)
		}
	}
}

// Theorems 12, 17 and 19 have β = 0.4, 0.1 and 0.1.
func TestPinnedOpenings(t *testing.T) {
	for m, beta := range map[sdp.Method]float64{Method{}: 0.4, Modified{}: 0.1, Practical{}: 0.1} {
		pathtest.Opening(t, m, beta, func(beta float64) (*sdp.Problem, sdp.Point) {
			return pathtest.NarrowProblem(1, pathtest.Shapes()[0], beta)
		})
	}
}
