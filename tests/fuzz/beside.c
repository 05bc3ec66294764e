#include "beside.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "kinds/kinds.h"
#include "kinds/program/theory.h"
#include "sweep/load.h"
#include "sweep/plan.h"

static char folder[] = "fuzz-XXXXXX";
static char input[64];

static void remove_folder(void) {
    unlink(input);
    rmdir(folder);
}

/* The folder stands for one of frozen inputs, in which a file is named by a hash. */
static void make_folder(void) {
    struct digest name;
    if (*input)
        return;
    REQUIRE(mkdtemp(folder) && !digest_bytes("input", strlen("input"), &name, NULL));
    snprintf(input, sizeof input, "%s/%.12s-input", folder, name.hex);
    atexit(remove_folder);
}

void load_alone(const char *sweep_text, size_t size) {
    static const struct callbacks silent;
    make_folder();
    const struct sweep_source source = {.path = "sweep.yaml",
                                        .frozen_inputs = folder,
                                        .bytes = sweep_text,
                                        .size = size,
                                        .kinds = all_kinds};
    struct sweep sweep;
    struct plan plan = {0};
    struct problem_theory theory = {0};
    ds_error error = {""};
    ds_status status = sweep_load(&source, &silent, &sweep, &error);
    if (!status)
        status = plan_make(&sweep, &plan, &error);
    if (!status && strcmp(sweep.kind->names.stored, "program") == 0)
        status = problem_theory(sweep.scenarios->body, 1, &theory, &error);
    REQUIRE(status == DRIFTSWEEP_OK || (status == DRIFTSWEEP_BAD_INPUT && *error.message));
    plan_free(&plan);
    sweep_free(&sweep);
}

void load_beside(const char *const *sweeps, const uint8_t *data, size_t size) {
    make_folder();
    /* Truncating a file makes some file systems write it out first. */
    unlink(input);
    FILE *file = fopen(input, "wb");
    REQUIRE(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
    for (; *sweeps; sweeps++)
        load_alone(*sweeps, strlen(*sweeps));
}
