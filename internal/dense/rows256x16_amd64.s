#include "textflag.h"

#define PRESS ·press256x16
#define GATHER ·gather256x16
#define DOTS ·dots256x16
#define SPREAD ·spread256x16
#define STRIDE 64
#define WEIGHT Y8
#define ROW(OP) OP(0, Y0, Y4, Y8); OP(32, Y1, Y5, Y8)
#define FOLD VADDPS Y5, Y4, Y4
#include "rows.h"
