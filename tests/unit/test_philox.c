/* The random streams, on which every stored result depends. */
#include "channels/streams.h"
#include "harness.h"
#include "kernels/philox.h"

/* Random123's known answers (D. E. Shaw Research): counter, key, result. */
static const uint32_t known[][10] = {
    {0, 0, 0, 0, 0, 0, 0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8},
    {0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff, 0x408f276d, 0x41c83b0e,
     0xa20bc7c6, 0x6d5451fd},
    {0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344, 0xa4093822, 0x299f31d0, 0xd16cfe09, 0x94fdcceb,
     0x5001e420, 0x24126ea1},
};

static void gives_the_known_answers(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        uint32_t block[4] = {known[i][0], known[i][1], known[i][2], known[i][3]};
        philox(block, known[i][4], known[i][5]);
        assert_memory_equal(block, known[i] + 6, sizeof block);
    }
}

static void the_counter_has_the_documented_layout(void **state) {
    (void)state;
    const uint32_t *words = known[2];
    const struct stream stream = {
        .first_name = words[0], .second_name = words[2], .kind = words[3]};
    const uint64_t seed = words[4] | (uint64_t)words[5] << 32;
    for (uint64_t i = 0; i < 4; i++)
        assert_int_equal(stream_draw(stream, seed, 4 * (uint64_t)words[1] + i), words[6 + i]);
}

static void impossible_outcomes_are_never_drawn(void **state) {
    (void)state;
    const double probabilities[] = {0, 0.1, 0, 0.2, 0.7, 0};
    uint64_t bounds[COUNT_OF(probabilities)];
    cumulative_bounds(probabilities, COUNT_OF(probabilities), bounds);
    assert_int_equal(outcome_of(bounds, 0), 1);
    assert_int_equal(outcome_of(bounds, 429496729), 1);
    assert_int_equal(outcome_of(bounds, 429496730), 3);
    assert_int_equal(outcome_of(bounds, UINT32_MAX), 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gives_the_known_answers),
        cmocka_unit_test(the_counter_has_the_documented_layout),
        cmocka_unit_test(impossible_outcomes_are_never_drawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
