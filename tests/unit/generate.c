#include "generate.h"

#include <string.h>

enum { MOST_GENERATED_LINKS = 10 };

/* SplitMix64, so that the tests do not lean on the generator that they check. */
uint32_t pick(uint64_t *random, uint32_t least, uint32_t most) {
    uint64_t mixed = *random += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBU;
    return least + (uint32_t)((mixed ^ mixed >> 31) % ((uint64_t)most - least + 1));
}

struct writer {
    uint64_t *random;
    struct recipe recipe;
    struct buffer *text;
};

static uint32_t roll(const struct writer *writer, uint32_t least, uint32_t most) {
    return pick(writer->random, least, most);
}

static void write_rates(const struct writer *writer, const char *key, uint32_t count) {
    buffer_format(writer->text, "%s: [", key);
    for (uint32_t i = 0; i < count; i++)
        buffer_format(writer->text, "%u, ", roll(writer, 0, 24 * writer->recipe.scale));
    buffer_text(writer->text, "], ");
}

/* In 64ths, so that they sum to 1 exactly. Each is at least `least`. */
static void write_probabilities(const struct writer *writer, uint32_t count, uint32_t least) {
    uint32_t spare = 64 - count * least;
    buffer_text(writer->text, "[");
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t extra = i + 1 < count ? roll(writer, 0, 2 * spare / (count - i)) : spare;
        spare -= extra;
        buffer_format(writer->text, "%.6f, ", (least + extra) / 64.0);
    }
    buffer_text(writer->text, "], ");
}

static void write_channel(const struct writer *writer) {
    enum { CONSTANT, FEW_RATES, MANY_RATES, MARKOV, TRACE };
    struct buffer *text = writer->text;
    const uint32_t kind = roll(writer, CONSTANT, TRACE);
    const uint32_t count = kind == MANY_RATES ? roll(writer, 4, 40) : roll(writer, 1, 4);
    if (kind == CONSTANT) {
        buffer_format(text, "%u", roll(writer, 0, 24 * writer->recipe.scale));
        return;
    }
    buffer_text(text, "{");
    write_rates(writer, kind == TRACE ? "trace" : "rates", count);
    if (kind == TRACE) {
        buffer_text(text, roll(writer, 0, 1) ? "start: random, " : "");
    } else if (kind == MARKOV) {
        buffer_text(text, "transition: [");
        for (uint32_t row = 0; row < count; row++)
            write_probabilities(writer, count, 1);
        buffer_text(text, "], ");
    } else {
        buffer_text(text, "p: ");
        write_probabilities(writer, count, count > 24);
    }
    if (writer->recipe.shared && roll(writer, 0, 2) == 0)
        write_rates(writer, "allowed", roll(writer, 1, 4));
    buffer_text(text, "}");
}

static void write_events(const struct writer *writer) {
    struct buffer *text = writer->text;
    const bool alike = writer->recipe.alike;
    const uint32_t classes = alike && roll(writer, 0, 2) ? 1 : roll(writer, 1, 3);
    buffer_text(text, "    events:\n");
    for (uint32_t i = 0; i < classes; i++) {
        buffer_format(text, "      - probability: 0.%02u\n", roll(writer, 5, 99 / classes));
        if (alike && !roll(writer, 0, 3))
            buffer_format(text, "        observed: 0.%u\n", roll(writer, 0, 9));
        else if (!alike && roll(writer, 0, 1))
            buffer_format(text, "        observed: {cycle: [0.%u, 1, 0.%u]}\n", roll(writer, 0, 9),
                          roll(writer, 0, 9));
        buffer_text(text, "        formats: {cycle: [");
        for (uint32_t list = alike ? 1 : roll(writer, 1, 3); list > 0; list--) {
            buffer_text(text, "[");
            /* Few distinct sizes and rewards, so that ties are common. */
            for (uint32_t format = roll(writer, 1, 6); format > 0; format--)
                buffer_format(text, "{data: %u, reward: %.2f}, ",
                              roll(writer, 0, 8) * 7 * writer->recipe.scale,
                              roll(writer, 0, 12) * 1.25 * writer->recipe.scale);
            buffer_text(text, "], ");
        }
        buffer_text(text, "]}\n");
    }
}

/* `ends` is NULL for the uplinks. */
static void write_access(const struct writer *writer, uint32_t count, uint32_t (*ends)[2]) {
    enum { ORTHOGONAL, AT_MOST, SCHEDULES, MATCHING };
    struct buffer *text = writer->text;
    const uint32_t rule = roll(writer, ORTHOGONAL, ends ? MATCHING : SCHEDULES);
    buffer_format(text, "    %s_access: ", ends ? "relay" : "uplink");
    if (rule == ORTHOGONAL || rule == MATCHING) {
        buffer_text(text, rule == MATCHING ? "matching\n" : "orthogonal\n");
    } else if (rule == AT_MOST) {
        buffer_format(text, "{at_most: %u}\n", roll(writer, 0, count));
    } else {
        buffer_text(text, "{schedules: [");
        for (uint32_t schedule = roll(writer, 1, 5); schedule > 0; schedule--) {
            buffer_text(text, "[");
            for (uint32_t i = 0; i < count; i++) {
                if (roll(writer, 0, 1))
                    continue;
                if (ends)
                    buffer_format(text, "[%u, %u], ", ends[i][0], ends[i][1]);
                else
                    buffer_format(text, "%u, ", i + 1);
            }
            buffer_text(text, "], ");
        }
        buffer_text(text, "]}\n");
    }
}

static void write_pattern(const struct writer *writer, uint32_t devices) {
    const char *const patterns[] = {"ring", "line", "grid", "{random: 0.05, seed: 1}", "none"};
    const uint32_t pattern = roll(writer, 0, COUNT_OF(patterns) - 1);
    uint32_t width = roll(writer, 1, 12);
    while (devices % width)
        width--;
    if (strstr(patterns[pattern], "grid"))
        buffer_format(writer->text, "    links: {grid: %u}\n    relay: ", width);
    else
        buffer_format(writer->text, "    links: %s\n    relay: ", patterns[pattern]);
    write_channel(writer);
    buffer_text(writer->text, "\n");
}

static void write_topology(const struct writer *writer) {
    struct buffer *text = writer->text;
    const uint32_t devices = roll(writer, 1, writer->recipe.most_devices);
    buffer_format(text, "    devices: %u\n", devices);
    write_events(writer);
    buffer_text(text, "    uplink:\n");
    for (uint32_t device = 0; device < devices; device++) {
        buffer_text(text, "      - ");
        write_channel(writer);
        buffer_text(text, "\n");
    }
    if (writer->recipe.alike) {
        write_pattern(writer, devices);
        return;
    }
    uint32_t ends[MOST_GENERATED_LINKS][2];
    uint32_t links = 0;
    buffer_text(text, "    links: [");
    for (uint32_t pair = 0; pair < devices * devices && links < MOST_GENERATED_LINKS; pair++) {
        if (pair / devices == pair % devices || roll(writer, 0, devices * devices / 8 + 1))
            continue;
        ends[links][0] = pair / devices + 1;
        ends[links][1] = pair % devices + 1;
        buffer_format(text, "{from: %u, to: %u, relay: ", ends[links][0], ends[links][1]);
        write_channel(writer);
        buffer_text(text, "}, ");
        links++;
    }
    buffer_text(text, "]\n");
    if (roll(writer, 0, 1))
        buffer_format(text, "    max_to_uplink: %u\n    max_to_relay: {cycle: [%u, 9]}\n",
                      roll(writer, 0, 40 * writer->recipe.scale),
                      roll(writer, 0, 40 * writer->recipe.scale));
    if (writer->recipe.shared) {
        write_access(writer, devices, NULL);
        write_access(writer, links, ends);
    }
}

static void write_horizon(uint64_t *random, struct buffer *text) {
    buffer_format(text, "slots: %u\n", pick(random, 90, 150));
    buffer_format(text, "warmup: %u\n", pick(random, 0, 1) * pick(random, 1, 40));
    if (pick(random, 0, 1))
        buffer_format(text, "record: {series: %u}\n", pick(random, 1, 30));
}

void generate_networks(uint64_t *random, struct recipe recipe, struct buffer *text) {
    const struct writer writer = {random, recipe, text};
    write_horizon(random, text);
    buffer_format(text, "seeds: {from: 4294967290, to: %llu}\n", 4294967289ULL + recipe.seeds);
    buffer_text(text, "policy: [quadratic, max-weight]\nV: [");
    for (uint32_t i = recipe.vs; i > 0; i--)
        buffer_format(text, "%.1f, ", (i - (recipe.vs > 1)) * 22.5 * recipe.scale);
    buffer_text(text, "]\ntopologies:\n");
    for (uint32_t topology = pick(random, 1, 2); topology > 0; topology--) {
        buffer_format(text, "  t%u:\n", topology);
        write_topology(&writer);
    }
}

static void write_reals(uint64_t *random, uint32_t count, struct buffer *text) {
    buffer_text(text, "[");
    for (; count > 0; count--)
        buffer_format(text, "%.2f, ", pick(random, 0, 2) ? pick(random, 0, 900) / 100.0 - 2 : 0);
    buffer_text(text, "]");
}

void generate_problems(uint64_t *random, struct buffer *text) {
    write_horizon(random, text);
    /* The proximal policy divides by V. */
    const bool from_zero = pick(random, 0, 2) == 0;
    buffer_format(text, "V: {from: %s, to: 300, count: %u}\n", from_zero ? "0" : "0.1",
                  pick(random, 2, 40));
    buffer_format(text, "policy: [quadratic, max-weight, damped%s]\nproblems:\n",
                  from_zero ? "" : ", proximal");
    for (uint32_t problem = pick(random, 1, 3); problem > 0; problem--) {
        const uint32_t variables = pick(random, 1, 9);
        const uint32_t rows = pick(random, 0, 7);
        buffer_format(text, "  p%u: {x_max: %u.5, ", problem, pick(random, 0, 20));
        buffer_format(text, "scale_rows: %u, ", pick(random, 0, 1));
        buffer_text(text, pick(random, 0, 1) ? "maximize: " : "minimize: ");
        write_reals(random, variables, text);
        buffer_text(text, ", b: ");
        write_reals(random, rows, text);
        buffer_text(text, ", A: [");
        for (uint32_t row = 0; row < rows; row++) {
            write_reals(random, variables, text);
            buffer_text(text, ", ");
        }
        buffer_text(text, "]}\n");
    }
}
