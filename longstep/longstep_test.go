package longstep_test

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// between returns the point at the fraction f of the step from a to b.
func between(a, b sdp.Point, f float64) sdp.Point { return a.Step(f, b.Step(-1, a)) }

// holdToStep4 solves p, and checks each step. For the four maps λ(Φ) = λ(XS) on C₀,
// and μ falls linearly. So the whole step lies in N₋∞(γ), and ends on the edge.
func holdToStep4(t *testing.T, m longstep.LongStep, phi centralmap.CentralMap, p *sdp.Problem) {
	t.Helper()
	_, iterates := pathtest.Solve(t, m, p, sdp.Settings{Map: phi})
	for k, it := range iterates[1:] {
		from := iterates[k].Point
		for f := 0.0; f < 1; f += 0.3 {
			if least, _ := pathtest.Extremes(between(from, it.Point, f)); !(least >= 1-m.Gamma) {
				t.Fatalf("step %d at %.1f of its length: λmin/μ = %v", k+1, f, least)
			}
		}
		if least, _ := pathtest.Extremes(it.Point); !(1-m.Gamma <= least && least <= 1-m.Gamma+1e-4) {
			t.Fatalf("step %d does not end on the edge: λmin/μ = %v", k+1, least)
		}
		if rate := pathtest.Gap(it.Point) / pathtest.Gap(from); math.Abs(rate-(1-it.PrimalStep*(1-m.Sigma))) > 1e-6 {
			t.Fatalf("step %d of length %v shrinks the gap by %v", k+1, it.PrimalStep, rate)
		}
	}
}

var fourMaps = []centralmap.CentralMap{centralmap.AHO(), centralmap.Sqrt(), centralmap.Chol(), centralmap.V2()}

func TestLongStepStaysInTheNeighborhood(t *testing.T) {
	mixed, _ := pathtest.Problem(1, pathtest.Shapes()[1], 0)
	problems := map[string]*sdp.Problem{
		"theta": generate.Theta(1, 10, 15), "maxcut": generate.MaxCut(1, 10, 3), "chain": generate.Chain(1, 4, 3), "mixed": mixed,
	}
	for _, phi := range fourMaps {
		for name, p := range problems {
			for _, m := range []longstep.LongStep{{Gamma: 0.9, Sigma: 0.3}, {Gamma: 0.5, Sigma: 0.1}} {
				t.Run(fmt.Sprintf("%v/%s/%g", phi, name, m.Gamma), func(t *testing.T) {
					holdToStep4(t, m, phi, p)
				})
			}
		}
	}
}

func TestLongStepOnSDPLIB(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	for _, name := range []string{"theta1", "truss4", "mcp100"} {
		p, err := sdpa.ReadFile("../../shared/problems/sdplib/" + name + ".dat-s")
		if errors.Is(err, fs.ErrNotExist) {
			t.Skip("SDPLIB is not beside the checkout")
		} else if err != nil {
			t.Fatal(err)
		}
		for _, phi := range fourMaps {
			t.Run(fmt.Sprintf("%v/%s", phi, name), func(t *testing.T) {
				holdToStep4(t, longstep.LongStep{Gamma: 0.9, Sigma: 0.3}, phi, p)
			})
		}
	}
}

// For Φ = (X^½SX^½)², μ is the mean of λ(XS)², which is not linear along a step,
// and can turn upward before the edge of the neighbourhood.
func TestLongStepMinimizesMu(t *testing.T) {
	measure := func(point sdp.Point) (mu float64, inside bool) {
		lambda := pathtest.Products(point)
		least := lambda[0]
		for i := range lambda {
			lambda[i] *= lambda[i]
		}
		mu = stat.Mean(lambda, nil)
		return mu, least > 0 && least*least >= 0.01*mu
	}
	m, early := longstep.LongStep{Gamma: 0.99, Sigma: 0.8}, 0
	for seed, c := range pathtest.Shapes() {
		p, start := pathtest.Problem(uint64(seed), c, 0.7)
		_, iterates := pathtest.Solve(t, m, p, sdp.Settings{Map: formula.MustParse("sqrt(X)*S*X*S*sqrt(X)"), Start: &start, Tolerance: 1e-3})
		for k, it := range iterates[1:] {
			taken, inside := measure(it.Point)
			if !inside {
				t.Fatalf("cone %d: iterate %d is outside the neighbourhood", seed, k+1)
			}
			for f := 0.025; ; f += 0.05 {
				mu, inside := measure(between(iterates[k].Point, it.Point, f))
				if !inside {
					break
				}
				if mu < taken*(1-1e-6) {
					t.Fatalf("cone %d, step %d: μ = %v, but %v at %.3f of the step", seed, k+1, taken, mu, f)
				}
				if f > 1 {
					early++
				}
			}
		}
	}
	if early == 0 {
		t.Error("every step went to the edge, so the search for the least μ was not tested")
	}
}

func TestLongStepStopsAtL(t *testing.T) {
	p, start := pathtest.Problem(1, pathtest.Shapes()[0], 0.5)
	result, iterates := pathtest.Run(t, longstep.LongStep{L: 10}, p, sdp.Settings{Start: &start})
	goal := pathtest.Gap(start) / 1024
	last, before := pathtest.Gap(result.Point), pathtest.Gap(iterates[len(iterates)-2].Point)
	if result.Status != sdp.Inaccurate || last > goal || before <= goal {
		t.Errorf("%s with the last gaps %v and %v, which should straddle %v", result.Status, before, last, goal)
	}
}

// Theorem 5.2 and Corollary 5.3 of Monteiro's paper, and its step rule (36).
func TestTheorem52(t *testing.T) {
	for seed, c := range pathtest.Shapes() {
		for _, m := range []longstep.TwoSided{
			{Gamma: 0.9, Upper: 9, Sigma: 0.3}, {Gamma: 0.5, Upper: 0.5, Sigma: 0.1}, {Gamma: 0.7, Upper: math.Inf(1), Sigma: 0.05},
		} {
			p, start := pathtest.Problem(uint64(seed), c, 0.999*m.Gamma)
			result, iterates := pathtest.Solve(t, m, p, sdp.Settings{Start: &start})
			n, gamma, sigma := float64(c.Order()), m.Gamma, m.Sigma
			upper := min(m.Upper, (n-1)*gamma) // Lemma 5.1
			proven := sigma * gamma * math.Sqrt((1-gamma)/(1+upper)) / n / ((1-sigma)*(1-sigma) + gamma*sigma*sigma/(1-gamma))
			margin := func(point sdp.Point) float64 {
				least, greatest := pathtest.Extremes(point)
				return min(least-(1-gamma), 1+m.Upper-greatest)
			}
			for k, it := range iterates[1:] {
				from, alpha := iterates[k].Point, it.PrimalStep
				for f := 0.1; f < 1.05; f += 0.1 {
					if inside := margin(between(from, it.Point, min(f, 1))); !(inside >= 0) {
						t.Fatalf("%+v: step %d at %.1f of its length is outside by %g", m, k+1, f, -inside)
					}
				}
				if alpha < proven || alpha > 1 || alpha < 1 && margin(it.Point) > 1e-4 {
					t.Fatalf("%+v: step %d has α = %v and margin %v; (37) is %v", m, k+1, alpha, margin(it.Point), proven)
				}
				if rate := pathtest.Gap(it.Point) / pathtest.Gap(from); math.Abs(rate-(1-alpha+alpha*sigma)) > 1e-6 {
					t.Fatalf("%+v: step %d of length %v shrinks the gap by %v", m, k+1, alpha, rate)
				}
			}
			if bound := math.Log(pathtest.Gap(start)/pathtest.Gap(result.Point)) / (proven * (1 - sigma)); float64(result.Iterations) > bound {
				t.Errorf("%+v: %d steps, and Corollary 5.3 allows %.0f", m, result.Iterations, bound)
			}
		}
	}
}

func TestLemma51(t *testing.T) {
	c := pathtest.Shapes()[0]
	p, start := pathtest.Problem(1, c, 0.4)
	settings := sdp.Settings{Start: &start, MaxIterations: 6}
	end := func(upper float64) sdp.Point {
		result, _ := pathtest.Run(t, longstep.TwoSided{Gamma: 0.5, Upper: upper, Sigma: 0.1}, p, settings)
		return result.Point
	}
	open := end(math.Inf(1))
	if same, other := pathtest.Apart(end(0.5*float64(c.Order()-1)), open), pathtest.Apart(end(0.5), open); same > 1e-5 || other < 1e-3 {
		t.Errorf("against Γ = ∞, Γ = (n−1)γ ends %.1e away and Γ = γ %.1e", same, other)
	}
}

func TestFeasibleMethodsRefuseBadConstants(t *testing.T) {
	p, _ := pathtest.Problem(1, pathtest.Shapes()[0], 0)
	for want, m := range map[string]sdp.Method{
		"γ is 1":   longstep.LongStep{Gamma: 1},
		"σ is NaN": longstep.LongStep{Sigma: math.NaN()},
		"L is 0.5": longstep.LongStep{L: 0.5},
		"γ is -1":  longstep.TwoSided{Gamma: -1},
		"σ is 2":   longstep.TwoSided{Sigma: 2},
		"Γ is 0.5": longstep.TwoSided{Upper: 0.5},
	} {
		if _, err := m.Run(t.Context(), p, sdp.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: error %v, want %q", m, err, want)
		}
	}
}
