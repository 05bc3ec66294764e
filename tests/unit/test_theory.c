/* Optima of networks that are small enough to solve on paper. */
#include <math.h>

#include "harness.h"
#include "kinds/topology/theory/theory.h"

/* With these events every unit delivered is worth 1, and there is always more to send. */
#define SATURATED "events: [{probability: 1, formats: [{data: 100, reward: 100}]}], "
#define ON_OFF "{rates: [0, 10], p: [0.5, 0.5]}"
#define PAIR                                                                                       \
    "devices: 2, events: [{probability: 0.3, formats: [{data: 100, reward: 20}, "                  \
    "{data: 50, reward: 15}, {data: 10, reward: 10}]}], max_to_uplink: 30, max_to_relay: 30, "     \
    "uplink: [{rates: [0, 10, 20], p: [0.1, 0.3, 0.6]}, "                                          \
    "{rates: [0, 5, 10], p: [0.8, 0.15, 0.05]}], relay: {rates: [0, 5, 10], p: [0.2, 0.3, 0.5]}"

/* Each device has 20 a slot to send, worth 1 a unit at the first and 3 at the others. */
#define UNEQUAL                                                                                    \
    "devices: 3, events: [{probability: 1, formats: [[{data: 20, reward: 20}], "                   \
    "[{data: 20, reward: 60}], [{data: 20, reward: 60}]]}], "

struct solved {
    struct loaded loaded;
    struct arena arena;
    struct network_theory theory;
};

static void solve_text(const char *topology, struct solved *solved) {
    struct buffer text = {0};
    buffer_format(&text, "slots: 1\nV: 1\nslack: [1, 50]\ntopologies: {t: {%s}}", topology);
    load_text(text.data, &solved->loaded);
    buffer_free(&text);
    const struct sweep *sweep = &solved->loaded.sweep;
    solved->arena = (struct arena){0};
    OK(network_theory(&solved->arena, sweep->scenarios->body, sweep->theory_axis, 1,
                      &solved->theory, &error));
}

static void release(struct solved *solved) {
    arena_free(&solved->arena);
    unload_text(&solved->loaded);
}

static void optima_match_those_found_on_paper(void **state) {
    (void)state;
    static const struct {
        double optimum;
        const char *topology;
    } cases[] = {
        {7.28125, PAIR ", links: complete"},
        {5.75, PAIR},
        /* Of a best rate of 9, only 4 can be used. */
        {4, SATURATED "devices: 1, uplink: {rates: [9], p: [1], allowed: [4, 10]}"},
        {6, SATURATED "devices: 1, uplink: {trace: [3, 0, 15]}"},
        /* On for 1/3 of the time. */
        {4, SATURATED "devices: 1, uplink: {rates: [0, 12], transition: [[0.9, 0.1], [0.2, 0.8]]}"},
        {2, SATURATED "devices: 1, uplink: 10, max_to_uplink: 2"},
        /* 0.25 x 0.4 x 50 + 0.5 x 2, since everything fits. */
        {6, "devices: 1, uplink: 99, events: [{probability: 0.25, observed: 0.4, formats: [{data: "
            "9, reward: 50}]}, {probability: 0.5, formats: [{data: 9, reward: 2}]}]"},
        /* One of the two is on for 3/4 of the time. */
        {7.5, SATURATED "devices: 2, uplink: " ON_OFF ", uplink_access: {at_most: 1}"},
        /* 10 x E[min(2, Binomial(3, 1/2))] = 10 x 11/8. */
        {13.75, SATURATED "devices: 3, uplink: " ON_OFF ", uplink_access: {at_most: 2}"},
        /* 10 x E[max(first + third, second)] = 10 x 9/8. */
        {11.25,
         SATURATED "devices: 3, uplink: " ON_OFF ", uplink_access: {schedules: [[1, 3], [2]]}"},
        /* The two traces are never on together, so sharing costs nothing. */
        {8, SATURATED "devices: 2, uplink: [{trace: [8, 0]}, {trace: [0, 8]}], "
                      "uplink_access: {at_most: 1}"},
        /* The hub hears both others, or only one at a time. */
        {20 + 3 * 12, UNEQUAL "uplink: [99, 0, 0], links: star, relay: 6"},
        {20 + 3 * 6, UNEQUAL "uplink: [99, 0, 0], links: star, relay: 6, relay_access: matching"},
        /* Relayed data displaces the hub's own. */
        {4 + 3 * 6,
         UNEQUAL "uplink: [10, 0, 0], links: star, relay: 6, relay_access: {at_most: 1}"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct solved solved;
        solve_text(cases[i].topology, &solved);
        expect_close(solved.theory.optimum, cases[i].optimum, 1e-9);
        assert_true(solved.theory.exact);
        release(&solved);
    }
}

static void the_pair_has_its_constant_and_bound(void **state) {
    (void)state;
    struct solved solved;
    solve_text(PAIR ", links: complete", &solved);
    expect_close(solved.theory.drift_constant, 30250, 0);
    expect_close(quality_bound(&solved.theory, 1e5), 7.28125 - 0.3025, 1e-9);
    release(&solved);
}

/* A slack of 1 in both flow constraints leaves 8 of the 10. E = (110^2 + 20^2) / 2. */
static void slack_bounds_follow_the_theorem(void **state) {
    (void)state;
    struct solved solved;
    solve_text(SATURATED "devices: 1, uplink: 10", &solved);
    expect_close(solved.theory.points[0].quality, 8, 1e-9);
    expect_close(slack_bound(&solved.theory, 0, 3), 6250 + 3 * (100 - 8), 1e-6);
    assert_true(isnan(solved.theory.points[1].quality) && isnan(slack_bound(&solved.theory, 1, 3)));
    /* The largest feasible slack is 5, which leaves no quality. */
    expect_close(backlog_bound(&solved.theory, 3), (6250 + 3 * 100) / 5.0, 1e-3);
    release(&solved);
}

static void bounds_need_an_exact_optimum_and_independent_slots(void **state) {
    (void)state;
    struct solved solved;
    solve_text(SATURATED "devices: 40, uplink: " ON_OFF ", uplink_access: {at_most: 1}", &solved);
    assert_false(solved.theory.exact);
    expect_close(solved.theory.optimum, 200, 1e-9);
    assert_true(isnan(quality_bound(&solved.theory, 1)) && isnan(backlog_bound(&solved.theory, 1)));
    release(&solved);
    solve_text(SATURATED "devices: 1, uplink: {trace: [3, 5]}", &solved);
    assert_true(isnan(quality_bound(&solved.theory, 1)) && isnan(backlog_bound(&solved.theory, 1)));
    release(&solved);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(optima_match_those_found_on_paper),
        cmocka_unit_test(the_pair_has_its_constant_and_bound),
        cmocka_unit_test(slack_bounds_follow_the_theorem),
        cmocka_unit_test(bounds_need_an_exact_optimum_and_independent_slots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
