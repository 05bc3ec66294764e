/* A model's inputs. Many scenarios may have one long array, so each is hashed and held once. */
#include <math.h>
#include <string.h>

#include "kinds/model/arguments.h"

struct kept_values {
    const double *values;
    struct contents contents;
};

uint32_t add_input(struct arguments *arguments, struct input input) {
    const uint32_t number = (uint32_t)BUFFER_COUNT(&arguments->inputs, struct input);
    BUFFER_ADD(&arguments->inputs, input);
    return number;
}

const double *scaled_values(const struct input *input, struct arena *arena) {
    if (input->scale == 0)
        return input->values;
    double *scaled = arena_allocate(arena, shape_count(input->shape), sizeof *scaled);
    for (size_t i = 0; scaled && i < shape_count(input->shape); i++)
        scaled[i] = input->values[i] * input->scale;
    return scaled;
}

static ds_status find_contents(struct reader *reader, const struct input *input,
                               struct contents *contents) {
    const size_t count = shape_count(input->shape);
    const double *values;
    NEED(values, scaled_values(input, &reader->scratch), reader->error);
    *contents = (struct contents){.range = range_of_values(values, count), .are_whole = true};
    for (size_t i = 0; i < count; i++)
        contents->are_whole &= values[i] == floor(values[i]) && fabs(values[i]) < EXACT_LIMIT;
    return digest_bytes(values, count * sizeof *values, &contents->digest, reader->error);
}

ds_status note_lasting(struct reader *reader, const double *values) {
    const char *key;
    NEED(key, arena_format(&reader->scratch, "lasting %p", (const void *)values), reader->error);
    return reader_recall(reader, key) ? DRIFTSWEEP_OK : reader_remember(reader, key, values);
}

/* Values that last are known by their address, and others by their hash. */
static ds_status keep_input(struct arguments *arguments, struct input *input) {
    struct reader *reader = arguments->reader;
    const size_t count = shape_count(input->shape);
    const char *key;
    struct kept_values found = {input->values, {.first_user = NULL}};
    NEED(key, arena_format(&reader->scratch, "lasting %p", (const void *)input->values),
         reader->error);
    const bool lasts = reader_recall(reader, key);
    if (!lasts)
        TRY(find_contents(reader, input, &found.contents));
    NEED(key,
         arena_format(&reader->scratch, "values %s %a", lasts ? key : found.contents.digest.hex,
                      input->scale),
         reader->error);
    const struct kept_values *kept = reader_recall(reader, key);
    if (!kept) {
        if (lasts)
            TRY(find_contents(reader, input, &found.contents));
        else
            NEED(found.values, arena_copy(reader->arena, input->values, count * sizeof(double)),
                 reader->error);
        found.contents.first_user = arguments->model;
        NEED(kept, arena_copy(reader->arena, &found, sizeof found), reader->error);
        if (lasts || count > LARGEST_LANE_INPUT)
            TRY(reader_remember(reader, key, kept));
    }
    input->values = kept->values;
    input->contents = &kept->contents;
    input->was_whole &= kept->contents.are_whole;
    input->is_whole_float &= kept->contents.are_whole;
    if (input->was_whole || (input->element == WHOLES && !kept->contents.are_whole))
        input->element = FRACTIONS;
    return DRIFTSWEEP_OK;
}

ds_status keep_inputs(struct arguments *arguments) {
    TRY(buffer_check(&arguments->inputs, arguments->reader->error));
    for (size_t i = FIRST_OWN_INPUT; i < BUFFER_COUNT(&arguments->inputs, struct input); i++)
        TRY(keep_input(arguments, &BUFFER_ITEMS(&arguments->inputs, struct input)[i]));
    return DRIFTSWEEP_OK;
}
