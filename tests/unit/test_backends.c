/* Seeded random sweeps give the same bits on every backend, however they are launched. */
#include <stdlib.h>
#include <string.h>

#include "generate.h"
#include "harness.h"
#include "kinds/network/packing/packs.h"

/* Each needs other kernels: 16, 32 or 64 bits, each use of the lanes, and planning or none. */
static const struct recipe recipes[] = {
    {1, 6, 19, 2, true, false},    {1, 5, 1, 35, true, false},  {1, 9, 33, 1, false, false},
    {1, 5, 2, 17, false, false},   {500, 6, 9, 2, true, false}, {500, 4, 1, 19, false, false},
    {90000, 5, 3, 3, true, false}, {1, 40, 5, 1, true, false},  {1, 4, 31, 1, false, true},
    {1, 9, 5, 11, false, true},    {1, 200, 1, 1, false, true}, {1, 70, 2, 1, false, true},
};

static void compare_on(struct backend *const *backends, size_t count, uint64_t *random,
                       struct buffer *text) {
    struct loaded loaded;
    load_text(text->data, &loaded);
    struct backend *reference = open_reference();
    struct batch *expected = run_whole(reference, &loaded, MOST_SLOTS, MOST_SLOTS);
    for (size_t i = 0; i < count; i++) {
        const uint64_t per_launch = pick(random, 0, 3) ? pick(random, 2, 200) : 1;
        struct batch *found = run_whole(backends[i], &loaded, per_launch, pick(random, 20, 200));
        expect_same_bits(found, expected, text->data);
        batch_free(found);
    }
    batch_free(expected);
    reference->close(reference);
    unload_text(&loaded);
    buffer_free(text);
}

static void native_matches_at_every_width_and_thread_count(void **state) {
    (void)state;
    struct backend *backends[] = {open_native(1, 16), open_native(2, 32), open_native(3, 64)};
    uint64_t random = 3;
    struct buffer text = {0};
    for (size_t trial = 0; trial < 6 * COUNT_OF(recipes); trial++) {
        generate_networks(&random, recipes[trial % COUNT_OF(recipes)], &text);
        compare_on(backends, COUNT_OF(backends), &random, &text);
        generate_problems(&random, &text);
        compare_on(backends, COUNT_OF(backends), &random, &text);
    }
    for (size_t i = 0; i < COUNT_OF(backends); i++)
        backends[i]->close(backends[i]);
}

static void opencl_matches(void **state) {
    (void)state;
    struct backend *backend = open_opencl(LAYOUT_AUTO);
    uint64_t random = 4;
    struct buffer text = {0};
    for (size_t trial = 0; trial < 2 * COUNT_OF(recipes); trial++) {
        generate_networks(&random, recipes[trial % COUNT_OF(recipes)], &text);
        compare_on(&backend, 1, &random, &text);
        generate_problems(&random, &text);
        compare_on(&backend, 1, &random, &text);
    }
    backend->close(backend);
}

static void the_recipes_reach_every_use_of_the_lanes(void **state) {
    (void)state;
    struct backend *backend = open_native(2, 0);
    uint64_t random = 3;
    bool reached[LANES_MIXED + 1] = {false};
    for (size_t trial = 0; trial < 2 * COUNT_OF(recipes); trial++) {
        struct buffer text = {0};
        struct loaded loaded;
        generate_networks(&random, recipes[trial % COUNT_OF(recipes)], &text);
        load_text(text.data, &loaded);
        struct batch *batch = whole_batch(&loaded);
        const struct workload workload = batch_workload(batch, &(struct halt){0});
        assert_int_equal(backend->load(backend, &workload, NULL), DRIFTSWEEP_OK);
        reached[packs_of(backend->packing->dispatches[0])->variant.lane_use] = true;
        /* Only vectors of 32 bytes or more are mixed. */
        reached[LANES_MIXED] |= strstr(backend->device, "128-bit") != NULL;
        backend->unload(backend);
        batch_free(batch);
        unload_text(&loaded);
        buffer_free(&text);
    }
    backend->close(backend);
    for (size_t use = 0; use < COUNT_OF(reached); use++)
        assert_true(reached[use]);
}

/* 16-bit sums of queues near 16,000 wrap every fifth slot, and 16-bit counts wrap too. */
static void narrow_sums_survive_a_long_run_at_large_v(void **state) {
    (void)state;
    struct buffer text = {0};
    buffer_text(&text, "slots: 140000\npolicy: [quadratic, max-weight]\nV: [16000, 4e6]\n"
                       "topologies:\n  full:\n    devices: 2\n    uplink: [1, 99]\n"
                       "    links: line\n    relay: 1\n    events:\n"
                       "      - {probability: 1, formats: [{data: 90, reward: 90}]}\n");
    struct backend *backends[] = {open_native(2, 0), open_opencl(LAYOUT_AUTO)};
    struct loaded loaded;
    load_text(text.data, &loaded);
    struct backend *reference = open_reference();
    struct batch *expected = run_whole(reference, &loaded, MOST_SLOTS, MOST_SLOTS);
    assert_true(expected->results[schema_find(&loaded.plan.schema, "input_peak")->offset] > 15900);
    for (size_t i = 0; i < COUNT_OF(backends); i++) {
        struct batch *found = run_whole(backends[i], &loaded, MOST_SLOTS, MOST_SLOTS);
        expect_same_bits(found, expected, text.data);
        batch_free(found);
        backends[i]->close(backends[i]);
    }
    batch_free(expected);
    reference->close(reference);
    unload_text(&loaded);
    buffer_free(&text);
}

/* With these rates and queues, gains need the top bit of 16. */
static void narrow_gains_may_fill_their_lanes(void **state) {
    (void)state;
    const char *const rules[] = {"at_most: 3", "at_most: 7", "at_most: 18",
                                 "schedules: [[1], [2], [3]]"};
    struct backend *backends[] = {open_native(1, 16), open_native(2, 32), open_native(2, 64),
                                  open_opencl(LAYOUT_AUTO)};
    uint64_t random = 5;
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        struct buffer text = {0};
        buffer_format(
            &text,
            "slots: 400\npolicy: [quadratic, max-weight]\nV: {from: 50, to: 400, count: 32}\n"
            "topologies:\n  full:\n    devices: 40\n    uplink: {rates: [30, 99], p: [0.5, 0.5]}\n"
            "    uplink_access: {%s}\n    events: [{probability: 1, formats: [{data: 90, reward: "
            "90}]}]\n",
            rules[i]);
        compare_on(backends, COUNT_OF(backends), &random, &text);
    }
    for (size_t i = 0; i < COUNT_OF(backends); i++)
        backends[i]->close(backends[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(native_matches_at_every_width_and_thread_count),
        cmocka_unit_test(the_recipes_reach_every_use_of_the_lanes),
        cmocka_unit_test(opencl_matches),
        cmocka_unit_test(narrow_gains_may_fill_their_lanes),
        cmocka_unit_test(narrow_sums_survive_a_long_run_at_large_v),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
