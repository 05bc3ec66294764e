/* What must hold in any network: data is conserved, queues keep their limits, and channels follow
 * their distributions. */
#include <stdlib.h>

#include "generate.h"
#include "harness.h"
#include "kinds/network/state.h"

static uint64_t admitted_by(const struct network *network, const struct network_state *state) {
    uint64_t admitted = 0;
    for (size_t i = 0; i < (size_t)network->class_count * network->device_count; i++) {
        const struct format_list *format_list =
            &network->format_lists[network->observers[i].format_list];
        for (size_t format = 0; format < format_list->count; format++)
            admitted += state->counts[network->observers[i].first_count + format] *
                        format_list->formats[format].data;
    }
    return admitted;
}

static void check_instance(const struct sweep *sweep, const struct instance *instance) {
    const struct network *network = instance->scenario->body;
    const struct network_state state = network_state(network, instance->state);
    double limits[6 * QUEUES];
    queue_limits(network, instance->policy, sweep->v.values[instance->v], limits);
    uint64_t queued = 0;
    for (size_t i = 0; i < (size_t)network->device_count * QUEUES; i++) {
        const struct device_state *device = &state.devices[i / QUEUES];
        queued += device->queues[i % QUEUES];
        assert_true((double)device->peaks[i % QUEUES] <= limits[i]);
    }
    assert_int_equal(admitted_by(network, &state), *state.delivered + queued);
}

/* On the reference backend, which counts deliveries where the kernels infer them. */
static void data_is_conserved_and_queues_keep_their_limits(void **state) {
    (void)state;
    struct backend *backend = open_reference();
    uint64_t random = 5;
    for (int trial = 0; trial < 80; trial++) {
        struct buffer text = {0};
        struct loaded loaded;
        generate_networks(&random, (struct recipe){1, 6, 3, 1, trial % 2, false}, &text);
        load_text(text.data, &loaded);
        loaded.sweep.warmup = 0;
        struct batch *batch = whole_batch(&loaded);
        advance_batch(backend, batch, loaded.sweep.most_slots - 1, MOST_SLOTS);
        assert_int_equal(batch->running_count, batch->count);
        for (size_t i = 0; i < batch->count; i++)
            check_instance(&loaded.sweep, &batch->running[i]);
        batch_free(batch);
        unload_text(&loaded);
        buffer_free(&text);
    }
    backend->close(backend);
}

enum { CHAINS = 512, CHAIN_SLOTS = 500 };

/* Its stationary distribution is (0.2, 0.8), and it stays in the two states 5 and 20 slots. */
static const char bursty[] =
    "slots: 501\nseeds: 512\nV: 10\ntopologies:\n  one:\n    devices: 1\n"
    "    uplink: {rates: [0, 20], transition: [[0.8, 0.2], [0.05, 0.95]]}\n"
    "    events: [{probability: 1, formats: [{data: 5, reward: 5}]}]\n";

static uint64_t state_of(const struct batch *batch, size_t chain) {
    const struct instance *instance = &batch->running[chain];
    return *network_state(instance->scenario->body, instance->state).cursors;
}

/* Every slot is its own launch, so each step crosses a boundary. */
static void check_chains(struct backend *backend) {
    struct loaded loaded;
    load_text(bursty, &loaded);
    struct batch *stepped = whole_batch(&loaded);
    double slots_in[2] = {0};
    double departures[2] = {0};
    for (uint64_t slot = 0; slot < CHAIN_SLOTS; slot++) {
        uint64_t before[CHAINS];
        for (size_t chain = 0; chain < CHAINS; chain++)
            slots_in[before[chain] = state_of(stepped, chain)]++;
        if (slot == 0)
            expect_close(slots_in[0] / CHAINS, 0.2, 0.06);
        advance_batch(backend, stepped, slot + 1, 1);
        for (size_t chain = 0; chain < CHAINS; chain++)
            departures[before[chain]] += state_of(stepped, chain) != before[chain];
    }
    expect_close(slots_in[0] / (CHAINS * CHAIN_SLOTS), 0.2, 0.007);
    expect_close(slots_in[0] / departures[0], 5, 0.15);
    expect_close(slots_in[1] / departures[1], 20, 0.6);

    struct batch *fused = whole_batch(&loaded);
    advance_batch(backend, fused, CHAIN_SLOTS, 7);
    expect_same_bits(fused, stepped, bursty);
    batch_free(fused);
    batch_free(stepped);
    unload_text(&loaded);
    backend->close(backend);
}

static void markov_channels_keep_their_law_across_launches(void **state) {
    (void)state;
    check_chains(open_native(1, 0));
    check_chains(open_opencl(LAYOUT_AUTO));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_is_conserved_and_queues_keep_their_limits),
        cmocka_unit_test(markov_channels_keep_their_law_across_launches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
