/* Calls each row of a results file settled, starting or growing, and warns of the last two. */
#ifndef COMMANDS_VERDICTS_H
#define COMMANDS_VERDICTS_H

#include "sweep/summary_view.h"

/* A result that is meant to settle. Either of its sources may be missing from the file. */
struct judged_record {
    const char *name;
    const struct quantity *sources[PARTS + 1]; /* its parts, and its drift */
    const double *values[PARTS + 1];           /* of the current box */
};

/* The rows that have one verdict. */
struct tally {
    uint64_t rows;
    uint64_t example[INSTANCE_AXES];
    const char *record; /* that decided the example; NULL if the kind did */
    bool is_rising;
    uint64_t growing_seeds;
    uint64_t seeds;
};

struct verdicts {
    struct summary_view *view;
    struct judge judge;
    struct judged_record *records;
    struct tally tallies[VERDICTS];
    double warmup_to_try;
    double slots_to_try;
};

ds_status verdicts_start(struct verdicts *verdicts, struct summary_view *view);
ds_status verdicts_read_box(struct verdicts *verdicts);
/* Adds one of the box's instances to its row's evidence, of which each record has one. */
void verdicts_add_instance(const struct verdicts *verdicts, size_t position,
                           struct evidence *evidence);
/* `shortfall` is the kind's, as in `struct summariser`. */
enum verdict verdicts_judge_row(struct verdicts *verdicts, const uint64_t *index,
                                const struct evidence *evidence, double shortfall);
void verdicts_warn(const struct verdicts *verdicts, const struct summariser *summariser);

#endif
