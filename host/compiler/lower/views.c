/* Every slice, transpose and broadcast is one short map of indices. */
#include <math.h>

#include "compiler/lower/arrays.h"

/* The map of an array that broadcasts to one with `rank` axes. */
static const struct value *view_of_part(struct pass *pass, const struct value *part,
                                        const struct index_map *map, size_t rank) {
    if (!part || !is_array(part))
        return part;
    const struct axes *axes = axes_of(part);
    struct index_map own = {.axes = map->axes};
    for (size_t i = 0; i < axes->rank; i++)
        if (axes->sizes[i] != 1 || axes->lengths[i])
            own.from[i] = map->from[rank - axes->rank + i];
    return view_of(pass, part, &own);
}

static void add_start(struct pass *pass, struct array *view, const struct value *start,
                      double stride, double extent) {
    if (!start || stride == 0)
        return;
    if (!is_array(start) && is_fixed(start->number)) {
        view->offset += stride * start->number->value;
        return;
    }
    struct term *term = ALLOCATE(pass, struct term, 1);
    *term = (struct term){view->terms, start, stride, extent};
    view->terms = term;
}

/* A[i, ::2]  has  offset + i * strides[0], and the one stride 2 * strides[1] */
const struct value *view_of(struct pass *pass, const struct value *array,
                            const struct index_map *map) {
    const struct array *old = array->array;
    struct array view = *old;
    view.axes = map->axes;
    if (old->form == ARRAY_MAPPED) {
        for (size_t i = 0; i < 3; i++)
            view.parts[i] = i && old->parts[i] == old->parts[i - 1]
                                ? view.parts[i - 1]
                                : view_of_part(pass, old->parts[i], map, old->axes.rank);
        return array_value(pass, &view, array->types);
    }
    view.terms = NULL;
    memset(view.strides, 0, sizeof view.strides);
    for (const struct term *term = old->terms; term; term = term->next)
        add_start(pass, &view, view_of_part(pass, term->subscript, map, old->axes.rank),
                  term->stride, term->extent);
    for (size_t i = 0; i < old->axes.rank; i++) {
        const struct axis_map *from = &map->from[i];
        view.strides[from->axis] += from->step * old->strides[i];
        add_start(pass, &view, from->start, old->strides[i], old->axes.sizes[i]);
        view.is_lazy |= from->start && is_array(from->start);
    }
    return array_value(pass, &view, array->types);
}

const struct value *read_view(struct pass *pass, const struct value *view) {
    return axes_of(view)->rank ? view
                               : number_value(pass, element(pass, view, NULL, 0), view->types);
}

const struct value *row_of(struct pass *pass, const struct value *array,
                           const struct expression *at) {
    struct index_map map = {.from = {{.start = number_value(pass, evaluated(pass, at), PY_INT)}}};
    for (size_t i = 1; i < axes_of(array)->rank; i++) {
        map.from[i] = (struct axis_map){NULL, 1, i - 1};
        copy_axis(pass, &map.axes, axes_of(array), i);
    }
    return read_view(pass, view_of(pass, array, &map));
}

const struct value *broadcast_view(struct pass *pass, const struct value *array,
                                   const struct axes *axes) {
    struct index_map map = {.axes = *axes};
    for (size_t i = 0; i < axes->rank; i++)
        map.from[i] = (struct axis_map){NULL, 1, i};
    return view_of_part(pass, array, &map, axes->rank);
}

/* The step between one element and the next, or 0 if that is not always the same. */
static double even_step(const struct array *array) {
    if (array->form == ARRAY_MAPPED)
        return 0;
    for (const struct term *term = array->terms; term; term = term->next)
        if (is_array(term->subscript))
            return 0;
    double step = 0;
    double count = 1;
    bool has_varied = false;
    for (size_t i = array->axes.rank; i-- > 0;) {
        if (is_unit(&array->axes, i))
            continue;
        step = count == 1 ? array->strides[i] : step;
        if (has_varied || array->strides[i] != step * count)
            return 0;
        count *= array->axes.sizes[i];
        has_varied = array->axes.lengths[i];
    }
    return count == 1 ? 1 : step;
}

bool is_contiguous(const struct value *array) {
    return even_step(array->array) == 1;
}

bool may_be_by_columns(const struct value *value) {
    if (!value || !is_array(value) || value->array->axes.rank < 2)
        return false;
    const struct array *array = value->array;
    if (array->form == ARRAY_MAPPED)
        return may_be_by_columns(array->parts[0]) || may_be_by_columns(array->parts[1]) ||
               may_be_by_columns(array->parts[2]);
    for (const struct term *term = array->terms; term; term = term->next)
        if (is_array(term->subscript))
            return true;
    double outer = INFINITY;
    for (size_t i = 0; i < array->axes.rank; i++) {
        const double stride = is_unit(&array->axes, i) ? 0 : fabs(array->strides[i]);
        if (stride > outer)
            return true;
        outer = stride > 0 ? stride : outer;
    }
    return array->memory && array->memory->may_be_by_columns;
}

/* Whether the two differ only by axes of one element. It then fills in the map. */
static bool adds_only_units(const struct axes *old, struct index_map *map) {
    size_t k = 0;
    for (size_t i = 0; i < old->rank; i++) {
        if (is_unit(old, i))
            continue;
        while (k < map->axes.rank && is_unit(&map->axes, k))
            k++;
        if (k == map->axes.rank || old->sizes[i] != map->axes.sizes[k] ||
            !are_equal(old->lengths[i], map->axes.lengths[k]))
            return false;
        map->from[i] = (struct axis_map){NULL, 1, k++};
    }
    return most_elements(old) == most_elements(&map->axes);
}

const struct value *reshaped(struct pass *pass, const struct value *array,
                             const struct axes *axes) {
    struct index_map map = {.axes = *axes};
    if (adds_only_units(axes_of(array), &map))
        return view_of(pass, array, &map);
    if (!has_fixed_axes(axes) || !has_fixed_axes(axes_of(array)))
        refuse_here(pass, "a length that varies must stay an axis of its own");
    if (most_elements(axes) != most_elements(axes_of(array)))
        refuse_here(pass, "the shape %s cannot become %s", axes_text(pass, axes_of(array)),
                    axes_text(pass, axes));
    if (even_step(array->array) == 0 || may_be_by_columns(array)) {
        /* NumPy makes a view of some of these, and a copy of others. */
        struct memory *original = memory_of(array);
        array = copy_of_array(pass, array);
        if (original)
            inherit_aliases(pass, array->array->memory, original, 0);
    }
    struct array view = *array->array;
    const struct array dense = dense_array(NULL, NULL, axes);
    view.axes = *axes;
    for (size_t i = 0; i < axes->rank; i++)
        view.strides[i] = dense.strides[i] * even_step(array->array);
    return array_value(pass, &view, array->types);
}
