#include "textflag.h"
#include "registers256.h"

#define PRESS ·press256x80
#define GATHER ·gather256x80
#define DOTS ·dots256x80
#define SPREAD ·spread256x80
#define STRIDE 320
#define ROW(OP) OP(0, V1, V0); OP(32, V2, V9); OP(64, V3, V0); OP(96, V4, V9); OP(128, V5, V0); OP(160, V6, V9); OP(192, V7, V0); OP(224, V8, V9); OP(256, Y14, V0); OP(288, Y15, V9)
#include "rows.h"
