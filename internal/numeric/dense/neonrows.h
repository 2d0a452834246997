// The kernels of thin.go in NEON, for one rank. The including file names them, and
// defines STRIDE, the bytes of a row, and ROW(OP, HALF). That applies OP to each four
// registers of a row, from V8 on, and HALF to two that remain. V4 to V7 are scratch
// space, V30 holds a weight, and R10 and R11 point into the rows at hand.

#include "neon.h"

#define LOAD_HALF(from, a, b) VLD1.P 32(from), [a.S4, b.S4]
#define PEEK_HALF(from, a, b) VLD1 (from), [a.S4, b.S4]
#define STORE_HALF(to, a, b) VST1.P [a.S4, b.S4], 32(to)
#define AXPY_HALF(w, p, q, a, b) VFMLA w.S4, p.S4, a.S4; VFMLA w.S4, q.S4, b.S4
#define PRODUCTS_HALF(p, q, a, b) VFMLA p.S4, a.S4, V0.S4; VFMLA q.S4, b.S4, V1.S4
#define CLEAR_HALF(a, b) ZERO(a); ZERO(b)

// READ takes the row at R10 into the registers, and WRITE puts them at R11.
#define READ(a, b, c, d) LOAD(R10, a, b, c, d)
#define READ_HALF(a, b) LOAD_HALF(R10, a, b)
#define WRITE(a, b, c, d) STORE(R11, a, b, c, d)
#define WRITE_HALF(a, b) STORE_HALF(R11, a, b)

// TAKE adds the weight times the row at R10 to the registers.
#define TAKE(a, b, c, d) LOAD(R10, V4, V5, V6, V7); AXPY(V30, V4, V5, V6, V7, a, b, c, d)
#define TAKE_HALF(a, b) LOAD_HALF(R10, V4, V5); AXPY_HALF(V30, V4, V5, a, b)

// GIVE adds the weight times the registers to the row at R11.
#define GIVE(a, b, c, d) PEEK(R11, V4, V5, V6, V7); AXPY(V30, a, b, c, d, V4, V5, V6, V7); WRITE(V4, V5, V6, V7)
#define GIVE_HALF(a, b) PEEK_HALF(R11, V4, V5); AXPY_HALF(V30, a, b, V4, V5); WRITE_HALF(V4, V5)

#define SQUARE(a, b, c, d) PRODUCTS(a, b, c, d, a, b, c, d)
#define SQUARE_HALF(a, b) PRODUCTS_HALF(a, b, a, b)

// TIMES takes the products of the registers with the row at R11.
#define TIMES(a, b, c, d) LOAD(R11, V4, V5, V6, V7); PRODUCTS(V4, V5, V6, V7, a, b, c, d)
#define TIMES_HALF(a, b) LOAD_HALF(R11, V4, V5); PRODUCTS_HALF(V4, V5, a, b)

// LOCATE takes a row number from a list, and points into that row of a matrix.
#define LOCATE(list, matrix, row) MOVWU.P 4(list), row; MADD R9, matrix, row, row

// ADD_ENTRY takes an Entry from a list, and adds its multiple of a row of the matrix at R1.
#define ADD_ENTRY(list) LOCATE(list, R1, R10); VLD1R.P 4(list), [V30.S4]; ROW(TAKE, TAKE_HALF)

TEXT PRESS(SB), NOSPLIT, $0-60
	MOVD  grad+0(FP), R0
	MOVD  v+8(FP), R1
	MOVD  members+16(FP), R2
	MOVD  size+24(FP), R3
	MOVD  base+32(FP), R4
	MOVD  force+40(FP), R5
	MOVD  count+48(FP), R6
	FMOVS penalty+56(FP), F29
	MOVD  $STRIDE, R9
	SET_ONES

cut:
	MOVD R2, R7
	ADD  R3<<3, R2, R8 // the end of the members
	ROW(CLEAR, CLEAR_HALF)

sum:
	ADD_ENTRY(R2)
	CMP R8, R2
	BLO sum

	CLEAR(V0, V1, V2, V3)
	ROW(SQUARE, SQUARE_HALF)
	TOTAL
	FMOVS.P 4(R4), F28
	FSUBS   F0, F31, F0
	FMADDS  F29, F28, F0, F28
	FMOVS.P F28, 4(R5)
	FCMPS   $(0.0), F28
	BLE     slack

push:
	LOCATE(R7, R0, R11)
	FMOVS.P 4(R7), F30
	FNMULS  F28, F30
	VDUP    V30.S[0], V30.S4
	ROW(GIVE, GIVE_HALF)
	CMP     R8, R7
	BLO     push

slack:
	SUBS $1, R6
	BGT  cut
	RET

TEXT GATHER(SB), NOSPLIT, $0-40
	MOVD grad+0(FP), R11
	MOVD v+8(FP), R1
	MOVD entries+16(FP), R2
	MOVD ends+24(FP), R3
	MOVD count+32(FP), R4
	MOVD $STRIDE, R9
	MOVD R2, R7

row:
	MOVWU.P 4(R3), R8
	ADD     R8<<3, R2, R8 // the end of the row's entries
	MOVD    R11, R10
	ROW(READ, READ_HALF)
	B       test

entry:
	ADD_ENTRY(R7)

test:
	CMP  R8, R7
	BLO  entry
	ROW(WRITE, WRITE_HALF)
	SUBS $1, R4
	BGT  row
	RET

#define ARGUMENTS \
	MOVD a+0(FP), R0;       \
	MOVD b+8(FP), R1;       \
	MOVD pairs+16(FP), R2;  \
	MOVD values+24(FP), R3; \
	MOVD count+32(FP), R4;  \
	MOVD $STRIDE, R9

// PAIR points R11 into the row of a, and reads the row of b.
#define PAIR LOCATE(R2, R0, R11); LOCATE(R2, R1, R10); ROW(READ, READ_HALF)

TEXT DOTS(SB), NOSPLIT, $0-40
	ARGUMENTS
	SET_ONES

next:
	PAIR
	CLEAR(V0, V1, V2, V3)
	ROW(TIMES, TIMES_HALF)
	TOTAL
	FMOVS.P F0, 4(R3)
	SUBS    $1, R4
	BGT     next
	RET

TEXT SPREAD(SB), NOSPLIT, $0-40
	ARGUMENTS

next:
	PAIR
	VLD1R.P 4(R3), [V30.S4]
	ROW(GIVE, GIVE_HALF)
	SUBS    $1, R4
	BGT     next
	RET
