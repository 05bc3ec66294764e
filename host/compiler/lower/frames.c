/* Names, and the scopes that they are found in. */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { MOST_NAMES = 1000 };

/* What is the same for every call of a function. */
struct scope {
    struct pass *pass;
    size_t count;
    const struct syntax **bindings; /* the first of each name, or its declaration */
    bool yields;
};

static void add_binding(void *context, const struct syntax *binding) {
    struct scope *scope = context;
    scope->yields |= binding->kind == SYNTAX_YIELD;
    if (binding->kind == SYNTAX_YIELD)
        return;
    for (size_t i = 0; i < scope->count; i++)
        if (same(scope->bindings[i]->text, binding->text))
            return;
    if (scope->count == MOST_NAMES)
        source_refuse(scope->pass->source, binding->at,
                      "a function has more than the limit of %d names; use arrays", MOST_NAMES);
    PUSH(scope->pass, scope->bindings, scope->count) = binding;
}

static const struct scope *scope_of(struct pass *pass, const struct syntax *syntax) {
    const void **known =
        table_at(pass, &pass->known, hash_words(SYNTAX_FUNCTION, (uintptr_t)syntax));
    if (*known)
        return *known;
    struct scope *scope = ALLOCATE(pass, struct scope, 1);
    *known = scope;
    scope->pass = pass;
    for (size_t i = 0; i < syntax->count; i++) {
        const struct syntax *part = syntax->parts[i];
        if (syntax->kind != SYNTAX_COMPREHENSION)
            visit_bindings(part, add_binding, scope);
        else if (part->kind == SYNTAX_FOR)
            visit_bindings(&(struct syntax){.kind = SYNTAX_FOR, .count = 1, .parts = part->parts},
                           add_binding, scope);
    }
    return scope;
}

bool is_generator(struct pass *pass, const struct syntax *function) {
    return scope_of(pass, function)->yields;
}

struct frame *new_frame(struct pass *pass, const struct syntax *syntax, struct frame *enclosing) {
    struct frame *frame = ALLOCATE(pass, struct frame, 1);
    *frame = (struct frame){.syntax = syntax,
                            .module = enclosing ? enclosing->module : NULL,
                            .enclosing = enclosing,
                            .caller = pass->here.frame,
                            .birth = tick(pass)};
    if (syntax->kind == SYNTAX_BLOCK || syntax->kind == SYNTAX_CLASS)
        return frame;
    const struct scope *scope = scope_of(pass, syntax);
    for (size_t i = 0; i < scope->count; i++) {
        const struct syntax *binding = scope->bindings[i];
        if (binding->kind != SYNTAX_NONLOCAL)
            add_name(pass, &frame->names, binding->text,
                     binding->kind == SYNTAX_GLOBAL ? NULL
                                                    : new_cell(pass, (uintptr_t)binding, &UNSET));
    }
    return frame;
}

void end_frame(struct pass *pass, struct frame *frame, size_t mark) {
    if (frame->is_captured)
        return;
    for (size_t i = 0; i < frame->names.count; i++)
        if (frame->names.list[i].cell)
            frame->names.list[i].cell->is_dead = true;
    size_t kept = mark;
    for (size_t i = mark; i < pass->trail_count; i++)
        if (!pass->trail[i].cell->is_dead)
            pass->trail[kept++] = pass->trail[i];
    pass->trail_count = kept < pass->trail_count ? kept : pass->trail_count;
}

static bool takes_any_name(const struct frame *frame) {
    return frame->syntax->kind == SYNTAX_BLOCK || frame->syntax->kind == SYNTAX_CLASS;
}

const struct value *peek_name(struct pass *pass, const char *name) {
    const struct library_module *module = pass->here.frame->module;
    for (const struct frame *frame = pass->here.frame; frame; frame = frame->enclosing) {
        const struct named_cell *named = find_name(&frame->names, name);
        while (named && !named->cell && frame->enclosing)
            named = find_name(&(frame = pass->globals)->names, name);
        const struct value *value = named && named->cell ? named->cell->value : NULL;
        if (value && (value->kind != VALUE_UNSET || !takes_any_name(frame)))
            return value;
    }
    const struct value *value = module ? library_member(pass, module, NULL, name) : NULL;
    for (size_t i = pass->globals->star_count; !value && !module && i-- > 0;)
        value = *name == '_' ? NULL : module_attribute(pass, pass->globals->stars[i], name);
    if (!value && (module || *name != '_' || name[1] == '_'))
        value = library_value(pass, "builtins", name);
    return value;
}

static bool is_bound_above(struct pass *pass, const char *name) {
    const struct syntax *function = pass->here.frame->syntax;
    const struct scope *scope = function->kind == SYNTAX_FUNCTION ? scope_of(pass, function) : NULL;
    for (size_t i = 0; scope && i < scope->count; i++)
        if (same(scope->bindings[i]->text, name))
            return scope->bindings[i]->at.line < pass->here.at.line;
    return false;
}

const struct value *read_name(struct pass *pass, const char *name) {
    const struct value *value = peek_name(pass, name);
    if (!value)
        refuse_unknown_name(pass, name);
    if (value->kind != VALUE_UNSET || pass->here.in_library)
        return usable(pass, value, name);
    /* A line above may set it, although that turns out never to run. */
    if (pass->here.is_guarded && is_bound_above(pass, name))
        stop_here(pass, FAULT_UNSET);
    const char *cause = pass_text(pass,
                                  "'%s' has no value yet; give it one above, and before the loop "
                                  "if an earlier slot or turn sets it",
                                  name);
    if (pass->here.in_slot && !pass->here.is_guarded && !pass->edge_count && !pass->refusal_count)
        pass->sure_refusal = (struct refusal){pass->here.at, cause};
    refuse_here(pass, "%s", cause);
}

static bool is_parameter(const struct frame *frame, const char *name) {
    const bool has_parameters =
        frame->syntax->kind == SYNTAX_FUNCTION || frame->syntax->kind == SYNTAX_LAMBDA;
    for (size_t i = 0; has_parameters && i + 1 < frame->syntax->count; i++)
        if (same(frame->syntax->parts[i]->text, name))
            return true;
    return false;
}

void bind_name(struct pass *pass, const char *name, const struct value *value) {
    struct frame *frame = pass->here.frame;
    const struct named_cell *named = find_name(&frame->names, name);
    while (!(named && named->cell) && !takes_any_name(frame)) {
        frame = named || !frame->enclosing ? pass->globals : frame->enclosing;
        named = find_name(&frame->names, name);
    }
    if (value->kind == VALUE_ZIP && !frame->module)
        refuse_here(pass,
                    "zip and enumerate run out after one use; to keep one, make a list of it");
    /* The library never changes what its parameters read, so they can stay lazy. */
    const bool is_lazy = is_array(value) || (value->kind == VALUE_NUMBER && is_invariant(value));
    if (!is_lazy || !frame->module || !is_parameter(frame, name))
        value = materialise(pass, value);
    struct cell *cell = named ? named->cell
                              : add_name(pass, &frame->names, name,
                                         old_cell(pass, hash_text(0, name), frame->birth, &UNSET));
    set_cell(pass, cell, value);
}

uint32_t birth_of_code(const struct value *value) {
    switch (value->kind) {
    case VALUE_FUNCTION:
        return value->function->has_defaults || !value->function->enclosing
                   ? value->function->birth
                   : value->function->enclosing->birth;
    case VALUE_CLASS:
        return value->class->birth;
    case VALUE_GENERATOR:
        return value->generator->birth;
    case VALUE_STREAM:
        return value->stream->birth;
    default:
        return 0;
    }
}
