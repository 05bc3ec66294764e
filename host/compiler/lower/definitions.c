/* def, lambda and class. */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

struct default_value {
    const struct syntax *syntax;
    const struct value *value;
};

static void lower_default(struct pass *pass, void *context) {
    struct default_value *given = context;
    given->value = materialise(pass, lower_value(pass, given->syntax));
}

/* One that is refused matters only if a call takes it. */
static const struct value *default_of(struct pass *pass, const struct syntax *parameter) {
    struct default_value given = {parameter->parts[0], NULL};
    const size_t refusals = pass->refusal_count;
    if (try_lowering(pass, lower_default, &given) == LOWERED)
        return given.value;
    if (pass->refusal_count == refusals)
        return &POISON;
    pass->refusal_count = refusals;
    return text_value(pass, VALUE_UNUSABLE, pass->refusals[refusals].cause);
}

static const struct value *lower_function(struct pass *pass, const struct syntax *syntax) {
    struct frame *frame = pass->here.frame;
    struct function *function = ALLOCATE(pass, struct function, 1);
    *function = (struct function){
        .syntax = syntax,
        .module = frame->module,
        .enclosing = frame->syntax->kind == SYNTAX_CLASS ? frame->enclosing : frame,
        .class = frame->class,
        .birth = frame->birth ? tick(pass) : 0,
        .defaults = ALLOCATE(pass, const struct value *, syntax->count)};
    for (size_t i = 0; i + 1 < syntax->count; i++) {
        function->has_defaults |= syntax->parts[i]->count > 0;
        function->defaults[i] = syntax->parts[i]->count ? default_of(pass, syntax->parts[i]) : NULL;
    }
    for (; frame; frame = frame->enclosing)
        frame->is_captured = true;
    return new_value(pass, (struct value){.kind = VALUE_FUNCTION, .function = function});
}

static const struct class *base_of(struct pass *pass, const struct syntax *syntax) {
    const struct class *base = NULL;
    for (size_t i = 0; i + 1 < syntax->count; i++) {
        const struct value *value = lower_value(pass, syntax->parts[i]);
        if (value->kind != VALUE_CLASS)
            refuse_here(pass, "a class cannot come of %s", value_text(pass, value));
        if (value->class == library_class(pass, "builtins", "object"))
            continue;
        if (base)
            refuse_here(pass, "a model's class has one base");
        if (!pass->here.in_library && value->class->syntax &&
            !find_member(pass, value->class, "__init_subclass__"))
            refuse_here(pass, "a model's class cannot come of %s; keep one in an attribute",
                        value->class->name);
        base = value->class;
    }
    return base                           ? base
           : same(syntax->text, "object") ? NULL
                                          : library_class(pass, "builtins", "object");
}

/* The names that have annotations, in order, for dataclasses and named tuples. */
static const struct value *annotated_names(struct pass *pass, const struct syntax *body) {
    struct value *names = new_value(pass, (struct value){.kind = VALUE_TUPLE});
    for (size_t i = 0; i < body->count; i++) {
        const struct syntax *statement = body->parts[i];
        if (statement->kind == SYNTAX_DECLARE ||
            (statement->kind == SYNTAX_ASSIGN && *statement->text))
            PUSH(pass, names->parts, names->count) = string_value(pass, statement->parts[0]->text);
    }
    return names;
}

static bool has_private_name(const struct syntax *syntax) {
    const bool is_name = syntax->kind == SYNTAX_ATTRIBUTE || syntax->kind == SYNTAX_NAME ||
                         syntax->kind == SYNTAX_FUNCTION;
    bool found = is_name && strncmp(syntax->text, "__", 2) == 0 &&
                 !same(syntax->text + strlen(syntax->text) - 2, "__");
    for (size_t i = 0; i < syntax->count && !found; i++)
        found = has_private_name(syntax->parts[i]);
    return found;
}

static bool changes_an_attribute(const struct syntax *syntax) {
    const bool is_store = syntax->kind == SYNTAX_ASSIGN || syntax->kind == SYNTAX_UPDATE;
    bool found = is_store && syntax->parts[0]->kind == SYNTAX_ATTRIBUTE;
    for (size_t i = 0; i < syntax->count && !found; i++)
        found = changes_an_attribute(syntax->parts[i]);
    return found;
}

/* print does nothing, so it never calls these. */
static void require_pure_texts(struct pass *pass, const struct syntax *body) {
    for (size_t i = 0; i < body->count; i++) {
        const struct syntax *method = body->parts[i];
        if (method->kind == SYNTAX_FUNCTION &&
            (same(method->text, "__str__") || same(method->text, "__repr__")) &&
            changes_an_attribute(method))
            refuse_here(pass,
                        "%s changes an object, and a model never calls it; make the change "
                        "in a method of its own",
                        method->text);
    }
}

static const struct value *lower_class(struct pass *pass, const struct syntax *syntax) {
    struct class *class = ALLOCATE(pass, struct class, 1);
    *class = (struct class){.name = syntax->text, .base = base_of(pass, syntax)};
    const struct value *value = class_value(pass, class);
    struct frame *outer = pass->here.frame;
    if (outer->module) {
        class->syntax = syntax;
        class->module = outer->module;
        return value;
    }
    struct frame *frame = pass->here.frame = new_frame(pass, syntax, outer);
    frame->class = class;
    class->birth = frame->birth;
    class->members = &frame->names;
    bind_name(pass, "__annotations__", annotated_names(pass, last_part(syntax)));
    lower_block(pass, last_part(syntax));
    pass->here.frame = outer;
    move_to(pass, syntax);
    static const char *const unheeded[] = {"__getattr__", "__getattribute__", "__setattr__",
                                           "__ne__",      "__new__",          "__del__",
                                           "__get__",     "__next__",         "__hash__"};
    for (size_t i = 0; i < COUNT_OF(unheeded); i++)
        if (find_name(class->members, unheeded[i]))
            refuse_here(pass, "a model's class has no %s", unheeded[i]);
    if (class->base && class->base->members && has_private_name(last_part(syntax)))
        refuse_here(pass, "Python renames a name like __x for each class, and a model's subclass "
                          "does not; one underscore keeps it as it is");
    require_pure_texts(pass, last_part(syntax));
    const struct value *hook = find_member(pass, class->base, "__init_subclass__");
    if (hook)
        call_with(pass, hook, 1, &value);
    return value;
}

const struct value *lower_definition(struct pass *pass, const struct syntax *syntax) {
    if (syntax->kind != SYNTAX_DECORATED)
        return syntax->kind == SYNTAX_CLASS ? lower_class(pass, syntax)
                                            : lower_function(pass, syntax);
    const struct value **decorators = lower_values(pass, syntax->parts, syntax->count - 1);
    const struct value *value = lower_definition(pass, last_part(syntax));
    for (size_t i = syntax->count - 1; i-- > 0;)
        value = call_with(pass, decorators[i], 1, &value);
    return value;
}
