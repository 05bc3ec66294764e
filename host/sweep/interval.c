#include "sweep/interval.h"

#include <math.h>

/* Welford's update. An infinite delay stays infinite, where it would turn into NaN. */
void sample_add(struct sample *sample, double value) {
    const double step = value - sample->mean;
    sample->count++;
    sample->mean =
        isfinite(step) ? sample->mean + step / (double)sample->count : sample->mean + value;
    sample->squares += step * (value - sample->mean);
}

double sample_error(const struct sample *sample) {
    const double count = (double)sample->count;
    return sample->count > 1 ? sqrt(sample->squares / (count - 1) / count) : NAN;
}

/* P(|T| < tan(angle) sqrt(freedom)), by the finite series for whole degrees of freedom. */
static double central_probability(double angle, uint64_t freedom) {
    const double cosine = cos(angle);
    double sum = 0;
    double term = freedom % 2 ? cosine : 1;
    for (uint64_t power = freedom % 2; power + 2 <= freedom; power += 2) {
        sum += term;
        term *= cosine * cosine * (double)(power + 1) / (double)(power + 2);
    }
    return freedom % 2 ? (angle + sin(angle) * sum) * 2 / M_PI : sin(angle) * sum;
}

double student_quantile(uint64_t freedom, double confidence) {
    enum { LONGEST_SERIES = 1000 };
    if (freedom == 0)
        return NAN;
    if (freedom > LONGEST_SERIES) {
        /* By then it is all but a straight line in 1 / freedom. */
        const double last = student_quantile(LONGEST_SERIES, confidence);
        const double step = student_quantile(LONGEST_SERIES / 2, confidence) - last;
        return last - step * (1 - LONGEST_SERIES / (double)freedom);
    }
    double low = 0;
    double high = M_PI / 2;
    for (int step = 0; step < 50; step++) {
        const double middle = (low + high) / 2;
        if (central_probability(middle, freedom) < confidence)
            low = middle;
        else
            high = middle;
    }
    return tan(low) * sqrt((double)freedom);
}
