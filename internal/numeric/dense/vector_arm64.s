// The kernels of vector.go in NEON.

#include "go_asm.h"
#include "textflag.h"
#include "neon.h"

// COMBINE sets V4 to V7 to the next entries of a + beta b.
#define COMBINE \
	LOAD(R1, V4, V5, V6, V7);   \
	LOAD(R2, V8, V9, V10, V11); \
	AXPY(V30, V8, V9, V10, V11, V4, V5, V6, V7)

TEXT ·addNEON(SB), NOSPLIT, $0-36
	MOVD  dst+0(FP), R0
	MOVD  a+8(FP), R1
	MOVD  b+16(FP), R2
	MOVD  n+24(FP), R4
	FMOVS beta+32(FP), F30
	VDUP  V30.S[0], V30.S4

next:
	COMBINE
	STORE(R0, V4, V5, V6, V7)
	SUBS $16, R4
	BGT  next
	RET

TEXT ·addDotNEON(SB), NOSPLIT, $0-52
	MOVD  dst+0(FP), R0
	MOVD  a+8(FP), R1
	MOVD  b+16(FP), R2
	MOVD  z+24(FP), R3
	MOVD  n+32(FP), R4
	FMOVS beta+40(FP), F30
	VDUP  V30.S[0], V30.S4
	SET_ONES
	CLEAR(V0, V1, V2, V3)

next:
	COMBINE
	STORE(R0, V4, V5, V6, V7)
	LOAD(R3, V8, V9, V10, V11) // after the store, since z may be dst
	PRODUCTS(V4, V5, V6, V7, V8, V9, V10, V11)
	SUBS  $16, R4
	BGT   next
	TOTAL
	FMOVS F0, ret+48(FP)
	RET

TEXT ·dotNEON(SB), NOSPLIT, $0-28
	MOVD a+0(FP), R1
	MOVD b+8(FP), R2
	MOVD n+16(FP), R4
	SET_ONES
	CLEAR(V0, V1, V2, V3)

next:
	LOAD(R1, V4, V5, V6, V7)
	LOAD(R2, V8, V9, V10, V11)
	PRODUCTS(V4, V5, V6, V7, V8, V9, V10, V11)
	SUBS  $16, R4
	BGT   next
	TOTAL
	FMOVS F0, ret+24(FP)
	RET

// Turning the sign bit, which is in V28, lets the unsigned maximum order signed numbers.
#define RAISE(value, tag, best) \
	VAND  V29.B16, value.B16, value.B16; \
	VORR  tag.B16, value.B16, value.B16; \
	VEOR  V28.B16, value.B16, value.B16; \
	VUMAX value.S4, best.S4, best.S4

TEXT ·peakNEON(SB), NOSPLIT, $0-44
	MOVD  a+0(FP), R1
	MOVD  b+8(FP), R2
	MOVD  tags+16(FP), R3
	MOVD  n+24(FP), R4
	FMOVS beta+32(FP), F30
	VDUP  V30.S[0], V30.S4
	MOVD  $const_magnitudeBits, R5
	VDUP  R5, V29.S4
	MOVD  $const_Barred, R5
	VDUP  R5, V28.S4
	CLEAR(V0, V1, V2, V3)

next:
	COMBINE
	LOAD(R3, V8, V9, V10, V11)
	RAISE(V4, V8, V0)
	RAISE(V5, V9, V1)
	RAISE(V6, V10, V2)
	RAISE(V7, V11, V3)
	SUBS  $16, R4
	BGT   next
	VUMAX V1.S4, V0.S4, V0.S4
	VUMAX V3.S4, V2.S4, V2.S4
	VUMAX V2.S4, V0.S4, V0.S4
	VEXT  $8, V0.B16, V0.B16, V1.B16
	VUMAX V1.S4, V0.S4, V0.S4
	VDUP  V0.S[1], V1.S4
	VUMAX V1.S4, V0.S4, V0.S4
	VMOV  V0.S[0], R0
	EORW  R5, R0
	MOVW  R0, ret+40(FP)
	RET
