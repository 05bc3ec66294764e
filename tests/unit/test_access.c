/* Shared channels and rate sets against a search over every feasible set and every usable rate.
 * This checks the reference backend, to which test_backends.c holds the kernels. */
#include <string.h>

#include "generate.h"
#include "harness.h"
#include "kinds/network/reference.h"

struct situation {
    const struct network *network;
    const struct slot_record *record;
    uint32_t policy;
    enum hop_type type;
    bool matching;
};

/* How much a rate lowers the paper's objective. */
static int64_t gain_of(const struct situation *at, size_t channel, int64_t rate) {
    const int64_t *uplink = at->record->queues[UPLINK_QUEUE];
    const struct link *link = at->type == LINKS ? &at->network->links[channel] : NULL;
    const int64_t from = link ? at->record->queues[RELAY_QUEUE][link->from] : uplink[channel];
    const int64_t to = link ? uplink[link->to] : 0;
    if (at->policy == POLICY_MAX_WEIGHT)
        return (from - to) * rate;
    return from * from - (from - rate) * (from - rate) +
           (link ? to * to - (to + rate) * (to + rate) : 0);
}

static bool is_usable(const struct situation *at, size_t channel, int64_t rate) {
    const size_t hop = hop_of(at->network, at->type, channel);
    const struct channel *own = hop_channel(at->network, hop);
    bool listed = !own->allowed;
    for (size_t i = 0; own->allowed && i < own->allowed_count; i++)
        listed |= own->allowed[i] == rate;
    return listed && rate <= at->record->best[hop];
}

static bool is_matching(const struct network *network, uint32_t set) {
    uint32_t busy = 0;
    for (size_t i = 0; i < network->link_count; i++) {
        const uint32_t ends = 1U << network->links[i].from | 1U << network->links[i].to;
        if (set >> i & 1 && busy & ends)
            return false;
        busy |= set >> i & 1 ? ends : 0;
    }
    return true;
}

static bool is_feasible(const struct situation *at, uint32_t set) {
    const struct access *access = &at->network->access[at->type];
    if (at->matching)
        return is_matching(at->network, set);
    if (access->rule != ACCESS_SCHEDULES)
        return access->rule == ACCESS_ORTHOGONAL ||
               (uint32_t)__builtin_popcount(set) <= access->limit;
    for (size_t schedule = 0; schedule < access->limit; schedule++) {
        uint32_t outside = set;
        for (size_t i = access->starts[schedule]; i < access->starts[schedule + 1]; i++)
            outside &= ~(1U << access->members[i]);
        if (!outside)
            return true;
    }
    return false;
}

static void expect_best_choice(const struct situation *at) {
    const size_t count = hop_type_count(at->network, at->type);
    int64_t best_gains[32] = {0};
    int64_t chosen_gain = 0;
    uint32_t chosen = 0;
    for (size_t i = 0; i < count; i++) {
        for (int64_t rate = 0; rate <= 24; rate++)
            if (is_usable(at, i, rate) && gain_of(at, i, rate) > best_gains[i])
                best_gains[i] = gain_of(at, i, rate);
        const int64_t rate = at->record->rate[hop_of(at->network, at->type, i)];
        assert_true(is_usable(at, i, rate));
        chosen_gain += gain_of(at, i, rate);
        chosen |= rate ? 1U << i : 0;
    }
    int64_t best = 0;
    for (uint32_t set = 0; set < 1U << count; set++) {
        int64_t gain = 0;
        for (size_t i = 0; i < count; i++)
            gain += set >> i & 1 ? best_gains[i] : 0;
        if (gain > best && is_feasible(at, set))
            best = gain;
    }
    assert_true(is_feasible(at, chosen));
    assert_int_equal(chosen_gain, best);
}

static void check_instance(const struct instance *instance, double v, bool matching) {
    const struct network *network = instance->scenario->body;
    const struct network_state state = network_state(network, instance->state);
    struct arena arena = {0};
    struct slot_record record;
    OK(slot_record_make(&arena, network, &record, &error));
    for (uint64_t slot = 0; slot < 40; slot++) {
        reference_slot(network, (struct control){instance->policy, v, instance->seed}, slot, &state,
                       &record);
        for (enum hop_type type = 0; type < HOP_TYPES; type++)
            expect_best_choice(&(struct situation){network, &record, instance->policy, type,
                                                   matching && type == LINKS});
    }
    arena_free(&arena);
}

static void every_rule_picks_the_best_feasible_set(void **state) {
    (void)state;
    uint64_t random = 2;
    unsigned met[ACCESS_SCHEDULES + 2] = {0};
    for (int trial = 0; trial < 150; trial++) {
        struct buffer text = {0};
        struct loaded loaded;
        generate_networks(&random, (struct recipe){1, 6, 1, 1, true, false}, &text);
        load_text(text.data, &loaded);
        /* The last topology of the text is the one whose rule comes last. */
        const bool matching = strstr(strstr(text.data, "  t1:"), "matching");
        struct batch *batch = whole_batch(&loaded);
        for (size_t i = batch->count - 2; i < batch->count; i++)
            check_instance(&batch->running[i], loaded.sweep.v.values[0], matching);
        const struct network *network = batch->running[batch->count - 1].scenario->body;
        met[matching ? ACCESS_SCHEDULES + 1 : network->access[LINKS].rule]++;
        batch_free(batch);
        unload_text(&loaded);
        buffer_free(&text);
    }
    for (size_t i = 0; i < COUNT_OF(met); i++)
        assert_true(met[i] >= 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_rule_picks_the_best_feasible_set)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
