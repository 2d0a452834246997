#include "textflag.h"
#include "registers256.h"

#define PRESS ·press256x24
#define GATHER ·gather256x24
#define DOTS ·dots256x24
#define SPREAD ·spread256x24
#define STRIDE 96
#define ROW(OP) OP(0, V1, V0); OP(32, V2, V9); OP(64, V3, V0)
#include "rows.h"
