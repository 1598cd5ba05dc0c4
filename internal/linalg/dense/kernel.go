package dense

import (
	"os"
	"unsafe"
)

// kernels are the leaf functions of one instruction set in one precision, with
// the block sizes that suit them. The portable ones say what each does.
type kernels[T float] struct {
	mr, nr int // the rows and columns of a tile; nr is also the width of a strip
	block  int // the entries of a packed block of B: about half the level 2 cache

	tile            func(m, n, k int, alpha T, a, b grid[T], beta T, c grid[T], diag, ahead int)
	solve, multiply func(m int, l grid[T], x *T)
	factor          func(n int, x *T) int
	blend           func(m, n int, alpha T, src grid[T], beta T, dst grid[T], diag int)
	transpose       func(m, n int, src, dst grid[T])
	gather, scatter func(m, n int, alpha float64, a grid[T], x, y *float64)
	relax           func(m, n int, start, col *int32, val *T, entries int, omega, rest, tiny T, r *T, rows int, row, spill *T) bool
}

// An instructionSet has kernels in both precisions, and those that only double
// precision needs.
type instructionSet struct {
	name   string
	double kernels[float64]
	single kernels[float32]

	dot              func(n int, x, y *float64) float64
	mulAdd           func(n int, alpha float64, x, y, dst *float64)
	narrow           func(n int, alpha float64, x, y *float64, beta float64, z *float64, dst *float32)
	reflect          func(m, n int, alpha float64, a grid[float64], x, y, u, v *float64)
	sparse, hadamard sparseKernel
	sparseWidth      int // the most columns that those two take
}

type sparseKernel func(m, n int, row, start, col, other *int32, val *float64, entries int,
	b grid[float64], q *float64, bRows int, beta float64, c grid[float64], cRows int) bool

// active is the instruction set in use. Only tests change it.
var active = choose(os.Getenv("CONEPATH_KERNEL"))

// available lists what this processor can run, the fastest first.
func available() []instructionSet { return append(vectorSets(), portable()) }

func choose(name string) instructionSet {
	sets := available()
	for _, set := range sets {
		if set.name == name {
			return set
		}
	}
	return sets[0]
}

// Kernel names the instruction set in use: avx512, avx2, neon or portable.
func Kernel() string { return active.name }

func kernelsOf[T float]() *kernels[T] {
	if isSingle[T]() {
		return (*kernels[T])(unsafe.Pointer(&active.single))
	}
	return (*kernels[T])(unsafe.Pointer(&active.double))
}

func isSingle[T float]() bool { return unsafe.Sizeof(T(0)) == 4 }

// copy sets dst = src, both m × n. Each has adjacent entries along its rows or
// along its columns.
func (k *kernels[T]) copy(m, n int, src, dst grid[T]) {
	switch {
	case src.right == 1 && dst.right == 1:
		k.blend(m, n, 1, src, 0, dst, everything)
	case src.right == 1:
		k.transpose(m, n, src, dst.transposed())
	case dst.right == 1:
		k.transpose(n, m, src.transposed(), dst)
	default:
		k.blend(n, m, 1, src.transposed(), 0, dst.transposed(), everything)
	}
}

// copyLower copies the lower trapezium of an m × n matrix with adjacent entries in rows.
func (k *kernels[T]) copyLower(m, n int, src, dst grid[T]) { k.blend(m, n, 1, src, 0, dst, 0) }
