#include "go_asm.h"
#include "textflag.h"

// The bytes 0 to 31.
DATA places<>+0(SB)/8, $0x0706050403020100
DATA places<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA places<>+16(SB)/8, $0x1716151413121110
DATA places<>+24(SB)/8, $0x1f1e1d1c1b1a1918
GLOBL places<>(SB), RODATA|NOPTR, $32

// Y0 and Y1 get the entries at AX and at AX ^ flip, and Y2 the field.
#define LOAD \
	MOVQ    AX, BX;         \
	XORQ    R8, BX;         \
	VMOVDQU (DI)(AX*1), Y0; \
	VMOVDQU (SI)(BX*1), Y1; \
	ADD((DX)(AX*1), Y8, Y2)

#define COMPARE \
	ADD(Y2, Y0, Y3);  \
	SUB(Y2, Y1, Y4);  \
	ADD(Y9, Y3, Y0);  \
	ADD(Y10, Y4, Y5); \
	ADD(Y10, Y3, Y1); \
	ADD(Y9, Y4, Y6);  \
	MIN(Y5, Y0);      \
	MIN(Y6, Y1)

// It also moves AX on, and compares it with the length.
#define STORE \
	VMOVDQU Y0, (DI)(AX*1); \
	VMOVDQU Y1, (SI)(BX*1); \
	ORQ     R9, AX;         \
	ADDQ    $32, AX;        \
	ORQ     R9, AX;         \
	XORQ    R9, AX;         \
	CMPQ    AX, CX

// Y11 moves bytes within the halves of a register, and Y12 swaps the halves if flip has
// the bit 16. Y13 marks the bytes that have the bit skip. Both entries of their pairs lie
// in one register, so they are not skipped, but computed again with the field negated.
#define PREPARE_SHUFFLE \
	VMOVDQU      places<>(SB), Y7;           \
	MOVQ         R8, BX;                     \
	ANDQ         $15, BX;                    \
	VMOVQ        BX, X11;                    \
	VPBROADCASTB X11, Y11;                   \
	VPXOR        Y7, Y11, Y11;               \
	MOVQ         R8, BX;                     \
	ANDQ         $16, BX;                    \
	SHRQ         $2, BX;                     \
	VMOVQ        BX, X12;                    \
	VPBROADCASTD X12, Y12;                   \
	VPMOVZXBD    X7, Y6;                     \
	VPXOR        Y6, Y12, Y12;               \
	VPBROADCASTB vectorCall_skip(R11), Y13;  \
	VPAND        Y7, Y13, Y13;               \
	VPXOR        Y6, Y6, Y6;                 \
	VPCMPGTB     Y6, Y13, Y13;               \
	ANDQ         $-32, R8;                   \
	ANDQ         $-32, R9

#define SHUFFLE(V) VPSHUFB Y11, V, V; VPERMD V, Y12, V

#define COMBINE ·combine16
#define SPLAT VPBROADCASTW
#define ADD(A, B, TO) VPADDW A, B, TO
#define SUB(A, B, TO) VPSUBW A, B, TO
#define MIN(A, TO) VPMINSW A, TO, TO
#include "kernel.h"
#undef COMBINE
#undef SPLAT
#undef ADD
#undef SUB
#undef MIN

#define COMBINE ·combine32
#define SPLAT VPBROADCASTD
#define ADD(A, B, TO) VPADDD A, B, TO
#define SUB(A, B, TO) VPSUBD A, B, TO
#define MIN(A, TO) VPMINSD A, TO, TO
#include "kernel.h"
#undef COMBINE
#undef SPLAT
#undef ADD
#undef SUB
#undef MIN

#define COMBINE ·combine64
#define SPLAT VPBROADCASTQ
#define ADD(A, B, TO) VPADDQ A, B, TO
#define SUB(A, B, TO) VPSUBQ A, B, TO
#define MIN(A, TO) VPCMPGTQ A, TO, Y7; VBLENDVPD Y7, A, TO, TO
#include "kernel.h"
