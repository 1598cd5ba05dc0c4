// Package wide has dense matrices of numbers with more digits than a float64.
//
// There are two kinds of number. A double-double is the sum of two float64 (Dekker, "A
// floating-point technique for extending the available precision"): it has 32 digits, the
// range of a float64, and vector kernels. Any larger precision is a fixed number of
// 64-bit limbs, with a range beyond 10^±300,000,000.
//
// Each kind supplies one operation, c ± Σaᵢbᵢ, whose error is a small multiple of
// 2^-precision·(|c| + Σ|aᵢbᵢ|). So products are accurate entry by entry, however their
// operands are graded. Everything else is written once, on top of it.
//
// Nothing panics on overflow or NaN. Such an entry spreads, except through a product with
// zero, and fails [Cholesky]. The kernels follow [dense.Kernel], and no result depends on
// the number of threads.
package wide

//go:generate go run -C gen . -out ../kernel_amd64.s
