/* Any bytes, as a trace, a link file and a positions file. */
#include "beside.h"

#define EVENTS "events: [{probability: 1, formats: [{data: 1, reward: 1}]}], relay: 1, "
#define SWEEP(topology) "{slots: 1, V: 1, topologies: {t: {" EVENTS topology "}}}"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const sweeps[] = {
        SWEEP("devices: 1, uplink: {trace: input}"),
        SWEEP("devices: 1, uplink: {trace: input, column: rate}"),
        SWEEP("uplink: 1, links: {file: input}"),
        SWEEP("uplink: 1, devices: 9, links: {file: input, from: 2, to: a, available: 3}"),
        SWEEP("uplink: 1, links: {geometric: 2, positions: input}"),
        SWEEP("devices: 1, uplink: {trace: input, packet_times: 1e6, header: true}"),
        SWEEP("uplink: 1, links: {file: input, matrix: true, both_ways: true}"),
        SWEEP("uplink: 1, links: {file: input, available: a, skip_self_links: true}"),
        NULL,
    };
    load_beside(sweeps, data, size);
    return 0;
}
