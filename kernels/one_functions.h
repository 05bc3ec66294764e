/* A model's functions on one double. */
#ifndef KERNELS_ONE_FUNCTIONS_H
#define KERNELS_ONE_FUNCTIONS_H

#include "one.h"

/* Out of line, so that the time to compile does not grow with their uses. */
#define LARGE static __attribute__((noinline, unused))
#define RARE static __attribute__((noinline, unused, cold))

#define REAL double
#define MASK bool
#define BITS uint64_t
#define OP(name) one_##name
#include "functions.h"

#endif
