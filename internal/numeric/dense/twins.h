// The part of the strip in product.h that takes tiles of two registers a row, which
// halves the loads of A. It leaves what is narrower to the label single.

twins:
	LEAQ 2*BYTES(DI), AX
	CMPQ AX, width+64(FP)
	JA   single
	ENTER
	TWIN(CLEAR)
	PCALIGN $32

deeperTwins:
	VMOVUPS (DX), V8
	VMOVUPS BYTES(DX), V10
	EIGHT_TERMS(TWO_TERMS)
	JNZ     deeperTwins
	LEAVE(0)
	EIGHT(STORE)
	LEAVE(BYTES)
	TWIN(STORE)
	ADDQ    $(2*BYTES), DI
	JMP     twins
