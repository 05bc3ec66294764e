#include "kinds/network/trace.h"

#include <inttypes.h>

#include "kinds/network/reference.h"

static void append_slot(struct buffer *text, const struct network *network, uint64_t slot,
                        const struct slot_record *record) {
    const size_t devices = network->device_count;
    const struct {
        const char *name;
        const int64_t *values;
        size_t count;
    } lists[] = {
        {"observed", record->observed, devices},
        {"uplink_best", record->best, devices},
        {"relay_best", record->best + devices, network->link_count},
        {"K", record->queues[INPUT_QUEUE], devices},
        {"Q", record->queues[UPLINK_QUEUE], devices},
        {"J", record->queues[RELAY_QUEUE], devices},
        {"format", record->format, devices},
        {"to_uplink", record->to_uplink, devices},
        {"to_relay", record->to_relay, devices},
        {"uplink", record->rate, devices},
        {"relay", record->rate + devices, network->link_count},
    };
    buffer_format(text, "{\"t\": %" PRIu64 ", \"event\": %" PRId64, slot, record->event);
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        buffer_format(text, ", \"%s\": [", lists[i].name);
        for (size_t j = 0; j < lists[i].count; j++)
            buffer_format(text, "%s%" PRId64, j ? ", " : "", lists[i].values[j]);
        buffer_text(text, "]");
    }
    buffer_text(text, "}\n");
}

ds_status network_trace(const struct printer *printer, const struct traced *traced) {
    const struct network *network = traced->scenario->body;
    const struct network_state state = network_state(network, traced->state);
    const struct control control = {traced->policy, traced->v, traced->seed};
    struct slot_record record;
    TRY(check_overflow(printer->arena, traced->scenario, control.policy, control.v, traced->slots,
                       printer->error));
    TRY(slot_record_make(printer->arena, network, &record, printer->error));
    for (uint64_t slot = 0; slot < traced->slots; slot++) {
        reference_slot(network, control, slot, &state, &record);
        append_slot(printer->text, network, slot, &record);
        TRY(send_output_if_large(printer->callbacks, printer->text, printer->error));
    }
    return DRIFTSWEEP_OK;
}
