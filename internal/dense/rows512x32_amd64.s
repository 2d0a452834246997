#include "textflag.h"

#define PRESS ·press512x32
#define GATHER ·gather512x32
#define DOTS ·dots512x32
#define SPREAD ·spread512x32
#define STRIDE 128
#define WEIGHT Z8
#define ROW(OP) OP(0, Z0, Z4, Z8); OP(64, Z1, Z5, Z8)
#define FOLD VADDPS Z5, Z4, Z4; VEXTRACTF64X4 $1, Z4, Y6; VADDPS Y6, Y4, Y4
#include "rows.h"
