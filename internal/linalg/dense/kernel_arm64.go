//go:build !purego

package dense

import "unsafe"

// Every arm64 processor has NEON.
func vectorSets() []instructionSet {
	set := portable()
	set.name, set.double.tile, set.single.tile = "neon", tileNEON[float64], tileNEON[float32]
	return []instructionSet{set}
}

// tileNEON does without masks, which NEON lacks. A tile that is short of rows or
// crosses the diagonal goes by way of a whole one, and a narrow one is scalar.
func tileNEON[T float](m, n, k int, alpha T, a, b grid[T], beta T, c grid[T], diag, ahead int) {
	switch {
	case n < portableWidth:
		tile(m, n, k, alpha, a, b, beta, c, diag, ahead)
	case m < portableRows || diag < n-1:
		var sums [portableRows * portableWidth]T
		whole := grid[T]{&sums[0], portableWidth, 1}
		wholeTile(m, k, 1, a, b, 0, whole)
		blend(m, n, alpha, whole, beta, c, diag)
	default:
		wholeTile(m, k, alpha, a, b, beta, c)
	}
}

// wholeTile writes all six rows of C. Those past m repeat the last row of A.
func wholeTile[T float](m, k int, alpha T, a, b grid[T], beta T, c grid[T]) {
	if isSingle[T]() {
		wholeTileSingle(m, k, float32(alpha), as[float32](a), as[float32](b), float32(beta), as[float32](c))
	} else {
		wholeTileDouble(m, k, float64(alpha), as[float64](a), as[float64](b), float64(beta), as[float64](c))
	}
}

// as names the type that T is known to be.
func as[U, T float](g grid[T]) grid[U] { return grid[U]{(*U)(unsafe.Pointer(g.p)), g.down, g.right} }

//go:noescape
func wholeTileDouble(m, k int, alpha float64, a, b grid[float64], beta float64, c grid[float64])

//go:noescape
func wholeTileSingle(m, k int, alpha float32, a, b grid[float32], beta float32, c grid[float32])
