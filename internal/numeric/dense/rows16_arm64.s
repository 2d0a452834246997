#include "textflag.h"

#define PRESS ·pressNEON16
#define GATHER ·gatherNEON16
#define DOTS ·dotsNEON16
#define SPREAD ·spreadNEON16
#define STRIDE 64
#define ROW(OP, HALF) OP(V8, V9, V10, V11)
#include "neonrows.h"
