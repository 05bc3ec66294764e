/* Any bytes as a model's file: through the compiler, and then for a few slots on the reference. */
#include <string.h>

#include "beside.h"
#include "compiler/code/interpreter.h"
#include "compiler/generate/generate.h"
#include "compiler/lower/lower.h"

enum { QUICK = 20000 };

struct compilation {
    struct module module;
    struct request request;
};

static void parse(struct source *source, void *context) {
    struct compilation *compilation = context;
    compilation->module = parse_module(source);
    compilation->request.module = &compilation->module;
    compilation->request.library = open_library(source);
    compilation->request.function = find_model(source, &compilation->module, NULL, NOWHERE);
}

static bool has_open_loop(const struct block *block) {
    for (const struct statement *at = first_in(block); at; at = at->next)
        if (at->kind == STATEMENT_LOOP || has_open_loop(at->body) || has_open_loop(at->otherwise))
            return true;
    return false;
}

static void generate_and_run(struct arena *arena, const struct code *code, const char *source) {
    for (unsigned lanes = 1; lanes <= 4; lanes *= 4) {
        struct placements placements;
        struct buffer text = {0};
        const struct variant variant = {.lanes = lanes,
                                        .shared_seed = true,
                                        .abreast = 1,
                                        .input_varies = (const bool[]){true, false, false}};
        REQUIRE(!place_variables(arena, code, variant, &placements, NULL));
        generate_kernel(&placements, source, &text);
        buffer_free(&text);
    }
    if (code->cost + block_cost(code->setup) > QUICK || has_open_loop(code->setup) ||
        has_open_loop(code->slot))
        return;
    struct buffer printed = {0};
    static const double v = 2;
    static const double word = 0;
    struct interpreter interpreter = {.code = code,
                                      .inputs = {[INPUT_V] = &v, [INPUT_POLICY] = &word},
                                      .seed = 1,
                                      .printed = &printed,
                                      .words = calloc(code->words, sizeof(double))};
    for (bool running = interpret_setup(&interpreter); running && interpreter.slot < 3;
         interpreter.slot++)
        running = interpret_slot(&interpreter);
    free(interpreter.words);
    buffer_free(&printed);
}

static const char *how_to_give(const char *argument) {
    return argument;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const struct argument v = {.name = "V", .input = INPUT_V};
    struct arena arena = {0};
    ds_error error = {""};
    struct input inputs[] = {{.element = FRACTIONS}, {.element = WORDS}, {.element = FRACTIONS}};
    struct compilation compilation = {.request = {.how_to_give = how_to_give,
                                                  .argument_count = 1,
                                                  .arguments = &v,
                                                  .input_count = FIRST_OWN_INPUT,
                                                  .inputs = inputs,
                                                  .max_length = 8,
                                                  .horizon = 3,
                                                  .most_slots = 3,
                                                  .largest_v = 2,
                                                  .has_series = size % 2,
                                                  .keeps_luck = size % 5,
                                                  .is_traced = size % 3 == 0}};
    struct source source = {.path = "m.py",
                            .text = arena_copy(&arena, size ? (const void *)data : "", size),
                            .arena = &arena,
                            .error = &error};
    struct code code;
    ds_status status = source_run(&source, parse, &compilation);
    if (!status)
        status = lower_model(&source, &compilation.request, &code);
    REQUIRE(status == DRIFTSWEEP_OK || (status == DRIFTSWEEP_BAD_INPUT && *error.message));
    if (!status)
        generate_and_run(&arena, &code, source.text);
    arena_free(&arena);
    return 0;
}
