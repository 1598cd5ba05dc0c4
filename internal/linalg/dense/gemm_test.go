package dense

import (
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
)

// checkGemm tries Gemm and GemmLower on one shape.
func (r rig) checkGemm(opA, opB Op, m, n, k int) {
	a, b, beta := r.operand(opA, m, k), r.operand(opB, k, n), r.beta()
	c := r.output(m, n, beta)
	want := clone(c)
	blas64.Gemm(opA.blas(), opB.blas(), 1.5, blas64.General(a), blas64.General(b), beta, blas64.General(want))
	wantLower := clone(c)
	for i := range m {
		copy(wantLower.Row(i), want.Row(i)[:min(n, i+1)])
	}
	for _, e := range r.engines {
		got, gotLower := clone(c), clone(c)
		e.Gemm(opA, opB, 1.5, a, b, beta, got)
		e.GemmLower(opA, opB, 1.5, a, b, beta, gotLower)
		const format = "%s %d×%d×%d, transposed %v %v, β = %g, %d threads"
		r.same(got, want, format, "Gemm", m, n, k, opA, opB, beta, e.Threads())
		r.same(gotLower, wantLower, format, "GemmLower", m, n, k, opA, opB, beta, e.Threads())
	}
}

func TestGemmEveryTile(t *testing.T) {
	eachKernel(t, func(r rig) {
		for m := range active.double.mr + 2 {
			for n := range active.double.nr + 2 {
				r.checkGemm(oneOf(r, ops), oneOf(r, ops), m, n, r.IntN(10))
			}
		}
	})
}

func TestGemm(t *testing.T) {
	shapes := [][3]int{{130, 250, 257}, {3, 700, 90}, {16, 30, 513}, {700, 5, 300}, {300, 310, 2}, {65, 65, 256}, {1, 1, 5000}, {700, 49, 30}}
	if raceEnabled {
		shapes = shapes[1:5]
	}
	eachKernel(t, func(r rig) {
		for _, opA := range ops {
			for _, opB := range ops {
				for _, s := range shapes {
					r.checkGemm(opA, opB, s[0], s[1], s[2])
				}
				for range orders() {
					r.checkGemm(opA, opB, oneOf(r, edges), oneOf(r, edges), oneOf(r, edges))
				}
			}
		}
	})
}

func TestSyrk(t *testing.T) {
	eachKernel(t, func(r rig) {
		for _, n := range orders() {
			op, k := oneOf(r, ops), oneOf(r, edges[1:])
			a, got := r.operand(op, n, k), r.lower(n)
			want := clone(got)
			blas64.Syrk(op.blas(), -1, blas64.General(a), 0.5, want.symmetric())
			oneOf(r, r.engines).Syrk(op, -1, a, 0.5, got)
			r.same(got, want, "%d×%d, transposed %v", n, k, op)
		}
	})
}

// Whatever the number of threads, the parts must cover C exactly once.
func TestGemmOnManyThreads(t *testing.T) {
	eachKernel(t, func(r rig) {
		r.engines = nil
		for _, threads := range []int{2, 7, 64} {
			e := NewEngine(r.Context(), threads)
			defer e.Close()
			r.engines = append(r.engines, e)
		}
		r.checkGemm(Plain, Plain, 260, 270, 40)
		r.checkGemm(Plain, Transposed, 9, 9, 9000)
	})
}
