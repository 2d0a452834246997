#include "textflag.h"
#include "registers256.h"

#define STRIP ·stripDouble256
#define ELIMINATE ·eliminate256
#define SPLAT VBROADCASTSD
#define FMA VFMADD231PD
#define FNMA VFNMADD231PD
#define MUL VMULPD
#include "product.h"
