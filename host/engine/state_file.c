#include "engine/state_file.h"

#include <string.h>

#include "support/files.h"

static const char mark[8] = "DSWPCKPT";
_Static_assert(sizeof(struct state_header) == 1536, "the checkpoint format has changed");

/* From version 3, this comes before a batch's states. */
struct states_heading {
    uint64_t words;
    char layout[64]; /* a hash; zeros where the kind's layout is part of the format */
};

static bool put(struct file_cursor *file, const void *data, size_t size) {
    file->offset += size;
    return file_write_at(file->descriptor, file->offset - size, data, size);
}

static bool take(struct file_cursor *file, void *data, size_t size) {
    file->offset += size;
    return file_read_at(file->descriptor, file->offset - size, data, size);
}

static bool heading_of(const struct batch *batch, struct states_heading *heading) {
    const struct plan *plan = batch->plan;
    const struct span scenarios = partition_scenarios(&plan->partition, batch->units);
    *heading = (struct states_heading){.words = batch->state_words};
    if (!plan->sweep->scenarios->state_layout)
        return true;
    struct buffer layouts = {0};
    struct digest digest = {""};
    for (size_t i = scenarios.first; i < scenarios.end; i++)
        buffer_text(&layouts, plan->sweep->scenarios[i].state_layout->hex);
    const bool is_hashed = !digest_buffer(&layouts, &digest, NULL);
    memcpy(heading->layout, digest.hex, sizeof heading->layout);
    return is_hashed;
}

void state_header_start(struct state_header *header) {
    memset(header, 0, sizeof *header);
    memcpy(header->mark, mark, sizeof mark);
    header->version = CHECKPOINT_VERSION;
}

bool state_write_header(struct file_cursor *file, const struct state_header *header) {
    return put(file, header, sizeof *header);
}

/* Each scenario has a count and its lines, or a 0 if they are those of the one before. */
bool state_write_lines(struct file_cursor *file, const struct sweep *sweep) {
    struct buffer words = {0};
    for (size_t i = 0; sweep->kind->code && i < sweep->scenario_count; i++) {
        const struct outline *outline = sweep->scenarios[i].outline;
        const uint32_t count =
            i && outline == sweep->scenarios[i - 1].outline ? 0 : (uint32_t)outline->tokens.count;
        BUFFER_ADD(&words, count);
        buffer_append(&words, outline->tokens.lines, count * sizeof(uint32_t));
    }
    const uint64_t bytes = words.size;
    const bool written =
        !words.failed && put(file, &bytes, sizeof bytes) && put(file, buffer_string(&words), bytes);
    buffer_free(&words);
    return written;
}

bool state_write_batch(struct file_cursor *file, const struct batch *batch) {
    const uint64_t diagnostics = batch->plan->schema.result_width - batch->plan->schema.plain_width;
    struct states_heading heading;
    return put(file, &batch->units, sizeof batch->units) &&
           put(file, &batch->slot, sizeof batch->slot) &&
           put(file, batch->finished, batch->count) &&
           put(file, &diagnostics, sizeof diagnostics) &&
           write_result_runs(file, batch->results,
                             batch->count * batch->plan->schema.result_width) &&
           heading_of(batch, &heading) && put(file, &heading, sizeof heading) &&
           put(file, batch->states, batch->state_words * sizeof *batch->states);
}

bool state_read_header(struct file_cursor *file, struct state_header *header) {
    return take(file, header, sizeof *header) && memcmp(header->mark, mark, sizeof mark) == 0;
}

bool state_read_lines(struct file_cursor *file, const struct state_header *header,
                      const struct sweep *sweep, struct arena *arena,
                      struct token_lines **earlier) {
    uint64_t bytes = 0;
    *earlier = NULL;
    if (header->version >= 3 && !take(file, &bytes, sizeof bytes))
        return false;
    if (!bytes)
        return true;
    uint32_t *words = arena_allocate(arena, bytes, 1);
    struct token_lines *all = arena_allocate(arena, sweep->scenario_count, sizeof *all);
    if (!sweep->kind->code || !words || !all || !take(file, words, bytes))
        return false;
    const uint32_t *end = words + bytes / sizeof *words;
    for (size_t i = 0; i < sweep->scenario_count; i++, words += 1 + *words) {
        const struct token_lines now = sweep->scenarios[i].outline->tokens;
        if (words == end || *words >= end - words || (!i && !*words))
            return false;
        all[i] = *words ? (struct token_lines){*words, words + 1} : all[i - 1];
        if (all[i].count != now.count)
            return false;
        if (!*earlier && memcmp(all[i].lines, now.lines, now.count * sizeof *now.lines) != 0)
            *earlier = all;
    }
    return true;
}

static bool lies_within(struct span units, const struct state_header *header) {
    return units.first < units.end && units.end <= header->identity.units.end;
}

bool state_read_units(struct file_cursor *file, const struct state_header *header,
                      struct span *units) {
    return take(file, units, sizeof *units) && lies_within(*units, header);
}

/* Whether a slot, flags and just the right number of results stand here. */
static bool starts_batch(struct file_cursor file, const struct plan *plan, struct span units) {
    const uint64_t count = partition_instances(&plan->partition, units);
    file.offset += sizeof units + sizeof(uint64_t) + count;
    return read_results(&file, (struct stored_results){count, plan->schema.plain_width, true}, NULL,
                        0);
}

/* Version 2 does not say how long states are. Those with a layout of their own are doubles, which
 * do not look like the small whole numbers that start a batch. */
static bool find_next_batch(struct file_cursor *file, const struct state_header *header,
                            const struct plan *plan) {
    enum { PIECE_WORDS = 4096 };
    uint64_t words[PIECE_WORDS + 1];
    for (size_t count = PIECE_WORDS; count;) {
        if (!file_read_at(file->descriptor, file->offset, words, (count + 1) * sizeof *words)) {
            count /= 2;
            continue;
        }
        for (size_t i = 0; i < count; i++, file->offset += sizeof *words) {
            const struct span units = {words[i], words[i + 1]};
            if (lies_within(units, header) && starts_batch(*file, plan, units))
                return true;
        }
    }
    return false;
}

static bool read_batch_results(struct file_cursor *file, uint64_t version, struct batch *batch) {
    enum { MOST_DIAGNOSTICS = 1 << 16 };
    const struct schema *schema = &batch->plan->schema;
    uint64_t diagnostics = 0;
    if ((version >= 4 && !take(file, &diagnostics, sizeof diagnostics)) ||
        diagnostics > MOST_DIAGNOSTICS)
        return false;
    const struct stored_results stored = {batch->count, schema->plain_width + diagnostics,
                                          version > 1};
    return read_results(file, stored, batch->results, schema->result_width);
}

/* These two take a new batch, in which every instance is still running. */
static size_t diagnostic_words(const struct batch *batch) {
    size_t words = 0;
    for (size_t i = 0; i < batch->running_count; i++)
        words += batch->running[i].scenario->demands.diagnostic_words;
    return words;
}

static bool read_plain_states(struct file_cursor *file, struct batch *batch) {
    uint64_t *state = batch->states;
    bool is_read = true;
    for (size_t i = 0; i < batch->running_count && is_read; i++) {
        const struct demands *demands = &batch->running[i].scenario->demands;
        memset(state, 0, demands->state_words * sizeof *state);
        is_read =
            take(file, state, (demands->state_words - demands->diagnostic_words) * sizeof *state);
        state += demands->state_words;
    }
    return is_read;
}

bool state_read_batch(struct file_cursor *file, const struct state_header *header, bool is_last,
                      struct batch *batch, bool *restarts) {
    uint64_t slot;
    struct states_heading ours;
    if (!take(file, &slot, sizeof slot) || !take(file, batch->finished, batch->count) ||
        !read_batch_results(file, header->version, batch) || !heading_of(batch, &ours))
        return false;
    ours.words -= header->version < 4 ? diagnostic_words(batch) : 0;
    struct states_heading stored = {.words = ours.words};
    if (header->version >= 3 && !take(file, &stored, sizeof stored))
        return false;
    const bool is_alike = memcmp(&stored, &ours, sizeof ours) == 0;
    *restarts = !is_alike && slot > 0;
    if (is_alike && slot) {
        batch->slot = slot;
        return header->version < 4
                   ? read_plain_states(file, batch)
                   : take(file, batch->states, batch->state_words * sizeof *batch->states);
    }
    if (header->version < 3 && !is_alike)
        return is_last || find_next_batch(file, header, batch->plan);
    file->offset += stored.words * sizeof *batch->states;
    return true;
}
