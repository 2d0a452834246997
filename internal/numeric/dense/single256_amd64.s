#include "go_asm.h"
#include "textflag.h"
#include "registers256.h"

#define ADD ·add256
#define ADDDOT ·addDot256
#define DOT ·dot256
#define PEAK ·peak256
#include "vector.h"

#define STRIP ·stripSingle256
#define SPLAT VBROADCASTSS
#define FMA VFMADD231PS
#include "product.h"
