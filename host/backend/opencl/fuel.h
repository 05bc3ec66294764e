/* Decides how much fuel a metered kernel gets, from the time that its launches have taken. */
#ifndef BACKEND_OPENCL_FUEL_H
#define BACKEND_OPENCL_FUEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A zeroed one is ready. Fuel is that of the busiest work-item. */
struct fuel_gauge {
    size_t tasks; /* that the figures are for; 0 before the first launch */
    double per_second;
    double per_slot;
    double dear_per_second; /* in the last launch that ran dry and was long enough to time; or 0 */
};

struct fuel_reading {
    size_t tasks;
    uint64_t slots;
    uint32_t given;
    uint32_t spent; /* above `given` if it ran dry */
    double seconds;
};

uint32_t fuel_for(const struct fuel_gauge *gauge, size_t tasks);
/* The most slots that are likely to fit that fuel. */
uint64_t fuel_range(const struct fuel_gauge *gauge, size_t tasks);
/* Says whether the launch was one slot that ran dry, and cannot be given much more. */
bool fuel_measure(struct fuel_gauge *gauge, struct fuel_reading reading);

#endif
