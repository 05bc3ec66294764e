/* A model's functions on vectors. */
#ifndef KERNELS_MODEL_ALL_FUNCTIONS_H
#define KERNELS_MODEL_ALL_FUNCTIONS_H

#include "../one_functions.h"
#include "all.h"

#if VECTOR_BYTES
#define REAL reals
#define MASK masks
#define BITS real_bits
#define OP(name) all_##name
#include "../functions.h"
#endif

#endif
