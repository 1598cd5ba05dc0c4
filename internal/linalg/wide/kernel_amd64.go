//go:build !purego

package wide

import (
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// hasAVX2 holds on a processor with AVX-512 too, which runs the same kernels.
var hasAVX2 = strings.HasPrefix(dense.Kernel(), "avx")

// sweep is [sweepPortable] on the fastest kernel. The calls are direct, so that operands
// may stay on the stack.
func sweep(entrywise bool, n, k int, sign float64, a []uint64, aStep int, b []uint64, bStep int, c []uint64) {
	_, _, _ = a[(k-1)*aStep+1], b[(k-1)*bStep+2*n-1], c[2*n-1]
	switch {
	case hasAVX2 && entrywise:
		entrywiseAVX2(n, k, sign, &a[0], aStep, &b[0], bStep, &c[0])
	case hasAVX2:
		combineAVX2(n, k, sign, &a[0], aStep, &b[0], bStep, &c[0])
	default:
		sweepPortable(entrywise, n, k, sign, a, aStep, b, bStep, c)
	}
}

//go:noescape
func combineAVX2(n, k int, sign float64, a *uint64, aStep int, b *uint64, bStep int, c *uint64)

//go:noescape
func entrywiseAVX2(n, k int, sign float64, a *uint64, aStep int, b *uint64, bStep int, c *uint64)

// addProduct is [addProductPortable] on the fastest kernel.
func addProduct(columns []column, x, y []uint64) {
	if hasAVX2 && cpu.X86.HasBMI2 {
		addProductBMI2(columns, x, y)
	} else {
		addProductPortable(columns, x, y)
	}
}

//go:noescape
func addProductBMI2(columns []column, x, y []uint64)
