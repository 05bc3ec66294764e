/* A sweep, validated and expanded. Nothing changes it once it is loaded. */
#ifndef SWEEP_SWEEP_H
#define SWEEP_SWEEP_H

#include "spec/input_files.h"
#include "spec/vary.h"
#include "sweep/outline.h"

#define MOST_SLOTS UINT64_C(16000000000) /* a Philox counter word numbers blocks of 4 */
enum {
    MOST_INSTANCES = 2000000000,
    MOST_SCENARIOS = 1000000,
    MOST_POLICIES = 1000,
    MOST_WINDOWS = 10000000,
    MOST_THEORY_VALUES = 1000,
};

/* What one instance of a scenario takes. Shards are cut by the cost, and units by the state, so
 * a change to either is a change of format. Where scenarios are code, though, both follow from the
 * compiler: there a checkpoint keeps its own cut, and `merge` runs what falls between shards. */
struct demands {
    double work;             /* of one slot, in the kind's unit of work */
    double cost;             /* of one slot: any measure that its time follows */
    size_t state_words;      /* of 8 bytes */
    double table_bytes;      /* packed, and shared by the instances beside it */
    size_t scratch_words;    /* that a GPU needs for it during a launch */
    size_t diagnostic_words; /* the last of the state, which checkpoints before version 4 lack */
};

/* One named entry of the sweep, at one combination of the `vary` axes. */
struct scenario {
    const char *label;
    struct place place;
    const uint32_t *choices; /* [vary axis] */
    uint32_t stream;         /* scenarios with the same one meet the same draws */
    const void *body;        /* the kind's own */
    struct demands demands;
    bool runs_apart; /* its kind runs each instance whole, on no backend */
    /* What the words of its state mean; NULL where that is fixed by the checkpoint format. */
    const struct digest *state_layout;
    struct digest digest;          /* of its description; for code, of the very text */
    struct digest meaning;         /* of just what its results depend on */
    const char *code;              /* its text, if its kind has code */
    const struct outline *outline; /* of that */
    size_t text_bytes;             /* that its description and that text add to a file */
};

struct sweep {
    struct arena arena;
    const char *path;
    const char *text; /* as run, with every --set applied */
    const struct kind *kind;
    const struct kind *const *all_kinds; /* ends with NULL */
    size_t scenario_count;
    const struct scenario *scenarios;
    size_t policy_count;
    const uint32_t *policies;        /* the kind's numbers for them */
    const char *const *policy_names; /* ends with NULL */
    struct place policy_place;       /* NOWHERE if the sweep leaves the key out; likewise for V */
    struct place v_place;
    struct axis v;
    double largest_v;
    const double *epsilons; /* [V], where given */
    const uint64_t *slots;  /* [V] */
    uint64_t most_slots;
    uint64_t warmup;
    struct seeds seeds;
    struct axis theory_axis; /* this and record_detail are as in `struct kind_reading` */
    struct vary vary;
    bool record_detail;
    bool record_theory;
    double theory_limit;       /* on the solver's work for a scenario, in multiples of the usual */
    uint64_t window;           /* 0 for no series */
    const struct node *labels; /* these two map names to texts for figures, or are NULL */
    const struct node *units;
    size_t file_count;
    const struct input_file *files;
    const char *ranges;   /* the values that each range came to */
    const char *readings; /* how each table was read */
};

/* The key of the random numbers. The factor is odd, so each stream of a seed has its own. */
static inline uint64_t philox_key_of(const struct scenario *scenario, uint64_t seed) {
    return seed ^ scenario->stream * UINT64_C(0x9E3779B97F4A7C15);
}

static inline uint64_t sweep_instances(const struct sweep *sweep) {
    return sweep->scenario_count * sweep->policy_count * sweep->v.count * sweep->seeds.count;
}

#endif
