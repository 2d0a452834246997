#include "textflag.h"

#define PRESS ·press512x16
#define GATHER ·gather512x16
#define DOTS ·dots512x16
#define SPREAD ·spread512x16
#define STRIDE 64
#define WEIGHT Z8
#define ROW(OP) OP(0, Z0, Z4, Z8)
#define FOLD VEXTRACTF64X4 $1, Z4, Y6; VADDPS Y6, Y4, Y4
#include "rows.h"
