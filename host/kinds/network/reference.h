/* One slot of a network, written to be read beside docs/model.md. It shares no rule with the
 * kernels, so that each checks the other. */
#ifndef KINDS_NETWORK_REFERENCE_H
#define KINDS_NETWORK_REFERENCE_H

#include "kinds/network/state.h"

/* What a slot drew and decided, before clipping to what is there. */
struct slot_record {
    int64_t event; /* 0 for none, else the class from 1 */
    int64_t *observed;
    int64_t *queues[QUEUES]; /* at the slot's start */
    int64_t *format;         /* 0 for blank */
    int64_t *to_uplink;
    int64_t *to_relay;
    int64_t *best; /* these four are by hop */
    int64_t *rate;
    int64_t *gain;
    int64_t *sending;
};

ds_status slot_record_make(struct arena *arena, const struct network *network,
                           struct slot_record *record, ds_error *error);

struct control {
    enum network_policy policy;
    double v;
    uint64_t seed;
};

void reference_slot(const struct network *network, struct control control, uint64_t slot,
                    const struct network_state *state, struct slot_record *record);
ds_status network_advance(const struct workload *workload, const struct instance *instance,
                          uint64_t first, uint64_t end, ds_error *error);

#endif
