package eigen

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// roundoff is the error, relative to the norm, that the tests allow at order n.
func roundoff(n int) float64 { return float64(n+40) * dense.Roundoff }

// checkSymmetric holds the three symmetric methods to gonum's eigenvalues.
func checkSymmetric(t *testing.T, e *dense.Engine, s *Solver, a dense.Matrix) {
	t.Helper()
	n := a.Rows
	var reference mat.EigenSym
	if !reference.Factorize(a.Sym(), false) {
		t.Fatal("gonum failed")
	}
	want := reference.Values(nil)
	bound := roundoff(n) * largest(want)

	values, vectors := make([]float64, n), strided(a)
	if err := s.Symmetric(e, vectors, values); err != nil {
		t.Fatal(err)
	}
	if !slices.IsSorted(values) {
		t.Error("the values do not ascend")
	}
	within(t, "the error of Symmetric", floats.Distance(values, want, math.Inf(1)), bound)
	within(t, "the residual", distance(a.Dense(), vectors, values, vectors), bound)
	within(t, "the loss of orthogonality", skew(vectors), roundoff(n))

	for _, part := range []span{{0, n / 3}, {n / 2, n / 2}, {n / 4, n}} {
		some, negative := strided(a), -1
		if err := s.Some(e, some, values, func(count int) (int, int) { negative = count; return part.lo, part.hi }); err != nil {
			t.Fatal(err)
		}
		if negative > 0 && values[negative-1] > 0 || negative < n && values[negative] < 0 {
			t.Errorf("Some counts %d negative values in %v", negative, values)
		}
		for i := part.lo; i < part.hi; i++ {
			within(t, "the error of Some", floats.Distance(some.Row(i), vectors.Row(i), 2), roundoff(n))
		}
	}

	if err := s.Values(e, strided(a), values); err != nil {
		t.Fatal(err)
	}
	within(t, "the error of Values", floats.Distance(values, want, math.Inf(1)), bound)
	least, err := s.Smallest(e, strided(a))
	if err != nil {
		t.Fatal(err)
	}
	within(t, "the error of Smallest", least-want[0], bound)
}

func TestFamilies(t *testing.T) {
	e := engine(t, 3)
	var s Solver
	for _, n := range []int{1, 2, 3, 130, 7, leafOrder, leafOrder + 1, 63} {
		for _, f := range symmetricFamilies(n) {
			t.Run(fmt.Sprint(f.name, "/", n), func(t *testing.T) { checkSymmetric(t, e, &s, f.matrix) })
		}
	}
}

func TestOrdersAroundBlockBoundaries(t *testing.T) {
	orders := []int{2*largestBlock + 1, bandRows + 1, 2*blockShare*leastBlock + 1}
	for n := 4; n <= 2*leafOrder+2; n++ {
		orders = append(orders, n)
	}
	for _, n := range []int{parallelOrder, unblockedOrder, unblockedOrder + panelRows} {
		orders = append(orders, n-1, n, n+1)
	}
	for _, n := range orders {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			checkSymmetric(t, engine(t, 1+n%4), new(Solver), symmetric(n, gaussian(3, n).At))
		})
	}
}

// Entries of wildly different sizes, many of them nearly equal, give the secular
// equation tiny weights and close poles.
func TestWildTridiagonals(t *testing.T) {
	e := engine(t, 1)
	var s Solver
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 0))
		decades, levels, sparse := 40*rng.Float64()*rng.Float64(), 1+rng.IntN(4), rng.Float64()
		wild := func(int) float64 {
			if rng.Float64() > sparse {
				return float64(rng.IntN(levels))
			}
			return rng.NormFloat64() * math.Pow(10, -decades*rng.Float64())
		}
		a := tridiagonal(2+rng.IntN(70), func(i int) float64 { return float64(rng.IntN(levels)) + wild(i) }, wild)
		if checkSymmetric(t, e, &s, a); t.Failed() {
			t.Fatal("seed ", seed)
		}
	}
}

func TestRunsAreIdentical(t *testing.T) {
	const n = 300
	e, a, b := engine(t, 4), gaussian(1, n), gaussian(1, n)
	var s Solver
	if err := errors.Join(s.Symmetric(e, a, make([]float64, n)), s.Symmetric(e, b, make([]float64, n))); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(a.Data, b.Data) {
		t.Error("two runs differ")
	}
}

// methods calls each method of s on a copy of a, and puts its smallest value in least.
func methods(e *dense.Engine, s *Solver, a dense.Matrix) (least [4]float64, errs [4]error) {
	n := a.Rows
	values := make([]float64, n)
	errs[0] = s.Symmetric(e, strided(a), values)
	least[0] = values[0]
	errs[1] = s.Values(e, strided(a), values)
	least[1] = values[0]
	least[2], errs[2] = s.Smallest(e, strided(a))
	errs[3] = s.SVD(e, strided(a), values, dense.New(n, n), dense.New(n, n))
	least[3] = values[n-1]
	return least, errs
}

func TestExtremeScales(t *testing.T) {
	e := engine(t, 2)
	for _, n := range []int{2, 40} {
		for _, scale := range []float64{0x1p-1040, 1e-300, 1e-160, 1e160, 4e307} {
			least, errs := methods(e, new(Solver), tridiagonal(n, constant(2*scale), constant(-scale)))
			if err := errors.Join(errs[:]...); err != nil {
				t.Fatal(err)
			}
			want := scale * (2 - 2*math.Cos(math.Pi/float64(n+1)))
			for _, got := range least {
				within(t, fmt.Sprint("the error at scale ", scale), got-want, 4*roundoff(n)*scale+math.SmallestNonzeroFloat64)
			}
		}
	}
}

func TestFailures(t *testing.T) {
	expect := func(e *dense.Engine, a dense.Matrix, want error) {
		t.Helper()
		_, errs := methods(e, new(Solver), a)
		for i, err := range errs {
			if !errors.Is(err, want) {
				t.Errorf("order %d, method %d: got %v, want %v", a.Rows, i, err, want)
			}
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancelled := dense.NewEngine(ctx, 2)
	defer cancelled.Close()
	cancel()
	for _, n := range []int{2, 150} {
		for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			a := gaussian(1, n)
			a.Set(n-1, 0, bad)
			expect(engine(t, 2), a, ErrNotFinite)
		}
		expect(engine(t, 2), symmetric(n, func(_, _ int) float64 { return -math.MaxFloat64 }), ErrOverflow)
		expect(cancelled, gaussian(1, n), context.Canceled)
	}
}

func TestOrderZero(t *testing.T) {
	var s Solver
	var a dense.Matrix
	e := engine(t, 1)
	least, err := s.Smallest(e, a)
	if err := errors.Join(err, s.Symmetric(e, a, nil), s.Values(e, a, nil), s.SVD(e, a, nil, a, a)); err != nil || !math.IsInf(least, 1) {
		t.Errorf("got %g, %v", least, err)
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	e := engine(t, 1) // a second thread allocates its buffers whenever it first gets work
	for _, n := range []int{2, 20, 60, 200} {
		var s Solver
		source, a, ut, vt, values := gaussian(1, n), dense.New(n, n), dense.New(n, n), dense.New(n, n), make([]float64, n)
		fresh := func() dense.Matrix { copy(a.Data, source.Data); return a }
		if allocations := testing.AllocsPerRun(2, func() {
			_, err := s.Smallest(e, fresh())
			if err != nil || s.Values(e, fresh(), values) != nil || s.Symmetric(e, fresh(), values) != nil || s.SVD(e, fresh(), values, ut, vt) != nil {
				t.Fatal("a method failed")
			}
		}); allocations > 0 {
			t.Errorf("order %d: %g allocations", n, allocations)
		}
	}
}
