//go:build !purego

package dense

import "golang.org/x/sys/cpu"

func vectorSets() []instructionSet {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	if !cpu.X86.HasAVX512F || !cpu.X86.HasBMI2 {
		return []instructionSet{avx2()}
	}
	return []instructionSet{avx512(), avx2()}
}

func avx512() instructionSet {
	return instructionSet{
		name: "avx512",
		double: kernels[float64]{
			mr: 8, nr: 24, block: 60 << 10,
			tile: tileAVX512, solve: solveAVX512, multiply: multiplyAVX512, factor: factorAVX512,
			blend: blendAVX512, transpose: transposeAVX512, gather: gatherAVX512, scatter: scatterAVX512,
			relax: relaxAVX2,
		},
		single: kernels[float32]{
			mr: 8, nr: 48, block: 120 << 10,
			tile: tileAVX512Single, solve: solveAVX512Single, factor: factorAVX512Single,
			blend: blendAVX512Single, transpose: transposeAVX512Single, gather: gatherAVX512Single, scatter: scatterAVX512Single,
			relax: relaxAVX2Single,
		},
		dot: dotAVX512, mulAdd: mulAddAVX512, narrow: narrowAVX512, reflect: reflectAVX512,
		sparse: sparseAVX512, hadamard: hadamardAVX512, sparseWidth: 64,
	}
}

func tileAVX512(m, n, k int, alpha float64, a, b grid[float64], beta float64, c grid[float64], diag, ahead int)
func solveAVX512(m int, l grid[float64], x *float64)
func factorAVX512(n int, x *float64) int
func blendAVX512(m, n int, alpha float64, src grid[float64], beta float64, dst grid[float64], diag int)
func transposeAVX512(m, n int, src, dst grid[float64])
func gatherAVX512(m, n int, alpha float64, a grid[float64], x, y *float64)
func scatterAVX512(m, n int, alpha float64, a grid[float64], u, v *float64)

func tileAVX512Single(m, n, k int, alpha float32, a, b grid[float32], beta float32, c grid[float32], diag, ahead int)
func solveAVX512Single(m int, l grid[float32], x *float32)
func factorAVX512Single(n int, x *float32) int
func blendAVX512Single(m, n int, alpha float32, src grid[float32], beta float32, dst grid[float32], diag int)
func transposeAVX512Single(m, n int, src, dst grid[float32])
func gatherAVX512Single(m, n int, alpha float64, a grid[float32], x, y *float64)
func scatterAVX512Single(m, n int, alpha float64, a grid[float32], u, v *float64)

func multiplyAVX512(m int, l grid[float64], x *float64)
func dotAVX512(n int, x, y *float64) float64
func mulAddAVX512(n int, alpha float64, x, y, dst *float64)
func narrowAVX512(n int, alpha float64, x, y *float64, beta float64, z *float64, dst *float32)
func reflectAVX512(m, n int, alpha float64, a grid[float64], x, y, u, v *float64)
func sparseAVX512(m, n int, row, start, col, other *int32, val *float64, entries int,
	b grid[float64], q *float64, bRows int, beta float64, c grid[float64], cRows int) bool
func hadamardAVX512(m, n int, row, start, col, other *int32, val *float64, entries int,
	b grid[float64], q *float64, bRows int, beta float64, c grid[float64], cRows int) bool

func avx2() instructionSet {
	return instructionSet{
		name: "avx2",
		double: kernels[float64]{
			mr: 6, nr: 8, block: 24 << 10,
			tile: tileAVX2, solve: solveAVX2, multiply: multiplyAVX2, factor: factorAVX2,
			blend: blendAVX2, transpose: transposeAVX2, gather: gatherAVX2, scatter: scatterAVX2,
			relax: relaxAVX2,
		},
		single: kernels[float32]{
			mr: 6, nr: 16, block: 48 << 10,
			tile: tileAVX2Single, solve: solveAVX2Single, factor: factorAVX2Single,
			blend: blendAVX2Single, transpose: transposeAVX2Single, gather: gatherAVX2Single, scatter: scatterAVX2Single,
			relax: relaxAVX2Single,
		},
		dot: dotAVX2, mulAdd: mulAddAVX2, narrow: narrowAVX2, reflect: reflectAVX2,
		sparse: sparseAVX2, hadamard: hadamardAVX2, sparseWidth: 32,
	}
}

func tileAVX2(m, n, k int, alpha float64, a, b grid[float64], beta float64, c grid[float64], diag, ahead int)
func solveAVX2(m int, l grid[float64], x *float64)
func factorAVX2(n int, x *float64) int
func blendAVX2(m, n int, alpha float64, src grid[float64], beta float64, dst grid[float64], diag int)
func transposeAVX2(m, n int, src, dst grid[float64])
func gatherAVX2(m, n int, alpha float64, a grid[float64], x, y *float64)
func scatterAVX2(m, n int, alpha float64, a grid[float64], u, v *float64)

func tileAVX2Single(m, n, k int, alpha float32, a, b grid[float32], beta float32, c grid[float32], diag, ahead int)
func solveAVX2Single(m int, l grid[float32], x *float32)
func factorAVX2Single(n int, x *float32) int
func blendAVX2Single(m, n int, alpha float32, src grid[float32], beta float32, dst grid[float32], diag int)
func transposeAVX2Single(m, n int, src, dst grid[float32])
func gatherAVX2Single(m, n int, alpha float64, a grid[float32], x, y *float64)
func scatterAVX2Single(m, n int, alpha float64, a grid[float32], u, v *float64)

func multiplyAVX2(m int, l grid[float64], x *float64)
func dotAVX2(n int, x, y *float64) float64
func mulAddAVX2(n int, alpha float64, x, y, dst *float64)
func narrowAVX2(n int, alpha float64, x, y *float64, beta float64, z *float64, dst *float32)
func reflectAVX2(m, n int, alpha float64, a grid[float64], x, y, u, v *float64)
func sparseAVX2(m, n int, row, start, col, other *int32, val *float64, entries int,
	b grid[float64], q *float64, bRows int, beta float64, c grid[float64], cRows int) bool
func hadamardAVX2(m, n int, row, start, col, other *int32, val *float64, entries int,
	b grid[float64], q *float64, bRows int, beta float64, c grid[float64], cRows int) bool

func relaxAVX2(m, n int, start, col *int32, val *float64, entries int, omega, rest, tiny float64, r *float64, rows int, row, spill *float64) bool
func relaxAVX2Single(m, n int, start, col *int32, val *float32, entries int, omega, rest, tiny float32, r *float32, rows int, row, spill *float32) bool
