#include "kinds/network/useless.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "kinds/topology/network.h"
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

void useless_foresee(const struct sweep *sweep, const struct callbacks *callbacks) {
    double largest_v = 0;
    for (size_t i = 0; i < sweep->v.count; i++)
        largest_v = fmax(largest_v, sweep->v.values[i]);
    for (size_t i = 0; i < sweep->scenario_count; i++) {
        const struct network *network = sweep->scenarios[i].body;
        struct thresholds thresholds = {INFINITY, 0};
        for (const struct format_list *format_list = network->format_lists;
             format_list < network->format_lists + network->format_list_count; format_list++)
            for (size_t format = 0; format < format_list->count; format++)
                add_format(&thresholds, format_list->formats[format].data,
                           format_list->formats[format].reward);
        if (thresholds.most > 0 && largest_v <= thresholds.least) {
            WARN(callbacks, sweep->scenarios[i].place,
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

void useless_add(struct useless *useless, const struct summary_view *view,
                 const struct network_means *means) {
    const uint64_t *index = means->index;
    struct policy_span *span = &useless->spans[index[BY_POLICY]];
    /* A shard may hold only some values of V. */
    if (index[BY_V] == 0)
        *span = (struct policy_span){.least_quality = means->quality};
    span->count++;
    span->most_admitted = fmax(span->most_admitted, means->admitted);
    span->most_delivered = fmax(span->most_delivered, means->delivered);
    span->least_quality = fmin(span->least_quality, means->quality);
    span->most_quality = fmax(span->most_quality, means->quality);
    span->has_long_run |= view->slots[index[BY_V]] >= 100;
    if (span->count != view->partition.sizes[BY_V] || !span->has_long_run)
        return;
    const char *symptom = symptom_of(span, means->optimum);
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

ds_status useless_warn(const struct useless *useless, struct summary_view *view) {
    if (!useless->count)
        return DRIFTSWEEP_OK;
    const char **description;
    TRY(view->read(view, "description", &(struct slab){{useless->scenario}, {1}}, &description));
    ds_error others = {""};
    if (useless->count > 1)
        error_write(&others, NOWHERE, " (and %" PRIu64 " more like it)", useless->count - 1);
    WARN(view->callbacks, NOWHERE, "in '%.200s' under %.20s%s, %s. %s.",
         view->labels[useless->scenario], view->policies[useless->policy], others.message,
         useless->symptom, advice_for(thresholds_in(*description)).message);
    return DRIFTSWEEP_OK;
}
