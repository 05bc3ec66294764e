/* Takes the lanes of vectors into a sum, a least or a greatest, with the bits that a loop over them
 * would give. While their order cannot matter, each lane keeps its own, in `pending`. */
#ifndef KERNELS_MODEL_FOLDS_H
#define KERNELS_MODEL_FOLDS_H

#include "all_functions.h"

#if VECTOR_BYTES
enum fold { FOLD_add, FOLD_lesser, FOLD_greater, FOLD_minimum, FOLD_maximum };

INLINE bool finds_least(enum fold fold) {
    return fold == FOLD_lesser || fold == FOLD_minimum;
}

/* It changes nothing, not even a negative zero. */
INLINE reals nothing_pending(enum fold fold) {
    return all_of(fold == FOLD_add ? -0.0 : finds_least(fold) ? INFINITY : -INFINITY);
}

INLINE double fold_one(enum fold fold, double total, double x) {
    switch (fold) {
    case FOLD_lesser:
        return one_lesser(x, total);
    case FOLD_greater:
        return one_greater(x, total);
    case FOLD_minimum:
        return one_minimum(total, x);
    case FOLD_maximum:
        return one_maximum(total, x);
    default:
        return total + x;
    }
}

INLINE double fold_in_order(enum fold fold, double total, reals x) {
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        total = fold_one(fold, total, x[lane]);
    return total;
}

INLINE double fold_pending(enum fold fold, double total, reals *pending) {
    const reals x = *pending;
    *pending = nothing_pending(fold);
#ifdef MASK_REGISTERS
    return fold_one(fold, total,
                    fold == FOLD_add    ? _mm512_reduce_add_pd(x)
                    : finds_least(fold) ? _mm512_reduce_min_pd(x)
                                        : _mm512_reduce_max_pd(x));
#else
    return fold_in_order(fold, total, x);
#endif
}

/* Sums of small whole numbers are exact. Equal numbers are alike, unless they are zeros. */
INLINE bool is_in_any_order(enum fold fold, double total, reals x) {
    if (fold != FOLD_add)
        return !all_any(all_is_nan(x) | all_not(all_differ(x, all_of(-0.0))));
    const reals size = all_abs(x);
    const reals so_far = all_abs(all_of(total));
    return !all_any(all_not_equal(all_floor(all_lesser(size, all_of(0x1p23))), size) |
                    all_not_equal(all_floor(all_lesser(so_far, all_of(0x1p52))), so_far));
}

/* With `is_whole`, the compiler has found that the order never matters. */
INLINE double fold_lanes(enum fold fold, double total, reals *pending, masks active, reals x,
                         bool is_whole) {
    const reals terms = all_select(active, x, nothing_pending(fold));
    if (!is_whole && !is_in_any_order(fold, total, terms))
        return fold_in_order(fold, fold_pending(fold, total, pending), terms);
    *pending = fold == FOLD_add    ? *pending + terms
               : finds_least(fold) ? all_lesser(terms, *pending)
                                   : all_greater(terms, *pending);
    return total;
}
#endif

#endif
