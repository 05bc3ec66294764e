/* One pass of the lowering. It runs through the tree as Python would, but with descriptions of
 * values in place of values, and writes down the operations on doubles that they call for.
 *
 * Two things make it go back. The body of a loop is lowered again until an attempt changes no fact
 * about anything older than the loop. And a lesson, which would have changed code that is already
 * written, starts the whole pass again. */
#ifndef COMPILER_LOWER_PASS_H
#define COMPILER_LOWER_PASS_H

#include "compiler/lower/lower.h"

/* A loop whose body is being lowered once for all its turns. */
struct open_loop {
    const struct open_loop *outer;
    uint32_t start; /* by the pass's clock */
    uint32_t depth;
    double most_turns;
};

/* The side that was taken at one choice, and at those around it. */
struct turning {
    const struct turning *outer;
    uint32_t choice; /* by the pass's clock */
    size_t side;
};

/* Where the lowering stands. Whatever nests saves this, and restores it. */
struct context {
    struct position at;        /* in the user's file, even while in the library */
    const struct syntax *node; /* in either */
    uint64_t site;             /* a hash of the calls that lead here */
    struct block *block;       /* that statements go to */
    struct frame *frame;
    const struct open_loop *loop;
    uint32_t branch; /* differs for each side of a choice, and for each body of a loop */
    const struct turning *turning;
    uint32_t depth;
    bool in_slot;
    bool in_library;
    bool is_guarded;               /* under an if, in a loop or in a helper */
    bool is_repeated;              /* in a loop within the slot */
    bool is_moving;                /* values to a phi, which must never refuse or stop */
    const struct variable *serves; /* of the checks that are written here */
    /* While in the library: the user's call, and the function that it names. */
    const struct syntax *entry_call;
    const struct function *entry_function;
};

/* From keys that are hashes to pointers, in the source's arena. */
struct table {
    size_t count;
    size_t room;
    struct table_entry *entries;
};

/* What outlasts a pass. */
struct lessons {
    struct arena arena;
    struct table table;
    size_t steps;
};

struct pass {
    struct source *source;
    const struct request *request;
    struct code *code;
    struct context here;
    bool is_reachable;
    uint64_t recorded; /* a bit for each record that this path has made */

    uint32_t clock;          /* everything that can change is born at one tick of it */
    uint32_t oldest_changed; /* the earliest birth of anything whose facts have changed */
    size_t steps;
    uint64_t pins; /* inputs that a shape was found to depend on */
    struct lessons *lessons;
    bool starts_again;
    jmp_buf *handler;
    jmp_buf *end; /* for when the loop over slots is done */
    size_t refusal_count;
    struct refusal *refusals;
    struct refusal
        sure_refusal; /* of what slot 0 cannot avoid, so no later attempt takes it back */

    /* cells.c and joins.c */
    size_t trail_count;
    struct change *trail;
    struct edge *edges; /* of the joins that are still open, the newest first */
    size_t edge_count;
    /* stores.c */
    uint32_t resets;
    struct moves *moves;

    struct frame *globals;
    struct frame *model;
    struct table known; /* what has been found once: members of the library, strings and draws */
    const struct value **inputs;
    bool takes_whole_floats; /* as indices and sizes, since a parameter has such */

    uint32_t slots_start;       /* when the loop over slots opened, or 0 */
    uint32_t slot_branch;       /* of what every slot runs once */
    struct block *before_slots; /* for work that is the same in every slot */
    struct variable *turns;
    uint32_t draw_count;
    size_t drawn;
    size_t place_count;
    struct variable **visits; /* [place]: of the draws in the slot */
    size_t luck_count;
    struct luck **luck;
    uint64_t sampled; /* channels, by their first inputs */
};

#define ALLOCATE(pass, type, count) ((type *)source_allocate((pass)->source, count, sizeof(type)))
/* Gives the new last item of a growing array. */
#define PUSH(pass, items, count)                                                                   \
    (*(__typeof__(items))push_item(pass, (void **)&(items), &(count), sizeof *(items)))
void *push_item(struct pass *pass, void **items, size_t *count, size_t size);

PRINTF(2) const char *pass_text(struct pass *pass, const char *format, ...);
/* Counts towards the limit on a model's size. */
void take_step(struct pass *pass);
uint32_t tick(struct pass *pass);
void note_change(struct pass *pass, uint32_t birth);

enum outcome { LOWERED, REFUSED, DEAD_END };
/* Calls `step`, and catches its `unwind`. The context is then as it was. */
enum outcome try_lowering(struct pass *pass, void (*step)(struct pass *, void *), void *context);
noreturn void unwind(struct pass *pass, enum outcome outcome);
/* Notes the refusal, and gives up the statement. An attempt that is thrown away takes it back. */
PRINTF(2) noreturn void refuse_here(struct pass *pass, const char *format, ...);

uint64_t hash_words(uint64_t a, uint64_t b);
uint64_t hash_text(uint64_t seed, const char *text);
/* The value is NULL at first. The pointer lasts until the next new key. */
const void **table_at(struct pass *pass, struct table *table, uint64_t key);
/* The same in every pass, for whatever is made here. */
uint64_t key_here(const struct pass *pass);

enum lesson {
    LESSON_CAPACITY,  /* of a sequence */
    LESSON_REFERS,    /* a copy here went stale, so keep a reference */
    LESSON_COPIES,    /* a reference here outlived its place, so keep a copy */
    LESSON_EVALUATES, /* a later operand changes what an earlier one reads */
    LESSON_RESIZES,   /* a loop changes the length of what it goes over */
    LESSON_TABLE,     /* a dict has other keys than fixed strings */
    LESSON_UNROLLS,   /* a size comes of a loop in the set-up */
};

/* 0 if nothing has been learned. */
size_t learned(struct pass *pass, enum lesson lesson, uint64_t key);
/* Starts the pass again, unless this much was known. */
void learn(struct pass *pass, enum lesson lesson, uint64_t key, size_t amount);

#endif
