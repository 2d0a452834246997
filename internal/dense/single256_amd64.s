#include "go_asm.h"
#include "textflag.h"
#include "registers256.h"

#define ADD ·add256
#define ADDDOT ·addDot256
#define DOT ·dot256
#define PEAK ·peak256
#define FOLD(OP) VEXTRACTF128 $1, Y0, X1; OP X1, X0, X0
#include "vector.h"

#define STRIP ·stripSingle256
#define SPLAT VBROADCASTSS
#define FMA VFMADD231PS
#include "product.h"
