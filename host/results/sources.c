#include "results/sources.h"

#include <stdio.h>
#include <string.h>

ds_status results_input_files(const struct results *results, struct arena *arena,
                              struct input_file **files, size_t *count, ds_error *error) {
    const struct quantity *listed = schema_find(results->schema, "input_file");
    const struct quantity *hashed = schema_find(results->schema, "input_sha256");
    const bool has_any =
        listed && hashed && listed->type == TEXT && hashed->type == TEXT &&
        quantity_values(results->schema, listed) == quantity_values(results->schema, hashed);
    *count = has_any ? quantity_values(results->schema, listed) : 0;
    NEW(arena, *files, *count, error);
    if (!has_any)
        return DRIFTSWEEP_OK;
    const char **names;
    const char **hashes;
    TRY(results_read(results, listed, NULL, arena, &names, error));
    TRY(results_read(results, hashed, NULL, arena, &hashes, error));
    for (size_t i = 0; i < *count; i++) {
        (*files)[i].name = names[i];
        snprintf((*files)[i].digest.hex, sizeof(struct digest), "%s", hashes[i]);
    }
    return DRIFTSWEEP_OK;
}

void append_changed_files(const struct results *results, const struct input_file *files,
                          size_t count, struct buffer *out) {
    enum { MOST_NAMED = 5 };
    struct arena arena = {0};
    struct input_file *earlier;
    size_t earlier_count;
    if (results_input_files(results, &arena, &earlier, &earlier_count, NULL))
        earlier_count = 0;
    for (size_t i = 0, named = 0; i < count && named < MOST_NAMED; i++)
        for (size_t k = 0; k < earlier_count; k++)
            if (strcmp(files[i].name, earlier[k].name) == 0 &&
                strcmp(files[i].digest.hex, earlier[k].digest.hex) != 0)
                buffer_format(out, "%s%.200s", named++ ? ", " : "", files[i].name);
    arena_free(&arena);
}

static ds_status read_text_of(const struct results *results, const char *name, size_t scenario,
                              struct arena *arena, const char **text, ds_error *error) {
    const struct quantity *quantity = schema_find(results->schema, name);
    const bool is_sound = quantity && quantity->type == TEXT && quantity->rank == 1;
    const char **texts;
    TRY(results_read(results, is_sound ? quantity : NULL, &(struct slab){{scenario}, {1}}, arena,
                     &texts, error));
    *text = *texts;
    return DRIFTSWEEP_OK;
}

/* Code is stored decoded, so only a file of plain UTF-8 has the hash of what is stored. */
static ds_status match_files(const char *text, const struct input_file *files, size_t count,
                             struct stored_file *stored, struct arena *arena, ds_error *error) {
    struct digest digest;
    TRY(digest_bytes(text, strlen(text), &digest, error));
    for (size_t i = 0; i < count; i++)
        if (!stored[i].text && strcmp(files[i].digest.hex, digest.hex) == 0)
            NEED(stored[i].text, arena_copy(arena, text, strlen(text)), error);
    return DRIFTSWEEP_OK;
}

ds_status results_stored_code(const struct results *results, struct arena *arena,
                              const struct stored_file **stored, ds_error *error) {
    struct input_file *files;
    struct stored_file *found;
    size_t count;
    TRY(results_input_files(results, arena, &files, &count, error));
    NEW(arena, found, count + 1, error);
    *stored = found;
    ds_status status = DRIFTSWEEP_OK;
    for (size_t i = 0; !status && schema_find(results->schema, CODE_TEXT) &&
                       i < results->partition.sizes[BY_SCENARIO];
         i++) {
        struct arena scratch = {0};
        const char *text;
        status = read_text_of(results, CODE_TEXT, i, &scratch, &text, error);
        if (!status)
            status = match_files(text, files, count, found, arena, error);
        arena_free(&scratch);
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (found[i].text)
            found[kept++] = (struct stored_file){files[i].name, found[i].text};
    found[kept].name = NULL;
    return status;
}

ds_status results_identify(const struct results *results, const struct code_rules *rules,
                           size_t scenario, struct arena *arena, const struct outline **outline,
                           struct digest *meaning, ds_error *error) {
    struct arena scratch = {0};
    const char *description = "";
    const char *text = "";
    *meaning = (struct digest){""};
    ds_status status =
        read_text_of(results, "description", scenario, &scratch, &description, error);
    if (!status)
        status = read_text_of(results, CODE_TEXT, scenario, &scratch, &text, error);
    if (!status && *text)
        status = rules->identify(arena, description, text, outline, meaning, error);
    arena_free(&scratch);
    return status;
}
