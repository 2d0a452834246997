#include "textflag.h"

#define PRESS ·press256x32
#define GATHER ·gather256x32
#define DOTS ·dots256x32
#define SPREAD ·spread256x32
#define STRIDE 128
#define WEIGHT Y8
#define ROW(OP) OP(0, Y0, Y4, Y8); OP(32, Y1, Y5, Y8); OP(64, Y2, Y6, Y8); OP(96, Y3, Y7, Y8)
#define FOLD VADDPS Y5, Y4, Y4; VADDPS Y7, Y6, Y6; VADDPS Y6, Y4, Y4
#include "rows.h"
