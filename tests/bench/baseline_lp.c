/* The quadratic policy for a sparse LP as a scalar loop, with a value of V on each OpenMP thread.
 * Reads a struct job on standard input. Writes the seconds that it took, then each V's mean x. */
#include <omp.h>
#include <stdint.h>
#include <stdio.h>

#ifndef VARIABLES
#define VARIABLES 2
#define ROWS 2
#define ENTRIES 2
#define VS 2
#define ITERATIONS 2
#endif

struct job {
    double vs[VS], costs[VARIABLES], widths[VARIABLES], reciprocals[VARIABLES], bounds[ROWS];
    double column_values[ENTRIES], row_values[ENTRIES];
    int32_t column_starts[VARIABLES + 1], column_indices[ENTRIES];
    int32_t row_starts[ROWS + 1], row_indices[ENTRIES];
};

static struct job job;
static double means[VS][VARIABLES];

static void solve(double v, double *restrict mean) {
    double x[VARIABLES];
    double queues[ROWS] = {0};
    for (int t = 0; t < ITERATIONS; t++) {
        for (int i = 0; i < VARIABLES; i++) {
            double gradient = v * job.costs[i];
            for (int at = job.column_starts[i]; at < job.column_starts[i + 1]; at++)
                gradient -= job.column_values[at] * queues[job.column_indices[at]];
            const double wanted = gradient * job.reciprocals[i];
            const double capped = wanted < job.widths[i] ? wanted : job.widths[i];
            x[i] = capped > 0 ? capped : 0;
            mean[i] += x[i];
        }
        for (int j = 0; j < ROWS; j++) {
            double queue = queues[j] - job.bounds[j];
            for (int at = job.row_starts[j]; at < job.row_starts[j + 1]; at++)
                queue += job.row_values[at] * x[job.row_indices[at]];
            queues[j] = queue > 0 ? queue : 0;
        }
    }
    for (int i = 0; i < VARIABLES; i++)
        mean[i] /= ITERATIONS;
}

int main(void) {
    if (fread(&job, sizeof job, 1, stdin) != 1)
        return 1;
    const double start = omp_get_wtime();
#pragma omp parallel for schedule(dynamic)
    for (int i = 0; i < VS; i++)
        solve(job.vs[i], means[i]);
    const double seconds = omp_get_wtime() - start;
    return fwrite(&seconds, sizeof seconds, 1, stdout) != 1 ||
           fwrite(means, sizeof means, 1, stdout) != 1;
}
