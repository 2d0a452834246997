#include "textflag.h"
#include "registers512.h"

#define PRESS ·press512x32
#define GATHER ·gather512x32
#define DOTS ·dots512x32
#define SPREAD ·spread512x32
#define STRIDE 128
#define ROW(OP) OP(0, V1, V0); OP(64, V2, V9)
#include "rows.h"
