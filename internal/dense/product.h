// The kernels of product.go for one register size and one precision. The
// including file names them, the registers, and the
// instructions SPLAT, FMA, FNMA and MUL. Strides are in bytes.

#define EIGHT(OP) OP(V0); OP(V1); OP(V2); OP(V3); OP(V4); OP(V5); OP(V6); OP(V7)
#define CLEAR(sum) VXORPS sum, sum, sum
#define TERM(entry, sum) SPLAT entry, V9; FMA V8, V9, sum

#define STORE(sum) \
	VMOVUPS (AX), V9;    \
	FMA     V8, sum, V9; \
	VMOVUPS V9, (AX);    \
	ADDQ    BX, AX

// A tile is eight rows of one register each.
TEXT STRIP(SB), NOSPLIT, $0-80
	MOVQ down+24(FP), R8
	LEAQ (R8)(R8*2), R9
	LEAQ (R8)(R8*4), R10
	LEAQ (R9)(R8*4), R11
	MOVQ across+32(FP), R12
	MOVQ bStride+48(FP), R13
	XORL DI, DI

tile:
	MOVQ a+16(FP), SI
	MOVQ b+40(FP), DX
	ADDQ DI, DX
	MOVQ depth+56(FP), CX
	EIGHT(CLEAR)
	PCALIGN $32

deeper:
	VMOVUPS (DX), V8
	TERM((SI), V0)
	TERM((SI)(R8*1), V1)
	TERM((SI)(R8*2), V2)
	TERM((SI)(R9*1), V3)
	TERM((SI)(R8*4), V4)
	TERM((SI)(R10*1), V5)
	TERM((SI)(R9*2), V6)
	TERM((SI)(R11*1), V7)
	ADDQ    R12, SI
	ADDQ    R13, DX
	DECQ    CX
	JNZ     deeper

	MOVQ  c+0(FP), AX
	ADDQ  DI, AX
	MOVQ  cStride+8(FP), BX
	SPLAT alpha+72(FP), V8
	EIGHT(STORE)
	ADDQ  $BYTES, DI
	CMPQ  DI, width+64(FP)
	JB    tile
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
