/* Writes a scenario's own quantities. Where that was slow, as theory can be, what was written is
 * also kept in a file, and a resumed run plays it back. */
#include <string.h>

#include "results/writer.h"
#include "support/files.h"
#include "support/machine.h"
#include "sweep/kind.h"

static const double WORTH_KEEPING_SECONDS = 0.25;

struct file_writer {
    struct scenario_writer writer;
    struct results *results;
    size_t index;
    struct buffer log; /* for each write, a struct logged_write, its name and its values */
};

struct logged_write {
    struct slab slab;
    uint64_t name_bytes;
    uint64_t value_bytes;
};

static void log_write(struct buffer *log, const struct quantity *quantity, const struct slab *slab,
                      const void *values) {
    const size_t count = slab_values(slab, quantity->rank);
    const char *const *texts = values;
    struct logged_write entry = {*slab, strlen(quantity->name) + 1,
                                 quantity->type == TEXT ? 0 : 8 * count};
    for (size_t i = 0; quantity->type == TEXT && i < count; i++)
        entry.value_bytes += strlen(texts[i]) + 1;
    BUFFER_ADD(log, entry);
    buffer_append(log, quantity->name, entry.name_bytes);
    for (size_t i = 0; quantity->type == TEXT && i < count; i++)
        buffer_append(log, texts[i], strlen(texts[i]) + 1);
    if (quantity->type != TEXT)
        buffer_append(log, values, entry.value_bytes);
}

static ds_status write_part(struct scenario_writer *writer, const char *name,
                            const struct slab *part, const void *values) {
    struct file_writer *own = (struct file_writer *)writer;
    const struct quantity *quantity = schema_find(own->results->schema, name);
    if (!quantity)
        return FAIL(writer->error, "'%s' was written without being declared", name);
    struct slab slab = part ? *part : slab_of_all(own->results->schema, quantity);
    slab.start[0] = own->index;
    slab.count[0] = 1;
    log_write(&own->log, quantity, &slab, values);
    return results_write(own->results, quantity, &slab, values, writer->error);
}

static ds_status play_back(struct scenario_writer *writer, const char *at, const char *end) {
    while (at < end) {
        struct logged_write entry;
        memcpy(&entry, at, sizeof entry);
        const char *name = at + sizeof entry;
        const struct quantity *quantity = schema_find(&writer->plan->schema, name);
        const char *values;
        NEED(values, arena_copy(&writer->arena, name + entry.name_bytes, entry.value_bytes),
             writer->error);
        const size_t count =
            quantity && quantity->type == TEXT ? slab_values(&entry.slab, quantity->rank) : 0;
        const char **texts;
        NEW(&writer->arena, texts, count, writer->error);
        for (size_t i = 0; i < count; i++)
            texts[i] = i ? texts[i - 1] + strlen(texts[i - 1]) + 1 : values;
        TRY(writer->write(writer, name, &entry.slab, count ? (const void *)texts : values));
        at = name + entry.name_bytes + entry.value_bytes;
    }
    return DRIFTSWEEP_OK;
}

/* A kept file ends with the hash of all before it, and starts with the limit on theory. */
static bool is_sound(const struct buffer *kept, double limit) {
    struct digest digest;
    const size_t size = kept->size - sizeof digest;
    return kept->size >= sizeof limit + sizeof digest &&
           memcmp(kept->data, (const char *)&limit, sizeof limit) == 0 &&
           !digest_bytes(kept->data, size, &digest, NULL) &&
           memcmp(&digest, kept->data + size, sizeof digest) == 0;
}

static ds_status write_scenario(struct file_writer *own, const char *folder, struct buffer *kept) {
    struct scenario_writer *writer = &own->writer;
    const struct sweep *sweep = writer->plan->sweep;
    struct buffer text = {0};
    const char *description;
    const char *path;
    const char *hash = writer->scenario->digest.hex;
    describe_scenario(sweep->kind, writer->scenario, true, &text);
    NEED(description, buffer_finish(&text, &writer->arena), writer->error);
    TRY(writer->write(writer, "description", NULL, &description));
    TRY(writer->write(writer, "model_sha256", NULL, &hash));

    NEED(path, arena_format(&writer->arena, "%s/theory-%zu", folder, own->index), writer->error);
    if (file_exists(path) && !file_read(path, SIZE_MAX / 2, NOWHERE, kept, NULL) &&
        is_sound(kept, sweep->theory_limit))
        return play_back(writer, kept->data + sizeof(double),
                         kept->data + kept->size - sizeof(struct digest));
    buffer_truncate(&own->log, 0);
    BUFFER_ADD(&own->log, sweep->theory_limit);
    const double start = seconds_now();
    TRY(sweep->kind->results.write_scenario(writer));
    struct digest digest;
    if (seconds_now() - start > WORTH_KEEPING_SECONDS &&
        !digest_bytes(own->log.data, own->log.size, &digest, NULL)) {
        BUFFER_ADD(&own->log, digest);
        if (!own->log.failed)
            file_replace(path, own->log.data, own->log.size, NULL);
    }
    return DRIFTSWEEP_OK;
}

ds_status writer_add_scenario(struct results *results, const struct plan *plan, size_t index,
                              const char *folder, const struct callbacks *callbacks,
                              ds_error *error) {
    const struct span owned = results_own_scenarios(results);
    struct file_writer own = {.writer = {.plan = plan,
                                         .scenario = &plan->sweep->scenarios[index],
                                         .callbacks = callbacks,
                                         .wants_theory = plan->sweep->record_theory &&
                                                         index >= owned.first && index < owned.end,
                                         .error = error,
                                         .write = write_part},
                              .results = results,
                              .index = index};
    struct buffer kept = {0};
    const ds_status status = write_scenario(&own, folder, &kept);
    buffer_free(&kept);
    buffer_free(&own.log);
    arena_free(&own.writer.arena);
    return status;
}
