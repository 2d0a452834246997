#include "textflag.h"
#include "registers512.h"

#define PRESS ·press512x48
#define GATHER ·gather512x48
#define DOTS ·dots512x48
#define SPREAD ·spread512x48
#define STRIDE 192
#define ROW(OP) OP(0, V1, V0); OP(64, V2, V9); OP(128, V3, V0)
#include "rows.h"
