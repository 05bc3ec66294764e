/* Attributes, and the classes that they are found in. */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

const struct value *class_value(struct pass *pass, const struct class *class) {
    return new_value(pass, (struct value){.kind = VALUE_CLASS, .class = class});
}

const struct class *library_class(struct pass *pass, const char *module, const char *name) {
    return library_value(pass, module, name)->class;
}

const struct class *class_of(struct pass *pass, const struct value *value) {
    if (value->kind == VALUE_OBJECT)
        return value->object->class;
    if (value->kind == VALUE_TUPLE)
        return value->named ? value->named : library_class(pass, "builtins", "tuple");
    if (value->kind == VALUE_STRING || value->kind == VALUE_RANGE)
        return library_class(pass, "builtins", value->kind == VALUE_STRING ? "str" : "_range");
    if (is_array(value) || (value->kind == VALUE_NUMBER && !(value->types & ANY_PY)))
        return library_class(pass, "numpy", "ndarray");
    return NULL;
}

const struct value *find_member(struct pass *pass, const struct class *class, const char *name) {
    for (; class; class = class->base) {
        const struct named_cell *named = class->members ? find_name(class->members, name) : NULL;
        const struct value *member = named ? named->cell->value
                                     : class->syntax
                                         ? library_member(pass, class->module, class, name)
                                         : NULL;
        if (member && member->kind != VALUE_UNSET)
            return usable(pass, member, name);
    }
    return NULL;
}

/* `owner` is NULL where the class itself was asked. */
static const struct value *bound(struct pass *pass, const struct value *member,
                                 const struct value *owner, const struct class *class) {
    if (!member || member->kind != VALUE_FUNCTION)
        return member;
    const enum binding binding = member->function->binding;
    if (binding == BINDS_CLASS)
        return pair_of(pass, VALUE_METHOD, member, class_value(pass, class));
    if (!owner || binding == BINDS_NOTHING)
        return member;
    return binding == BINDS_PROPERTY ? call_with(pass, member, 1, &owner)
                                     : pair_of(pass, VALUE_METHOD, member, owner);
}

static const struct value *argument_field(struct pass *pass, const struct argument *argument,
                                          const char *name) {
    for (size_t i = 0; i < argument->field_count; i++)
        if (same(argument->fields[i].name, name))
            return argument_value(pass, &argument->fields[i]);
    return NULL;
}

static const struct value *named_part(struct pass *pass, const struct value *tuple,
                                      const char *name) {
    const struct value *names = find_member(pass, tuple->named, "_fields");
    for (size_t i = 0; names && names->kind == VALUE_TUPLE && i < names->count && i < tuple->count;
         i++)
        if (same(fixed_string(pass, names->parts[i]), name))
            return tuple->parts[i];
    return NULL;
}

static const struct value *or_member(struct pass *pass, const void *member,
                                     const struct value *option) {
    (void)pass;
    return option->kind == VALUE_UNSET ? member : option;
}

const struct value *find_attribute(struct pass *pass, const struct value *owner, const char *name) {
    const struct value *own = NULL;
    if (owner->kind == VALUE_MODULE)
        return module_attribute(pass, owner->text, name);
    if (owner->kind == VALUE_OPAQUE)
        return owner;
    if (owner->kind == VALUE_ARGUMENT)
        return argument_field(pass, owner->argument, name);
    if (owner->kind == VALUE_CLASS)
        return bound(pass, find_member(pass, owner->class, name), NULL, owner->class);
    if (owner->kind == VALUE_FUNCTION && owner->function->module)
        return library_member(pass, owner->function->module, NULL,
                              pass_text(pass, "_%s_%s", owner->function->syntax->text, name));
    /* super() */
    if (owner->kind == VALUE_METHOD && owner->parts[0]->kind == VALUE_CLASS)
        return bound(pass, find_member(pass, owner->parts[0]->class->base, name), owner->parts[1],
                     class_of(pass, owner->parts[1]));
    if (owner->kind == VALUE_TUPLE && owner->named)
        own = named_part(pass, owner, name);
    if (owner->kind == VALUE_OBJECT && !is_sequence(owner) && !is_dict(owner))
        own = read_field(pass, owner, name);
    if (own && is_literal(is_of_kind(pass, own, VALUE_UNSET), 0))
        return own;
    const struct class *class = class_of(pass, owner);
    const struct value *member = bound(pass, find_member(pass, class, name), owner, class);
    if (!own || own->kind == VALUE_UNSET)
        return member;
    return member ? for_each_option(pass, own, or_member, member) : own;
}

static const struct value *get_of_option(struct pass *pass, const void *name,
                                         const struct value *option) {
    return read_attribute(pass, option, name);
}

const struct value *read_attribute(struct pass *pass, const struct value *owner, const char *name) {
    if (owner->kind == VALUE_CHOICE)
        return for_each_option(pass, owner, get_of_option, name);
    const struct value *found = find_attribute(pass, owner, name);
    if (!found)
        refuse_attribute(pass, owner, name);
    return usable(pass, found, name);
}

struct setting_of_attribute {
    const char *name;
    const struct value *value;
};

static const struct value *set_of_option(struct pass *pass, const void *context,
                                         const struct value *option) {
    const struct setting_of_attribute *setting = context;
    write_attribute(pass, option, setting->name, setting->value);
    return NULL;
}

void write_attribute(struct pass *pass, const struct value *owner, const char *name,
                     const struct value *value) {
    if (owner->kind == VALUE_CHOICE) {
        for_each_option(pass, owner, set_of_option,
                        &(struct setting_of_attribute){name, materialise(pass, value)});
    } else if (owner->kind == VALUE_CLASS && owner->class->members) {
        const struct class *class = owner->class;
        const struct named_cell *named = find_name(class->members, name);
        struct cell *cell =
            named ? named->cell
                  : add_name(pass, class->members, name,
                             old_cell(pass, hash_text(0, name), class->birth, &UNSET));
        set_cell(pass, cell, materialise(pass, value));
    } else if (owner->kind == VALUE_OBJECT && !is_sequence(owner) && !is_dict(owner)) {
        const struct value *member = find_member(pass, owner->object->class, name);
        if (member && member->kind == VALUE_FUNCTION && member->function->binding == BINDS_PROPERTY)
            refuse_here(pass, "'%s' is a property, which a model can only read", name);
        write_field(pass, owner, name, value);
    } else if (owner->kind != VALUE_OPAQUE) {
        refuse_here(pass, "this is %s, whose attributes cannot be set", value_text(pass, owner));
    }
}

const struct value *call_special(struct pass *pass, const char *name, size_t count,
                                 const struct value *const *values) {
    const struct value *method = find_member(pass, class_of(pass, values[0]), name);
    return method && method->kind != VALUE_NONE ? call_with(pass, method, count, values) : NULL;
}
