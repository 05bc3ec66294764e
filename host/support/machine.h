/* The clock, and how many cores this process may really use. */
#ifndef SUPPORT_MACHINE_H
#define SUPPORT_MACHINE_H

struct processor_name {
    char text[49];
};

/* Empty where the processor does not say. */
struct processor_name processor_name(void);
/* From an arbitrary start; never goes back. */
double seconds_now(void);
void sleep_seconds(double seconds);
/* The least of the affinity mask, the cgroup's quota and Slurm's count. */
unsigned usable_cores(void);
/* In bytes. */
unsigned widest_vector(void);

#endif
