/* Stage 6: writes a slot out as text that is both C and OpenCL C, to follow kernels/model/entry.cl.
 * Nothing of the user's own text goes into it: names become numbers. */
#ifndef COMPILER_GENERATE_GENERATE_H
#define COMPILER_GENERATE_GENERATE_H

#include "compiler/generate/placement.h"
#include "support/buffer.h"

/* `quoted` is NULL for a kernel that will be built. Else it is the model's file, whose lines become
 * comments. */
void generate_kernel(const struct placements *placements, const char *quoted, struct buffer *out);

/* For the generator's own files. Where a function takes `wide`, it writes a vector if that is set.
 */
struct generator {
    const struct placements *placements;
    struct buffer *out;
    bool unrolls;
    bool is_metered;
    int indent;
    const char *quoted;
    uint32_t line; /* the last that was quoted */
};

/* A load or a store, with some of its subscripts replaced by whole numbers. */
struct access_choice {
    const struct expression *access;
    bool is_fixed[MOST_ARRAY_RANK];
    uint32_t fixed[MOST_ARRAY_RANK];
};

static inline const struct placement *placement_of(const struct generator *generator,
                                                   const struct variable *variable) {
    return &generator->placements->variables[variable->number];
}

void write_number(struct buffer *out, double value);
void write_real(const struct generator *generator, const struct expression *x, bool wide);
void write_truth(const struct generator *generator, const struct expression *x, bool wide);
/* The element itself, which can be assigned to. */
void write_element(const struct generator *generator, const struct access_choice *choice);
/* The first subscript that still needs a choice, or the rank. */
size_t open_axis(const struct generator *generator, const struct access_choice *choice);
bool is_gathered(const struct generator *generator, const struct expression *access);
/* The first three arguments of `gather` and `scatter`. */
void write_gathered(const struct generator *generator, const struct expression *access);

#endif
