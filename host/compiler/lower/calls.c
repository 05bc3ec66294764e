/* Calls: a helper is written in where it is called, and a library's function is looked up. */
#include <math.h>

#include "compiler/lower/walk.h"

const struct library_function *find_library_function(const char *path) {
    const struct library_function *const tables[] = {builtin_functions, numpy_functions,
                                                     sim_functions};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const struct library_function *function = tables[i]; function->path; function++)
            if (same(function->path, path))
                return function;
    return NULL;
}

const struct value *library_value(struct pass *pass, const char *path) {
    static const char *const modules[] = {"numpy", "math", "driftsweep", "driftsweep.sim"};
    static const struct {
        const char *name;
        double value;
    } constants[] = {{"pi", M_PI}, {"e", M_E}, {"inf", INFINITY}};
    for (size_t i = 0; i < 2 * COUNT_OF(constants); i++)
        if (same(path, pass_text(pass, "%s.%s", modules[i % 2], constants[i / 2].name)))
            return number_value(pass, literal(pass, constants[i / 2].value), PY_REAL);
    bool is_known = find_library_function(path);
    for (size_t i = 0; i < COUNT_OF(modules); i++)
        is_known |= same(path, modules[i]);
    /* np.random is let through, so that the advice can be about the very draw. */
    if (!is_known && !same(path, "numpy.random"))
        refuse_library_name(pass, path);
    return new_value(pass, (struct value){.kind = VALUE_LIBRARY, .text = path});
}

/* Gives a value for each name, or NULL. */
static void match_arguments(struct pass *pass, const struct call *call, const char *const *names,
                            size_t count, const struct value **matched) {
    for (size_t i = 0; i < call->count; i++) {
        size_t place = call->keywords[i] ? 0 : i;
        while (call->keywords[i] && place < count && !same(names[place], call->keywords[i]))
            place++;
        if (place >= count && call->keywords[i])
            refuse_here(pass, "%s takes no '%s' in a model", call->name, call->keywords[i]);
        if (place >= count)
            refuse_here(pass, "%s takes at most %zu argument%s in a model", call->name, count,
                        count == 1 ? "" : "s");
        if (matched[place])
            refuse_here(pass, "%s is given '%s' twice", call->name, names[place]);
        matched[place] = call->values[i];
    }
}

static const struct value *call_library(struct pass *pass, const char *path, struct call *call) {
    const struct library_function *function = find_library_function(path);
    if (!function)
        refuse_library_name(pass, path);
    call->name = strncmp(path, "numpy.", 6) == 0         ? pass_text(pass, "np.%s", path + 6)
                 : strncmp(path, "driftsweep.", 11) == 0 ? path + 11
                                                         : path;
    call->variant = function->variant;
    if (!function->parameters)
        return function->lower(pass, call);
    const char *names[MOST_LIBRARY_ARGUMENTS] = {0};
    size_t count = 0;
    size_t required = MOST_LIBRARY_ARGUMENTS;
    for (const char *at = function->parameters; *at; at += strspn(at, " ")) {
        if (*at == '|')
            required = count;
        else
            names[count++] = source_text(pass->source, at, strcspn(at, " "));
        at += strcspn(at, " ");
    }
    match_arguments(pass, call, names, count, call->arguments);
    for (size_t i = 0; i < count; i++) {
        if (i >= required && call->arguments[i] && call->arguments[i]->kind == VALUE_NONE)
            call->arguments[i] = NULL;
        if (i < required && !call->arguments[i])
            refuse_here(pass, "%s needs '%s'", call->name, names[i]);
    }
    return function->lower(pass, call);
}

static const struct value *call_helper(struct pass *pass, const struct value *helper,
                                       struct call *call, bool is_statement) {
    const struct syntax *function = helper->function;
    const size_t count = function->count - 1;
    call->name = function->text;
    for (const struct frame *frame = pass->frame; frame; frame = frame->caller)
        if (frame->function == function)
            refuse_here(pass, "%s calls itself, and a model has no recursion", call->name);
    struct frame *frame = new_frame(pass, function);
    const struct value **given = ALLOCATE(pass, const struct value *, count);
    match_arguments(pass, call, frame->names, count, given);
    const struct pass before = *pass;
    pass->frame = frame;
    for (size_t i = 0; i < count; i++) {
        if (!given[i] && !helper->items[i])
            refuse_here(pass, "%s needs '%s'", call->name, frame->names[i]);
        bind_name(pass, frame->names[i], given[i] ? given[i] : helper->items[i]);
    }
    struct join returns = {new_block(pass), NULL};
    frame->returns = &returns;
    emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = returns.block});
    pass->block = returns.block;
    pass->guard = "in a helper";
    lower_block(pass, last_part(function));
    fall_into(pass, &returns, NULL);
    pass->block = before.block;
    pass->at = before.at;
    if (!returns.edges)
        refuse_here(pass, "%s never returns", call->name);
    const struct value *result = close_join(pass, &returns, false);
    pass->frame = before.frame;
    pass->guard = before.guard;
    if (!result || is_statement)
        return new_value(pass, (struct value){.kind = VALUE_NONE});
    return usable(pass, result, pass_text(pass, "the result of %s", call->name));
}

/* Python's own sum and its kin need no list, so their comprehension may have a filter. */
static const struct value *fold_directly(struct pass *pass, const struct syntax *call) {
    static const char *const names[] = {[REDUCE_SUM] = "sum",
                                        [REDUCE_MIN] = "min",
                                        [REDUCE_MAX] = "max",
                                        [REDUCE_ANY] = "any",
                                        [REDUCE_ALL] = "all"};
    const bool has_default = call->count == 3 && call->parts[2]->kind == SYNTAX_KEYWORD &&
                             same(call->parts[2]->text, "default");
    if (call->count != 2U + has_default || call->parts[1]->kind != SYNTAX_COMPREHENSION ||
        call->parts[0]->kind != SYNTAX_NAME)
        return NULL;
    const struct value *function = lower_value(pass, call->parts[0]);
    for (enum reduction i = 0; function->kind == VALUE_LIBRARY && i < COUNT_OF(names); i++)
        if (names[i] && same(function->text, names[i]) &&
            (!has_default || i == REDUCE_MIN || i == REDUCE_MAX))
            return fold_comprehension(pass, i, call->parts[1],
                                      has_default ? call->parts[2]->parts[0] : NULL);
    return NULL;
}

const struct value *lower_call(struct pass *pass, const struct syntax *syntax, bool is_statement) {
    const struct value *folded = fold_directly(pass, syntax);
    if (folded)
        return folded;
    const struct value **values = lower_values(pass, syntax->parts, syntax->count);
    const struct value *function = values[0];
    const char **keywords = ALLOCATE(pass, const char *, syntax->count);
    for (size_t i = 1; i < syntax->count; i++)
        keywords[i] = syntax->parts[i]->kind == SYNTAX_KEYWORD ? syntax->parts[i]->text : NULL;
    const bool is_method = function->kind == VALUE_LIBRARY && function->parts[0];
    values[0] = function->parts[0];
    struct call call = {.count = syntax->count - !is_method,
                        .values = values + !is_method,
                        .keywords = keywords + !is_method};
    pass->at = syntax->at;
    if (function->kind == VALUE_FUNCTION)
        return call_helper(pass, function, &call, is_statement);
    if (function->kind != VALUE_LIBRARY)
        refuse_here(pass, "this is %s, which cannot be called; an element is written Q[i]",
                    value_text(pass, function));
    const struct value *result = call_library(pass, function->text, &call);
    if (is_statement && result->kind != VALUE_NONE &&
        strncmp(function->text, "driftsweep.", 11) != 0)
        refuse_here(pass, "%s changes nothing, and its value is not used", call.name);
    return result;
}
