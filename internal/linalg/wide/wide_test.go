package wide

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/conepath/conepath/internal/linalg/dense"
)

var (
	precisions = []Precision{DoubleDouble, 120, ForDigits(64), ForDigits(200)}
	ops        = []dense.Op{dense.Plain, dense.Transposed}
)

func exact() *big.Float { return new(big.Float).SetPrec(1000) }

// random returns a padded view with full mantissas, some zeros, and exponents within ±spread.
func random(rng *rand.Rand, p Precision, rows, cols, spread int) Matrix {
	pad := rng.IntN(2)
	a := p.New(rows+pad, cols+pad).View(pad, pad, rows, cols)
	for i := range rows {
		for j := range cols {
			if rng.IntN(8) > 0 {
				v := new(big.Float).SetPrec(uint(p)).Quo(big.NewFloat(rng.NormFloat64()), big.NewFloat(1+rng.Float64()))
				a.SetBig(i, j, v.SetMantExp(v, rng.IntN(2*spread+1)-spread))
			}
		}
	}
	return a
}

// checkProduct holds some entries of got to αab + βc, each relative to its own terms.
func checkProduct(t *testing.T, rng *rand.Rand, got Matrix, alpha float64, a, b Matrix, beta float64, c Matrix) {
	t.Helper()
	for range min(24, 2*got.Rows*got.Cols) {
		i, j := rng.IntN(got.Rows), rng.IntN(got.Cols)
		sum := exact().Mul(big.NewFloat(beta), c.Big(i, j))
		size := exact().Abs(sum)
		for k := range a.Cols {
			term := exact().Mul(a.Big(i, k), b.Big(k, j))
			sum.Add(sum, term.Mul(term, big.NewFloat(alpha)))
			size.Add(size, term.Abs(term))
		}
		if sum.Sub(sum, got.Big(i, j)).Abs(sum).Cmp(size.SetMantExp(size, 6-int(got.precision))) > 0 {
			t.Fatalf("%d bits, %d × %d × %d: entry (%d, %d) is off by %.3g, over %.3g",
				got.precision, got.Rows, a.Cols, got.Cols, i, j, sum, size)
		}
	}
}

func engine(tb testing.TB, threads int) *dense.Engine {
	e := dense.NewEngine(tb.Context(), threads)
	tb.Cleanup(e.Close)
	return e
}

func TestProductsAreAccurateEntryByEntry(t *testing.T) {
	rng, e := rand.New(rand.NewPCG(1, 1)), engine(t, 3)
	shapes := [][3]int{{1, 1, 1}, {2, 0, 3}, {3, 5, 7}, {1, 603, 1}, {45, 37, 1}, {1, 70, 45}, {2, 40, 45}, {17, 67, 45}}
	for _, p := range precisions {
		for trial, s := range shapes {
			for _, opA := range ops {
				for _, opB := range ops {
					operand := func(op dense.Op, rows, cols int) Matrix {
						if op == dense.Transposed {
							rows, cols = cols, rows
						}
						return random(rng, p, rows, cols, trial%2*200)
					}
					a, b, c := operand(opA, s[0], s[1]), operand(opB, s[1], s[2]), random(rng, p, s[0], s[2], 3)
					alpha, beta, before := []float64{1, -1, 0.3}[rng.IntN(3)], []float64{0, 1, -1.7}[rng.IntN(3)], c.Clone()
					Gemm(e, opA, opB, alpha, a, b, beta, c)
					checkProduct(t, rng, c, alpha, a.as(opA), b.as(opB), beta, before)
				}
			}
		}
	}
}

func TestFactorsAndSolves(t *testing.T) {
	rng, e := rand.New(rand.NewPCG(2, 2)), engine(t, 3)
	for _, p := range precisions {
		orders := []int{1, 2, 7, 17, 35}
		if p == DoubleDouble {
			orders = append(orders, 290)
		}
		for _, n := range orders {
			g, a := random(rng, p, n, min(n, 20), 0), p.New(n, n)
			Syrk(e, g, a)
			checkProduct(t, rng, a, 1, g, g.T(), 0, a)
			for i := range n {
				a.SetFloat(i, i, a.Float(i, i)+1)
				grade := math.Ldexp(1.1, rng.IntN(400)-200)
				a.Row(i).Scale(grade)
				a.T().Row(i).Scale(grade)
			}
			l := a.Clone()
			l.View(0, 1, 1, n-1).Scale(math.NaN())
			if err := Cholesky(e, l); err != nil {
				t.Fatal(p, n, err)
			}
			checkProduct(t, rng, a, 1, l, l.T(), 0, a)
			for _, op := range ops {
				for _, cols := range []int{1, 70} {
					b := random(rng, p, n, cols, 0)
					x := b.Clone()
					Trsm(e, op, l, x)
					checkProduct(t, rng, b, 1, l.as(op), x, 0, b)
				}
			}
			if a.SetFloat(n-1, n-1, 0); !errors.Is(Cholesky(e, a), ErrNotDefinite) {
				t.Error(p, n, "factored a matrix with 0 on its diagonal")
			}
		}
	}
}

func TestEntrywiseOperations(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, p := range precisions {
		a, u, v := random(rng, p, 3, 45, 9), random(rng, p, 3, 45, 9), random(rng, p, 45, 3, 9).T()
		one := p.New(1, 1)
		one.SetFloat(0, 0, 1)
		for _, v := range []Matrix{v, v.Clone()} {
			sum, product, scaled := a.Clone(), u.Clone(), a.Clone()
			sum.AddProducts(u, v)
			product.MulEntries(v)
			scaled.AddScaled(0.1, v)
			for j := range a.Cols {
				at := func(m Matrix) Matrix { return m.View(j%3, j, 1, 1) }
				checkProduct(t, rng, at(sum), 1, at(u), at(v), 1, at(a))
				checkProduct(t, rng, at(product), 1, at(u), at(v), 0, at(a))
				checkProduct(t, rng, at(scaled), 0.1, one, at(v), 1, at(a))
			}
		}
	}
}

func TestConversionsRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, p := range precisions {
		a, more := p.New(1, 1), (2*p).New(1, 1)
		for range 300 {
			v := math.Ldexp(rng.NormFloat64(), rng.IntN(2090)-1075)
			if a.SetFloat(0, 0, v); a.Float(0, 0) != v || a.Big(0, 0).Cmp(big.NewFloat(v)) != 0 {
				t.Fatalf("%d bits: %g came back as %g", p, v, a.Float(0, 0))
			}
			w := new(big.Float).SetPrec(uint(p)).Quo(big.NewFloat(math.Ldexp(rng.NormFloat64(), rng.IntN(999)-500)), big.NewFloat(3))
			a.SetBig(0, 0, w)
			more.Copy(a)
			if want, _ := w.Float64(); a.Float(0, 0) != want || more.Big(0, 0).Cmp(w) != 0 {
				t.Fatalf("%d bits: %g came back as %g", p, w, more.Big(0, 0))
			}
		}
	}
}

func TestLongNumbersHaveAWideRange(t *testing.T) {
	for _, exponent := range []int{-100000, -100064, 100000, 100064} {
		a := ForDigits(64).New(1, 1)
		a.SetBig(0, 0, exact().SetMantExp(big.NewFloat(9), exponent))
		err := Cholesky(engine(t, 1), a)
		if want := exact().SetMantExp(big.NewFloat(3), exponent/2); err != nil || a.Big(0, 0).Cmp(want) != 0 {
			t.Errorf("the root of 9·2^%d is %s (%v)", exponent, a.Big(0, 0).Text('p', 0), err)
		}
	}
}

func TestOverflowAndNaNSpread(t *testing.T) {
	e := engine(t, 1)
	for _, p := range precisions {
		for _, v := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), 1e300} {
			a := p.New(2, 2)
			a.SetFloat(0, 0, 1)
			a.SetFloat(1, 1, v)
			for range 30 {
				Gemm(e, dense.Plain, dense.Plain, 1, a.Clone(), a.Clone(), 0, a)
			}
			a.AddScaled(-0.5, a.Clone())
			if got := a.Float(1, 1); got-got == 0 || !a.Big(1, 1).IsInf() || Cholesky(e, a) == nil {
				t.Errorf("%d bits: the powers of %g end at %g", p, v, got)
			}
		}
		b := p.New(1, 1)
		b.SetFloat(0, 0, 1)
		if Trsm(e, dense.Plain, p.New(1, 1), b); !b.Big(0, 0).IsInf() {
			t.Errorf("%d bits: 1/0 = %g", p, b.Float(0, 0))
		}
	}
}

func TestKernelsMatchTheirTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for n := 1; n < 48; n++ {
		a, b := random(rng, DoubleDouble, 5, n, 9), random(rng, DoubleDouble, 5, n, 9)
		for _, entrywise := range []bool{false, true} {
			got := random(rng, DoubleDouble, 1, n+1, 9).Clone()
			want := got.Clone()
			sweep(entrywise, n, 5, -1, a.data, a.down, b.data, b.down, got.data)
			sweepPortable(entrywise, n, 5, -1, a.data, a.down, b.data, b.down, want.data)
			if !slices.Equal(got.data, want.data) {
				t.Fatalf("%s differs on %d entries (entrywise: %v)", dense.Kernel(), n, entrywise)
			}
		}
	}
}

func TestLimbKernelMatchesItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	limbs := func() []uint64 {
		x := make([]uint64, 1+rng.IntN(20))
		for i := range x {
			x[i] = math.MaxUint64 - rng.Uint64()>>rng.IntN(65) // so that carries run far
		}
		return x
	}
	got, want := make([]column, 24), make([]column, 24)
	for range 200 {
		x, y, n := limbs(), limbs(), 1+rng.IntN(23)
		addProduct(got[:n], x, y)
		if addProductPortable(want[:n], x, y); !slices.Equal(got, want) {
			t.Fatalf("%d × %d limbs differ in %d columns", len(x), len(y), n)
		}
	}
}

func TestSmallOperandsAllocateNothing(t *testing.T) {
	rng, e := rand.New(rand.NewPCG(6, 6)), engine(t, 2)
	for _, p := range precisions[:3] {
		a, c := random(rng, p, 4, 9, 0), p.New(4, 4)
		if n := testing.AllocsPerRun(3, func() {
			Syrk(e, a, c)
			c.AddScaled(2, a.View(0, 0, 4, 4))
			c.Scale(3)
			Gemm(e, dense.Plain, dense.Transposed, 1, a, a, 0, c)
			_ = Cholesky(e, c)
			Trsm(e, dense.Plain, c, a)
		}); n > 0 {
			t.Errorf("%d bits: %g allocations", p, n)
		}
	}
}

func TestCholeskyReportsAnEndedContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Cholesky(dense.NewEngine(ctx, 1), DoubleDouble.New(3, 3)); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

// BenchmarkGemm reports the time of one multiplication and addition, on one thread.
func BenchmarkGemm(b *testing.B) {
	rng, e := rand.New(rand.NewPCG(7, 7)), engine(b, 1)
	run := func(name string, n int, product func()) {
		b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
			for b.Loop() {
				product()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(n*n*n), "ns/term")
		})
	}
	full := func(p Precision, n int) Matrix {
		a := random(rng, p, n, n, 2)
		for i := range n * n {
			if a.Float(i/n, i%n) == 0 {
				a.SetBig(i/n, i%n, exact().Quo(big.NewFloat(1), big.NewFloat(3)))
			}
		}
		return a
	}
	x, y := dense.New(512, 512), dense.New(512, 512)
	for i := range x.Data {
		x.Data[i] = rng.NormFloat64()
	}
	run("float64", 512, func() { e.Gemm(dense.Plain, dense.Plain, 1, x, x, 0, y) })
	for _, size := range [][2]int{{32, 1}, {32, 4}, {32, 10}, {32, 512}, {64, 4}, {64, 48}, {128, 48}, {200, 48}} {
		p, n := ForDigits(size[0]), size[1]
		a, c := full(p, n), p.New(n, n)
		run(fmt.Sprint(size[0], "digits"), n, func() { Gemm(e, dense.Plain, dense.Plain, 1, a, a, 0, c) })
		if n != 48 {
			continue
		}
		list := make([]*big.Float, n*n)
		for i := range list {
			list[i] = a.Big(i/n, i%n)
		}
		term, sum, next := a.Big(0, 0), a.Big(0, 0), a.Big(0, 0)
		run(fmt.Sprint(size[0], "digits-big"), n, func() {
			for i := range n * n {
				sum.SetInt64(0)
				for k := range n {
					sum, next = next.Add(sum, term.Mul(list[i/n*n+k], list[k*n+i%n])), sum
				}
			}
		})
	}
}

func TestSparseProducts(t *testing.T) {
	rng, e := rand.New(rand.NewPCG(8, 8)), engine(t, 1)
	for _, p := range precisions {
		s, full := Sparse{Row: []int32{2, 0}, Start: []int32{0, 1, 150}, Values: random(rng, p, 1, 150, 9)}, p.New(3, 200)
		for i, j := range rng.Perm(200)[:150] {
			s.Col = append(s.Col, int32(j))
			full.View(int(s.Row[min(i, 1)]), j, 1, 1).Copy(s.Values.View(0, i, 1, 1))
		}
		x, y := random(rng, p, 1, 200, 9), random(rng, p, 3, 1, 9).T()
		sx, sy := y.Clone(), x.Clone()
		s.MulAdd(sx, x)
		s.MulAddTransposed(sy, y)
		checkProduct(t, rng, sx, 1, x, full.T(), 1, y)
		checkProduct(t, rng, sy, 1, y, full, 1, x)
		for _, size := range [][2]int{{2, 2}, {2, 30}, {30, 2}, {30, 70}} {
			n, k := size[0], size[1]
			a, b, c := random(rng, p, n, k, 9), random(rng, p, n, k, 9).T(), random(rng, p, n, n, 9)
			Sample(e, a, b, c, []Place{{0, 0}, {1, 0}, {0, 1}, {1, 1}})
			checkProduct(t, rng, c.View(0, 0, 2, 2), 1, a, b, 0, c)
		}
	}
}
