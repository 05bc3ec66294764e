#include "commands/useless.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "support/format.h"

/* With K = 0, quadratic takes a format of data d and reward r only if d^2 - 2Vr < 0. */
struct thresholds {
    double least; /* of V, over the formats */
    double most;
};

static void add_format(struct thresholds *thresholds, double data, double reward) {
    if (data > 0 && reward > 0) {
        thresholds->least = fmin(thresholds->least, data * data / (2 * reward));
        thresholds->most = fmax(thresholds->most, data * data / (2 * reward));
    }
}

static ds_error advice_for(struct thresholds thresholds) {
    ds_error advice;
    if (thresholds.most > 0)
        error_write(&advice, NOWHERE,
                    "V grows as data^2 / reward, and these units suit V from about %s to %s",
                    scientific_text(2 * thresholds.least, 2).text,
                    scientific_text(8 * thresholds.most, 2).text);
    else
        error_write(&advice, NOWHERE, "No format has both data and a reward");
    return advice;
}

void useless_foresee(const struct sweep *sweep, const struct reporter *reporter) {
    double largest_v = 0;
    for (size_t i = 0; i < sweep->v.count; i++)
        largest_v = fmax(largest_v, sweep->v.values[i]);
    for (size_t i = 0; i < sweep->scenario_count && sweep->kind == NETWORK_SWEEP; i++) {
        const struct network *network = sweep->scenarios[i].network;
        struct thresholds thresholds = {INFINITY, 0};
        for (const struct menu *menu = network->menus; menu < network->menus + network->menu_count;
             menu++)
            for (size_t format = 0; format < menu->count; format++)
                add_format(&thresholds, menu->formats[format].data, menu->formats[format].reward);
        if (thresholds.most > 0 && largest_v <= thresholds.least) {
            WARN(reporter, sweep->scenarios[i].place,
                 "every V is too small for '%.200s': quadratic would admit nothing, and max-weight "
                 "almost only into an empty queue. %s.",
                 sweep->scenarios[i].label, advice_for(thresholds).message);
            return;
        }
    }
}

static const char *symptom_of(const struct policy_span *span, double optimum) {
    if (span->most_admitted == 0 && span->most_quality == 0)
        return "nothing was admitted at any V";
    if (span->most_admitted > 0 && span->most_delivered == 0)
        return "nothing was delivered at any V, so check the uplinks and their units";
    if (span->count > 1 && span->least_quality == span->most_quality &&
        span->most_quality < 0.9 * optimum)
        return "every V gave the same quality, well below the optimum";
    return NULL;
}

void useless_add(struct useless *useless, const struct scan *scan, const uint64_t *index,
                 double quality, double admitted, double delivered) {
    struct policy_span *span = &useless->spans[index[BY_POLICY]];
    /* A shard may hold only some values of V. */
    if (index[BY_V] == 0)
        *span = (struct policy_span){.least_quality = quality};
    span->count++;
    span->most_admitted = fmax(span->most_admitted, admitted);
    span->most_delivered = fmax(span->most_delivered, delivered);
    span->least_quality = fmin(span->least_quality, quality);
    span->most_quality = fmax(span->most_quality, quality);
    span->has_long_run |= scan_whole(scan, Q_SLOTS, index[BY_V]) >= 100;
    if (span->count != scan->results->partition.sizes[BY_V] || !span->has_long_run)
        return;
    const char *symptom = symptom_of(span, scan_real(scan, Q_OPTIMUM, index[BY_SCENARIO]));
    if (symptom && !useless->count++) {
        useless->symptom = symptom;
        useless->scenario = index[BY_SCENARIO];
        useless->policy = index[BY_POLICY];
    }
}

/* The file has the formats only in its description, whose text never changes. */
static struct thresholds thresholds_in(const char *description) {
    static const char data_key[] = "{\"data\":";
    static const char reward_key[] = ",\"reward\":";
    struct thresholds thresholds = {INFINITY, 0};
    for (const char *at = description; (at = strstr(at, data_key));) {
        char *end;
        const double data = parse_c_double(at + strlen(data_key), &end);
        if (strncmp(end, reward_key, strlen(reward_key)) == 0)
            add_format(&thresholds, data, parse_c_double(end + strlen(reward_key), NULL));
        at = end;
    }
    return thresholds;
}

ds_status useless_report(const struct useless *useless, const struct scan *scan,
                         const struct reporter *reporter, ds_error *error) {
    if (!useless->count)
        return DRIFTSWEEP_OK;
    struct arena arena = {0};
    struct slab slab = {{useless->scenario}, {1}};
    const char **description;
    const ds_status status =
        results_read(scan->results, Q_DESCRIPTION, &slab, &arena, &description, error);
    ds_error others = {""};
    if (useless->count > 1)
        error_write(&others, NOWHERE, " (and %" PRIu64 " more like it)", useless->count - 1);
    if (!status)
        WARN(reporter, NOWHERE, "in '%.200s' under %.20s%s, %s. %s.",
             scan_text(scan, Q_TOPOLOGY, useless->scenario),
             scan_text(scan, Q_POLICY, useless->policy), others.message, useless->symptom,
             advice_for(thresholds_in(*description)).message);
    arena_free(&arena);
    return status;
}
