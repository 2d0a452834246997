#include "textflag.h"

#define PRESS ·pressNEON80
#define GATHER ·gatherNEON80
#define DOTS ·dotsNEON80
#define SPREAD ·spreadNEON80
#define STRIDE 320
#define ROW(OP, HALF) OP(V8, V9, V10, V11); OP(V12, V13, V14, V15); OP(V16, V17, V18, V19); OP(V20, V21, V22, V23); OP(V24, V25, V26, V27)
#include "neonrows.h"
