#include "textflag.h"
#include "registers256.h"

#define PRESS ·press256x32
#define GATHER ·gather256x32
#define DOTS ·dots256x32
#define SPREAD ·spread256x32
#define STRIDE 128
#define ROW(OP) OP(0, V1, V0); OP(32, V2, V9); OP(64, V3, V0); OP(96, V4, V9)
#include "rows.h"
