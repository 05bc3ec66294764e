/* sim.record. */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static struct axes axes_of_shape(struct shape shape) {
    struct axes axes = {.rank = shape.rank};
    for (size_t i = 0; i < shape.rank; i++)
        axes.sizes[i] = shape.sizes[i];
    return axes;
}

const struct value *total_of(struct pass *pass, const struct record *record, enum total total) {
    const struct axes axes = axes_of_shape(record->shape);
    const struct array array = dense_array(record->totals[total], NULL, &axes);
    return array_value(pass, &array, NP_REAL);
}

static struct shape recorded_shape(struct pass *pass, const char *name, const struct axes *axes) {
    struct shape shape = {(uint32_t)axes->rank, {0}};
    if (!has_fixed_axes(axes))
        learn(pass, LESSON_UNROLLS, 0, 1);
    if (!has_fixed_axes(axes) || axes->rank > MOST_ARRAY_RANK || most_elements(axes) == 0 ||
        most_elements(axes) > MOST_CELLS)
        refuse_here(pass,
                    "'%s' has the shape %s; a record needs one that is fixed and not empty, "
                    "with at most %d dimensions and %d elements",
                    name, axes_text(pass, axes), MOST_ARRAY_RANK, MOST_CELLS);
    for (size_t i = 0; i < axes->rank; i++)
        shape.sizes[i] = (uint32_t)axes->sizes[i];
    return shape;
}

static const struct record *find_record(struct pass *pass, const char *name,
                                        const struct axes *axes) {
    struct code *code = pass->code;
    const struct shape shape = recorded_shape(pass, name, axes);
    size_t index = 0;
    while (index < code->record_count && !same(code->records[index].name, name))
        index++;
    if (index == MOST_RECORDS)
        refuse_here(pass, "a model has more than the limit of %d records; record arrays",
                    MOST_RECORDS);
    struct record *record = &code->records[index];
    if (index == code->record_count) {
        *record = (struct record){.name = name, .at = pass->here.at, .shape = shape};
        for (size_t i = 0; i < (pass->request->has_series ? TOTALS : TOTAL_WINDOW); i++)
            record->totals[i] =
                shape.rank ? new_array(pass, most_elements(axes)) : new_scalar(pass);
        code->record_count++;
    }
    const struct axes known = axes_of_shape(record->shape);
    if (!same_shape(record->shape, shape))
        refuse_here(pass, "'%s' is recorded with the shapes %s and %s; it needs one", name,
                    axes_text(pass, &known), axes_text(pass, axes));
    if (pass->recorded >> index & 1)
        refuse_here(pass, "'%s' is recorded twice in a slot; give each a name", name);
    pass->recorded |= UINT64_C(1) << index;
    return record;
}

static void add_to_record(struct pass *pass, const struct record *record,
                          const struct value *value) {
    const struct axes *axes = axes_of(value);
    const struct expression *at[MOST_AXES] = {0};
    const struct nesting outer = enter_nest(pass, axes, at);
    const struct expression *x = evaluated(pass, element(pass, value, at, axes->rank));
    if (value->types & ANY_REAL)
        emit_check(pass, operate2(pass, OP_EQUAL, x, x), FAULT_NAN);
    const struct expression *totals[TOTALS] = {0};
    for (enum total i = 0; i < TOTALS && record->totals[i]; i++)
        totals[i] = element(pass, total_of(pass, record, i), at, axes->rank);
    emit_store(pass, totals[TOTAL_SUM], operate2(pass, OP_ADD, totals[TOTAL_SUM], x));
    emit_store(pass, totals[TOTAL_SUM_OF_SUMS],
               operate2(pass, OP_ADD, totals[TOTAL_SUM_OF_SUMS], totals[TOTAL_SUM]));
    emit_store(pass, totals[TOTAL_SQUARES],
               operate2(pass, OP_ADD, totals[TOTAL_SQUARES], operate2(pass, OP_MULTIPLY, x, x)));
    emit_store(pass, totals[TOTAL_PEAK], operate2(pass, OP_GREATER, x, totals[TOTAL_PEAK]));
    emit_store(pass, totals[TOTAL_FINAL], x);
    if (totals[TOTAL_WINDOW])
        emit_store(pass, totals[TOTAL_WINDOW], operate2(pass, OP_ADD, totals[TOTAL_WINDOW], x));
    leave(pass, outer);
}

const struct value *lower_record(struct pass *pass, const struct value *const *arguments,
                                 int variant) {
    (void)variant;
    if (!pass->here.in_slot || pass->here.is_repeated)
        refuse_here(
            pass, "each name is recorded exactly once in every slot, so sim.record cannot stand %s",
            pass->here.in_slot ? "in an inner loop; fill an array there, and record it afterwards"
                               : "before the loop over sim.slots()");
    if (arguments[0]->count)
        refuse_here(pass, "sim.record takes names, as in sim.record(backlog=Q.sum())");
    for (size_t i = 0; i < arguments[1]->count; i++) {
        const struct value *const *entry = arguments[1]->parts[i]->parts;
        const struct value *value = as_numeric(pass, entry[1]);
        add_to_record(pass, find_record(pass, fixed_string(pass, entry[0]), axes_of(value)), value);
    }
    return &NONE;
}
