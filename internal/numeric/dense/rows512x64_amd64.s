#include "textflag.h"
#include "registers512.h"

#define PRESS ·press512x64
#define GATHER ·gather512x64
#define DOTS ·dots512x64
#define SPREAD ·spread512x64
#define STRIDE 256
#define ROW(OP) OP(0, V1, V0); OP(64, V2, V9); OP(128, V3, V0); OP(192, V4, V9)
#include "rows.h"
