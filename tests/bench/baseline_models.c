/* The models of the benchmark as one would write them well in scalar C: a thread for each
 * instance, xoshiro256+, libm, and constants known to the compiler.
 *
 * Reads doubles: the model's number, slots, seeds, the number of V, and each V. Writes the seconds,
 * and then two means for each V and seed. */
#include <limits.h>
#include <math.h>
#include <omp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEVICES = 10,
    SIDE = 4,
    NODES = SIDE * SIDE,
    LINKS = 4 * SIDE * (SIDE - 1),
    FLOWS = 3,
    TABLE = 24,
    PORTS = 32,
    ARMS = 1000,
    STATIONS = 20,
    LIFETIME = 30,
    RING = 32
};

struct generator {
    uint64_t s[4];
};

static inline uint64_t next_word(struct generator *g) {
    const uint64_t result = g->s[0] + g->s[3];
    const uint64_t shifted = g->s[1] << 17;
    g->s[2] ^= g->s[0];
    g->s[3] ^= g->s[1];
    g->s[1] ^= g->s[2];
    g->s[0] ^= g->s[3];
    g->s[2] ^= shifted;
    g->s[3] = g->s[3] << 45 | g->s[3] >> 19;
    return result;
}

static inline double uniform(struct generator *g) {
    return (double)(int64_t)(next_word(g) >> 11 | 1) * 0x1p-53;
}

/* A word is below it with this chance. */
static inline uint64_t threshold(double chance) {
    return chance < 1 ? (uint64_t)(chance * 0x1p64) : UINT64_MAX;
}

static struct generator seeded(uint64_t seed) {
    struct generator g;
    for (int i = 0; i < 4; i++) {
        uint64_t z = (4 * seed + (uint64_t)i + 1) * 0x9E3779B97F4A7C15U;
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
        g.s[i] = (z ^ z >> 27) * 0x94D049BB133111EBU;
    }
    return g;
}

static void poisson_table(double mean, double cdf[TABLE]) {
    double term = exp(-mean);
    for (int k = 0; k < TABLE; k++) {
        cdf[k] = (k ? cdf[k - 1] : 0) + term;
        term *= mean / (k + 1);
    }
    cdf[TABLE - 1] = 2;
}

static inline int poisson(struct generator *g, const double cdf[TABLE]) {
    const double u = uniform(g);
    int k = 0;
    while (u > cdf[k])
        k++;
    return k;
}

static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

static void downlink(double v, long slots, struct generator g, double *sums) {
    static const double rates[9][2] = {{3, 2}, {3, 2}, {3, 2}, {2, 1}, {2, 1},
                                       {2, 2}, {3, 1}, {3, 1}, {2, 3}};
    double cdfs[2][TABLE];
    double q[2] = {0};
    double power = 0;
    double backlog = 0;
    poisson_table(8.0 / 9, cdfs[0]);
    poisson_table(5.0 / 9, cdfs[1]);
    for (long t = 0; t < slots; t++) {
        const double *s = rates[(int)(9 * uniform(&g))];
        const int best = q[0] * s[0] <= q[1] * s[1];
        const double sends = 2 * q[best] * s[best] > v;
        power += sends;
        backlog += q[0] + q[1];
        q[best] = greater(q[best] - sends * s[best], 0);
        q[0] += poisson(&g, cdfs[0]);
        q[1] += poisson(&g, cdfs[1]);
    }
    sums[0] = power;
    sums[1] = backlog;
}

static void offloading(double v, long slots, struct generator g, double *sums) {
    double q[DEVICES] = {0};
    double power = 0;
    double backlog = 0;
    const double per_v = 1 / v;
    for (long t = 0; t < slots; t++) {
        for (int n = 0; n < DEVICES; n++) {
            const double arrivals = 4 * uniform(&g);
            const double gain = -log(uniform(&g));
            const double speed = lesser(sqrt(q[n] * per_v * (1.0 / 3)), 1);
            const double sent = lesser(greater(2 * q[n] * per_v - 1 / gain, 0), 5);
            power += sent + speed * speed * speed;
            backlog += q[n];
            q[n] = greater(q[n] - speed - 2 * log(1 + gain * sent), 0) + arrivals;
        }
    }
    sums[0] = power;
    sums[1] = backlog;
}

static void backpressure(double v, long slots, struct generator g, double *sums) {
    static const int sources[FLOWS] = {0, 3, 5};
    static const int sinks[FLOWS] = {15, 12, 10};
    int links[LINKS][2];
    for (int a = 0, count = 0; a < NODES; a++)
        for (int b = 0; b < NODES; b++)
            if (abs(a / SIDE - b / SIDE) + abs(a % SIDE - b % SIDE) == 1)
                memcpy(links[count++], (int[]){a, b}, sizeof *links);
    double cdf[TABLE];
    double q[NODES][FLOWS] = {0};
    double cost = 0;
    double backlog = 0;
    poisson_table(1.5, cdf);
    for (long t = 0; t < slots; t++) {
        double seen[NODES][FLOWS];
        double arrived[NODES][FLOWS] = {0};
        memcpy(seen, q, sizeof seen);
        for (int link = 0; link < LINKS; link++) {
            const int a = links[link][0];
            const int b = links[link][1];
            int flow = 0;
            for (int f = 1; f < FLOWS; f++)
                flow = seen[a][f] - seen[b][f] > seen[a][flow] - seen[b][flow] ? f : flow;
            if ((uniform(&g) < 0.8) & (seen[a][flow] - seen[b][flow] > v)) {
                const double sent = lesser(q[a][flow], 4);
                q[a][flow] -= sent;
                arrived[b][flow] += sent;
                cost += sent;
            }
        }
        for (int n = 0; n < NODES; n++) {
            backlog += seen[n][0] + seen[n][1] + seen[n][2];
            for (int f = 0; f < FLOWS; f++)
                q[n][f] += arrived[n][f];
        }
        for (int f = 0; f < FLOWS; f++) {
            q[sources[f]][f] += poisson(&g, cdf);
            q[sinks[f]][f] = 0;
        }
    }
    sums[0] = cost;
    sums[1] = backlog;
}

static void link_queue(double v, long slots, struct generator g, double *sums) {
    double cdf[TABLE];
    uint64_t steps[TABLE];
    poisson_table(1, cdf);
    for (int k = 0; k < TABLE; k++)
        steps[k] = threshold(cdf[k]);
    const long limit = (long)v;
    long q = 0;
    long power = 0;
    long backlog = 0;
    for (long t = 0; t < slots; t++) {
        const uint64_t channel = next_word(&g);
        const long rate = 1 + (channel > threshold(0.3)) + 2 * (channel > threshold(0.7));
        const long sends = q * rate > limit;
        power += sends;
        backlog += q;
        q = q > sends * rate ? q - sends * rate : 0;
        const uint64_t word = next_word(&g);
        int arrivals = 0;
        while (word > steps[arrivals])
            arrivals++;
        q += arrivals;
    }
    sums[0] = (double)power;
    sums[1] = (double)backlog;
}

struct matching {
    int input_price[PORTS];
    int output_price[PORTS];
    int output_of[PORTS];
    int input_of[PORTS];
};

/* Adds an input along a shortest augmenting path. Ties go to a free output, which ends the path. */
static void match_input(const int q[PORTS][PORTS], int start, struct matching *m) {
    int distance[PORTS];
    int parent[PORTS];
    int open[PORTS]; /* the outputs that are not reached, and then those that are */
    for (int k = 0; k < PORTS; k++) {
        distance[k] = INT_MAX;
        open[k] = PORTS - 1 - k;
    }
    int count = PORTS;
    int output = 0;
    int shortest = 0;
    for (int input = start; input >= 0; input = m->input_of[output]) {
        const int base = shortest - m->input_price[input];
        int nearest = 0;
        shortest = INT_MAX;
        for (int k = 0; k < count; k++) {
            const int own = open[k];
            const int length = base - q[input][own] - m->output_price[own];
            if (length < distance[own]) {
                distance[own] = length;
                parent[own] = input;
            }
            if (distance[own] < shortest || (distance[own] == shortest && m->input_of[own] < 0)) {
                shortest = distance[own];
                nearest = k;
            }
        }
        output = open[nearest];
        open[nearest] = open[--count];
        open[count] = output;
    }
    m->input_price[start] += shortest;
    for (int k = count + 1; k < PORTS; k++) {
        m->output_price[open[k]] -= shortest - distance[open[k]];
        m->input_price[m->input_of[open[k]]] += shortest - distance[open[k]];
    }
    while (output >= 0) {
        const int input = parent[output];
        const int freed = m->output_of[input];
        m->input_of[output] = input;
        m->output_of[input] = output;
        output = freed;
    }
}

static void crossbar(double v, long slots, struct generator g, double *sums) {
    (void)v;
    int q[PORTS][PORTS] = {0};
    long waiting = 0;
    long sent = 0;
    long backlog = 0;
    for (long t = 0; t < slots; t++) {
        struct matching m = {0};
        memset(m.output_of, -1, sizeof m.output_of);
        memset(m.input_of, -1, sizeof m.input_of);
        for (int i = 0; i < PORTS; i++)
            match_input((const int(*)[PORTS])q, i, &m);
        backlog += waiting;
        for (int i = 0; i < PORTS; i++) {
            const int serves = q[i][m.output_of[i]] > 0;
            q[i][m.output_of[i]] -= serves;
            sent += serves;
            waiting -= serves;
            for (int j = 0; j < PORTS; j++) {
                const int arrives = next_word(&g) < threshold(0.9 / PORTS);
                q[i][j] += arrives;
                waiting += arrives;
            }
        }
    }
    sums[0] = (double)sent;
    sums[1] = (double)backlog;
}

static void learner(double v, long slots, struct generator g, double *sums) {
    double means[ARMS];
    double pulls[ARMS];
    double rewards = 0;
    double regret = 0;
    for (int a = 0; a < ARMS; a++)
        means[a] = pulls[a] = 1;
    for (long t = 0; t < slots; t++) {
        const double weight = v * log((double)t + 1);
        double highest = -1;
        int arm = 0;
        for (int a = 0; a < ARMS; a++) {
            const double bound = means[a] + sqrt(weight / pulls[a]);
            if (bound > highest) {
                highest = bound;
                arm = a;
            }
        }
        const double chance = 0.1 + 0.8 / (ARMS - 1) * arm;
        const double reward = uniform(&g) < chance;
        means[arm] += (reward - means[arm]) / ++pulls[arm];
        rewards += reward;
        regret += 0.9 - chance;
    }
    sums[0] = rewards;
    sums[1] = regret;
}

static void packets(double v, long slots, struct generator g, double *sums) {
    long born[STATIONS][RING] = {0};
    unsigned head[STATIONS] = {0};
    unsigned tail[STATIONS] = {0};
    double success[STATIONS];
    long dropped = 0;
    long waited = 0;
    for (int n = 0; n < STATIONS; n++)
        success[n] = 0.5 + 0.45 / (STATIONS - 1) * n;
    for (long t = 0; t < slots; t++) {
        double highest = 0;
        int best = 0;
        for (int n = 0; n < STATIONS; n++) {
            if (head[n] != tail[n] && t - born[n][head[n] % RING] >= LIFETIME) {
                head[n]++;
                dropped++;
            }
            if (next_word(&g) < threshold(0.035))
                born[n][tail[n]++ % RING] = t;
            const long age = head[n] != tail[n] ? t + 1 - born[n][head[n] % RING] : 0;
            if (success[n] * (double)age > highest) {
                highest = success[n] * (double)age;
                best = n;
            }
        }
        if (highest > v && uniform(&g) < success[best])
            waited += t - born[best][head[best]++ % RING];
    }
    sums[0] = (double)dropped;
    sums[1] = (double)waited;
}

int main(void) {
    static void (*const models[])(double, long, struct generator, double *) = {
        downlink, link_queue, offloading, backpressure, crossbar, learner, packets};
    static double job[4 + 1024];
    static double out[1 + 2 * 65536];
    if (fread(job, sizeof *job, sizeof job / sizeof *job, stdin) < 5 || job[2] * job[3] > 65536)
        return 1;
    const long slots = (long)job[1];
    const long seeds = (long)job[2];
    const long count = seeds * (long)job[3];
    const double start = omp_get_wtime();
#pragma omp parallel for schedule(dynamic)
    for (long i = 0; i < count; i++) {
        double *sums = out + 1 + 2 * i;
        models[(int)job[0]](job[4 + i / seeds], slots, seeded((uint64_t)(i % seeds)), sums);
        sums[0] /= (double)slots;
        sums[1] /= (double)slots;
    }
    out[0] = omp_get_wtime() - start;
    return fwrite(out, sizeof *out, 1 + 2 * (size_t)count, stdout) == 0;
}
