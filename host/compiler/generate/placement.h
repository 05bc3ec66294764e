/* Stage 5: for one way of filling lanes, finds what differs between them, and where each variable
 * goes. What is the same in all lanes is computed once, as a plain double. */
#ifndef COMPILER_GENERATE_PLACEMENT_H
#define COMPILER_GENERATE_PLACEMENT_H

#include "compiler/code/code.h"

struct variant {
    unsigned lanes; /* of a vector; 1 on GPUs, where each work-item follows its own branches */
    bool shared_seed;
    bool masks_state;         /* it is taken to differ between lanes, and so leads to no branch */
    bool tape_by_entry;       /* a slot's draws lie side by side, and not a round's slots */
    unsigned abreast;         /* packs that take each slot together */
    const bool *input_varies; /* [input] */
};

enum backing {
    BACKED_BY_NOTHING,
    BACKED_BY_FIELDS, /* one for each element, with a double for each lane */
    BACKED_BY_SHARED, /* the pack's plain doubles */
    BACKED_BY_WORK,
    BACKED_BY_TABLES,
    BACKED_BY_SOURCE,
    BACKED_BY_TAPE,
};

/* Up to this many elements, a subscript that differs between lanes becomes a chain of choices. */
enum { LONGEST_CHOICE = 9 };

struct placement {
    bool varies;
    bool is_private;   /* a C variable, which the compiler may keep in registers */
    bool is_number;    /* else it only ever holds truth values, and is kept as a mask */
    bool is_stored;    /* in a slot */
    bool is_subscript; /* or it leads to one, and is a small whole number: where plain, it is an int
                        */
    const struct expression *only_value; /* that it is given there, if it has one store */
    size_t widest_choice;
    enum backing backing;
    uint32_t at; /* in its backing; for the tables, among the pack's positions */
};

static inline bool is_int(const struct placement *placement) {
    return placement->is_subscript && placement->is_number && !placement->varies;
}

struct placements {
    const struct code *code;
    struct variant variant;
    struct placement *variables; /* [number] */
    bool *diverges;              /* [block]: only some of the lanes may be in it */
    bool *fills_lanes;           /* [block]: it is the body of a loop whose turns do; see turns.h */
    const struct statement *turns; /* such a loop, while it is looked at in that way */
    size_t fields;
    size_t shared_words;
    size_t work_fields;
    size_t table_count;
};

ds_status place_variables(struct arena *arena, const struct code *code, struct variant variant,
                          struct placements *placements, ds_error *error);
/* One round of the search, which says whether it found more that varies. */
bool spread_variation(struct placements *placements, const struct block *block);
bool varies(const struct placements *placements, const struct expression *expression);
/* Whether lanes may have left between `outer`, which may be NULL, and `block` within it. */
bool diverges_within(const struct placements *placements, const struct block *block,
                     const struct block *outer);

/* The subscripts of a position that differ between lanes, or that a GPU's registers would have to
 * be indexed by. The access is written out once for each of their values, unless those are too
 * many. */
struct choices {
    size_t count;
    const struct expression *subscripts[LONGEST_CHOICE]; /* each is an OP_WITHIN */
    size_t ways;
};
struct choices choices_of(const struct placements *placements, const struct expression *access);
/* Whether a store in this block must leave some lanes of the variable alone. */
bool is_masked(const struct placements *placements, const struct variable *variable,
               const struct block *block);
/* Whether it is the same in every slot, looking through so many temporaries. */
bool is_steady(const struct placements *placements, const struct expression *x, int temporaries);
bool holds_truth(const struct placements *placements, const struct expression *expression);

#endif
