/* The simulator that a careful researcher would write in C: an instance at a time on each OpenMP
 * thread, xoshiro256++, integer thresholds, no unpredictable branch but the event's, and each
 * policy compiled apart. The benchmark builds it for each workload with -O3 -march=native, and
 * gives it the sizes as constants. It keeps the statistics that driftsweep keeps by default.
 *
 * Reads a struct job and its topologies on standard input. Writes the seconds that it took, then
 * each instance's quality, backlog, summed peaks and relayed data. */
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* GCC's attempts to vectorise one instance's short loops cost it a tenth of its speed. */
#ifndef __clang__
#pragma GCC optimize("no-tree-vectorize")
#endif

#ifndef DEVICES
#define DEVICES 2
#define MOST_LINKS 2
#define FORMATS 3
#define OUTCOMES 3
#endif

struct channel {
    uint32_t bounds[OUTCOMES - 1];
    int32_t rates[OUTCOMES];
};

struct topology {
    int32_t max_to_uplink[DEVICES];
    int32_t max_to_relay[DEVICES];
    int32_t first_link[DEVICES + 1];
    int32_t targets[MOST_LINKS];
    struct channel uplinks[DEVICES];
    struct channel links[MOST_LINKS];
};

struct job {
    int64_t topologies, policies, vs, seeds, slots, event_bound;
    int64_t is_quadratic[2];
    int64_t data[FORMATS + 1]; /* the blank format first, then by ascending data */
    double rewards[FORMATS + 1];
};

struct device {
    int32_t input, uplink, relay, arriving;
    int32_t peaks[3];
    int64_t sums[3];
    int64_t counts[FORMATS + 1];
};

static inline uint64_t rotate(uint64_t x, int by) {
    return x << by | x >> (64 - by);
}

static inline uint64_t xoshiro(uint64_t s[4]) {
    const uint64_t result = rotate(s[0] + s[3], 23) + s[0];
    const uint64_t shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 45);
    return result;
}

static inline int32_t least(int32_t a, int32_t b) {
    return a < b ? a : b;
}

static inline int32_t most(int32_t a, int32_t b) {
    return a > b ? a : b;
}

static inline int32_t best_rate(const struct channel *channel, uint32_t draw) {
    int outcome = 0;
    for (int i = 0; i < OUTCOMES - 1; i++)
        outcome += draw >= channel->bounds[i];
    return channel->rates[outcome];
}

static inline int32_t transfer(int quadratic, int32_t difference, int32_t limit) {
    return quadratic ? least(most((difference + 1) >> 1, 0), limit) : limit & -(difference > 0);
}

/* The format rises with V and falls with K: format f or a richer one is taken below limits[f]. */
static void find_format_limits(const struct job *job, int quadratic, double v, int32_t *limits) {
    for (int32_t k = 0, chosen = 1; chosen; k++) {
        double best = 0;
        chosen = 0;
        for (int f = 1; f <= FORMATS; f++) {
            const double d = (double)job->data[f];
            const double cost = quadratic ? d * (2.0 * k + d) - 2 * v * job->rewards[f]
                                          : k * d - v * job->rewards[f];
            if (cost < best) {
                best = cost;
                chosen = f;
            }
        }
        for (int f = 1; f <= chosen; f++)
            limits[f] = k + 1;
    }
}

static inline __attribute__((always_inline)) void
step(const struct job *job, const struct topology *topology, int quadratic, int event,
     const int32_t *limits, struct device *restrict devices, const uint32_t *restrict draws,
     int64_t *restrict relayed) {
    for (int n = 0; n < DEVICES; n++) {
        struct device *own = &devices[n];
        const int32_t queues[3] = {own->input, own->uplink, own->relay};
        for (int i = 0; i < 3; i++) {
            own->sums[i] += queues[i];
            own->peaks[i] = most(own->peaks[i], queues[i]);
        }
        const int32_t mq = least(
            queues[0], transfer(quadratic, queues[0] - queues[1], topology->max_to_uplink[n]));
        const int32_t mj = least(
            queues[0] - mq, transfer(quadratic, queues[0] - queues[2], topology->max_to_relay[n]));
        own->input -= mq + mj;
        if (event) {
            int format = 0;
            for (int f = 1; f <= FORMATS; f++)
                format += queues[0] < limits[f];
            own->counts[format]++;
            own->input += (int32_t)job->data[format];
        }
        const int32_t best = best_rate(&topology->uplinks[n], draws[n]);
        own->arriving += mq - least(best, quadratic ? queues[1] : queues[1] + mq);
        int32_t left = queues[2] + mj;
        for (int l = topology->first_link[n]; l < topology->first_link[n + 1]; l++) {
            struct device *receiver = &devices[topology->targets[l]];
            const int32_t rate = best_rate(&topology->links[l], draws[DEVICES + l]);
            const int32_t sent =
                least(left, transfer(quadratic, queues[2] - receiver->uplink, rate));
            left -= sent;
            receiver->arriving += sent;
        }
        *relayed += queues[2] + mj - left;
        own->relay = left;
    }
    for (int n = 0; n < DEVICES; n++)
        devices[n].uplink = devices[n].arriving;
}

static inline __attribute__((always_inline)) void simulate(const struct job *job,
                                                           const struct topology *topology,
                                                           int quadratic, double v, uint64_t stream,
                                                           double *result) {
    struct device devices[DEVICES] = {0};
    int32_t limits[FORMATS + 1] = {0};
    uint64_t state[4] = {stream * 0x9E3779B97F4A7C15U + 1, stream ^ 0xD1B54A32D192ED03U, ~stream,
                         0x2545F4914F6CDD1DU};
    int64_t relayed = 0;
    for (int i = 0; i < 32; i++)
        xoshiro(state);
    find_format_limits(job, quadratic, v, limits);
    for (int64_t t = 0; t < job->slots; t++) {
        uint32_t draws[2 + DEVICES + MOST_LINKS];
        for (int i = 0; i < 1 + DEVICES + topology->first_link[DEVICES]; i += 2) {
            const uint64_t two = xoshiro(state);
            memcpy(draws + i, &two, sizeof two);
        }
        if (draws[0] < job->event_bound)
            step(job, topology, quadratic, 1, limits, devices, draws + 1, &relayed);
        else
            step(job, topology, quadratic, 0, limits, devices, draws + 1, &relayed);
    }
    result[3] = (double)relayed / (double)job->slots;
    for (int n = 0; n < DEVICES; n++) {
        for (int f = 0; f <= FORMATS; f++)
            result[0] += (double)devices[n].counts[f] * job->rewards[f] / (double)job->slots;
        for (int i = 0; i < 3; i++) {
            result[1] += (double)devices[n].sums[i] / (double)job->slots;
            result[2] += devices[n].peaks[i];
        }
    }
}

int main(void) {
    enum { RESULTS = 4 };
    struct job job;
    if (fread(&job, sizeof job, 1, stdin) != 1)
        return 1;
    const int64_t count = job.topologies * job.policies * job.vs * job.seeds;
    double *vs = calloc((size_t)job.vs, sizeof *vs);
    struct topology *topologies = calloc((size_t)job.topologies, sizeof *topologies);
    double *results = calloc((size_t)count * RESULTS + 1, sizeof *results);
    int done = vs && topologies && results &&
               fread(vs, sizeof *vs, (size_t)job.vs, stdin) == (size_t)job.vs &&
               fread(topologies, sizeof *topologies, (size_t)job.topologies, stdin) ==
                   (size_t)job.topologies;
    if (done) {
        const double start = omp_get_wtime();
#pragma omp parallel for schedule(dynamic)
        for (int64_t i = 0; i < count; i++) {
            const struct topology *topology = &topologies[i / job.seeds / job.vs / job.policies];
            const double v = vs[i / job.seeds % job.vs];
            if (job.is_quadratic[i / job.seeds / job.vs % job.policies])
                simulate(&job, topology, 1, v, (uint64_t)i, results + 1 + i * RESULTS);
            else
                simulate(&job, topology, 0, v, (uint64_t)i, results + 1 + i * RESULTS);
        }
        results[0] = omp_get_wtime() - start;
        done = fwrite(results, sizeof *results * ((size_t)count * RESULTS + 1), 1, stdout) == 1;
    }
    free(vs);
    free(topologies);
    free(results);
    return !done;
}
