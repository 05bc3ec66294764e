#include "commands/emit.h"

#include <math.h>

#include "backend/native.h"
#include "commands/backends.h"
#include "engine/batch.h"

/* Prints what follows `heading` in the command's text, unless it has been printed before. */
static ds_status print_once(struct command *command, size_t heading, struct lookup *printed) {
    struct buffer *text = &command->text;
    struct digest digest;
    TRY(buffer_check(text, command->error));
    TRY(digest_bytes(text->data + heading, text->size - heading, &digest, command->error));
    if (lookup_get_text(printed, digest.hex) != NOT_FOUND)
        buffer_truncate(text, 0);
    TRY(lookup_put_text(printed, digest.hex, 0, command->error));
    return send_output(command->callbacks, text, command->error);
}

static ds_status emit_code(struct command *command, struct lookup *printed) {
    const struct sweep *sweep = &command->sweep;
    for (size_t i = 0; i < sweep->scenario_count; i++) {
        TRY(send_phase(command->callbacks, "printing", (double)i / (double)sweep->scenario_count,
                       true, command->error));
        buffer_format(&command->text, "%s# %s\n", i ? "\n" : "", sweep->scenarios[i].label);
        const size_t heading = command->text.size;
        sweep->kind->code->print(&sweep->scenarios[i], &command->text);
        TRY(print_once(command, heading, printed));
    }
    return DRIFTSWEEP_OK;
}

static ds_status emit_batch(struct command *command, const struct batch *batch,
                            struct lookup *printed) {
    const struct backend_settings settings = backend_settings_of(command->options);
    struct target target = native_target(&settings);
    target.quotes_lines = true;
    const struct workload workload = batch_workload(batch, NULL);
    struct packing packing;
    ds_status status = packing_make(&packing, &workload, &target, command->error);
    for (size_t i = 0; !status && i < packing.count; i++) {
        append_whole_kernel(&command->text, &packing.dispatches[i]->kernel);
        status = print_once(command, 0, printed);
    }
    packing_free(&packing);
    return status;
}

/* A kernel depends on how its instances fill the lanes, so they are packed as `native` would. */
static ds_status emit_kernels(struct command *command, struct lookup *printed) {
    const double budget = cpu_batch_bytes(backend_settings_of(command->options).threads);
    struct span left = {0, partition_units(&command->plan.partition)};
    while (left.first < left.end) {
        TRY(send_phase(command->callbacks, "printing", (double)left.first / (double)left.end, true,
                       command->error));
        double bytes;
        struct batch *batch;
        const struct span units = plan_batch(&command->plan, left, budget, INFINITY, &bytes);
        TRY(batch_make(&command->plan, units, &batch, command->error));
        const ds_status status = emit_batch(command, batch, printed);
        batch_free(batch);
        TRY(status);
        left.first = units.end;
    }
    return DRIFTSWEEP_OK;
}

ds_status emit_sweep(struct command *command) {
    if (!command->sweep.kind->code)
        return REFUSE(command->error, NOWHERE, "--emit is for models, and this is a sweep of %s",
                      command->sweep.kind->names.title);
    struct lookup printed = {0};
    const ds_status status =
        (command->options->emit == EMIT_CODE ? emit_code : emit_kernels)(command, &printed);
    lookup_free(&printed);
    return status;
}
