//go:build !purego

#include "textflag.h"

// Each function is specified by its namesake in kernel.go.

// SWEEP runs a body on the CX entries of its arrays, at index AX: first on whole
// vectors, then on single entries in the lowest lane. It runs fold between the two.
#define SWEEP(vector, fold, scalar) \
	XORQ AX, AX   \
	MOVQ CX, DX   \
	ANDQ $-4, DX  \
	JEQ  folding  \
vectors:          \
	vector        \
	ADDQ $4, AX   \
	CMPQ AX, DX   \
	JLT  vectors  \
folding:          \
	fold          \
	JMP  more     \
scalars:          \
	scalar        \
	INCQ AX       \
more:             \
	CMPQ AX, CX   \
	JLT  scalars

// FOLD combines the lanes of a register, named as y and as x, in its lowest.
#define FOLD(op, y, x) \
	VEXTRACTF128 $1, y, X14  \
	op           X14, x, x   \
	VUNPCKHPD    x, x, X14   \
	op           X14, x, x

#define NOTHING NOP

// VMAXPD drops a NaN, so Y1 remembers one, as all ones: that is a NaN too.
#define LARGEST(load, size, top, nan, entry) \
	load   (SI)(AX*8), entry        \
	VANDPD size, entry, entry       \
	VMAXPD entry, top, top          \
	VCMPPD $3, entry, entry, entry  \
	VORPD  entry, nan, nan

#define LARGEST_VECTOR LARGEST(VMOVUPD, Y2, Y0, Y1, Y3)
#define LARGEST_SCALAR LARGEST(VMOVSD, X2, X0, X1, X3)
#define LARGEST_FOLD FOLD(VMAXPD, Y0, X0); FOLD(VORPD, Y1, X1)

TEXT ·largestAVX2(SB), NOSPLIT, $0-32
	MOVQ     x_base+0(FP), SI
	MOVQ     x_len+8(FP), CX
	VXORPD   Y0, Y0, Y0
	VXORPD   Y1, Y1, Y1
	VPCMPEQQ Y2, Y2, Y2
	VPSRLQ   $1, Y2, Y2
	SWEEP(LARGEST_VECTOR, LARGEST_FOLD, LARGEST_SCALAR)
	VORPD    X1, X0, X0
	VMOVSD   X0, ret+24(FP)
	VZEROUPPER
	RET

#define ROTATE(move, c, s, x, y, sx, sy) \
	move        (SI)(AX*8), x   \
	move        (DI)(AX*8), y   \
	VMULPD      s, x, sx        \
	VMULPD      s, y, sy        \
	VFMADD231PD c, x, sy        \
	VFMSUB231PD c, y, sx        \
	move        sy, (SI)(AX*8)  \
	move        sx, (DI)(AX*8)

#define ROTATE_VECTOR ROTATE(VMOVUPD, Y0, Y1, Y2, Y3, Y4, Y5)
#define ROTATE_SCALAR ROTATE(VMOVSD, X0, X1, X2, X3, X4, X5)

TEXT ·rotateAVX2(SB), NOSPLIT, $0-64
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         y_base+24(FP), DI
	VBROADCASTSD c+48(FP), Y0
	VBROADCASTSD s+56(FP), Y1
	SWEEP(ROTATE_VECTOR, NOTHING, ROTATE_SCALAR)
	VZEROUPPER
	RET

// The update goes down a strip of columns at a time, from column AX, with their
// parts of v, w and y in registers. BX is the row, and R11 points into it.
#define OPEN(at, v, w, y) \
	VMOVUPD at(R8)(AX*8), v \
	VMOVUPD at(R9)(AX*8), w \
	VXORPD  y, y, y

#define UPDATE(at, v, w, y) \
	VMOVUPD      at(R11), Y15 \
	VFNMADD231PD Y12, w, Y15  \
	VFNMADD231PD Y13, v, Y15  \
	VMOVUPD      Y15, at(R11) \
	VFMADD231PD  Y14, Y15, y

#define CLOSE(at, v, w, y) VMOVUPD y, at(DI)(AX*8)

#define ONE(step) step(0, Y0, Y1, Y2)
#define TWO(step) ONE(step); step(32, Y3, Y4, Y5)
#define THREE(step) TWO(step); step(64, Y6, Y7, Y8)
#define FOUR(step) THREE(step); step(96, Y9, Y10, Y11)

#define STRIP(width, rows) \
	width(OPEN)                   \
	LEAQ         (R10)(AX*8), R11 \
	XORQ         BX, BX           \
rows:                             \
	VBROADCASTSD (R8)(BX*8), Y12  \
	VBROADCASTSD (R9)(BX*8), Y13  \
	VBROADCASTSD (SI)(BX*8), Y14  \
	width(UPDATE)                 \
	LEAQ         (R11)(R12*8), R11 \
	INCQ         BX               \
	CMPQ         BX, CX           \
	JLT          rows             \
	width(CLOSE)                  \
	ADDQ         $16, AX          \
	JMP          strip

TEXT ·updateMultiplyAVX2(SB), NOSPLIT, $0-128
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	MOVQ v_base+48(FP), R8
	MOVQ w_base+72(FP), R9
	MOVQ a_base+96(FP), R10
	MOVQ stride+120(FP), R12
	XORQ AX, AX

strip:
	MOVQ CX, DX
	SUBQ AX, DX
	JLE  done
	CMPQ DX, $4
	JLE  one
	CMPQ DX, $8
	JLE  two
	CMPQ DX, $12
	JLE  three
	STRIP(FOUR, rows4)

three:
	STRIP(THREE, rows3)

two:
	STRIP(TWO, rows2)

one:
	STRIP(ONE, rows1)

done:
	VZEROUPPER
	RET

// TERMS has a probe in each lane, from the address in R8, and goes through the
// poles. The fields of probes lie 64 bytes apart.
#define TERMS(and, origin, offset, sum, size, slope, tilt, mask, z, q, abs, poles) \
	VMOVUPD      (R8), origin   \
	VMOVUPD      64(R8), offset \
	VXORPD       X2, X2, X2     \
	VXORPD       X3, X3, X3     \
	VXORPD       X4, X4, X4     \
	VXORPD       X5, X5, X5     \
	VPCMPEQQ     X6, X6, X6     \
	VPSRLQ       $1, X6, X6     \
	VBROADCASTSD X6, mask       \
	XORQ         AX, AX         \
poles:                          \
	VBROADCASTSD (SI)(AX*8), q  \
	VBROADCASTSD (DI)(AX*8), z  \
	VSUBPD       origin, q, q   \
	VSUBPD       offset, q, q   \
	VDIVPD       q, z, q        \
	and          mask, q, abs   \
	VFMADD231PD  q, z, sum      \
	VFMADD231PD  abs, z, size   \
	VFMADD231PD  q, q, slope    \
	VFMADD231PD  q, abs, tilt   \
	INCQ         AX             \
	CMPQ         AX, CX         \
	JLT          poles          \
	VMOVUPD      sum, 128(R8)   \
	VMOVUPD      size, 192(R8)  \
	VMOVUPD      slope, 256(R8) \
	VMOVUPD      tilt, 320(R8)

TEXT ·poleTermsAVX2(SB), NOSPLIT, $0-64
	MOVQ d_base+0(FP), SI
	MOVQ d_len+8(FP), CX
	MOVQ z_base+24(FP), DI
	MOVQ p+48(FP), R8
	MOVQ count+56(FP), DX

four:
	TERMS(VPAND, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7, Y8, Y9, poles)
	ADDQ $32, R8
	SUBQ $4, DX
	JGT  four
	VZEROUPPER
	RET

TEXT ·poleTermsAVX512(SB), NOSPLIT, $0-56
	MOVQ d_base+0(FP), SI
	MOVQ d_len+8(FP), CX
	MOVQ z_base+24(FP), DI
	MOVQ p+48(FP), R8
	TERMS(VPANDQ, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7, Z8, Z9, poles)
	VZEROUPPER
	RET

#define QUOTIENT(move, divide, origin, offset, z, q) \
	move   (SI)(AX*8), q \
	move   (DI)(AX*8), z \
	VSUBPD origin, q, q  \
	VSUBPD offset, q, q  \
	divide q, z, q       \
	move   q, (R8)(AX*8)

#define QUOTIENT_VECTOR QUOTIENT(VMOVUPD, VDIVPD, Y0, Y1, Y2, Y3)
#define QUOTIENT_SCALAR QUOTIENT(VMOVSD, VDIVSD, X0, X1, X2, X3)

TEXT ·poleQuotientsAVX2(SB), NOSPLIT, $0-88
	MOVQ         d_base+0(FP), SI
	MOVQ         d_len+8(FP), CX
	MOVQ         z_base+24(FP), DI
	MOVQ         dst_base+48(FP), R8
	VBROADCASTSD origin+72(FP), Y0
	VBROADCASTSD offset+80(FP), Y1
	SWEEP(QUOTIENT_VECTOR, NOTHING, QUOTIENT_SCALAR)
	VZEROUPPER
	RET

#define RATIO(move, add, divide, x, product, above, below) \
	move   (SI)(AX*8), below        \
	move   (DI)(AX*8), above        \
	VSUBPD x, below, below          \
	VSUBPD x, above, above          \
	add    (R8)(AX*8), above, above \
	divide below, above, above      \
	VMULPD above, product, product

#define RATIO_VECTOR RATIO(VMOVUPD, VADDPD, VDIVPD, Y0, Y1, Y2, Y3)
#define RATIO_SCALAR RATIO(VMOVSD, VADDSD, VDIVSD, X0, X1, X2, X3)
#define RATIO_FOLD FOLD(VMULPD, Y1, X1)

TEXT ·rootRatiosAVX2(SB), NOSPLIT, $0-88
	MOVQ         d_base+0(FP), SI
	MOVQ         d_len+8(FP), CX
	MOVQ         origin_base+24(FP), DI
	MOVQ         offset_base+48(FP), R8
	VBROADCASTSD x+72(FP), Y0
	MOVQ         $0x3ff0000000000000, AX // 1.0
	VMOVQ        AX, X1
	VBROADCASTSD X1, Y1
	SWEEP(RATIO_VECTOR, RATIO_FOLD, RATIO_SCALAR)
	VMOVSD       X1, ret+80(FP)
	VZEROUPPER
	RET
