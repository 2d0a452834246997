#include "textflag.h"

#define PRESS ·pressNEON24
#define GATHER ·gatherNEON24
#define DOTS ·dotsNEON24
#define SPREAD ·spreadNEON24
#define STRIDE 96
#define ROW(OP, HALF) OP(V8, V9, V10, V11); HALF(V12, V13)
#include "neonrows.h"
