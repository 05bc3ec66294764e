#include "channels/probabilities.h"

#include <math.h>

#include "input/names.h"
#include "input/number.h"
#include "support/format.h"

/* Rounding moves each value by under half a unit of the last decimal. With one decimal, 0.3
 * three times would pass, and that is more likely a slip. */
static bool is_rounding(double miss, size_t count, int decimals) {
    return decimals >= 2 && miss < 0.499 * (double)count * pow(10, -decimals) && miss < 0.0201;
}

ds_status read_probabilities(struct reader *reader, const struct node *list,
                             const struct node *const *items, size_t count, bool may_fall_short,
                             double *values) {
    double sum = 0;
    int decimals = 0;
    size_t rounded = 0;
    size_t rest = NOT_FOUND;
    for (size_t i = 0; i < count; i++) {
        if (items[i]->kind == NODE_SCALAR && names_match(items[i]->text, "rest")) {
            if (rest != NOT_FOUND)
                return REFUSE_AT(reader, items[i], "only one probability can be 'rest'");
            rest = i;
            continue;
        }
        TRY(read_real(reader, items[i], "a probability", 0, 1, &values[i]));
        sum += values[i];
        struct number typed;
        if (!number_parse(items[i]->text, '.', &typed) || typed.decimals < decimals)
            continue;
        /* Values typed with fewer decimals than the rest are taken as exact. */
        rounded = typed.decimals > decimals ? 1 : rounded + 1;
        decimals = typed.decimals;
    }
    if (rest != NOT_FOUND) {
        values[rest] = sum < 1 - 1e-12 ? 1 - sum : 0;
        return sum < 1 + 1e-12
                   ? DRIFTSWEEP_OK
                   : REFUSE_AT(reader, list, "these probabilities sum to %s, which leaves no rest",
                               rounded_text(sum, 12).text);
    }
    const double miss = fabs(sum - 1);
    if (miss < 1e-12 || (may_fall_short && sum < 1))
        return DRIFTSWEEP_OK;
    const bool by_rounding = is_rounding(miss, rounded, decimals);
    /* Values with this many digits were computed, and a law with no end must be cut somewhere. */
    const bool by_truncation = decimals >= 8 && miss < 1e-3;
    if (!by_rounding && !by_truncation)
        return REFUSE_AT(reader, list, "these probabilities sum to %s, but must sum to %s1",
                         rounded_text(sum, 12).text, may_fall_short ? "at most " : "");
    if (by_rounding || miss > 1e-6)
        WARN_ONCE(reader, list->place, "these probabilities sum to %s; they are scaled to sum to 1",
                  rounded_text(sum, 12).text);
    for (size_t i = 0; i < count; i++)
        values[i] /= sum;
    return DRIFTSWEEP_OK;
}
