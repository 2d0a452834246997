#include "textflag.h"

#define PRESS ·pressNEON32
#define GATHER ·gatherNEON32
#define DOTS ·dotsNEON32
#define SPREAD ·spreadNEON32
#define STRIDE 128
#define ROW(OP, HALF) OP(V8, V9, V10, V11); OP(V12, V13, V14, V15)
#include "neonrows.h"
