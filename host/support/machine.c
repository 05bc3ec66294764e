#include "support/machine.h"

#include <limits.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#ifdef __x86_64__
#include <cpuid.h>
#endif

struct processor_name processor_name(void) {
    struct processor_name name = {""};
#ifdef __x86_64__
    unsigned words[3][4] = {{0}};
    for (unsigned i = 0; i < 3; i++)
        __get_cpuid(0x80000002 + i, &words[i][0], &words[i][1], &words[i][2], &words[i][3]);
    memcpy(name.text, words, sizeof words);
#endif
    return name;
}

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void sleep_seconds(double seconds) {
    struct timespec pause = {(time_t)seconds, (long)(1e9 * (seconds - floor(seconds)))};
    nanosleep(&pause, NULL);
}

/* The number that is the file's `position`-th word, or 0. */
static double number_in(const char *directory, const char *name, int position) {
    char path[2 * PATH_MAX];
    char line[128] = "";
    snprintf(path, sizeof path, "%s/%s", directory, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    const char *word = fgets(line, sizeof line, file);
    fclose(file);
    if (word && position)
        word = strchr(word, ' ');
    return word ? (double)strtoll(word, NULL, 10) : 0;
}

static double quota_of(const char *directory) {
    double quota = number_in(directory, "cpu.max", 0);
    double period = number_in(directory, "cpu.max", 1);
    if (quota <= 0) {
        quota = number_in(directory, "cpu.cfs_quota_us", 0);
        period = number_in(directory, "cpu.cfs_period_us", 0);
    }
    return quota > 0 && period > 0 ? ceil(quota / period) : INFINITY;
}

/* A quota may sit on the process's group or on any group above it, in cgroup v1 or v2. */
static double cgroup_cores(void) {
    double cores = INFINITY;
    FILE *file = fopen("/proc/self/cgroup", "re");
    if (!file)
        return cores;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        const char *group = strchr(line, '/');
        const char *root = strncmp(line, "0::", 3) == 0                     ? "/sys/fs/cgroup"
                           : strstr(line, ":cpu,") || strstr(line, ":cpu:") ? "/sys/fs/cgroup/cpu"
                                                                            : NULL;
        if (!root || !group)
            continue;
        char directory[PATH_MAX + 32];
        snprintf(directory, sizeof directory, "%s%s/", root, group);
        for (char *slash; (slash = strrchr(directory + strlen(root), '/'));) {
            *slash = '\0';
            cores = fmin(cores, quota_of(directory));
        }
    }
    fclose(file);
    return cores;
}

unsigned usable_cores(void) {
    double cores = fmin((double)sysconf(_SC_NPROCESSORS_ONLN), cgroup_cores());
    /* Not the affinity mask itself: under OMP_PROC_BIND, this thread is already pinned to one core.
     */
    cores = fmin(cores, omp_get_num_procs());
    const char *asked = getenv("OMP_NUM_THREADS");
    if (asked && strtol(asked, NULL, 10) > 0)
        cores = fmin(cores, (double)strtol(asked, NULL, 10));
    const char *slurm = getenv("SLURM_CPUS_PER_TASK");
    if (!slurm)
        slurm = getenv("SLURM_CPUS_ON_NODE");
    if (slurm && strtol(slurm, NULL, 10) > 0)
        cores = fmin(cores, (double)strtol(slurm, NULL, 10));
    return (unsigned)fmax(cores, 1);
}

unsigned widest_vector(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        return 64;
    if (__builtin_cpu_supports("avx2"))
        return 32;
#endif
    return 16;
}
