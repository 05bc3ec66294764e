/* A dict whose keys are fixed strings is an object with those fields. Any other is the library's
 * table, which keeps a list of keys and one of values. */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

const struct value *new_dict(struct pass *pass) {
    if (learned(pass, LESSON_TABLE, key_here(pass)))
        return call_library(pass, "builtins", "_table", 0, NULL);
    const struct value *dict = new_object(pass, library_class(pass, "builtins", "dict"));
    dict->object->is_dict = true;
    return dict;
}

struct entry {
    const struct value *dict;
    const struct value *value; /* to set, or NULL */
    size_t count;
};

static const struct value *at_entry(struct pass *pass, const void *context, size_t which) {
    const struct entry *entry = context;
    if (which == entry->count) {
        if (entry->value)
            stop_here(pass, FAULT_MISSING);
        return &UNSET;
    }
    const char *name = entry->dict->object->fields[which].name;
    if (!entry->value)
        return read_field(pass, entry->dict, name);
    write_field(pass, entry->dict, name, entry->value);
    return NULL;
}

/* d[key]  becomes  d.a if key == "a" else d.b if key == "b" else nothing */
static const struct value *at_any_entry(struct pass *pass, const struct entry *entry,
                                        const struct value *key) {
    const struct object *object = entry->dict->object;
    const struct expression *string = evaluated(pass, key->number);
    struct cases cases = {entry->count + 1, ALLOCATE(pass, const struct expression *, entry->count),
                          at_entry, entry, false};
    for (size_t i = 0; i < entry->count; i++)
        cases.conditions[i] =
            operate2(pass, OP_EQUAL, string, string_value(pass, object->fields[i].name)->number);
    return lower_cases(pass, &cases);
}

const struct value *look_up(struct pass *pass, const struct value *dict, const struct value *key) {
    const char *name = fixed_string(pass, key);
    if (name)
        return read_field(pass, dict, name);
    if (key->kind != VALUE_STRING)
        return &UNSET;
    return at_any_entry(pass, &(struct entry){dict, NULL, dict->object->field_count}, key);
}

void set_entry(struct pass *pass, const struct value *dict, const struct value *key,
               const struct value *value) {
    const char *name = fixed_string(pass, key);
    if (name) {
        write_field(pass, dict, name, value);
        return;
    }
    if (key->kind != VALUE_STRING || !dict->object->field_count || !pass->here.in_slot) {
        learn(pass, LESSON_TABLE, dict->object->origin, 1);
        refuse_here(pass, "the keys of this dict must be fixed strings");
    }
    at_any_entry(pass, &(struct entry){dict, materialise(pass, value), dict->object->field_count},
                 key);
}

const struct value *keys_of(struct pass *pass, const struct value *owner) {
    const struct object *object = owner->object;
    struct value *keys = new_parts(pass, VALUE_TUPLE, object->field_count);
    keys->count = 0;
    for (size_t i = 0; i < object->field_count; i++) {
        const char *name = object->fields[i].name;
        const struct expression *is_missing =
            is_of_kind(pass, peek_field(pass, owner, name), VALUE_UNSET);
        if (!is_fixed(is_missing)) {
            learn(pass, LESSON_TABLE, object->origin, 1);
            refuse_here(pass, "'%s' is there on some paths only", name);
        }
        if (is_missing->value == 0)
            keys->parts[keys->count++] = string_value(pass, name);
    }
    return keys;
}
