#include "backend/opencl/fuel.h"

#include <math.h>

/* Code that has not run yet may take ten times as long for its fuel as the code that was timed. */
static const double UNTRIED_SECONDS = 0.05;
static const double TRIED_SECONDS = 0.25;
static const double LONE_SLOT_SECONDS = 0.5;
static const double SHORTEST_TIMED_SECONDS = 0.02;
static const double LEAST_FUEL = 1e5;
static const double MOST_FUEL = 1 << 30;

uint32_t fuel_for(const struct fuel_gauge *gauge, size_t tasks) {
    const double usual = fmax(gauge->per_second * UNTRIED_SECONDS,
                              fmin(gauge->per_second, gauge->dear_per_second) * TRIED_SECONDS);
    const double for_one_slot = fmin(3 * gauge->per_slot, gauge->per_second * LONE_SLOT_SECONDS);
    const double crowding = fmax((double)tasks / fmax((double)gauge->tasks, 1), 1);
    return (uint32_t)fmin(fmax(fmax(usual, for_one_slot) / crowding, LEAST_FUEL), MOST_FUEL);
}

uint64_t fuel_range(const struct fuel_gauge *gauge, size_t tasks) {
    return (uint64_t)fmax(fuel_for(gauge, tasks) / 2.0 / fmax(gauge->per_slot, 1), 1);
}

bool fuel_measure(struct fuel_gauge *gauge, struct fuel_reading reading) {
    /* A driver may have compiled the kernel during its first launch. */
    const bool is_timed = gauge->tasks;
    const bool ran_dry = reading.spent > reading.given;
    gauge->per_second = reading.spent / fmax(reading.seconds, 1e-6);
    gauge->per_slot = reading.spent / (double)reading.slots;
    if (reading.tasks != gauge->tasks)
        gauge->dear_per_second = 0;
    if (is_timed && ran_dry && reading.seconds > SHORTEST_TIMED_SECONDS)
        gauge->dear_per_second = gauge->per_second;
    gauge->tasks = reading.tasks;
    return is_timed && ran_dry && reading.slots == 1 &&
           fuel_for(gauge, reading.tasks) < 1.25 * reading.given;
}
