#include "go_asm.h"
#include "textflag.h"
#include "registers512.h"

#define ADD ·add512
#define ADDDOT ·addDot512
#define DOT ·dot512
#define PEAK ·peak512
#define FOLD(OP) VEXTRACTF64X4 $1, Z0, Y1; OP Y1, Y0, Y0; VEXTRACTF128 $1, Y0, X1; OP X1, X0, X0
#include "vector.h"

#define STRIP ·stripSingle512
#define SPLAT VBROADCASTSS
#define FMA VFMADD231PS
#include "product.h"
