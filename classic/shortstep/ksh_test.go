package shortstep_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

const sigma = 0.4

func family(t *testing.T, parameter float64) newton.Operator {
	t.Helper()
	op, err := shortstep.KSH(parameter)
	if err != nil {
		t.Fatal(err)
	}
	return op
}

// direction returns the direction toward σμ that package newton finds.
func direction(t *testing.T, p *sdp.Problem, point sdp.Point, options newton.Options) sdp.Point {
	t.Helper()
	solver, err := newton.NewSolver(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	system, err := solver.At(point)
	if err != nil {
		t.Fatal(err)
	}
	line, err := driver.Toward(system, sigma)
	if err != nil {
		t.Fatal(err)
	}
	return line.Direction
}

// Equation (6), far from the central path, against a solve for (ΔX, Δy, ΔS, W).
func TestKSHSolvesEquation6(t *testing.T) {
	for seed, c := range pathtest.Shapes() {
		p, point := pathtest.Problem(uint64(seed), c, 0.99)
		for _, parameter := range []float64{0, 1e-9, 0.1, 0.5, 0.9, 1} {
			want, err := pathtest.Direction(p, point, parameter, pathtest.Target(sigma, point))
			if err != nil {
				t.Fatal(err)
			}
			got := direction(t, p, point, newton.Options{Operator: family(t, parameter)})
			if d := pathtest.Apart(got, want); !(d <= 1e-10) {
				t.Errorf("cone %d, t = %g: the directions differ by %.1e", seed, parameter, d)
			}
		}
	}
}

// The ends of the family solve (3) and (7), and are the scalings dual-hkm and hkm.
func TestLemma21(t *testing.T) {
	for seed, c := range pathtest.Shapes() {
		p, point := pathtest.Problem(uint64(seed), c, 0.8)
		x, s := pathtest.Full(point.X), pathtest.Full(point.S)
		for _, end := range []struct {
			t       float64
			scaling scaling.ScalingSet
			p       mat.Matrix
		}{{1, scaling.DualHKM(), pathtest.Pow(x, -0.5)}, {0, scaling.HKM(), pathtest.Pow(s, 0.5)}} {
			d := direction(t, p, point, newton.Options{Operator: family(t, end.t)})
			change := pathtest.Sum(pathtest.Mul(x, pathtest.Full(d.S)), 1, pathtest.Mul(pathtest.Full(d.X), s))
			misfit := pathtest.Mul(end.p, pathtest.Sum(change, -1, pathtest.Target(sigma, point)), pathtest.Pow(end.p, -1))
			if size := mat.Norm(pathtest.Sym(misfit), 2); !(size <= 1e-11) {
				t.Errorf("cone %d, t = %g: the symmetric equation is off by %.1e", seed, end.t, size)
			}
			if apart := pathtest.Apart(d, direction(t, p, point, newton.Options{Scaling: end.scaling})); !(apart <= 1e-10) {
				t.Errorf("cone %d, t = %g: %v differs by %.1e", seed, end.t, end.scaling, apart)
			}
		}
	}
}

// Lemmas 2.1 and 2.2 at each iterate of both of the paper's methods.
func TestLemma22(t *testing.T) {
	for seed, c := range pathtest.Shapes() {
		for _, m := range []sdp.Method{shortstep.Method{}, longstep.TwoSided{}} {
			p, start := pathtest.NarrowProblem(uint64(seed), c, 0.3)
			_, iterates := pathtest.Solve(t, m, p, sdp.Settings{Start: &start, Tolerance: 1e-3})
			for k, next := range iterates[1:] {
				point, gap := iterates[k].Point, pathtest.Gap(iterates[k].Point)
				d, err := pathtest.Direction(p, point, 1, pathtest.Target(next.Sigma*gap/float64(c.Order()), point))
				if err != nil {
					t.Fatal(err)
				}
				alpha := next.PrimalStep
				step := next.Point.Step(-1, point)
				for claim, misfit := range map[string]float64{
					"Lemma 2.1":    pathtest.Apart(next.Point, point.Step(alpha, d)),
					"Lemma 2.2(a)": pathtest.Gap(step) / gap,
					"Lemma 2.2(b)": (point.X.Dot(step.S)+point.S.Dot(step.X))/gap - alpha*(next.Sigma-1),
					"Lemma 2.2(c)": pathtest.Gap(next.Point)/gap - (1 - alpha + alpha*next.Sigma),
				} {
					if !(math.Abs(misfit) <= 1e-9) {
						t.Fatalf("%T, cone %d, step %d: %s is off by %.1e", m, seed, k+1, claim, misfit)
					}
				}
			}
		}
	}
}

func TestKSHSolvesWithBothMethods(t *testing.T) {
	p, _ := pathtest.Problem(3, pathtest.Shapes()[1], 0)
	want, _ := pathtest.Solve(t, longstep.TwoSided{}, p, sdp.Settings{})
	for _, parameter := range []float64{0, 0.3, 1} {
		op := family(t, parameter)
		for _, m := range []sdp.Method{shortstep.Method{Operator: op}, longstep.TwoSided{Operator: op}} {
			got, _ := pathtest.Solve(t, m, p, sdp.Settings{})
			if math.Abs(got.PrimalObjective-want.PrimalObjective) > 1e-6*(1+math.Abs(want.PrimalObjective)) {
				t.Errorf("%T, t = %g: objective %v, want %v", m, parameter, got.PrimalObjective, want.PrimalObjective)
			}
		}
	}
}

func TestKSHRefusesBadInput(t *testing.T) {
	for _, parameter := range []float64{-0.1, 1.1, math.NaN()} {
		if _, err := shortstep.KSH(parameter); err == nil {
			t.Errorf("t = %g was accepted", parameter)
		}
	}
	p, _ := pathtest.Problem(3, pathtest.Shapes()[0], 0)
	op := family(t, 0.5)
	for _, m := range []sdp.Method{shortstep.Method{Operator: op}, longstep.TwoSided{Operator: op}} {
		if _, err := m.Run(t.Context(), p, sdp.Settings{Scaling: scaling.NT()}); err == nil {
			t.Errorf("%T accepted both an operator and a scaling", m)
		}
	}
}
