// The kernels of vector.go for one register size. The including file defines
// their names and includes those of the registers.

TEXT ADD(SB), NOSPLIT, $0-36
	MOVQ         dst+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSS beta+32(FP), V8
	SHLQ         $2, CX
	XORL         AX, AX

next:
	VMOVUPS     (SI)(AX*1), V0
	VFMADD231PS (DX)(AX*1), V8, V0
	VMOVUPS     V0, (DI)(AX*1)
	ADDQ        $BYTES, AX
	CMPQ        AX, CX
	JB          next
	VZEROUPPER
	RET

#define FOUR(OP) OP(0, V0, V4); OP(BYTES, V1, V5); OP(2*BYTES, V2, V6); OP(3*BYTES, V3, V7)

#define START \
	SHLQ   $2, CX;     \
	XORL   AX, AX;     \
	VXORPS X0, X0, X0; \
	VXORPS X1, X1, X1; \
	VXORPS X2, X2, X2; \
	VXORPS X3, X3, X3

#define TOTAL \
	VADDPS    V1, V0, V0; \
	VADDPS    V3, V2, V2; \
	VADDPS    V2, V0, V0; \
	FOLD(VADDPS);         \
	VMOVHLPS  X0, X0, X1; \
	VADDPS    X1, X0, X0; \
	VMOVSHDUP X0, X1;     \
	VADDSS    X1, X0, X0; \
	VZEROUPPER

#define ADD_AND_DOT(at, sum, t) \
	VMOVUPS     at(SI)(AX*1), t;     \
	VFMADD231PS at(DX)(AX*1), V8, t; \
	VMOVUPS     t, at(DI)(AX*1);     \
	VFMADD231PS at(BX)(AX*1), t, sum

TEXT ADDDOT(SB), NOSPLIT, $0-52
	MOVQ         dst+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), DX
	MOVQ         z+24(FP), BX
	MOVQ         n+32(FP), CX
	VBROADCASTSS beta+40(FP), V8
	START

next:
	FOUR(ADD_AND_DOT)
	ADDQ   $(4*BYTES), AX
	CMPQ   AX, CX
	JB     next
	TOTAL
	VMOVSS X0, ret+48(FP)
	RET

#define MULTIPLY(at, sum, t) \
	VMOVUPS     at(SI)(AX*1), t; \
	VFMADD231PS at(DX)(AX*1), t, sum

TEXT DOT(SB), NOSPLIT, $0-28
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DX
	MOVQ n+16(FP), CX
	START

next:
	FOUR(MULTIPLY)
	ADDQ   $(4*BYTES), AX
	CMPQ   AX, CX
	JB     next
	TOTAL
	VMOVSS X0, ret+24(FP)
	RET

TEXT PEAK(SB), NOSPLIT, $0-44
	MOVQ         a+0(FP), SI
	MOVQ         b+8(FP), DX
	MOVQ         tags+16(FP), BX
	MOVQ         n+24(FP), CX
	VBROADCASTSS beta+32(FP), V8
	MOVL         $const_magnitudeBits, AX
	VMOVD        AX, X1
	VPBROADCASTD X1, V9
	VPSLLD       $19, V9, V0              // the least int32
	SHLQ         $2, CX
	XORL         AX, AX

next:
	VMOVUPS     (SI)(AX*1), V1
	VFMADD231PS (DX)(AX*1), V8, V1
	VANDPS      V9, V1, V1
	VORPS       (BX)(AX*1), V1, V1
	VPMAXSD     V1, V0, V0
	ADDQ        $BYTES, AX
	CMPQ        AX, CX
	JB          next
	FOLD(VPMAXSD)
	VPSHUFD     $0x4e, X0, X1
	VPMAXSD     X1, X0, X0
	VPSHUFD     $0xb1, X0, X1
	VPMAXSD     X1, X0, X0
	VMOVD       X0, ret+40(FP)
	VZEROUPPER
	RET
