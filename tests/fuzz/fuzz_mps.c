/* Any bytes as an MPS file, through to GLPK. */
#include "beside.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const sweeps[] = {
        "{slots: 1, V: 1, problems: {p: {mps: input, x_max: 100, scale_rows: true}}}", NULL};
    load_beside(sweeps, data, size);
    return 0;
}
