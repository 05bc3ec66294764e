#include "sweep/fingerprint.h"

#include <string.h>

#include "sweep/kind.h"

enum { SCENARIOS, V_VALUES, SLOTS, WARMUP, POLICY_LIST, SEEDS, RECORD };
static const char *const part_names[FINGERPRINT_PARTS] = {"a scenario, or its input files",
                                                          "V or epsilon",
                                                          "slots",
                                                          "warmup",
                                                          "policy",
                                                          "seeds",
                                                          "what is recorded"};

static void add_word(struct buffer *bytes, uint64_t word) {
    BUFFER_ADD(bytes, word);
}

/* As runs of equal steps, so that a count, a range and a list of the same seeds agree. */
static void add_seeds(struct buffer *bytes, const struct seeds *seeds) {
    for (uint64_t first = 0, end; first < seeds->count; first = end) {
        const uint64_t step =
            first + 1 < seeds->count ? seed_at(seeds, first + 1) - seed_at(seeds, first) : 0;
        end = seeds->listed ? first + 1 : seeds->count;
        while (end < seeds->count && seed_at(seeds, end) - seed_at(seeds, end - 1) == step)
            end++;
        add_word(bytes, seed_at(seeds, first));
        add_word(bytes, step);
        add_word(bytes, end - first);
    }
}

ds_status fingerprint_take(const struct sweep *sweep, enum code_known known,
                           struct fingerprint *fingerprint, ds_error *error) {
    struct buffer parts[FINGERPRINT_PARTS] = {0};
    for (size_t i = 0; i < sweep->scenario_count; i++)
        buffer_format(
            &parts[SCENARIOS], "%s %s\n",
            (known == BY_TEXT ? &sweep->scenarios[i].digest : &sweep->scenarios[i].meaning)->hex,
            sweep->scenarios[i].label);
    add_word(&parts[V_VALUES], sweep->epsilons != NULL);
    buffer_append(&parts[V_VALUES], sweep->v.values, sweep->v.count * sizeof(double));
    buffer_append(&parts[SLOTS], sweep->slots,
                  (sweep->epsilons ? sweep->v.count : 1) * sizeof(uint64_t));
    add_word(&parts[WARMUP], sweep->warmup);
    buffer_append(&parts[POLICY_LIST], sweep->policies, sweep->policy_count * sizeof(uint32_t));
    for (size_t i = 0; !sweep->kind->reading.policy_name && i < sweep->policy_count; i++)
        buffer_format(&parts[POLICY_LIST], "%s\n", sweep->policy_names[i]);
    add_seeds(&parts[SEEDS], &sweep->seeds);
    add_word(&parts[RECORD], sweep->record_detail);
    add_word(&parts[RECORD], sweep->record_theory);
    add_word(&parts[RECORD], sweep->window);
    if (sweep->theory_limit != 1)
        BUFFER_ADD(&parts[RECORD], sweep->theory_limit);
    buffer_append(&parts[RECORD], sweep->theory_axis.values,
                  sweep->theory_axis.count * sizeof(double));
    ds_status status = DRIFTSWEEP_OK;
    for (size_t i = 0; i < FINGERPRINT_PARTS; i++) {
        ds_status own = digest_buffer(&parts[i], &fingerprint->parts[i], error);
        status = status ? status : own;
    }
    return status;
}

void fingerprint_compare(const struct fingerprint *a, const struct fingerprint *b,
                         struct buffer *changes) {
    for (size_t i = 0; i < FINGERPRINT_PARTS; i++)
        if (memcmp(&a->parts[i], &b->parts[i], sizeof a->parts[i]) != 0)
            buffer_format(changes, "%s%s", changes->size ? "; " : "", part_names[i]);
}

ds_status hash_sweep(const struct sweep *sweep, struct sweep_hashes *hashes, ds_error *error) {
    struct fingerprint fingerprint;
    *hashes = (struct sweep_hashes){{""}, {""}};
    TRY(fingerprint_take(sweep, BY_TEXT, &fingerprint, error));
    TRY(digest_bytes(&fingerprint, sizeof fingerprint, &hashes->text, error));
    if (!sweep->kind->code)
        return DRIFTSWEEP_OK;
    TRY(fingerprint_take(sweep, BY_MEANING, &fingerprint, error));
    return digest_bytes(&fingerprint, sizeof fingerprint, &hashes->meaning, error);
}

bool same_sweep(const struct sweep_hashes *a, const struct sweep_hashes *b) {
    if (*a->meaning.hex && *b->meaning.hex)
        return strcmp(a->meaning.hex, b->meaning.hex) == 0;
    return strcmp(a->text.hex, b->text.hex) == 0;
}
