/* Whether a row's means are long-run ones. docs/statistics.md gives the rule, and
 * analysis/driftsweep/_verdicts.py is the same in Python. */
#ifndef SWEEP_SETTLING_H
#define SWEEP_SETTLING_H

#include "sweep/diagnostics.h"
#include "sweep/interval.h"

/* From the best to the worst. */
enum verdict { SETTLED, STARTING, GROWING, VERDICTS };
extern const char *const verdict_names[VERDICTS];

enum { DROPPED_PARTS = 4 }; /* those up to half of the run */

/* What the seeds of a row say of one record. It starts zeroed. */
struct evidence {
    struct sample parts[PARTS];
    struct sample shifts[DROPPED_PARTS]; /* of the mean, if that part is dropped */
    struct sample late_variance;         /* of a seed's mean, going by its last parts */
    struct sample drift;
    uint64_t growing_seeds;
};

/* `parts` are NaN where the instance has none, and so is `drift`, its correlation with time. */
void evidence_add(struct evidence *evidence, const double parts[PARTS], double drift);

/* It starts zeroed but for the number of records, and remembers its quantiles. */
struct judge {
    size_t record_count; /* of a row, which share the chance of a false alarm */
    struct quantile {
        uint64_t freedom;
        double value;
    } of_interval, of_test;
};

struct judgement {
    enum verdict verdict;
    bool is_rising;
    /* To try if it is starting, in multiples of the slots that were measured. */
    double more_warmup;
    double measured;
};

struct judgement judge_record(struct judge *judge, const struct evidence *evidence);

#endif
