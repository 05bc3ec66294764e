#include "compiler/code/passes.h"
#include "compiler/generate/generate.h"
#include "compiler/generate/look_ahead.h"
#include "compiler/generate/metering.h"
#include "kinds/model/packed.h"
#include "support/integers.h"

extern const char model_kernel_source[];

enum {
    FEWEST_ENTRIES_SIDE_BY_SIDE = 32,
    /* A short slot waits on its own results. A longer one does not, and a second would only spill.
     */
    COSTLIEST_ABREAST = 250,
};

/* The time of a pack that runs abreast of another, as a share of its time alone. */
static const double TIME_ABREAST = 0.7;

static void fit_code(struct source *source, void *context) {
    struct packed_model *packed = context;
    const struct variant *variant = &packed->lanes.variant;
    struct code *code = copy_code(source, packed->code);
    simplify_code(source, code);
    /* A work-item with a seed of its own has no one to share the work with. */
    const bool can_share = variant->shared_seed || variant->lanes > 1;
    packed->code = can_share ? look_ahead(source, code, variant->input_varies) : code;
}

/* Makes pairs of packs that share a tape, with a spare one where they are odd. */
static void pair_packs(struct dispatch *dispatch, unsigned threads) {
    struct packed_model *packed = dispatch->packs;
    struct lane_plan *lanes = &packed->lanes;
    size_t pairs = 0;
    for (size_t i = 0; i < lanes->count; pairs++)
        i += 1 + (i + 1 < lanes->count &&
                  share_a_whole_tape(dispatch, &lanes->packs[i], &lanes->packs[i + 1]));
    if (2 * TIME_ABREAST * (double)divide_up(pairs, threads) >=
        (double)divide_up(lanes->count, threads))
        return;
    /* The packs move to the far end, from which the pairs are taken. */
    const struct lane_pack *end = lanes->packs + 2 * pairs;
    const struct lane_pack *from =
        memmove(lanes->packs + 2 * pairs - lanes->count, lanes->packs, lanes->count * sizeof *from);
    for (struct lane_pack *pair = lanes->packs; from < end; pair += 2) {
        const bool has_partner = from + 1 < end && share_a_whole_tape(dispatch, from, from + 1);
        pair[0] = from[0];
        pair[1] = from[has_partner];
        pair[1].is_spare = !has_partner;
        from += 1 + has_partner;
    }
    lanes->count = 2 * pairs;
    lanes->variant.abreast = packed->placements.variant.abreast = 2;
}

/* Left alone, a GPU's compiler spends registers on what is done once in a hundred slots, and then
 * has room for too few work-items to hide its memory's latency. */
static unsigned registers_for(size_t groups, unsigned compute_units) {
    /* A compute unit has 2,048 for each lane of a wave. */
    const size_t each = divide_up(groups, compute_units);
    return each > 16 ? 64 : each > 8 ? 128 : 0;
}

static ds_status set_kernel(struct dispatch *dispatch, const char *quoted, ds_error *error) {
    struct packed_model *packed = dispatch->packs;
    const struct code *code = packed->code;
    const struct variant *variant = &packed->lanes.variant;
    struct buffer text = {0};
    const char *source;
    buffer_text(&text, model_kernel_source);
    generate_kernel(&packed->placements, quoted, &text);
    NEED(source, buffer_finish(&text, &dispatch->arena), error);
    unsigned laws = 0;
    for (size_t i = 0; i < code->draw_count; i++)
        laws |= 1U << code->draws[i]->law;
    dispatch_set_kernel(dispatch, source,
                        "-DMETERED=%d -DSHARED_SEED=%d -DHAS_LOG=%u -DHAS_NORMAL=%u "
                        "-DTAPE_ENTRIES=%zu -DTAPE_BY_ENTRY=%d -DABREAST=%u",
                        dispatch->is_metered, variant->shared_seed, laws >> TAPE_LOG & 1,
                        laws >> TAPE_NORMAL & 1, packed->tape_entries, variant->tape_by_entry,
                        variant->abreast);
    return DRIFTSWEEP_OK;
}

ds_status fit_kernel(struct dispatch *dispatch, const struct target *target, ds_error *error) {
    struct packed_model *packed = dispatch->packs;
    struct variant *variant = &packed->lanes.variant;
    const struct model *model = model_of(dispatch->sample);
    struct source source = source_of(model->file, &dispatch->arena, error);
    packed->code = &model->compiled->code;
    const size_t drawn = packed->code->tape_entries;
    TRY(source_run(&source, fit_code, packed));
    const struct code *code = packed->code;

    variant->tape_by_entry = variant->shared_seed && variant->lanes > 1 && !code->ahead &&
                             drawn >= FEWEST_ENTRIES_SIDE_BY_SIDE;
    packed->drawn_entries = variant->tape_by_entry ? round_up(drawn, variant->lanes) : drawn;
    packed->tape_entries = larger(code->tape_entries, packed->drawn_entries);
    TRY(place_variables(&dispatch->arena, code, *variant, &packed->placements, error));
    dispatch->is_metered = needs_metering(code);
    if (variant->lanes > 1 && !dispatch->is_metered && !code->function_count &&
        !packed->placements.work_fields && block_cost(code->slot) <= COSTLIEST_ABREAST)
        pair_packs(dispatch, target->threads);
    if (is_for_gpu(&dispatch->geometry))
        dispatch->kernel.most_registers = registers_for(packed->lanes.count, target->threads);
    return set_kernel(dispatch, target->quotes_lines ? model->file->text : NULL, error);
}
