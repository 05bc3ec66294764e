#include "compiler/lower/values.h"

#include "compiler/lower/arrays.h"
#include "compiler/lower/objects.h"

const struct value NONE = {.kind = VALUE_NONE};
const struct value UNSET = {.kind = VALUE_UNSET};
const struct value POISON = {.kind = VALUE_UNUSABLE};

bool has_parts(const struct value *value) {
    const enum value_kind kind = value->kind;
    return kind == VALUE_TUPLE || kind == VALUE_SLICE || kind == VALUE_RANGE ||
           kind == VALUE_METHOD || kind == VALUE_ZIP || kind == VALUE_GRID;
}

struct value *new_value(struct pass *pass, struct value value) {
    take_step(pass);
    struct value *made = ALLOCATE(pass, struct value, 1);
    *made = value;
    return made;
}

const struct value *number_value(struct pass *pass, const struct expression *number,
                                 unsigned types) {
    return new_value(pass, (struct value){.kind = VALUE_NUMBER, .number = number, .types = types});
}

const struct value *whole_value(struct pass *pass, double whole) {
    return number_value(pass, literal(pass, whole), PY_INT);
}

const struct value *truth_value(struct pass *pass, bool truth) {
    return number_value(pass, literal(pass, truth), PY_BOOL);
}

const struct value *string_value(struct pass *pass, const char *text) {
    struct code *code = pass->code;
    const void **known = table_at(pass, &pass->known, hash_text(VALUE_STRING, text));
    if (!*known) {
        const struct expression *place = literal(pass, (double)code->string_count);
        *known = new_value(pass, (struct value){.kind = VALUE_STRING, .number = place});
        PUSH(pass, code->strings, code->string_count) = text;
    }
    return *known;
}

const char *fixed_string(struct pass *pass, const struct value *value) {
    if (value->kind != VALUE_STRING || !value->number->is_known)
        return NULL;
    return pass->code->strings[(size_t)pinned(pass, value->number)->value];
}

struct value *new_parts(struct pass *pass, enum value_kind kind, size_t count) {
    return new_value(pass, (struct value){.kind = kind,
                                          .count = count,
                                          .parts = ALLOCATE(pass, const struct value *, count)});
}

const struct value *pair_of(struct pass *pass, enum value_kind kind, const struct value *first,
                            const struct value *second) {
    struct value *pair = new_parts(pass, kind, 2);
    pair->parts[0] = first;
    pair->parts[1] = second;
    return pair;
}

const struct value *text_value(struct pass *pass, enum value_kind kind, const char *text) {
    return new_value(pass, (struct value){.kind = kind, .text = text});
}

const char *value_text(struct pass *pass, const struct value *value) {
    switch (value->kind) {
    case VALUE_NUMBER:
        return "a number";
    case VALUE_STRING:
        return "a string";
    case VALUE_ARRAY:
        return pass_text(pass, "an array of shape %s", axes_text(pass, axes_of(value)));
    case VALUE_OBJECT:
        return pass_text(pass, "a %s", value->object->class->name);
    case VALUE_CHOICE: {
        const char *text = NULL;
        for (size_t i = 0; i < value->count; i++) {
            const char *own = value->parts[i] ? value_text(pass, value->parts[i]) : NULL;
            text = text && own ? pass_text(pass, "%s on one path and %s on another", text, own)
                   : own       ? own
                               : text;
        }
        return text;
    }
    case VALUE_TUPLE:
        return pass_text(pass, "a tuple of %zu", value->count);
    case VALUE_SLICE:
        return "a slice";
    case VALUE_METHOD:
    case VALUE_FUNCTION:
        return "a function that has not been called";
    case VALUE_CLASS:
        return pass_text(pass, "the class %s", value->class->name);
    case VALUE_MODULE:
        return pass_text(pass, "the module %s", value->text);
    case VALUE_ARGUMENT:
        return value->argument->kind == ARGUMENT_FIELDS
                   ? pass_text(pass, "the %s", value->argument->name)
                   : "a channel, which only sim.sample reads";
    case VALUE_OPAQUE:
        return pass_text(pass, "%s, which a model may only print or plot", value->text);
    case VALUE_NONE:
        return "None";
    case VALUE_RANGE:
    case VALUE_ZIP:
    case VALUE_GRID:
    case VALUE_GENERATOR:
    case VALUE_SLOTS:
        return "something only to loop over";
    default:
        return "nothing that can be used";
    }
}

const struct value *materialise(struct pass *pass, const struct value *value) {
    if (is_array(value))
        return value->array->is_lazy ? copy_of_array(pass, value) : value;
    if (value->kind != VALUE_NUMBER && value->kind != VALUE_STRING)
        return value;
    const struct expression *number = evaluated(pass, value->number);
    if (number == value->number)
        return value;
    struct value *kept = new_value(pass, *value);
    kept->number = number;
    return kept;
}

unsigned as_python(unsigned types) {
    return (types & ANY_PY) | (types & ANY_NP) >> NUMPY_SHIFT;
}

unsigned as_numpy(unsigned types) {
    return as_python(types) << NUMPY_SHIFT;
}

unsigned promote(unsigned a, unsigned b, unsigned least) {
    unsigned result = 0;
    for (unsigned left = 1; left <= NP_REAL; left *= 2) {
        for (unsigned right = 1; right <= NP_REAL; right *= 2) {
            if (!(a & left) || !(b & right))
                continue;
            unsigned widest =
                as_python(left) > as_python(right) ? as_python(left) : as_python(right);
            widest = widest > least ? widest : least;
            result |= (left | right) & ANY_NP ? as_numpy(widest) : widest;
        }
    }
    return result;
}
