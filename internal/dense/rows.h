// The kernels of thin.go for one register size and one rank. The including file
// defines their names, STRIDE (the bytes of a row) and two macros:
//
//	ROW(OP)  applies OP(offset, u, t, w) to each register of a row. The rows u
//	         and t start at registers 0 and 4, and w is register 8.
//	FOLD     adds up the registers of t into Y4.

#define CLEAR(at, u, t, w) VXORPS u, u, u; VXORPS t, t, t
#define SET_U(at, u, t, w) VMULPS at(SI)(AX*1), w, u
#define ADD_U(at, u, t, w) VFMADD231PS at(SI)(AX*1), w, u
#define ADD_T(at, u, t, w) VFMADD231PS at(SI)(AX*1), w, t
#define SQUARE(at, u, t, w) VMULPS u, u, t
#define SCALE(at, u, t, w) VMULPS w, u, u

#define SUBTRACT(at, u, t, w) \
	VMOVUPS      at(DI)(AX*1), t; \
	VFNMADD231PS w, u, t;         \
	VMOVUPS      t, at(DI)(AX*1)

// ENTRY reads an Entry: the offset of its row into AX and its weight into w.
#define ENTRY(at, list) IMUL3L $STRIDE, at(list), AX; VBROADCASTSS 4+at(list), WEIGHT

// TOTAL adds up the row t into X4.
#define TOTAL \
	FOLD;                    \
	VEXTRACTF128 $1, Y4, X5; \
	VADDPS       X5, X4, X4; \
	VMOVHLPS     X4, X4, X5; \
	VADDPS       X5, X4, X4; \
	VMOVSHDUP    X4, X5;     \
	VADDSS       X5, X4, X4

TEXT PRESS(SB), NOSPLIT, $0-60
	MOVQ   grad+0(FP), DI
	MOVQ   v+8(FP), SI
	MOVQ   members+16(FP), BX
	MOVQ   size+24(FP), R8
	MOVQ   base+32(FP), R9
	MOVQ   force+40(FP), R10
	MOVQ   count+48(FP), R11
	VMOVSS penalty+56(FP), X10
	VXORPS X11, X11, X11
	XORL   CX, CX

cut:
	MOVQ BX, DX
	LEAQ (BX)(R8*8), BX
	ENTRY(0, DX)
	ROW(SET_U)
	LEAQ 8(DX), R12

sum:
	ENTRY(0, R12)
	ROW(ADD_U)
	ENTRY(8, R12)
	ROW(ADD_U)
	ADDQ $16, R12
	CMPQ R12, BX
	JB   sum

	ROW(SQUARE)
	TOTAL
	VADDSS       (R9)(CX*4), X10, X6
	VFNMADD231SS X4, X10, X6
	VMOVSS       X6, (R10)(CX*4)
	VUCOMISS     X11, X6
	JBE          slack
	VBROADCASTSS X6, WEIGHT
	ROW(SCALE)
	ENTRY(0, DX)
	ROW(SUBTRACT)
	ADDQ         $8, DX

push:
	ENTRY(0, DX)
	ROW(SUBTRACT)
	ENTRY(8, DX)
	ROW(SUBTRACT)
	ADDQ $16, DX
	CMPQ DX, BX
	JB   push

slack:
	INCQ CX
	CMPQ CX, R11
	JB   cut
	VZEROUPPER
	RET

#define ACCUMULATE(at, u, t, w) \
	VADDPS  t, u, u;      \
	VADDPS  at(DI), u, u; \
	VMOVUPS u, at(DI)

TEXT GATHER(SB), NOSPLIT, $0-40
	MOVQ grad+0(FP), DI
	MOVQ v+8(FP), SI
	MOVQ entries+16(FP), R8
	MOVQ ends+24(FP), R9
	MOVQ count+32(FP), CX
	MOVQ R8, DX

row:
	MOVL (R9), BX
	LEAQ -8(R8)(BX*8), BX // the last entry of the row
	ROW(CLEAR)
	JMP  test

two:
	ENTRY(0, DX)
	ROW(ADD_U)
	ENTRY(8, DX)
	ROW(ADD_T)
	ADDQ $16, DX

test:
	CMPQ DX, BX
	JB   two
	JA   done
	ENTRY(0, DX)
	ROW(ADD_U)
	ADDQ $8, DX

done:
	ROW(ACCUMULATE)
	ADDQ $STRIDE, DI
	ADDQ $4, R9
	DECQ CX
	JNZ  row
	VZEROUPPER
	RET

// PAIR reads the offsets of the rows of pair CX into DX and AX.
#define PAIR IMUL3L $STRIDE, (R8)(CX*8), DX; IMUL3L $STRIDE, 4(R8)(CX*8), AX

#define ARGUMENTS \
	MOVQ a+0(FP), DI;       \
	MOVQ b+8(FP), SI;       \
	MOVQ pairs+16(FP), R8;  \
	MOVQ values+24(FP), R9; \
	MOVQ count+32(FP), R10; \
	XORL CX, CX

#define MULTIPLY(at, u, t, w) VMOVUPS at(DI)(DX*1), t; VMULPS at(SI)(AX*1), t, t

TEXT DOTS(SB), NOSPLIT, $0-40
	ARGUMENTS

next:
	PAIR
	ROW(MULTIPLY)
	TOTAL
	VMOVSS X4, (R9)(CX*4)
	INCQ   CX
	CMPQ   CX, R10
	JB     next
	VZEROUPPER
	RET

#define ADD_ROW(at, u, t, w) \
	VMOVUPS     at(DI)(DX*1), t;    \
	VFMADD231PS at(SI)(AX*1), w, t; \
	VMOVUPS     t, at(DI)(DX*1)

TEXT SPREAD(SB), NOSPLIT, $0-40
	ARGUMENTS

next:
	PAIR
	VBROADCASTSS (R9)(CX*4), WEIGHT
	ROW(ADD_ROW)
	INCQ         CX
	CMPQ         CX, R10
	JB           next
	VZEROUPPER
	RET
