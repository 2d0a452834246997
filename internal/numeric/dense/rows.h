// The kernels of thin.go for one register size and one rank. The including file
// names them and the registers, and defines STRIDE, the bytes of a row, and
// ROW(OP), which applies OP(offset, u, t) to each register u of a row. The
// scratch register t is V0 and V9 in turn. V10 holds a weight.

#define CLEAR(at, u, t) VXORPS u, u, u
#define SET(at, u, t) VMULPS at(SI)(AX*1), V10, u
#define ADD(at, u, t) VFMADD231PS at(SI)(AX*1), V10, u
#define SQUARE(at, u, t) VFMADD231PS u, u, t

#define SUBTRACT(at, u, t) \
	VMOVUPS      at(DI)(AX*1), t; \
	VFNMADD231PS V10, u, t;       \
	VMOVUPS      t, at(DI)(AX*1)

// ENTRY reads an Entry: the offset of its row into AX, and its weight.
#define ENTRY(at, list) IMUL3L $STRIDE, at(list), AX; VBROADCASTSS 4+at(list), V10

// TOTAL adds up in X0 what OP accumulates over a row.
#define TOTAL(OP) \
	VXORPS       X0, X0, X0;  \
	VXORPS       X9, X9, X9;  \
	ROW(OP);                  \
	VADDPS       V9, V0, V0;  \
	FOLD(VADDPS);             \
	VMOVHLPS     X0, X0, X9;  \
	VADDPS       X9, X0, X0;  \
	VMOVSHDUP    X0, X9;      \
	VADDSS       X9, X0, X0

#define KEEP(at, u, t) VMOVUPS u, at(R13)
#define RECALL(at, u, t) VMULPS at(R13), V10, u

// The cuts go in batches, so that no branch waits for a force. The first pass keeps
// their sums in the frame, and sets a bit of R14 for each that is not slack.
#define BATCH 32
#define SUMS(to) LEAQ 63(SP), to; ANDQ $-64, to

// The frame holds BATCH rows of the largest rank, and a cache line to align them.
TEXT PRESS(SB), 0, $10304-60
	MOVQ   grad+0(FP), DI
	MOVQ   v+8(FP), SI
	MOVQ   members+16(FP), BX
	MOVQ   size+24(FP), R8
	MOVQ   base+32(FP), R9
	MOVQ   force+40(FP), R10
	MOVQ   count+48(FP), R11
	VMOVSS penalty+56(FP), X12
	VXORPS X11, X11, X11
	SHLQ   $3, R8

batch:
	XORL CX, CX
	XORL R14, R14
	SUMS(R13)

cut:
	ENTRY(0, BX)
	ROW(SET)
	LEAQ 8(BX), DX
	ADDQ R8, BX

sum:
	ENTRY(0, DX)
	ROW(ADD)
	ENTRY(8, DX)
	ROW(ADD)
	ADDQ $16, DX
	CMPQ DX, BX
	JB   sum

	ROW(KEEP)
	TOTAL(SQUARE)
	VADDSS       (R9)(CX*4), X12, X13
	VFNMADD231SS X0, X12, X13
	VMOVSS       X13, (R10)(CX*4)
	XORL         AX, AX
	VUCOMISS     X11, X13
	SETHI        AX
	SHLL         CX, AX
	ORL          AX, R14
	ADDQ         $STRIDE, R13
	INCQ         CX
	CMPQ         CX, R11
	JAE          forces
	CMPQ         CX, $BATCH
	JB           cut

forces:
	BSFL         R14, AX
	JZ           pushed
	LEAL         -1(R14), DX
	ANDL         DX, R14
	VBROADCASTSS (R10)(AX*4), V10
	MOVQ         AX, DX
	SUBQ         CX, DX
	IMULQ        R8, DX
	ADDQ         BX, DX
	LEAQ         (DX)(R8*1), R12
	IMUL3L       $STRIDE, AX, AX
	SUMS(R13)
	ADDQ         AX, R13
	ROW(RECALL)
	ENTRY(0, DX)
	ROW(SUBTRACT)
	ADDQ         $8, DX

push:
	ENTRY(0, DX)
	ROW(SUBTRACT)
	ENTRY(8, DX)
	ROW(SUBTRACT)
	ADDQ $16, DX
	CMPQ DX, R12
	JB   push
	JMP  forces

pushed:
	LEAQ (R9)(CX*4), R9
	LEAQ (R10)(CX*4), R10
	SUBQ CX, R11
	JNZ  batch
	VZEROUPPER
	RET

#define ACCUMULATE(at, u, t) \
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
	ROW(ADD)
	ENTRY(8, DX)
	ROW(ADD)
	ADDQ $16, DX

test:
	CMPQ DX, BX
	JB   two
	JA   done
	ENTRY(0, DX)
	ROW(ADD)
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

#define MULTIPLY(at, u, t) VMOVUPS at(DI)(DX*1), u; VFMADD231PS at(SI)(AX*1), u, t

TEXT DOTS(SB), NOSPLIT, $0-40
	ARGUMENTS

next:
	PAIR
	TOTAL(MULTIPLY)
	VMOVSS X0, (R9)(CX*4)
	INCQ   CX
	CMPQ   CX, R10
	JB     next
	VZEROUPPER
	RET

#define ADD_ROW(at, u, t) \
	VMOVUPS     at(DI)(DX*1), t;    \
	VFMADD231PS at(SI)(AX*1), V10, t; \
	VMOVUPS     t, at(DI)(DX*1)

TEXT SPREAD(SB), NOSPLIT, $0-40
	ARGUMENTS

next:
	PAIR
	VBROADCASTSS (R9)(CX*4), V10
	ROW(ADD_ROW)
	INCQ         CX
	CMPQ         CX, R10
	JB           next
	VZEROUPPER
	RET
