package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/conepath/conepath/internal/dev/openblas"
)

// A bench has a positive definite matrix a, and a matrix c to overwrite.
type bench struct {
	*Engine
	a, c   Matrix
	x, y   []float64
	single Single
}

func newBench(b *testing.B, n int) *bench {
	b.Helper()
	s := &bench{Engine: NewEngine(b.Context(), 0), a: New(n, n), c: New(n, n), x: make([]float64, n), y: make([]float64, n)}
	b.Cleanup(s.Close)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range n {
		for j := range i {
			s.a.Set(i, j, 2*random.Float64()-1)
		}
		s.a.Set(i, i, 4*math.Sqrt(float64(n)))
		s.x[i] = random.Float64()
	}
	s.MirrorLower(s.a)
	return s
}

func (s *bench) prepare() {
	s.Copy(s.c, s.a)
	copy(s.y, s.x)
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// The work of a routine is factor·nᵖᵒʷᵉʳ flops, or entries for one that only moves them.
var routines = []struct {
	name          string
	factor, power float64
	peer          openblas.Routine
	run           func(s *bench)
}{
	{"Gemm", 2, 3, openblas.Gemm, func(s *bench) { s.Gemm(Plain, Plain, 1, s.a, s.a, 0, s.c) }},
	{"GemmNT", 2, 3, "", func(s *bench) { s.Gemm(Plain, Transposed, 1, s.a, s.a, 0, s.c) }},
	{"GemmTN", 2, 3, "", func(s *bench) { s.Gemm(Transposed, Plain, 1, s.a, s.a, 0, s.c) }},
	{"GemmRank2", 4, 2, "", func(s *bench) {
		thin := s.a.View(0, 0, 2, s.a.Cols)
		s.Gemm(Transposed, Plain, 1, thin, thin, 1, s.c)
	}},
	{"Syrk", 1, 3, openblas.Syrk, func(s *bench) { s.Syrk(Plain, 1, s.a, 0, s.c) }},
	{"Trsm", 1, 3, openblas.Trsm, func(s *bench) { s.Trsm(Left, Plain, s.a, s.c) }},
	{"TrsmRight", 1, 3, "", func(s *bench) { s.Trsm(Right, Transposed, s.a, s.c) }},
	{"Trmm", 1, 3, "", func(s *bench) { s.Trmm(Left, Transposed, s.a, s.c) }},
	{"Cholesky", 1.0 / 3, 3, openblas.Cholesky, func(s *bench) { must(s.Cholesky(s.c)) }},
	{"FactorSingle", 1.0 / 3, 3, "", func(s *bench) { must(s.FactorSingle(&s.single, s.c)) }},
	{"CholeskyInverse", 2.0 / 3, 3, openblas.CholeskyInverse, func(s *bench) { s.CholeskyInverse(s.c) }},
	{"Gemv", 2, 2, "", func(s *bench) { s.Gemv(Plain, 1, s.c, s.x, 0, s.y) }},
	{"Symv", 2, 2, "", func(s *bench) { s.Symv(1, s.c, s.x, 0, s.y) }},
	{"SolveLower", 2, 2, "", func(s *bench) {
		s.SolveLower(Plain, s.c, s.y)
		s.SolveLower(Transposed, s.c, s.y)
	}},
	{"Transpose", 1, 2, "", func(s *bench) { s.Transpose(s.c, s.a) }},
	{"MirrorLower", 1, 2, "", func(s *bench) { s.MirrorLower(s.c) }},
	{"Symmetrize", 1, 2, "", func(s *bench) { s.Symmetrize(s.c) }},
}

// BenchmarkRoutine reports the best of its runs, which a busy machine disturbs
// least. Reading the clock adds some 30 ns to each.
func BenchmarkRoutine(b *testing.B) {
	for _, routine := range routines {
		for _, n := range []int{3, 10, 30, 60, 100, 200, 400, 800, 1000, 1024, 2000, 4000, 7000} {
			b.Run(fmt.Sprint(routine.name, "/", n), func(b *testing.B) {
				s, best := newBench(b, n), math.Inf(1)
				for b.Loop() {
					s.prepare()
					start := time.Now()
					routine.run(s)
					best = min(best, float64(time.Since(start)))
				}
				b.ReportMetric(best, "ns/op")
				b.ReportMetric(routine.factor*math.Pow(float64(n), routine.power)/best, "G/s")
			})
		}
	}
}

func BenchmarkOpenBLAS(b *testing.B) {
	for _, routine := range routines {
		if routine.peer == "" {
			continue
		}
		for _, n := range []int{200, 1000, 4000} {
			b.Run(fmt.Sprint(routine.name, "/", n), func(b *testing.B) {
				s := newBench(b, n)
				openblas.Compare(b, routine.peer, n, s.prepare, func() { routine.run(s) })
			})
		}
	}
}

func BenchmarkSparse(b *testing.B) {
	const n = 1000
	for _, width := range []int{8, 20, 32, 64} {
		for _, entries := range []int{1, 4, 100} {
			a, other := Sparse{Start: []int32{0}}, []int32{}
			for t := range int32(n * entries) {
				a.Col, a.Val, other = append(a.Col, t*377%n), append(a.Val, 1), append(other, t*611%n)
				if len(a.Col)%entries == 0 {
					a.Start = append(a.Start, t+1)
				}
			}
			p, q, c := New(n, width), New(n, width), New(n, width)
			run := func(name string, flops int, product func()) {
				b.Run(fmt.Sprintf("%s/width=%d/entries=%d", name, width, entries), func(b *testing.B) {
					for b.Loop() {
						product()
					}
					b.ReportMetric(float64(flops*len(a.Val)*width)*float64(b.N)/float64(b.Elapsed()), "G/s")
				})
			}
			run("Mul", 2, func() { SparseMul(a, p, 0, c) })
			run("Hadamard", 5, func() { SparseHadamard(a, other, p, q, 1, c) })
		}
	}
}
