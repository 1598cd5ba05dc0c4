package dense

import (
	"syscall"
	"testing"
	"unsafe"
)

// guarded returns numbers that end where an unreadable page begins.
func guarded(t *testing.T, n int) []float64 {
	t.Helper()
	page := syscall.Getpagesize()
	size := roundUp(8*n, page)
	memory, err := syscall.Mmap(-1, 0, size+page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(memory) })
	if err := syscall.Mprotect(memory[size:], syscall.PROT_NONE); err != nil {
		t.Fatal(err)
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(&memory[size-8*n])), n)
}

// NaNs cannot reveal a vector load that overruns a matrix and discards the
// excess. Here it would crash the test.
func TestNothingIsReadPastTheEnd(t *testing.T) {
	const room = 65 * 65
	var spaces [4][]float64
	for i := range spaces {
		spaces[i] = guarded(t, room)
	}
	eachKernel(t, func(r rig) {
		e := r.engines[0]
		for _, n := range edges[1:] {
			a, l, c := Square(n, spaces[0][room-n*n:]), Square(n, spaces[1][room-n*n:]), Square(n, spaces[2][room-n*n:])
			x := spaces[3][room-n:]
			e.Copy(a, r.lower(n))
			e.MirrorLower(a)
			e.Symmetrize(a)
			e.Transpose(l, a)
			var f Single
			if e.FactorSingle(&f, l) != nil || e.Cholesky(l) != nil {
				r.Fatalf("order %d is not positive definite", n)
			}
			e.SolveSingle(&f, x)
			for _, op := range ops {
				e.Gemm(op, op, 1, a, a, 1, c)
				e.Trsm(Side(op), Plain, l, c)
				e.Trmm(Side(op), Transposed, l, c)
				e.Gemv(op, 1, a, x, 1, c.Row(n-1))
				e.SolveLower(op, l, x)
			}
			e.Symv(Dot(x, x), a, c.Row(n-1), 1, x)
			e.CholeskyInverse(l)
			MulAdd(1, x, x, x)
			last := []int32{int32(n - 1)}
			s := Sparse{last, []int32{0, 1}, last, x[n-1:]}
			SparseMul(s, a, 1, c)
			SparseHadamard(s, last, a, l, 1, c)
		}
	})
}
