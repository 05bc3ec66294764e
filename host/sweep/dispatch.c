#include "sweep/dispatch.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/integers.h"

enum {
    SERIES_BYTES = 4 << 20,
};

const char *const layout_names[] = {
    [LAYOUT_AUTO] = "auto",     [LAYOUT_VECTOR] = "vector", [LAYOUT_INSTANCE] = "instance",
    [LAYOUT_DEVICE] = "device", [LAYOUT_SINGLE] = "single", NULL};

/* A work-item for each instance fills a GPU only when instances are very many or very small. */
struct geometry geometry_for(const struct target *target, double items, double instances) {
    if (target->layout == LAYOUT_VECTOR)
        return (struct geometry){.vector_bytes = target->widest_vector, .group_lanes = 1};
    const bool cooperative = target->layout == LAYOUT_AUTO
                                 ? items > 16 || (items > 3 && instances < (double)target->threads *
                                                                               ITEMS_TO_FILL_A_UNIT)
                                 : target->layout == LAYOUT_DEVICE;
    return (struct geometry){0, cooperative ? target->wave / 4 : target->wave, cooperative};
}

void dispatch_set_kernel(struct dispatch *dispatch, const char *source, const char *options, ...) {
    struct kernel *kernel = &dispatch->kernel;
    const struct geometry *geometry = &dispatch->geometry;
    kernel->source = source;
    const size_t used =
        (size_t)snprintf(kernel->options, sizeof kernel->options,
                         "-DVECTOR_BYTES=%u -DGROUP_LANES=%u -DCOOPERATIVE=%d ",
                         geometry->vector_bytes, geometry->group_lanes, geometry->cooperative);
    va_list arguments;
    va_start(arguments, options);
    vsnprintf(kernel->options + used, sizeof kernel->options - used, options, arguments);
    va_end(arguments);
}

void append_whole_kernel(struct buffer *out, const struct kernel *kernel) {
    for (const char *at = kernel->options; (at = strstr(at, "-D"));) {
        at += 2;
        const int name = (int)strcspn(at, "=");
        buffer_format(out, "#define %.*s %.*s\n", name, at, (int)strcspn(at + name + 1, " "),
                      at + name + 1);
    }
    buffer_text(out, kernel->source);
}

ds_status kernel_digest(const struct kernel *kernel, const char *compiler, struct digest *digest,
                        ds_error *error) {
    struct buffer text = {0};
    buffer_format(&text, "%s\n%s\n", compiler, kernel->options);
    buffer_text(&text, kernel->source);
    return digest_buffer(&text, digest, error);
}

uint32_t dispatch_add_table(struct dispatch *dispatch, const void *data, size_t bytes,
                            size_t alignment) {
    struct buffer *draft = &dispatch->draft;
    const size_t start = round_up(larger(draft->size, sizeof(struct table_header)), alignment);
    buffer_extend(draft, start - draft->size);
    void *added = buffer_extend(draft, bytes);
    if (added && data && bytes)
        memcpy(added, data, bytes);
    return (uint32_t)(start / 4);
}

void *dispatch_draft_at(struct dispatch *dispatch, uint32_t at) {
    return dispatch->draft.failed ? NULL : dispatch->draft.data + 4 * (size_t)at;
}

static uint32_t reserve_blocks(size_t *total, size_t bytes) {
    const uint32_t at = (uint32_t)(*total / BLOCK_BYTES);
    *total += round_up(bytes, BLOCK_BYTES);
    return at;
}

uint32_t dispatch_reserve_state(struct dispatch *dispatch, size_t bytes) {
    return reserve_blocks(&dispatch->state_bytes, bytes);
}

uint32_t dispatch_reserve_series(struct dispatch *dispatch, size_t bytes) {
    return reserve_blocks(&dispatch->window_bytes, bytes);
}

static void *allocate_blocks(size_t *bytes) {
    *bytes = round_up(larger(*bytes, 1), BLOCK_BYTES);
    void *blocks = *bytes / 4 > UINT32_MAX ? NULL : aligned_alloc(BLOCK_BYTES, *bytes);
    return blocks ? memset(blocks, 0, *bytes) : NULL;
}

ds_status dispatch_allocate(struct dispatch *dispatch, const struct target *target,
                            uint32_t tasks_at, uint32_t tiles_at, ds_error *error) {
    const struct sweep *sweep = dispatch->workload->sweep;
    const struct table_header header = {
        .task_count = (uint32_t)dispatch->task_count,
        .tasks_at = tasks_at,
        .tiles_at = tiles_at,
        .scratch_blocks = (uint32_t)divide_up(dispatch->thread_scratch_bytes, BLOCK_BYTES),
        .window_blocks = (uint32_t)(dispatch->window_bytes / BLOCK_BYTES),
        .window_low = (uint32_t)sweep->window,
        .window_high = (uint32_t)(sweep->window >> 32)};
    TRY(buffer_check(&dispatch->draft, error));
    dispatch->launch_windows = smaller(divide_up(SERIES_BYTES, dispatch->window_bytes),
                                       divide_up(sweep->most_slots, sweep->window));
    dispatch->series_bytes = dispatch->launch_windows * dispatch->window_bytes;
    const size_t threads = smaller(target->threads, dispatch->task_count);
    dispatch->scratch_bytes += threads * header.scratch_blocks * BLOCK_BYTES;
    dispatch->scratch_bytes = larger(dispatch->scratch_bytes, BLOCK_BYTES);
    dispatch->table_bytes = dispatch->draft.size;
    NEED(dispatch->tables, allocate_blocks(&dispatch->table_bytes), error);
    NEED(dispatch->state, allocate_blocks(&dispatch->state_bytes), error);
    NEED(dispatch->series, allocate_blocks(&dispatch->series_bytes), error);
    memcpy(dispatch->tables, dispatch->draft.data, dispatch->draft.size);
    memcpy(dispatch->tables, &header, sizeof header);
    buffer_free(&dispatch->draft);
    return DRIFTSWEEP_OK;
}

const char *dispatch_window(const struct dispatch *dispatch, size_t window) {
    return dispatch->series + window * dispatch->window_bytes;
}

void dispatch_free(struct dispatch *dispatch) {
    arena_free(&dispatch->arena);
    lookup_free(&dispatch->shared);
    buffer_free(&dispatch->draft);
    free(dispatch->tables);
    free(dispatch->state);
    free(dispatch->series);
}
