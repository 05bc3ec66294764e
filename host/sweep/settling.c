#include "sweep/settling.h"

#include <math.h>

const char *const verdict_names[VERDICTS] = {"settled", "starting", "growing"};

enum { FEWEST_SEEDS_FOR_SPREAD = 4, LATE_STRETCHES = 3 };
static const double FALSE_ALARMS = 0.001;
static const double SMALL_SHIFT = 0.3; /* of half the interval */
/* A record that forgets its past in a thirtieth of the run has about this correlation with time. */
static const double WANDERING = 0.25;
static const double DRIFTING = 0.7; /* the same where nothing else is known */
/* Steady growth follows time closely, and its last rise is still this share of the one before. */
static const double STEADY_DRIFT = 0.9;
static const double STEADY_RISE = 0.4;
/* A queue that runs away late ends many times its early mean, and well over its middle one. */
static const double RUNAWAY_DRIFT = 0.3;
static const double RUNAWAY_OVER_EARLY = 20;
static const double RUNAWAY_OVER_MIDDLE = 1.5;

static double share_of(size_t part) {
    return part_percents[part] / 100.0;
}

/* The mean from the end of one part to the end of the next. */
static double stretch_mean(const double *parts, size_t part) {
    return (share_of(part) * parts[part] - share_of(part - 1) * parts[part - 1]) /
           (share_of(part) - share_of(part - 1));
}

static double late_variance(const double *parts) {
    const double before = share_of(PARTS - LATE_STRETCHES - 1);
    const double mean =
        (parts[PARTS - 1] - before * parts[PARTS - LATE_STRETCHES - 1]) / (1 - before);
    double sum = 0;
    for (size_t part = PARTS - LATE_STRETCHES; part < PARTS; part++)
        sum += (share_of(part) - share_of(part - 1)) * pow(stretch_mean(parts, part) - mean, 2);
    return sum / (LATE_STRETCHES - 1);
}

/* Either all along and hardly more slowly at the end, or by running away late. */
static bool keeps_growing(const double *parts, double drift) {
    const double sign = drift < 0 ? -1 : 1;
    const double early = sign * stretch_mean(parts, PARTS - 3);
    const double middle = sign * stretch_mean(parts, PARTS - 2);
    const double last = sign * stretch_mean(parts, PARTS - 1);
    const bool is_steady = fabs(drift) > STEADY_DRIFT && last > fabs(middle) &&
                           last - middle > STEADY_RISE * (middle - early);
    const bool runs_away = fabs(drift) > RUNAWAY_DRIFT && last > RUNAWAY_OVER_EARLY * fabs(early) &&
                           last > RUNAWAY_OVER_MIDDLE * fabs(middle);
    return is_steady || runs_away;
}

void evidence_add(struct evidence *evidence, const double parts[PARTS], double drift) {
    bool has_parts = true;
    for (size_t part = 0; part < PARTS; part++)
        has_parts &= isfinite(parts[part]) != 0;
    if (isfinite(drift))
        sample_add(&evidence->drift, drift);
    evidence->growing_seeds += has_parts ? keeps_growing(parts, drift) : drift > 0.95;
    if (!has_parts)
        return;
    for (size_t part = 0; part < PARTS; part++)
        sample_add(&evidence->parts[part], parts[part]);
    for (size_t part = 0; part < DROPPED_PARTS; part++)
        sample_add(&evidence->shifts[part],
                   (parts[PARTS - 1] - parts[part]) * share_of(part) / (1 - share_of(part)));
    sample_add(&evidence->late_variance, late_variance(parts));
}

static double quantile_for(struct quantile *known, uint64_t freedom, double confidence) {
    if (known->freedom != freedom)
        *known = (struct quantile){freedom, student_quantile(freedom, confidence)};
    return known->value;
}

/* Whether dropping this part moves the mean both surely and by enough to matter. */
static bool shift_matters(struct judge *judge, const struct evidence *evidence, size_t part) {
    const struct sample *whole = &evidence->parts[PARTS - 1];
    const double scale = fmax(fabs(whole->mean), fabs(evidence->parts[part].mean));
    const bool has_spread = sample_error(whole) > 1e-12 * scale;
    const bool is_by_seeds = has_spread && whole->count >= FEWEST_SEEDS_FOR_SPREAD;
    const uint64_t freedom = is_by_seeds ? whole->count - 1 : (LATE_STRETCHES - 1) * whole->count;
    const double error = is_by_seeds ? sample_error(whole)
                                     : sqrt(evidence->late_variance.mean / (double)whole->count);
    const double shift_error = is_by_seeds ? sample_error(&evidence->shifts[part])
                                           : error * sqrt(share_of(part) / (1 - share_of(part)));
    const double shift = fabs(evidence->shifts[part].mean);
    return shift > (has_spread ? 1e-9 : 0.01) * scale &&
           shift > SMALL_SHIFT * quantile_for(&judge->of_interval, freedom, 0.95) * error &&
           shift > quantile_for(&judge->of_test, freedom,
                                1 - FALSE_ALARMS / (double)judge->record_count) *
                       shift_error;
}

/* What the start took from the sum, over how far off it began, is about how long it lasted. */
static double warmup_to_try(const struct evidence *evidence, size_t part) {
    const double shift = evidence->shifts[part].mean;
    const double offset = evidence->parts[PARTS - 1].mean + shift - evidence->parts[0].mean;
    return fmin(5 * fabs(shift / offset), 2);
}

struct judgement judge_record(struct judge *judge, const struct evidence *evidence) {
    const struct sample *drift = &evidence->drift;
    struct judgement found = {evidence->growing_seeds ? GROWING : SETTLED, drift->mean > 0, 0, 1};
    if (found.verdict == GROWING)
        return found;
    const bool has_parts = evidence->parts->count > 0;
    for (size_t part = 0; has_parts && part < DROPPED_PARTS; part++)
        if (shift_matters(judge, evidence, part))
            found = (struct judgement){STARTING, evidence->shifts[part].mean > 0,
                                       fmax(found.more_warmup, warmup_to_try(evidence, part)), 1};
    const double typical_drift =
        drift->count ? sqrt(drift->mean * drift->mean + drift->squares / (double)drift->count) : 0;
    if (found.verdict == SETTLED && typical_drift > (has_parts ? WANDERING : DRIFTING))
        return (struct judgement){STARTING, drift->mean > 0, 2, 10};
    return found;
}
