// Package sedumi reads problems from the MATLAB files that SeDuMi takes.
//
// A file holds A or At, b, c and a struct K, and states
//
//	min cᵀx  subject to  Ax = b,  x in K
//
// where x is K.f free numbers, K.l nonnegative ones, the second-order cones of K.q, the rotated
// ones of K.r, and then the PSD matrices of K.s, each whole and by columns. That is the primal of
// an [sdp.Problem], so results need no translation.
//
// With complex data the objective is Re(cᴴx) and the equations are Re(Ax) = Re b. K.scomplex
// lists the matrices that are Hermitian, and K.ycomplex the equations whose imaginary part counts
// too. Those parts follow the other equations.
//
// The container is MAT-file level 5, which MATLAB writes with -v6 or -v7, and SciPy with savemat.
// Memory grows with the nonzeros that a file holds, never with the sizes that it claims.
package sedumi
