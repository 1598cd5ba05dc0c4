package predcorr

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/sdp"
)

// innerProducts returns the matrix of Aᵢ•(U·Aⱼ·V).
func innerProducts(p *sdp.Problem, u, v mat.Matrix) *mat.Dense {
	full := make([]*mat.Dense, len(p.A))
	for i, a := range p.A {
		e := p.Cone.Zero()
		a.AddTo(e, 1)
		full[i] = pathtest.Full(e)
	}
	m := mat.NewDense(len(p.A), len(p.A), nil)
	m.Apply(func(i, j int, _ float64) float64 { return mat.Trace(pathtest.Mul(full[i], u, full[j], v)) }, m)
	return m
}

// At each iterate the eigenvalues of N lie in [0, 1), and the factor is that of AAᵀ.
func TestLemma22(t *testing.T) {
	for seed, c := range pathtest.Shapes() {
		p, start := pathtest.NarrowProblem(uint64(seed), c, 0.1)
		identity := pathtest.Full(c.Identity())
		gram := innerProducts(p, identity, identity)
		factor, err := factorGram(p, 1e9)
		if err != nil {
			t.Fatal(err)
		}
		z := make([]float64, len(p.A))
		matrixFree{gram: factor}.precondition(z, gram.RawRowView(0))
		if z[0]--; !(mat.Norm(mat.NewVecDense(len(z), z), 2) <= 1e-12) {
			t.Errorf("cone %d: (AAᵀ)⁻¹AAᵀe₁ − e₁ = %.1e", seed, z)
		}
		root := pathtest.Pow(gram, -0.5)
		_, iterates := pathtest.Solve(t, Practical{}, p, sdp.Settings{Start: &start, Tolerance: 1e-3})
		for _, it := range iterates {
			m := innerProducts(p, pathtest.Full(it.Point.X), pathtest.Pow(pathtest.Full(it.Point.S), -1))
			for _, h := range pathtest.Eigenvalues(pathtest.Mul(root, m, root)) {
				if n := 1 - h/theta(it.Point); !(0 <= n && n < 1) {
					t.Fatalf("cone %d, iterate %d: N has the eigenvalue %v", seed, it.Iteration, n)
				}
			}
		}
	}
}

// The lemma calls N positive definite for every θ ≥ λmax. At X = S = I it is zero,
// and the series is its first term.
func TestLemma22AtEquality(t *testing.T) {
	p, _ := pathtest.Problem(1, pathtest.Shapes()[1], 0)
	identity := pathtest.Full(p.Cone.Identity())
	series, err := Series.iterative(t.Context(), p, sdp.Settings{}, func() sdp.Point {
		return sdp.Point{X: p.Cone.Identity(), S: p.Cone.Identity()}
	})
	if err != nil {
		t.Fatal(err)
	}
	m, terms := innerProducts(p, identity, identity), 0
	err = series(func(dst, v []float64) {
		terms++
		mat.NewVecDense(len(dst), dst).MulVec(m, mat.NewVecDense(len(v), v))
	}, p.B, make([]float64, len(p.B)))
	if err != nil || terms != 1 {
		t.Errorf("%d terms, error %v", terms, err)
	}
}

func TestMatrixFreeSolversTakeTheSameSteps(t *testing.T) {
	for seed, c := range pathtest.Shapes() {
		p, start := pathtest.NarrowProblem(uint64(seed), c, 0.1)
		settings := sdp.Settings{Start: &start, MaxIterations: 2}
		for _, schur := range []Schur{Series, ConjugateGradients} {
			for direct, free := range map[sdp.Method]sdp.Method{
				Method{}: Method{Schur: schur}, Modified{}: Modified{Schur: schur}, Practical{}: Practical{Schur: schur},
			} {
				want, _ := pathtest.Run(t, direct, p, settings)
				got, _ := pathtest.Run(t, free, p, settings)
				if d := pathtest.Apart(got.Point, want.Point); got.Iterations != 2 || !(d <= 1e-8) {
					t.Errorf("%#v, cone %d: off by %.1e: %s", free, seed, d, got.Message)
				}
			}
		}
	}
}

func TestMatrixFreeSolversSolve(t *testing.T) {
	pathtest.Solve(t, Practical{Schur: ConjugateGradients}, generate.Theta(1, 12, 20), sdp.Settings{})
	p := generate.MaxCut(1, 6, 3)
	result, err := Practical{Schur: Series}.Run(t.Context(), p, sdp.Settings{Tolerance: 1e-2})
	if err != nil || result.Status != sdp.Optimal || !(p.Errors(result.Point).Max() <= 1e-2) {
		t.Errorf("at a loose tolerance: %s: %s, error %v", result.Status, result.Message, err)
	}
	result, _ = pathtest.Run(t, Practical{Schur: Series}, p, sdp.Settings{})
	if result.Status != sdp.NumericalFailure || !strings.Contains(result.Message, "the series") {
		t.Errorf("at the default tolerance: %s: %s", result.Status, result.Message)
	}
}

func TestMatrixFreeSolversStopWhenCanceled(t *testing.T) {
	p := generate.MaxCut(1, 6, 3)
	for _, schur := range []Schur{Series, ConjugateGradients} {
		ctx, cancel := context.WithCancel(t.Context())
		solve, err := schur.iterative(ctx, p, sdp.Settings{}, func() sdp.Point {
			return sdp.Point{X: p.Cone.Identity(), S: p.Cone.Identity()}
		})
		if err == nil {
			err = solve(func(dst, v []float64) { cancel(); copy(dst, v) }, p.B, make([]float64, len(p.B)))
		}
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("solver %d: error %v", schur, err)
		}
	}
}

// All that a short run allocates is less than the Schur matrix alone would be.
func TestMatrixFreeSolversNeverFormTheMatrix(t *testing.T) {
	p := generate.Theta(1, 80, 2500)
	matrix := int64(8 * len(p.A) * len(p.A) / 2)
	if estimate := (Practical{}).Memory(p, sdp.Settings{}); estimate < matrix {
		t.Errorf("with Cholesky the estimate is %d bytes, and M has %d", estimate, matrix)
	}
	for _, schur := range []Schur{Series, ConjugateGradients} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		m := Modified{Schur: schur}
		result, err := m.Run(t.Context(), p, sdp.Settings{MaxIterations: 2})
		runtime.ReadMemStats(&after)
		if used := int64(after.TotalAlloc - before.TotalAlloc); err != nil || result.Iterations != 2 || max(used, m.Memory(p, sdp.Settings{})) > matrix/2 {
			t.Errorf("solver %d: %d bytes allocated and %d estimated, and M has %d; error %v", schur, used, m.Memory(p, sdp.Settings{}), matrix, err)
		}
	}
}

// BenchmarkSchur runs the practical method with each solver, for at most 20 s, and
// reports the digits of accuracy reached.
func BenchmarkSchur(b *testing.B) {
	for _, problem := range []struct {
		name string
		p    *sdp.Problem
	}{
		{"maxcut-n50", generate.MaxCut(1, 50, 5)},
		{"theta-n50-m301", generate.Theta(1, 50, 300)},
		{"theta-n100-m3001", generate.Theta(1, 100, 3000)},
	} {
		for _, tolerance := range []float64{1e-1, 1e-3, 1e-7} {
			for schur, name := range []string{Cholesky: "cholesky", Series: "series", ConjugateGradients: "cg"} {
				b.Run(fmt.Sprintf("%s/%.0e/%s", problem.name, tolerance, name), func(b *testing.B) {
					reached := math.NaN()
					for b.Loop() {
						ctx, cancel := context.WithTimeout(b.Context(), 20*time.Second)
						result, err := Practical{Schur: Schur(schur)}.Run(ctx, problem.p, sdp.Settings{Tolerance: tolerance})
						if cancel(); err != nil {
							b.Fatal(err)
						}
						reached = result.Errors.Max()
					}
					b.ReportMetric(-math.Log10(reached), "digits")
				})
			}
		}
	}
}
