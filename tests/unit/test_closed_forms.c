/* The kernels' closed forms against a search over every option of the paper's objective. */
#define LANE_BITS 32

#include <math.h>

#include "generate.h"
#include "harness.h"
#include "kernels/network/policy.h"
#include "kinds/network/thresholds.h"

enum { LONGEST = 40, FASTEST = 14 };

/* The part of the objective that moving `amount` from one queue to another changes. */
static int64_t transfer_cost(uint32_t policy, int64_t from, int64_t to, int64_t amount) {
    return policy == POLICY_QUADRATIC
               ? (from - amount) * (from - amount) + (to + amount) * (to + amount)
               : (to - from) * amount;
}

static void transfers_minimise_the_objective(void **state) {
    (void)state;
    for (uint32_t i = 0; i < 2 * LONGEST * LONGEST * FASTEST; i++) {
        const uint32_t policy = i % 2;
        const uint32_t from = i / 2 % LONGEST;
        const uint32_t to = i / 2 / LONGEST % LONGEST;
        const uint32_t most = i / 2 / LONGEST / LONGEST;
        uint32_t best = 0;
        for (uint32_t amount = 1; amount <= most; amount++) {
            const int64_t change =
                transfer_cost(policy, from, to, amount) - transfer_cost(policy, from, to, best);
            if (change < 0 || (change == 0 && policy == POLICY_QUADRATIC))
                best = amount;
        }
        assert_int_equal(policy_transfer(policy, from, to, most), best);
        const int64_t gain =
            transfer_cost(policy, from, to, 0) - transfer_cost(policy, from, to, best);
        assert_int_equal((policy == POLICY_QUADRATIC ? 2 : 1) *
                             policy_link_gain(policy, lanes_excess(from, to), best),
                         gain);
    }
}

static int64_t uplink_cost(uint32_t policy, int64_t backlog, int64_t rate) {
    return policy == POLICY_QUADRATIC ? (backlog - rate) * (backlog - rate) : -backlog * rate;
}

static void uplinks_minimise_the_objective(void **state) {
    (void)state;
    for (uint32_t i = 0; i < 2 * LONGEST * FASTEST; i++) {
        const uint32_t policy = i % 2;
        const uint32_t backlog = i / 2 % LONGEST;
        const uint32_t most = i / 2 / LONGEST;
        uint32_t best = 0;
        for (uint32_t rate = 1; rate <= most; rate++)
            if (uplink_cost(policy, backlog, rate) <= uplink_cost(policy, backlog, best))
                best = rate;
        assert_int_equal(policy_uplink(policy, backlog, most), best);
        assert_int_equal(policy_uplink_gain(policy, backlog, best),
                         uplink_cost(policy, backlog, 0) - uplink_cost(policy, backlog, best));
    }
}

static double format_cost(uint32_t policy, struct format format, double v, double backlog) {
    const double data = format.data;
    return policy == POLICY_QUADRATIC
               ? (backlog + data) * (backlog + data) - backlog * backlog - 2 * v * format.reward
               : backlog * data - v * format.reward;
}

/* Gives the format's number, or 0 for blank. */
static uint32_t search_formats(const struct format_list *format_list, uint32_t policy, double v,
                               double backlog) {
    uint32_t best = 0;
    struct format held = {0, 0};
    for (uint32_t i = 0; i < format_list->count; i++) {
        const double change = format_cost(policy, format_list->formats[i], v, backlog) -
                              format_cost(policy, held, v, backlog);
        if (change < 0 || (change == 0 && format_list->formats[i].data < held.data)) {
            best = i + 1;
            held = format_list->formats[i];
        }
    }
    return best;
}

static void format_thresholds_minimise_the_objective(void **state) {
    (void)state;
    enum { FORMATS = 7 };
    uint64_t random = 1;
    for (uint32_t trial = 0; trial < 1500; trial++) {
        struct format formats[FORMATS];
        const struct format_list format_list = {pick(&random, 1, FORMATS), 0, formats};
        for (size_t i = 0; i < FORMATS; i++)
            formats[i] = (struct format){pick(&random, 0, 12), pick(&random, 0, 20) / 4.0};
        const uint32_t policy = trial % 2;
        const double v = pick(&random, 0, 100) / 2.0;
        uint32_t ranks[FORMATS];
        uint32_t thresholds[FORMATS];
        rank_formats(&format_list, ranks);
        format_thresholds(&format_list, ranks, policy, v, thresholds);
        for (uint32_t backlog = 0; backlog < 270; backlog++) {
            size_t rank = 0;
            while (rank < format_list.count && backlog >= thresholds[rank])
                rank++;
            assert_int_equal(rank < format_list.count ? ranks[rank] + 1 : 0,
                             search_formats(&format_list, policy, v, backlog));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(transfers_minimise_the_objective),
        cmocka_unit_test(uplinks_minimise_the_objective),
        cmocka_unit_test(format_thresholds_minimise_the_objective),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
