#include "textflag.h"
#include "registers512.h"

#define STRIP ·stripDouble512
#define ELIMINATE ·eliminate512
#define SPLAT VBROADCASTSD
#define FMA VFMADD231PD
#define FNMA VFNMADD231PD
#define MUL VMULPD
#include "product.h"
