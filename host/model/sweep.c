#include "model/sweep.h"

#include "model/limits.h"
#include "support/format.h"

const char *const policy_names[POLICIES + 1] = {"quadratic", "max-weight", "damped", NULL};

ds_status check_overflow(struct arena *scratch, const struct scenario *scenario, uint32_t policy,
                         double v, uint64_t slots, ds_error *error) {
    double *limits;
    NEW(scratch, limits, (size_t)scenario->network->device_count * QUEUES, error);
    const struct extent extent = network_extent(scenario->network, policy, v, limits);
    const char *what = extent.working >= INT32_MAX ? "a queue could overflow 31 bits"
                       : extent.reward >= 0x1p53   ? "2 x V x reward could overflow 53 bits"
                       : extent.gain >= 0x1p62
                           ? "the gains of shared channels could overflow 62 bits"
                       : extent.backlog * (double)slots >= 0x1p62
                           ? "the backlog summed over all slots could overflow 62 bits"
                           : NULL;
    if (!what)
        return DRIFTSWEEP_OK;
    return REFUSE(error, scenario->place,
                  "in '%.100s' at V = %s, %s (queues can reach %s). Count data and rates in larger "
                  "units, such as "
                  "packets rather than bits: units k times larger need a V that is k^2 times "
                  "smaller. Or lower V.",
                  scenario->label, exact_text(v).text, what, rounded_text(extent.queue, 3).text);
}
