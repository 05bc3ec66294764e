/* For `trace`: code that prints values as JSON. */
#include <math.h>

#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { DEEPEST_SHOWN = 6, LONGEST_HISTORY = 256 };

static void print_number(struct pass *pass, const char *text, const struct expression *number,
                         enum print_form form) {
    emit(pass,
         (struct statement){.kind = STATEMENT_PRINT, .value = number, .text = text, .form = form});
}

static void print_text(struct pass *pass, const char *text) {
    print_number(pass, text, NULL, PRINT_NUMBER);
}

static bool is_shown(const struct value *value) {
    bool has_numbers = false;
    for (size_t i = 0; value->kind == VALUE_CHOICE && i < value->count; i++)
        has_numbers |= value->parts[i] && is_shown(value->parts[i]);
    const struct memory *memory = memory_of(value);
    if ((memory && memory->stale_line) || broken_link(lease_of(value)))
        return false;
    return has_numbers || value->kind == VALUE_NUMBER || value->kind == VALUE_STRING ||
           value->kind == VALUE_TUPLE || value->kind == VALUE_OBJECT || value->kind == VALUE_NONE ||
           is_array(value);
}

/* The objects that are being printed, so that a cycle ends. */
struct path {
    const struct path *outer;
    const struct object *object;
    size_t depth;
};

static const struct value *print_value(struct pass *pass, const void *context,
                                       const struct value *value);

static const struct expression *slot_number(struct pass *pass) {
    return new_leaf(pass, OP_SLOT, (struct range){0, 0x1p53});
}

/* Of a long array by time, only the row of this slot, so that the rest need not be kept. */
static bool print_row_at_slot(struct pass *pass, const struct path *path,
                              const struct value *value) {
    const struct array *array = value->array;
    struct index_map map = {0};
    bool is_by_time = false;
    for (size_t i = 0; array->form == ARRAY_STORED && i < array->axes.rank; i++) {
        if (!is_by_time && array->strides[i] == array->variable->facts->time_stride &&
            array->axes.sizes[i] > LONGEST_HISTORY) {
            is_by_time = true;
            map.from[i].start = number_value(pass, slot_number(pass), PY_INT);
            continue;
        }
        map.from[i] = (struct axis_map){NULL, 1, map.axes.rank};
        copy_axis(pass, &map.axes, &array->axes, i);
    }
    if (!is_by_time)
        return false;
    print_text(pass, "{\"at t\": ");
    print_value(pass, path, read_view(pass, view_of(pass, value, &map)));
    print_text(pass, "}");
    return true;
}

/* Of a list that has lost its first items, those that are left. */
static void print_items(struct pass *pass, const struct path *path, const struct value *value) {
    const struct expression *length = evaluated(pass, length_of(pass, value));
    const double room = is_array(value) ? axes_of(value)->sizes[0] : value->object->capacity;
    const struct expression *count =
        evaluated(pass, operate2(pass, OP_LESSER, length, literal(pass, room)));
    print_text(pass, "[");
    if (is_array(value) || value->object->items->count) {
        const struct expression *at;
        const struct nesting outer =
            enter_for(pass, fmin(count->range.most, room), is_fixed(count) ? NULL : count, &at);
        const struct nesting body = enter_if(pass, at);
        print_text(pass, ", ");
        leave(pass, body);
        at = is_array(value) || !value->object->overflows
                 ? at
                 : plus(pass, at, operate2(pass, OP_SUBTRACT, length, count));
        print_value(pass, path,
                    is_array(value) ? row_of(pass, value, at) : read_item(pass, value, at));
        leave(pass, outer);
    }
    print_text(pass, "]");
}

static void print_fields(struct pass *pass, const struct path *path, const struct value *value) {
    const char *separator = "";
    print_text(pass, "{");
    for (size_t i = 0; i < value->object->field_count; i++) {
        const char *name = value->object->fields[i].name;
        const struct value *field = peek_field(pass, value, name);
        if (!is_shown(field))
            continue;
        print_number(pass, separator, string_value(pass, name)->number, PRINT_STRING);
        print_text(pass, ": ");
        print_value(pass, path, field);
        separator = ", ";
    }
    print_text(pass, "}");
}

static const struct value *print_value(struct pass *pass, const void *context,
                                       const struct value *value) {
    const struct path *outer = context;
    const struct path path = {outer, value->kind == VALUE_OBJECT ? value->object : NULL,
                              outer->depth + !is_array(value)};
    bool is_cycle = path.depth > (size_t)2 * DEEPEST_SHOWN;
    for (; outer; outer = outer->outer)
        is_cycle |= path.object && outer->object == path.object;
    if (value->kind == VALUE_CHOICE) {
        for_each_option(pass, value, print_value, context);
    } else if (!is_shown(value) || value->kind == VALUE_NONE || is_cycle) {
        print_text(pass, "null");
    } else if (value->kind == VALUE_NUMBER || value->kind == VALUE_STRING) {
        print_number(pass, "", value->number,
                     value->kind == VALUE_STRING ? PRINT_STRING
                     : value->types & ~ANY_BOOL  ? PRINT_NUMBER
                                                 : PRINT_TRUTH);
    } else if (value->kind == VALUE_TUPLE) {
        print_text(pass, "[");
        for (size_t i = 0; i < value->count; i++) {
            print_text(pass, i ? ", " : "");
            print_value(pass, &path, value->parts[i]);
        }
        print_text(pass, "]");
    } else if (!is_array(value) && !is_sequence(value)) {
        print_fields(pass, &path, value);
    } else if (!is_array(value) || !print_row_at_slot(pass, &path, value)) {
        print_items(pass, &path, value);
    }
    return NULL;
}

static bool is_fixed_argument(const struct pass *pass, size_t place, const struct value *value) {
    const bool is_numeric =
        value->kind == VALUE_NUMBER || value->kind == VALUE_STRING || is_array(value);
    return place + 1 < pass->request->function->count && (!is_numeric || is_invariant(value));
}

void print_slot(struct pass *pass) {
    const struct names *names = &pass->model->names;
    const struct path root = {0};
    const struct named_cell *t = find_name(names, "t");
    const struct context outer = pass->here;
    /* It must not stop the instance. */
    pass->here.is_moving = true;
    print_number(pass, t && t->cell && is_shown(t->cell->value) ? "{\"sim.slot\": " : "{\"t\": ",
                 slot_number(pass), PRINT_NUMBER);
    for (size_t i = 0; i < names->count; i++) {
        const struct named_cell *named = &names->list[i];
        const struct value *value = named->cell ? named->cell->value : peek_name(pass, named->name);
        if (!value || !is_shown(value) || same(named->name, "_") ||
            is_fixed_argument(pass, i, value))
            continue;
        print_text(pass, pass_text(pass, ", \"%s\": ", named->name));
        print_value(pass, &root, value);
    }
    print_text(pass, ", \"sim.record\": {");
    for (size_t i = 0; i < pass->code->record_count; i++) {
        const struct record *record = &pass->code->records[i];
        print_text(pass, pass_text(pass, "%s\"%s\": ", i ? ", " : "", record->name));
        print_value(pass, &root, read_view(pass, total_of(pass, record, TOTAL_FINAL)));
    }
    print_text(pass, "}}\n");
    pass->here = outer;
}
