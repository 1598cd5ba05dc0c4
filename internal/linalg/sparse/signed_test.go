package sparse

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// quasiDefinite returns a matrix with entries on random edges, and on a clique of the last
// variables, whose diagonal has the given signs and dominates the entries of equal signs.
func quasiDefinite(rng *rand.Rand, signs []float64, edges, clique int) (a *mat.SymDense, cliques [][]int32) {
	n := len(signs)
	a = mat.NewSymDense(n, nil)
	join := func(i, j int) {
		a.SetSym(i, j, rng.NormFloat64())
		cliques = append(cliques, []int32{int32(i), int32(j)})
	}
	for range edges {
		join(rng.IntN(n), rng.IntN(n))
	}
	for i := n - clique; i < n; i++ {
		for j := n - clique; j < i; j++ {
			join(i, j)
		}
	}
	for i, sign := range signs {
		sum := 0.1
		for j := range n {
			if j != i && signs[j] == sign {
				sum += math.Abs(a.At(i, j))
			}
		}
		a.SetSym(i, i, sign*sum)
	}
	return a, cliques
}

func loaded(s *Symbolic, a *mat.SymDense) *Cholesky {
	c := s.New()
	for i := range a.SymmetricDim() {
		for j := range i + 1 {
			if v := a.At(i, j); v != 0 {
				c.Values[s.Position(i, j)] = v
			}
		}
	}
	return c
}

// checkInverse holds solve to gonum's dense solution.
func checkInverse(t *testing.T, a *mat.SymDense, solve func(x []float64)) {
	t.Helper()
	x := make([]float64, a.SymmetricDim())
	for i := range x {
		x[i] = math.Sin(float64(i + 1))
	}
	var want mat.VecDense
	if err := want.SolveVec(a, mat.NewVecDense(len(x), x)); err != nil {
		t.Fatal(err)
	}
	if solve(x); !floats.EqualApprox(x, want.RawVector().Data, 1e-9) {
		t.Errorf("order %d: the solution is off by %g", len(x), floats.Distance(x, want.RawVector().Data, math.Inf(1)))
	}
}

func TestSignedFactorSolvesAsGonumDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	e := dense.NewEngine(t.Context(), 2)
	defer e.Close()
	for _, c := range []struct{ n, edges, clique int }{{1, 0, 0}, {5, 9, 0}, {60, 70, 0}, {150, 400, 20}, {330, 500, 2 * bandRows / 3 * 2}} {
		signs := make([]float64, c.n)
		for i := range signs {
			if signs[i] = 1; i >= c.n/2 && rng.IntN(5) > 0 {
				signs[i] = -1
			}
		}
		a, cliques := quasiDefinite(rng, signs, c.edges, c.clique)
		late := c.n - c.n/20
		f := loaded(AnalyzeBordered(c.n, cliques, c.n/2, late), a)
		for v := late; v < c.n; v++ {
			for _, edge := range cliques {
				if u := edge[0] + edge[1] - int32(v); slices.Contains(edge, int32(v)) && int(u) < late && f.rank[u] > f.rank[v] {
					t.Errorf("order %d: %d is eliminated before its neighbour %d", c.n, v, u)
				}
			}
		}
		if err := f.FactorSigned(e, dense.Pivots{Sign: signs, Floor: make([]float64, c.n), Size: make([]float64, c.n)}); err != nil {
			t.Fatal(err)
		}
		checkInverse(t, a, func(x []float64) { f.Solve(e, x) })
	}
}

func TestSignedFactorRaisesZeroPivots(t *testing.T) {
	// [[0, 1], [1, 0]] has no factor without a floor.
	a, s, e := mat.NewSymDense(2, []float64{0, 1, 1, 0}), AnalyzeBordered(2, [][]int32{{0, 1}}, 1, 2), new(dense.Engine)
	p := dense.Pivots{Sign: []float64{1, -1}, Floor: make([]float64, 2), Size: make([]float64, 2)}
	if pivot := (*dense.PivotError)(nil); !errors.As(loaded(s, a).FactorSigned(e, p), &pivot) {
		t.Error("a zero pivot passed")
	}
	p.Floor = []float64{1e-8, 1e-8}
	f, x := loaded(s, a), []float64{2, 3}
	if err := f.FactorSigned(e, p); err != nil {
		t.Fatal(err)
	}
	if f.Solve(e, x); !floats.EqualApprox(x, []float64{3, 2}, 1e-6) {
		t.Errorf("the solution is %v, want (3, 2)", x)
	}
}

func TestProductIsAccurateBesideASingularMatrix(t *testing.T) {
	const n = 40
	rng, e := rand.New(rand.NewPCG(5, 6)), new(dense.Engine)
	a := mat.NewSymDense(n, nil)
	for i := range n {
		a.SetSym(i, i, 1+rng.Float64())
	}
	a.SetSym(3, 3, 1e-18)
	a.SetSym(17, 17, 1e-18)
	f := loaded(Analyze(n, nil), a)
	if err := f.Factor(e); err != nil {
		t.Fatal(err)
	}
	var q Product
	q.Reset(f)
	for _, w := range []float64{1, 2, 3, -1e-3} {
		v, index := make([]float64, n), make([]int32, n)
		for i := range v {
			v[i], index[i] = rng.NormFloat64(), int32(i)
		}
		a.SymRankOne(a, w, mat.NewVecDense(n, v))
		q.Add(e, w, index, v)
	}
	checkInverse(t, a, func(x []float64) { q.Solve(e, x) })
	logDet := 0.0
	for i := range n {
		logDet += 2 * math.Log(q.Pivot(i))
	}
	if want, _ := mat.LogDet(a); math.Abs(logDet-want) > 1e-9 {
		t.Errorf("the pivots give a log det of %g, want %g", logDet, want)
	}
}

// I − vvᵀ is singular for a unit v, and rounding may take it further.
func TestProductStaysDefiniteWhereATermCancels(t *testing.T) {
	e := new(dense.Engine)
	f := loaded(Analyze(3, nil), mat.NewSymDense(3, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}))
	if err := f.Factor(e); err != nil {
		t.Fatal(err)
	}
	for _, w := range []float64{-1, -1 - 1e-12} {
		var q Product
		q.Reset(f)
		q.Add(e, w, []int32{0, 1, 2}, []float64{0.6, 0.8, 0})
		x := []float64{0.6, 0.8, 1}
		if q.Solve(e, x); !(x[0] > 1e11 && dense.Finite(x[0]) && math.Abs(x[2]-1) < 1e-12) {
			t.Errorf("w = %v: the solution is %v, want one that is large along v, and ends in 1", w, x)
		}
	}
}
