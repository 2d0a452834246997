#include "textflag.h"
#include "registers512.h"

#define PRESS ·press512x80
#define GATHER ·gather512x80
#define DOTS ·dots512x80
#define SPREAD ·spread512x80
#define STRIDE 320
#define ROW(OP) OP(0, V1, V0); OP(64, V2, V9); OP(128, V3, V0); OP(192, V4, V9); OP(256, V5, V0)
#include "rows.h"
