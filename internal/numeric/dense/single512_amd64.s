#include "go_asm.h"
#include "textflag.h"
#include "registers512.h"

#define ADD ·add512
#define ADDDOT ·addDot512
#define DOT ·dot512
#define PEAK ·peak512
#include "vector.h"

#define STRIP ·stripSingle512
#define SPLAT VBROADCASTSS
#define FMA VFMADD231PS
#include "product.h"
