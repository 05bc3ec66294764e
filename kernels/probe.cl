/* This ends each library that the machine's C compiler builds. */
#include "probe.h"

uint32_t probe_arithmetic(uint64_t zero) {
    return find_arithmetic_flaw(zero);
}
