// The names of the 512-bit registers.

#define BYTES 64
#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5
#define V6 Z6
#define V7 Z7
#define V8 Z8
#define V9 Z9
#define V10 Z10
#define TWIN(OP) OP(Z16); OP(Z17); OP(Z18); OP(Z19); OP(Z20); OP(Z21); OP(Z22); OP(Z23)

// FOLD combines the 128-bit parts of V0 into X0, and overwrites V9.
#define FOLD(OP) VEXTRACTF64X4 $1, Z0, Y9; OP Y9, Y0, Y0; VEXTRACTF128 $1, Y0, X9; OP X9, X0, X0
