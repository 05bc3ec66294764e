/* Stage 3: checks a tree against the arguments that it is given, and lowers it to code. */
#ifndef COMPILER_LOWER_LOWER_H
#define COMPILER_LOWER_LOWER_H

#include "compiler/code/code.h"
#include "compiler/library/library.h"
#include "support/digest.h"

enum { USUAL_MAX_LENGTH = 1024 };

enum element { TRUTHS, WHOLES, FRACTIONS, WORDS };

/* What is found once for some numbers, however many scenarios have them. */
struct contents {
    struct digest digest;
    struct range range;
    bool are_whole;
    const void *first_user;
};

/* Numbers that the code reads and never changes. */
struct input {
    enum element element;
    struct shape shape;
    const double *values;
    double
        scale; /* if not 0, a channel's values are these times that, and `contents` is of those */
    const struct contents *contents;
    const struct range *range; /* or NULL; it must follow from the shapes alone */
    /* It is of FRACTIONS only for how it was written. The first release took it for WHOLES. */
    bool was_whole;
    bool is_whole_float; /* a parameter of floats, all of them whole, which may be an index or a
                            size */
    bool is_pinned;      /* a shape depends on it, so it becomes part of the code */
};

enum { INPUT_V, INPUT_POLICY, INPUT_EPSILON, FIRST_OWN_INPUT };

/* A channel is three inputs in a row:
 *   bounds [row][outcome]: an outcome is the number of bounds in its row that are at most u.
 *          A Markov chain has its stationary row, and then one for each state.
 *   values [outcome], of all its elements one after another
 *   layout [element][LAYOUT_COLUMNS]
 * If its values have a scale, that is a fourth. */
enum { CHANNEL_BOUNDS, CHANNEL_VALUES, CHANNEL_LAYOUT, CHANNEL_INPUTS };
enum { FIRST_ROW, FIRST_VALUE, VALUE_COUNT, IS_MARKOV, IS_TRACE, TRACE_START, LAYOUT_COLUMNS };

enum argument_kind {
    ARGUMENT_INPUT,
    ARGUMENT_CHANNEL,
    ARGUMENT_OBSERVED, /* the event's channel, and then an input of [class][device] chances */
    ARGUMENT_FIELDS,
};

struct argument {
    const char *name;
    struct place place;
    enum argument_kind kind;
    uint32_t input; /* its first */
    /* Of a channel. */
    enum draw_names names;
    uint32_t stream_kind;
    uint32_t first_mean; /* in the request's `means_input` */
    bool has_markov;
    bool has_trace;
    bool has_fixed_start; /* in its trace */
    /* Of one with fields. */
    size_t field_count;
    const struct argument *fields;
};

struct request {
    const struct module *module;
    struct library *library;
    const struct syntax *function;
    struct place place;                               /* of the model in the sweep */
    const char *(*how_to_give)(const char *argument); /* that has no value */
    size_t argument_count;
    const struct argument *arguments;
    size_t input_count;
    struct input *inputs;
    uint64_t most_slots;
    uint64_t horizon; /* that all instances have, or 0 */
    uint32_t max_length;
    size_t reached_count; /* see syntax/reach.h; with no lines, all count as reached */
    const uint32_t *reached_lines;
    double largest_v;
    bool has_series;
    bool keeps_luck;
    uint32_t means_input; /* the means of every channel's elements, if there are channels */
    bool is_traced;
};

/* The function that loops over sim.slots(). `name` may be NULL if there is only one. */
const struct syntax *find_model(struct source *source, const struct module *module,
                                const char *name, struct place place);
/* Gives finished code in the source's arena, and pins the inputs that shapes depend on. */
ds_status lower_model(struct source *source, const struct request *request, struct code *code);

#endif
