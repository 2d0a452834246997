#include "textflag.h"

#define PRESS ·press256x24
#define GATHER ·gather256x24
#define DOTS ·dots256x24
#define SPREAD ·spread256x24
#define STRIDE 96
#define WEIGHT Y8
#define ROW(OP) OP(0, Y0, Y4, Y8); OP(32, Y1, Y5, Y8); OP(64, Y2, Y6, Y8)
#define FOLD VADDPS Y5, Y4, Y4; VADDPS Y6, Y4, Y4
#include "rows.h"
