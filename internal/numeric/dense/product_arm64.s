// The kernels of product.go in NEON. Strides and widths are in bytes.

#include "textflag.h"
#include "neon.h"

// A tile is eight rows of two registers. TILE applies OP to each row, with the register
// that points into its row of A and one for its entry. T is the arrangement, S4 or D2.
#define TILE(OP, T) \
	OP(T, R10, V16, V0, V1);   \
	OP(T, R11, V17, V2, V3);   \
	OP(T, R12, V18, V4, V5);   \
	OP(T, R13, V19, V6, V7);   \
	OP(T, R14, V20, V8, V9);   \
	OP(T, R15, V21, V10, V11); \
	OP(T, R19, V22, V12, V13); \
	OP(T, R20, V23, V14, V15)

#define BEGIN(T, row, entry, low, high) MOVD R9, row; ADD R3, R9; ZERO(low); ZERO(high)

#define TERM(T, row, entry, low, high) \
	VLD1R.P (row)(R4), [entry.T]; \
	VFMLA   entry.T, V24.T, low.T; \
	VFMLA   entry.T, V25.T, high.T

#define FINISH(T, row, entry, low, high) \
	VLD1   (R9), [V24.T, V25.T]; \
	VFMLA  V30.T, low.T, V24.T;  \
	VFMLA  V30.T, high.T, V25.T; \
	VST1.P [V24.T, V25.T], (R9)(R1)

// STRIP takes alpha in V30.
#define STRIP(T) \
	MOVD   c+0(FP), R0;               \
	MOVD   cStride+8(FP), R1;         \
	MOVD   a+16(FP), R2;              \
	MOVD   down+24(FP), R3;           \
	MOVD   across+32(FP), R4;         \
	MOVD   b+40(FP), R5;              \
	MOVD   bStride+48(FP), R6;        \
	MOVD   width+64(FP), R8;          \
tile:                                 \
	MOVD   R2, R9;                    \
	TILE(BEGIN, T);                   \
	MOVD   R5, R9;                    \
	MOVD   depth+56(FP), R7;          \
deeper:                               \
	VLD1.P (R9)(R6), [V24.T, V25.T];  \
	TILE(TERM, T);                    \
	SUBS   $1, R7;                    \
	BGT    deeper;                    \
	MOVD   R0, R9;                    \
	TILE(FINISH, T);                  \
	ADD    $32, R0;                   \
	ADD    $32, R5;                   \
	SUBS   $32, R8;                   \
	BGT    tile

TEXT ·stripSingleNEON(SB), NOSPLIT, $0-76
	FMOVS alpha+72(FP), F30
	VDUP  V30.S[0], V30.S4
	STRIP(S4)
	RET

TEXT ·stripDoubleNEON(SB), NOSPLIT, $0-80
	FMOVD alpha+72(FP), F30
	VDUP  V30.D[0], V30.D2
	STRIP(D2)
	RET

TEXT ·eliminateNEON(SB), NOSPLIT, $0-56
	MOVD  row+0(FP), R0
	MOVD  above+16(FP), R2
	MOVD  stride+24(FP), R3
	MOVD  width+40(FP), R5
	FMOVD scale+48(FP), F30
	VDUP  V30.D[0], V30.D2

column:
	VLD1 (R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	MOVD factors+8(FP), R1
	MOVD depth+32(FP), R4
	MOVD R2, R6
	CBZ  R4, done

deeper:
	VLD1R.P (R1)(R3), [V8.D2]
	VLD1.P  (R6)(R3), [V4.D2, V5.D2, V6.D2, V7.D2]
	VFMLS   V8.D2, V4.D2, V0.D2
	VFMLS   V8.D2, V5.D2, V1.D2
	VFMLS   V8.D2, V6.D2, V2.D2
	VFMLS   V8.D2, V7.D2, V3.D2
	SUBS    $1, R4
	BGT     deeper

done:
	CLEAR(V4, V5, V6, V7)
	VFMLA  V30.D2, V0.D2, V4.D2
	VFMLA  V30.D2, V1.D2, V5.D2
	VFMLA  V30.D2, V2.D2, V6.D2
	VFMLA  V30.D2, V3.D2, V7.D2
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], 64(R0)
	ADD    $64, R2
	SUBS   $64, R5
	BGT    column
	RET
