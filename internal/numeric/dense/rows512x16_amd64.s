#include "textflag.h"
#include "registers512.h"

#define PRESS ·press512x16
#define GATHER ·gather512x16
#define DOTS ·dots512x16
#define SPREAD ·spread512x16
#define STRIDE 64
#define ROW(OP) OP(0, V1, V0)
#include "rows.h"
