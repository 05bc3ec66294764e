#include "channels/markov.h"

#include <stdlib.h>

/* Steps from `start` to each state, or -1. */
static void find_distances(const double *transition, size_t count, size_t start, int *distances) {
    for (size_t state = 0; state < count; state++)
        distances[state] = state == start ? 0 : -1;
    bool grew = true;
    for (int steps = 0; grew; steps++) {
        grew = false;
        for (size_t from = 0; from < count; from++) {
            for (size_t to = 0; distances[from] == steps && to < count; to++) {
                if (transition[from * count + to] > 0 && distances[to] < 0) {
                    distances[to] = steps + 1;
                    grew = true;
                }
            }
        }
    }
}

static bool is_periodic(const double *transition, size_t count, const int *distances) {
    int period = 0;
    for (size_t from = 0; from < count; from++) {
        for (size_t to = 0; distances[from] >= 0 && to < count; to++) {
            int other =
                transition[from * count + to] > 0 ? abs(distances[from] + 1 - distances[to]) : 0;
            while (other) {
                int rest = period % other;
                period = other;
                other = rest;
            }
        }
    }
    return period > 1;
}

/* Grassmann, Taksar and Heyman's elimination, which never subtracts. `matrix` is used up. */
static void solve_irreducible(double *matrix, size_t count, double *weights) {
    for (size_t last = count - 1; last > 0; last--) {
        double leaving = 0;
        for (size_t to = 0; to < last; to++)
            leaving += matrix[last * count + to];
        for (size_t from = 0; from < last; from++) {
            matrix[from * count + last] /= leaving;
            for (size_t to = 0; to < last; to++)
                matrix[from * count + to] +=
                    matrix[from * count + last] * matrix[last * count + to];
        }
    }
    weights[0] = 1;
    for (size_t to = 1; to < count; to++)
        for (size_t from = 0; from < to; from++)
            weights[to] += weights[from] * matrix[from * count + to];
}

static bool all_reach(const int *distances, size_t count, size_t state) {
    for (size_t from = 0; from < count; from++)
        if (distances[from * count + state] < 0)
            return false;
    return true;
}

ds_status markov_analyse(struct arena *scratch, const double *transition, size_t count,
                         struct place place, double *stationary, bool *periodic, ds_error *error) {
    int *distances;
    size_t *lasting; /* the states that every state can reach: the one closed class */
    NEW(scratch, distances, count * count, error);
    NEW(scratch, lasting, count, error);
    for (size_t state = 0; state < count; state++)
        find_distances(transition, count, state, distances + state * count);
    size_t size = 0;
    for (size_t state = 0; state < count; state++)
        if (all_reach(distances, count, state))
            lasting[size++] = state;
    if (!size)
        return REFUSE(error, place,
                      "this chain has states that never reach each other, so it has no single "
                      "stationary distribution to start from");
    *periodic = is_periodic(transition, count, distances + lasting[0] * count);

    double *matrix;
    double *weights;
    NEW(scratch, matrix, size * size, error);
    NEW(scratch, weights, size, error);
    for (size_t i = 0; i < size * size; i++)
        matrix[i] = transition[lasting[i / size] * count + lasting[i % size]];
    solve_irreducible(matrix, size, weights);
    double total = 0;
    for (size_t i = 0; i < size; i++)
        total += weights[i];
    if (!(total < 1e300))
        return REFUSE(error, place, "this chain's probabilities are too small to work with");
    for (size_t i = 0; i < size; i++)
        stationary[lasting[i]] = weights[i] / total;
    return DRIFTSWEEP_OK;
}
