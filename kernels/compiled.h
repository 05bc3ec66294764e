/* What the compiler and the kernels that run its code must agree on. */
#ifndef KERNELS_COMPILED_H
#define KERNELS_COMPILED_H

/* What the tape holds for a draw, whose uniform number is u. */
enum tape_law { TAPE_UNIFORM, TAPE_LOG, TAPE_NORMAL };

/* Each visit to a draw in a slot adds this step to the last word of its Philox counter. */
enum { VISIT_STEP = 512, MOST_VISITS = 1 << 23 };

/* The first words of an instance's state, and the first fields of a pack. */
enum { FAULT_CODE, FAULT_SLOT, FAULT_WORDS };

#endif
