/* A running mean over seeds, with its Student-t interval. */
#ifndef SWEEP_INTERVAL_H
#define SWEEP_INTERVAL_H

#include <stdint.h>

struct sample {
    uint64_t count;
    double mean;
    double squares; /* about the mean */
};

void sample_add(struct sample *sample, double value);
/* The standard error of the mean; NaN for fewer than two values. */
double sample_error(const struct sample *sample);
/* Turns a standard error into half an interval; NaN for no degrees of freedom. */
double student_quantile(uint64_t freedom, double confidence);

#endif
