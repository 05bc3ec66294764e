/* Stage 6: writes a slot out as text that is both C and OpenCL C, to follow kernels/model/entry.cl.
 * Nothing of the user's own text goes into it: names become numbers. */
#ifndef COMPILER_GENERATE_GENERATE_H
#define COMPILER_GENERATE_GENERATE_H

#include "compiler/generate/placement.h"
#include "support/buffer.h"

/* `quoted` is NULL for a kernel that will be built. Else it is the model's file, whose lines become
 * comments. */
void generate_kernel(struct placements *placements, const char *quoted, struct buffer *out);

/* For the generator's own files. Where a function takes `wide`, it writes a vector if that is set.
 */
struct generator {
    struct placements *placements;
    struct buffer *out;
    bool unrolls;
    bool is_metered;
    bool calls_functions; /* such as log, which a small model has written in */
    int indent;
    const char *quoted;
    uint32_t line;                 /* the last that was quoted */
    const struct block *long_loop; /* the body of the innermost, if lanes may all leave it early */
    const struct block *root;      /* the slot, or the function that is being written */
    const struct statement
        *opening_end; /* fixed checks before it are made once, before the slots */
    unsigned side;    /* which of the packs that run abreast */
};

/* Each of the packs abreast has its own variables and labels. */
static inline uint32_t name_of(const struct generator *generator, const struct variable *variable) {
    const bool is_common =
        generator->placements->variables[variable->number].backing == BACKED_BY_SOURCE;
    return variable->number +
           (is_common ? 0
                      : generator->side * (uint32_t)generator->placements->code->variable_count);
}

/* And so has a loop's body where its turns fill the lanes. */
static inline uint32_t label_of(const struct generator *generator, const struct block *block) {
    const uint32_t copy = 2 * generator->side + (generator->placements->turns != NULL);
    return block->number + copy * (uint32_t)generator->placements->code->block_count;
}

/* A load or a store, with whole numbers in place of the subscripts that need a choice. */
struct element_access {
    const struct expression *load;
    struct choices choices;
    size_t way; /* picks a value for each of those */
};

static inline const struct placement *placement_of(const struct generator *generator,
                                                   const struct variable *variable) {
    return &generator->placements->variables[variable->number];
}

void write_number(struct buffer *out, double value);
void write_real(const struct generator *generator, const struct expression *x, bool wide);
void write_truth(const struct generator *generator, const struct expression *x, bool wide);
struct element_access access_of(const struct generator *generator, const struct expression *load);
/* The element itself, which can be assigned to. */
void write_element(const struct generator *generator, const struct element_access *access);
/* Whether the subscripts have the values that the access picks. */
void write_is_chosen(const struct generator *generator, const struct element_access *access,
                     bool wide);
/* The first three arguments of `gather` and `scatter`. */
void write_gathered(const struct generator *generator, const struct expression *access);

/* write_integers.c */
void write_integer(const struct generator *generator, const struct expression *x);
bool compares_integers(const struct generator *generator, const struct expression *x);
void write_integer_call(const struct generator *generator, const struct expression *x);

/* write_statements.c */
void start_line(const struct generator *generator);

#define LINE(to, ...)                                                                              \
    do {                                                                                           \
        const struct generator *writer = (to);                                                     \
        start_line(writer);                                                                        \
        buffer_format(writer->out, __VA_ARGS__);                                                   \
    } while (0)

const char *type_of(const struct placement *placement);
void declare_private(const struct generator *generator, const struct variable *variable);
/* `owner` is the statement that holds the block, or NULL for the slot and for a function. */
void write_block(struct generator *generator, const struct statement *owner,
                 const struct block *block, const char *mask);

/* Writes the checks that open the slot and can never change, and sets `opening_end`. */
void write_opening(struct generator *generator);

/* write_turns.c */
void write_turns(struct generator *generator, const struct statement *loop, const char *mask);
/* Says whether the statement is one that turns take in a way of their own, and so is written. */
bool write_for_turns(struct generator *generator, const struct statement *at, const char *mask);

#endif
