// The names of the 256-bit registers.

#define BYTES 32
#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4
#define V5 Y5
#define V6 Y6
#define V7 Y7
#define V8 Y8
#define V9 Y9
#define V10 Y10

// FOLD combines the 128-bit parts of V0 into X0, and overwrites V9.
#define FOLD(OP) VEXTRACTF128 $1, Y0, X9; OP X9, X0, X0
