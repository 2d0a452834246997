#include "textflag.h"
#include "registers256.h"

#define PRESS ·press256x48
#define GATHER ·gather256x48
#define DOTS ·dots256x48
#define SPREAD ·spread256x48
#define STRIDE 192
#define ROW(OP) OP(0, V1, V0); OP(32, V2, V9); OP(64, V3, V0); OP(96, V4, V9); OP(128, V5, V0); OP(160, V6, V9)
#include "rows.h"
