/* Units, boxes and shards cover a sweep exactly once. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "generate.h"
#include "harness.h"

static void boxes_cover_any_span_once(void **state) {
    (void)state;
    uint64_t random = 6;
    for (int trial = 0; trial < 500; trial++) {
        struct partition partition;
        for (size_t axis = 0; axis < INSTANCE_AXES; axis++)
            partition.sizes[axis] = pick(&random, 1, 6);
        partition.v_slice = pick(&random, 1, (uint32_t)partition.sizes[BY_V]);
        struct span span = {pick(&random, 0, (uint32_t)partition_units(&partition) - 1), 0};
        span.end = pick(&random, (uint32_t)span.first + 1, (uint32_t)partition_units(&partition));
        const uint64_t first = partition_instances_before(&partition, span.first);
        const uint64_t count = partition_instances(&partition, span);
        uint8_t seen[6 * 6 * 6 * 6] = {0};
        for (int boxes = 1; span.first < span.end; boxes++) {
            assert_true(boxes <= 5);
            const struct box box = partition_take_box(&partition, &span);
            uint64_t index[INSTANCE_AXES];
            memcpy(index, box.start, sizeof index);
            for (size_t i = 0; i < box_instances(&box); i++, box_step(&box, index))
                seen[partition_position(&partition, index)]++;
        }
        for (size_t i = 0; i < sizeof seen; i++)
            assert_int_equal(seen[i], i >= first && i < first + count);
    }
}

static void shards_follow_on_and_cost_about_the_same(void **state) {
    (void)state;
    struct loaded loaded;
    load_text("epsilon: [0.1, 0.01]\nseeds: 300\nvary: {n: [1, 30, 4]}\ntopologies:\n"
              "  t: {devices: $n, uplink: 1, events: [{probability: 1, formats: "
              "[{data: 1, reward: 1}]}]}",
              &loaded);
    const struct span all = {0, partition_units(&loaded.plan.partition)};
    const double share = plan_work(&loaded.plan, all) / 7;
    uint64_t reached = 0;
    for (uint64_t index = 0; index < 7; index++) {
        const struct span shard = plan_shard(&loaded.plan, index, 7);
        assert_int_equal(shard.first, reached);
        expect_close(plan_work(&loaded.plan, shard), share, 0.03 * share);
        reached = shard.end;
    }
    assert_int_equal(reached, all.end);
    unload_text(&loaded);
}

static void a_short_horizon_leaves_the_batch_when_it_ends(void **state) {
    (void)state;
    struct loaded loaded;
    load_text("epsilon: [0.01, 0.1]\nhorizon: {power: 3}\nseeds: 3\ntopologies:\n"
              "  t: {devices: 1, uplink: 1, events: [{probability: 1, formats: "
              "[{data: 1, reward: 1}]}]}",
              &loaded);
    struct backend *backend = open_native(1, 0);
    struct batch *batch = whole_batch(&loaded);
    advance_batch(backend, batch, MOST_SLOTS, MOST_SLOTS);
    assert_int_equal(batch->slot, 1000);
    assert_int_equal(batch->running_count, 3);
    assert_int_equal(batch_next_stop(batch), 1000000);
    batch_free(batch);
    backend->close(backend);
    unload_text(&loaded);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boxes_cover_any_span_once),
        cmocka_unit_test(shards_follow_on_and_cost_about_the_same),
        cmocka_unit_test(a_short_horizon_leaves_the_batch_when_it_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
