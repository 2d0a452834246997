#include "textflag.h"
#include "registers256.h"

#define PRESS ·press256x16
#define GATHER ·gather256x16
#define DOTS ·dots256x16
#define SPREAD ·spread256x16
#define STRIDE 64
#define ROW(OP) OP(0, V1, V0); OP(32, V2, V9)
#include "rows.h"
