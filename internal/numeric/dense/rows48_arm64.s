#include "textflag.h"

#define PRESS ·pressNEON48
#define GATHER ·gatherNEON48
#define DOTS ·dotsNEON48
#define SPREAD ·spreadNEON48
#define STRIDE 192
#define ROW(OP, HALF) OP(V8, V9, V10, V11); OP(V12, V13, V14, V15); OP(V16, V17, V18, V19)
#include "neonrows.h"
