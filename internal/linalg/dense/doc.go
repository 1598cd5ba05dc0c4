// Package dense is the solver's dense linear algebra: products, triangular
// solves and Cholesky factors of row-major matrices, in pure Go, near the
// processor's peak.
//
// An [Engine] holds the threads and buffers. Its routines allocate nothing once
// warm, and their results depend on the number of threads but not on their
// timing. A wrong shape is a bug in the caller, and panics. Where β is 0, the
// output is never read. A triangular or symmetric argument is its lower
// triangle: the upper is neither read nor written.
//
// # Layers
//
// A few leaf functions, the [kernels], exist for each instruction set: AVX-512
// and AVX2 (written by the program in gen), NEON, and portable Go, which is
// also their specification. The fastest that the processor has is chosen at
// start-up. The environment variable CONEPATH_KERNEL names a slower one, and
// the purego build tag leaves only the portable one.
//
// Above them, everything is written once for both precisions, on a [grid]: a
// pointer and two steps. Transposing a grid, or reversing it, costs nothing, so
// one product and one forward substitution serve every case.
//
// The product follows Goto and van de Geijn, "Anatomy of High-Performance
// Matrix Multiplication", except that the micro-kernel takes any steps and any
// shape. So only what would be slow to read in place is packed, threads share
// no buffer, and a small product is a few calls of the micro-kernel.
package dense

//go:generate go run -C gen . -set AVX512 -out ../avx512_amd64.s
//go:generate go run -C gen . -set AVX2 -out ../avx2_amd64.s
