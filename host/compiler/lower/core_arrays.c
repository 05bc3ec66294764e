/* What library/_core.py leaves to the lowering, for making arrays and views of them. */
#include <math.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static const struct value *lower_shape(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[0]);
    return shape_value(pass, &axes);
}

static const struct value *call_at_index(struct pass *pass, const void *context,
                                         const struct expression *const *at) {
    const struct value *const *given = context;
    struct value *index = new_parts(pass, VALUE_TUPLE, given[0]->count);
    for (size_t i = 0; i < index->count; i++)
        index->parts[i] = number_value(pass, at[i], PY_INT);
    return call_with(pass, given[1], 1, (const struct value *[]){index});
}

static const struct value *lower_build(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[0]);
    return build_array(pass, &axes, call_at_index, given);
}

static const struct value *lower_grid(struct pass *pass, const struct value *const *given,
                                      int variant) {
    (void)variant;
    struct value *grid = new_value(pass, *given[0]);
    grid->kind = VALUE_GRID;
    return grid;
}

static const struct value *lower_broadcast_view(struct pass *pass, const struct value *const *given,
                                                int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[1]);
    require_fit(pass, given[0], &axes);
    return broadcast_view(pass, given[0], &axes);
}

static const struct value *lower_diagonal(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    const struct axes *axes = axes_of(given[0]);
    struct index_map map = {.from = {{NULL, 1, 0}, {NULL, 1, 0}}};
    add_axis(pass, &map.axes,
             operate2(pass, OP_LESSER, length_along(pass, axes, 0), length_along(pass, axes, 1)));
    return view_of(pass, given[0], &map);
}

static const struct value *lower_transposed(struct pass *pass, const struct value *const *given,
                                            int variant) {
    (void)variant;
    const struct axes *axes = axes_of(given[0]);
    struct index_map map = {0};
    for (size_t i = 0; i < given[1]->count; i++) {
        const double axis = fixed_value(pass, given[1]->parts[i]->number, "an axis");
        if (given[1]->count != axes->rank || axis < 0 || axis >= (double)axes->rank ||
            map.from[(size_t)axis].step != 0)
            refuse_here(pass, "these are not the axes of %s, each once",
                        value_text(pass, given[0]));
        map.from[(size_t)axis] = (struct axis_map){NULL, 1, i};
        copy_axis(pass, &map.axes, axes, (size_t)axis);
    }
    return axes->rank ? view_of(pass, given[0], &map) : given[0];
}

static const struct value *lower_reshaped(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[1]);
    if (is_array(given[0]))
        return read_view(pass, reshaped(pass, given[0], &axes));
    if (most_elements(&axes) != 1)
        refuse_here(pass, "one number cannot take the shape %s", axes_text(pass, &axes));
    return spread(pass, given[0], &axes, given[0]->types);
}

static const struct value *lower_is_contiguous(struct pass *pass, const struct value *const *given,
                                               int variant) {
    (void)variant;
    return truth_value(pass, !is_array(given[0]) || is_contiguous(given[0]));
}

static const struct value *lower_spread(struct pass *pass, const struct value *const *given,
                                        int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[1]);
    return spread(pass, given[0], &axes, given[0]->types);
}

static const struct value *lower_broadcast_shape(struct pass *pass,
                                                 const struct value *const *given, int variant) {
    (void)variant;
    struct axes axes = {0};
    for (size_t i = 0; i < given[0]->count; i++)
        axes = broadcast(pass, &axes, axes_of(given[0]->parts[i]));
    return shape_value(pass, &axes);
}

static const struct value *lower_counting(struct pass *pass, const struct value *const *given,
                                          int variant) {
    (void)variant;
    const struct axes axes = as_axes(pass, given[0]);
    return read_view(pass, counting(pass, &axes));
}

static const struct value *lower_first(struct pass *pass, const struct value *const *given,
                                       int variant) {
    (void)variant;
    struct index_map map = {.from = {{NULL, 1, 0}}};
    const struct range range = {0, fmin(given[1]->number->range.most, axes_of(given[0])->sizes[0])};
    add_axis(pass, &map.axes, with_range(pass, given[1]->number, range));
    return view_of(pass, given[0], &map);
}

static const struct value *lower_has_memory(struct pass *pass, const struct value *const *given,
                                            int variant) {
    (void)variant;
    return truth_value(pass, memory_of(given[0]));
}

const struct primitive core_array_primitives[] = {
    {"_core._shape", lower_shape, 0, false},
    {"_core._build", lower_build, 0, false},
    {"_core._grid", lower_grid, 0, false},
    {"_core._broadcast_view", lower_broadcast_view, 0, false},
    {"_core._diagonal", lower_diagonal, 0, false},
    {"_core._transposed", lower_transposed, 0, false},
    {"_core._reshaped", lower_reshaped, 0, false},
    {"_core._is_contiguous", lower_is_contiguous, 0, false},
    {"_core._spread", lower_spread, 0, false},
    {"_core._broadcast_shape", lower_broadcast_shape, 0, false},
    {"_core._counting", lower_counting, 0, false},
    {"_core._first", lower_first, 0, false},
    {"_core._has_memory", lower_has_memory, 0, false},
    {NULL, NULL, 0, false},
};
