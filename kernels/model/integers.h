/* The operations on small whole numbers that are kept as ints. */
#ifndef KERNELS_MODEL_INTEGERS_H
#define KERNELS_MODEL_INTEGERS_H

#include "../portable.h"

/* A lane that has stopped may hold anything, and unsigned sums may overflow. */
#define int_add(a, b) ((int)((uint32_t)(a) + (uint32_t)(b)))
#define int_subtract(a, b) ((int)((uint32_t)(a) - (uint32_t)(b)))
#define int_less(a, b) ((a) < (b))
#define int_less_equal(a, b) ((a) <= (b))
#define int_equal(a, b) ((a) == (b))
#define int_not_equal(a, b) ((a) != (b))

INLINE int int_select(bool choice, int yes, int no) {
    return choice ? yes : no;
}
INLINE int int_lesser(int a, int b) {
    return a < b ? a : b;
}
INLINE int int_greater(int a, int b) {
    return a > b ? a : b;
}
INLINE int int_wrap(int index, int size) {
    return index < 0 ? index + size : index;
}

#endif
