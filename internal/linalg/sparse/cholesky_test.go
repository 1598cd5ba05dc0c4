package sparse

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

func engine(tb testing.TB, threads int) *dense.Engine {
	e := dense.NewEngine(tb.Context(), threads)
	tb.Cleanup(e.Close)
	return e
}

func factored(tb testing.TB, e *dense.Engine, p pattern) *Cholesky {
	c := p.unfactored()
	if err := c.Factor(e); err != nil {
		tb.Fatal(err)
	}
	return c
}

func random(rows, cols int) dense.Matrix {
	rng, b := rand.New(rand.NewPCG(uint64(rows), uint64(cols))), dense.New(rows, cols)
	for i := range b.Data {
		b.Data[i] = rng.NormFloat64()
	}
	return b
}

// checkSolution holds x to the backward error of a stable solution of Ax = b.
func checkSolution(t *testing.T, a, x, b mat.Matrix) {
	t.Helper()
	var r mat.Dense
	r.Mul(a, x)
	r.Sub(&r, b)
	if relative := mat.Norm(&r, 1) / (mat.Norm(a, 1) * mat.Norm(x, 1)); !(relative < 2e-15) {
		t.Errorf("backward error %g", relative)
	}
}

func TestSolves(t *testing.T) {
	e := engine(t, 3)
	for _, p := range testPatterns() {
		t.Run(p.name, func(t *testing.T) {
			a, c := mat.DenseCopyOf(p.matrix()), factored(t, e, p)
			b, x, half := random(p.n, 1), random(p.n, 1), random(p.n, 1)
			c.Solve(e, x.Data)
			checkSolution(t, a, x.Dense(), b.Dense())

			c.SolveFactor(e, dense.Plain, half.Data)
			if got, want := floats.Dot(half.Data, half.Data), floats.Dot(b.Data, x.Data); !(math.Abs(got-want) < 1e-12*want) {
				t.Errorf("‖F⁻¹b‖² = %g, and bᵀA⁻¹b = %g", got, want)
			}

			c.PrepareMany()
			cuts := []int{0, 1, 14, 46, 117}
			all, solved := random(p.n, 117), random(p.n, 117)
			e.For(len(cuts)-1, func(w *dense.Engine, i int) {
				c.SolveMany(w, solved.View(0, cuts[i], p.n, cuts[i+1]-cuts[i]))
			})
			checkSolution(t, a, solved.Dense(), all.Dense())
		})
	}
}

func TestPrepareManyFollowsTheValues(t *testing.T) {
	e, p := engine(t, 1), torus("torus", 9, 9)
	c := Analyze(p.n, p.cliques).New()
	for _, a := range []pattern{{n: p.n}, p, {n: p.n, cliques: p.cliques[:40]}} {
		clear(c.Values)
		a.entries(func(i, j int, v float64) { c.Values[c.Position(i, j)] += v })
		if err := c.Factor(e); err != nil {
			t.Fatal(err)
		}
		c.PrepareMany()
		x := random(p.n, 32)
		c.SolveMany(e, x)
		checkSolution(t, a.matrix(), x.Dense(), random(p.n, 32).Dense())
	}
}

func TestThreadsDoNotChangeTheFactor(t *testing.T) {
	for _, p := range []pattern{torus("torus", 70, 70), scattered("graph", 1, 800, 3200, 2, 2), chain("arrow", 9000, 2, 2, 1)} {
		serial, shared := factored(t, engine(t, 1), p), factored(t, engine(t, 4), p)
		if len(shared.plan.subtrees) == 0 {
			t.Errorf("%s: no subtrees were shared", p.name)
		}
		if !floats.EqualApprox(serial.Values, shared.Values, 1e-12) {
			t.Errorf("%s: one thread and four disagree", p.name)
		}
		if !slices.Equal(shared.Values, factored(t, engine(t, 4), p).Values) {
			t.Errorf("%s: two runs differ", p.name)
		}
	}
}

func TestNotPositiveDefinite(t *testing.T) {
	e := engine(t, 2)
	c := torus("torus", 45, 45).unfactored()
	good := slices.Clone(c.Values)
	for _, bad := range []float64{-1, 0, math.NaN()} {
		for _, i := range []int32{c.order[0], c.order[1000], c.order[len(c.order)-1]} {
			copy(c.Values, good)
			c.Values[c.Position(int(i), int(i))] = bad
			var pivot *dense.PivotError
			if err := c.Factor(e); !errors.As(err, &pivot) || pivot.Index != int(i) {
				t.Errorf("%g at %d: got %v", bad, i, err)
			}
		}
	}
	copy(c.Values, good)
	if err := c.Factor(e); err != nil {
		t.Errorf("after failures: %v", err)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	e := dense.NewEngine(ctx, 2)
	defer e.Close()
	cancel()
	if err := torus("torus", 30, 30).unfactored().Factor(e); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestEmptyMatrix(t *testing.T) {
	e := engine(t, 2)
	c := factored(t, e, pattern{})
	c.Solve(e, nil)
	c.PrepareMany()
	c.SolveMany(e, dense.Matrix{})
	if c.Nonzeros() != 0 {
		t.Errorf("%d nonzeros", c.Nonzeros())
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	e, p := engine(t, 1), scattered("graph", 1, 600, 2400, 2, 2)
	c, x, b := p.unfactored(), random(p.n, 1), random(p.n, 32)
	values := slices.Clone(c.Values)
	if allocations := testing.AllocsPerRun(3, func() {
		copy(c.Values, values)
		if err := c.Factor(e); err != nil {
			t.Fatal(err)
		}
		c.Solve(e, x.Data)
		c.PrepareMany()
		c.SolveMany(e, b)
	}); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}
