package dense

import (
	"math"
	"unsafe"
)

// first points to x, which must have n entries. No kernel keeps a pointer, but
// the compiler cannot see that through a function value; passing this one
// through an integer lets callers keep x on their stack. Nothing may move
// the stack meanwhile, as a pointer check could.
//
//go:nocheckptr
func first[T float64 | int32](x []T, n int) *T {
	mustFit(len(x) >= n)
	address := uintptr(unsafe.Pointer(unsafe.SliceData(x)))
	return *(**T)(unsafe.Pointer(&address))
}

// line views x as a matrix of one row.
func line(x []float64, n int) grid[float64] { return grid[float64]{first(x, n), 0, 1} }

// Dot returns xᵀy. Here and below, x sets the length: the others may be longer.
func Dot(x, y []float64) float64 {
	return active.dot(len(x), first(x, 0), first(y, len(x)))
}

// Axpy sets y += αx.
func Axpy(alpha float64, x, y []float64) { Axpby(alpha, x, 1, y) }

// Scale sets x = αx.
func Scale(alpha float64, x []float64) { Axpby(alpha, x, 0, x) }

// Axpby sets y = αx + βy.
func Axpby(alpha float64, x []float64, beta float64, y []float64) {
	active.double.blend(1, len(x), alpha, line(x, 0), beta, line(y, len(x)), len(x))
}

// MulAdd sets dst += α·x∘y.
func MulAdd(alpha float64, x, y, dst []float64) {
	active.mulAdd(len(x), alpha, first(x, 0), first(y, len(x)), first(dst, len(x)))
}

// rescale sets y = βy, without reading y if β is 0.
func rescale(beta float64, y []float64) {
	if beta == 0 {
		clear(y)
	} else if beta != 1 {
		Scale(beta, y)
	}
}

// Norm returns the Euclidean norm of x, with no guard against overflow.
func Norm(x []float64) float64 { return math.Sqrt(Dot(x, x)) }

// Epsilon is the distance from 1 to the next float64. One rounding errs by half of
// it at most, relative to the result.
const Epsilon = 0x1p-52

// Roundoff is the largest relative error of one operation.
const Roundoff = Epsilon / 2

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
