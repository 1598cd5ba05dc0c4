//go:build !purego

#include "textflag.h"

// The tile is 6 × 8, in V8 and up. A row of B is in V0 to V3, and entries of A
// pass through V4 to V7.

// ARGUMENTS puts the rows of A in R0 to R5, with their step in R7; B and its
// step in R8 and R9; C and its step in R10 and R11; and k in R12.
#define ARGUMENTS(shift) \
	MOVD m+0(FP), R13;       \
	MOVD k+8(FP), R12;       \
	MOVD a_p+24(FP), R0;     \
	MOVD a_down+32(FP), R6;  \
	MOVD a_right+40(FP), R7; \
	MOVD b_p+48(FP), R8;     \
	MOVD b_down+56(FP), R9;  \
	MOVD c_p+80(FP), R10;    \
	MOVD c_down+88(FP), R11; \
	LSL  $shift, R6;         \
	LSL  $shift, R7;         \
	LSL  $shift, R9;         \
	LSL  $shift, R11;        \
	BELOW(1, R0, R1);        \
	BELOW(2, R1, R2);        \
	BELOW(3, R2, R3);        \
	BELOW(4, R3, R4);        \
	BELOW(5, R4, R5)

// BELOW points to row i of A, or to the one above if there is none.
#define BELOW(i, above, row) \
	CMP  $i, R13;        \
	CSEL GT, R6, ZR, R6; \
	ADD  R6, above, row

#define ZERO(s0, s1, s2, s3) \
	VEOR s0.B16, s0.B16, s0.B16; \
	VEOR s1.B16, s1.B16, s1.B16; \
	VEOR s2.B16, s2.B16, s2.B16; \
	VEOR s3.B16, s3.B16, s3.B16

// ROW_D and ROW_S add the next entry of a row of A, times the row of B, to its sums.
#define ROW_D(row, entry, s0, s1, s2, s3) \
	VLD1R.P (row)(R7), [entry.D2];  \
	VFMLA   V0.D2, entry.D2, s0.D2; \
	VFMLA   V1.D2, entry.D2, s1.D2; \
	VFMLA   V2.D2, entry.D2, s2.D2; \
	VFMLA   V3.D2, entry.D2, s3.D2

#define ROW_S(row, entry, s0, s1) \
	VLD1R.P (row)(R7), [entry.S4];  \
	VFMLA   V0.S4, entry.S4, s0.S4; \
	VFMLA   V1.S4, entry.S4, s1.S4

// UPDATE writes two vectors of C, with α in V4 and β in V5. The flags say
// whether β is 0, and then C is not read.
#define UPDATE(lanes, offset, s0, s1) \
	VEOR  V0.B16, V0.B16, V0.B16;       \
	VEOR  V1.B16, V1.B16, V1.B16;       \
	BEQ   4(PC);                        \
	FLDPQ offset(R10), (F2, F3);        \
	VFMLA V2.lanes, V5.lanes, V0.lanes; \
	VFMLA V3.lanes, V5.lanes, V1.lanes; \
	VFMLA s0.lanes, V4.lanes, V0.lanes; \
	VFMLA s1.lanes, V4.lanes, V1.lanes; \
	FSTPQ (F0, F1), offset(R10)

// func wholeTileDouble(m, k int, alpha float64, a, b grid[float64], beta float64, c grid[float64])
TEXT ·wholeTileDouble(SB), NOSPLIT, $0-104
	ARGUMENTS(3)
	ZERO(V8, V9, V10, V11)
	ZERO(V12, V13, V14, V15)
	ZERO(V16, V17, V18, V19)
	ZERO(V20, V21, V22, V23)
	ZERO(V24, V25, V26, V27)
	ZERO(V28, V29, V30, V31)

loop:
	VLD1.P (R8)(R9), [V0.D2, V1.D2, V2.D2, V3.D2]
	ROW_D(R0, V4, V8, V9, V10, V11)
	ROW_D(R1, V5, V12, V13, V14, V15)
	ROW_D(R2, V6, V16, V17, V18, V19)
	ROW_D(R3, V7, V20, V21, V22, V23)
	ROW_D(R4, V4, V24, V25, V26, V27)
	ROW_D(R5, V5, V28, V29, V30, V31)
	SUBS $1, R12
	BNE  loop

	FMOVD alpha+16(FP), F4
	FMOVD beta+72(FP), F5
	FCMPD $(0.0), F5
	VDUP  V4.D[0], V4.D2
	VDUP  V5.D[0], V5.D2
	UPDATE(D2, 0, V8, V9)
	UPDATE(D2, 32, V10, V11)
	ADD R11, R10
	UPDATE(D2, 0, V12, V13)
	UPDATE(D2, 32, V14, V15)
	ADD R11, R10
	UPDATE(D2, 0, V16, V17)
	UPDATE(D2, 32, V18, V19)
	ADD R11, R10
	UPDATE(D2, 0, V20, V21)
	UPDATE(D2, 32, V22, V23)
	ADD R11, R10
	UPDATE(D2, 0, V24, V25)
	UPDATE(D2, 32, V26, V27)
	ADD R11, R10
	UPDATE(D2, 0, V28, V29)
	UPDATE(D2, 32, V30, V31)
	RET

// func wholeTileSingle(m, k int, alpha float32, a, b grid[float32], beta float32, c grid[float32])
TEXT ·wholeTileSingle(SB), NOSPLIT, $0-104
	ARGUMENTS(2)
	ZERO(V8, V9, V10, V11)
	ZERO(V12, V13, V14, V15)
	ZERO(V16, V17, V18, V19)

loop:
	VLD1.P (R8)(R9), [V0.S4, V1.S4]
	ROW_S(R0, V4, V8, V9)
	ROW_S(R1, V5, V10, V11)
	ROW_S(R2, V6, V12, V13)
	ROW_S(R3, V7, V14, V15)
	ROW_S(R4, V4, V16, V17)
	ROW_S(R5, V5, V18, V19)
	SUBS $1, R12
	BNE  loop

	FMOVS alpha+16(FP), F4
	FMOVS beta+72(FP), F5
	FCMPS $(0.0), F5
	VDUP  V4.S[0], V4.S4
	VDUP  V5.S[0], V5.S4
	UPDATE(S4, 0, V8, V9)
	ADD R11, R10
	UPDATE(S4, 0, V10, V11)
	ADD R11, R10
	UPDATE(S4, 0, V12, V13)
	ADD R11, R10
	UPDATE(S4, 0, V14, V15)
	ADD R11, R10
	UPDATE(S4, 0, V16, V17)
	ADD R11, R10
	UPDATE(S4, 0, V18, V19)
	RET
