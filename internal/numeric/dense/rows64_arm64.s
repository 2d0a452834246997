#include "textflag.h"

#define PRESS ·pressNEON64
#define GATHER ·gatherNEON64
#define DOTS ·dotsNEON64
#define SPREAD ·spreadNEON64
#define STRIDE 256
#define ROW(OP, HALF) OP(V8, V9, V10, V11); OP(V12, V13, V14, V15); OP(V16, V17, V18, V19); OP(V20, V21, V22, V23)
#include "neonrows.h"
