// The kernels of product.go for one register size and one precision. The
// including file names them, the registers, and the
// instructions SPLAT, FMA, FNMA and MUL. Strides are in bytes.

#define EIGHT(OP) OP(V0); OP(V1); OP(V2); OP(V3); OP(V4); OP(V5); OP(V6); OP(V7)
#define CLEAR(sum) VXORPS sum, sum, sum
#define TERM(entry, sum, twin) SPLAT entry, V9; FMA V8, V9, sum
#define TWO_TERMS(entry, sum, twin) TERM(entry, sum, twin); FMA V10, V9, twin

// EIGHT_TERMS takes in one column of A, and counts down the depth.
#define EIGHT_TERMS(OP) \
	OP((SI), V0, Z16);        \
	OP((SI)(R8*1), V1, Z17);  \
	OP((SI)(R8*2), V2, Z18);  \
	OP((SI)(R9*1), V3, Z19);  \
	OP((SI)(R8*4), V4, Z20);  \
	OP((SI)(R10*1), V5, Z21); \
	OP((SI)(R9*2), V6, Z22);  \
	OP((SI)(R11*1), V7, Z23); \
	ADDQ R12, SI;             \
	ADDQ R13, DX;             \
	DECQ CX

#define ENTER \
	MOVQ a+16(FP), SI;     \
	MOVQ b+40(FP), DX;     \
	ADDQ DI, DX;           \
	MOVQ depth+56(FP), CX; \
	EIGHT(CLEAR)

#define LEAVE(at) \
	MOVQ  c+0(FP), AX;       \
	LEAQ  at(AX)(DI*1), AX;  \
	MOVQ  cStride+8(FP), BX; \
	SPLAT alpha+72(FP), V8

#define STORE(sum) \
	VMOVUPS (AX), V9;    \
	FMA     V8, sum, V9; \
	VMOVUPS V9, (AX);    \
	ADDQ    BX, AX

// A tile is eight rows of one register each, or of two where TWIN lists eight more.
TEXT STRIP(SB), NOSPLIT, $0-80
	MOVQ down+24(FP), R8
	LEAQ (R8)(R8*2), R9
	LEAQ (R8)(R8*4), R10
	LEAQ (R9)(R8*4), R11
	MOVQ across+32(FP), R12
	MOVQ bStride+48(FP), R13
	XORL DI, DI

#ifdef TWIN
#include "twins.h"
#endif

single:
	CMPQ DI, width+64(FP)
	JAE  done
	ENTER
	PCALIGN $32

deeper:
	VMOVUPS (DX), V8
	EIGHT_TERMS(TERM)
	JNZ     deeper
	LEAVE(0)
	EIGHT(STORE)
	ADDQ    $BYTES, DI
	JMP     single

done:
	VZEROUPPER
	RET

#ifdef ELIMINATE
TEXT ELIMINATE(SB), NOSPLIT, $0-56
	MOVQ  row+0(FP), DI
	MOVQ  stride+24(FP), R8
	SPLAT scale+48(FP), V8
	XORL  AX, AX

column:
	VMOVUPS (DI)(AX*1), V0
	MOVQ    factors+8(FP), SI
	MOVQ    above+16(FP), DX
	MOVQ    depth+32(FP), CX
	TESTQ   CX, CX
	JZ      done

deeper:
	SPLAT (SI), V1
	FNMA  (DX)(AX*1), V1, V0
	ADDQ  R8, SI
	ADDQ  R8, DX
	DECQ  CX
	JNZ   deeper

done:
	MUL     V8, V0, V0
	VMOVUPS V0, (DI)(AX*1)
	ADDQ    $BYTES, AX
	CMPQ    AX, width+40(FP)
	JB      column
	VZEROUPPER
	RET
#endif
