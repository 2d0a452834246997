// The kernel of kernel.go for one size of entry. The including file defines COMBINE,
// SPLAT, ADD, SUB and MIN. The low five bits of flip and skip count within a register.

TEXT COMBINE(SB), NOSPLIT, $0-8
	MOVQ  call+0(FP), R11
	MOVQ  vectorCall_first(R11), DI
	MOVQ  vectorCall_second(R11), SI
	MOVQ  vectorCall_field(R11), DX
	MOVQ  vectorCall_length(R11), CX
	MOVQ  vectorCall_flip(R11), R8
	MOVQ  vectorCall_skip(R11), R9
	SPLAT vectorCall_pageField(R11), Y8
	SPLAT vectorCall_equal(R11), Y9
	SPLAT vectorCall_opposite(R11), Y10
	XORL  AX, AX
	TESTQ $31, R8
	JNZ   shuffle

straight:
	LOAD
	COMPARE
	STORE
	JB straight
	VZEROUPPER
	RET

shuffle:
	PREPARE_SHUFFLE

shuffled:
	LOAD
	SHUFFLE(Y1)
	VPXOR Y13, Y2, Y2
	SUB(Y13, Y2, Y2)
	COMPARE
	SHUFFLE(Y1)
	STORE
	JB    shuffled
	VZEROUPPER
	RET
