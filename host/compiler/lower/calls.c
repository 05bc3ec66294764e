/* Calls. A function is written in where it is called, and code/functions.c later folds the large
 * ones that came out alike. */
#include "compiler/library/library.h"
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static const char *last_name(const struct syntax *callee) {
    return callee->kind == SYNTAX_NAME || callee->kind == SYNTAX_ATTRIBUTE ? callee->text : "this";
}

const char *called_name(struct pass *pass) {
    const struct syntax *call = pass->here.entry_call;
    if (!call)
        return "this";
    const struct syntax *callee = call->parts[0];
    if (callee->kind == SYNTAX_ATTRIBUTE && callee->parts[0]->kind == SYNTAX_NAME)
        return pass_text(pass, "%s.%s", callee->parts[0]->text, callee->text);
    return last_name(callee);
}

static const char *name_of(struct pass *pass, const struct function *function) {
    return function->module && pass->here.entry_call ? called_name(pass) : function->syntax->text;
}

static size_t find_role(const struct syntax *function, enum parameter_role role) {
    size_t place = 0;
    while (place + 1 < function->count && function->parts[place]->role != role)
        place++;
    return place;
}

static size_t find_keyword(const struct syntax *function, const char *name) {
    size_t place = 0;
    for (; place + 1 < function->count; place++) {
        const struct syntax *parameter = function->parts[place];
        if ((parameter->role == TAKES_ONE || parameter->role == TAKES_KEYWORD) &&
            same(parameter->text, name))
            break;
    }
    return place;
}

/* Gives a value for each parameter. */
static const struct value **match_arguments(struct pass *pass, const struct function *function,
                                            struct call call) {
    const struct syntax *syntax = function->syntax;
    const size_t count = syntax->count - 1;
    const size_t rest_at = find_role(syntax, TAKES_THE_REST);
    const size_t others_at = find_role(syntax, TAKES_OTHER_KEYWORDS);
    const struct value **matched = ALLOCATE(pass, const struct value *, count + 1);
    struct value *rest = rest_at < count ? new_parts(pass, VALUE_TUPLE, call.count) : NULL;
    /* A primitive takes the other keywords as pairs, which stay lazy. */
    struct value *pairs = function->primitive && others_at < count
                              ? new_value(pass, (struct value){.kind = VALUE_TUPLE})
                              : NULL;
    if (rest) {
        rest->count = 0;
        matched[rest_at] = rest;
    }
    if (others_at < count)
        matched[others_at] = pairs ? pairs : new_dict(pass);
    for (size_t i = 0, next = 0; i < call.count; i++) {
        const char *keyword = call.keywords ? call.keywords[i] : NULL;
        const bool has_place = !keyword && next < count && syntax->parts[next]->role == TAKES_ONE;
        const size_t place = keyword ? find_keyword(syntax, keyword) : has_place ? next++ : count;
        if (place < count && matched[place])
            refuse_here(pass, "%s is given '%s' twice", name_of(pass, function),
                        syntax->parts[place]->text);
        if (place < count)
            matched[place] = call.values[i];
        else if (keyword && pairs)
            PUSH(pass, pairs->parts, pairs->count) =
                pair_of(pass, VALUE_TUPLE, string_value(pass, keyword), call.values[i]);
        else if (keyword && others_at < count)
            set_item(pass, matched[others_at], string_value(pass, keyword), call.values[i]);
        else if (keyword)
            refuse_here(pass, "%s takes no '%s' in a model", name_of(pass, function), keyword);
        else if (rest)
            rest->parts[rest->count++] = function->module && is_array(call.values[i])
                                             ? call.values[i]
                                             : materialise(pass, call.values[i]);
        else
            refuse_here(pass, "%s is given too many arguments%s", name_of(pass, function),
                        function->module ? " for a model" : "");
    }
    for (size_t i = 0; i < count; i++) {
        if (!matched[i] && !function->defaults[i])
            refuse_here(pass, "%s needs '%s'", name_of(pass, function), syntax->parts[i]->text);
        if (!matched[i])
            matched[i] = usable(pass, function->defaults[i], syntax->parts[i]->text);
    }
    return matched;
}

struct primitive_call {
    const struct function *function;
    const struct value *const *arguments;
    size_t open;
};

static const struct value *call_primitive(struct pass *pass, const void *context,
                                          const struct value *option) {
    const struct primitive_call *call = context;
    const struct function *function = call->function;
    const size_t count = function->syntax->count - 1;
    const struct value **arguments = ALLOCATE(pass, const struct value *, count + 1);
    for (size_t i = 0; i < count; i++)
        arguments[i] = option && i == call->open ? option : call->arguments[i];
    for (size_t i = 0; i < count && !function->primitive->takes_choices; i++)
        if (arguments[i]->kind == VALUE_CHOICE)
            return for_each_option(pass, arguments[i], call_primitive,
                                   &(struct primitive_call){function, arguments, i});
    for (size_t i = 0; i < count; i++)
        if (arguments[i] == &NONE && function->defaults[i] == &NONE)
            arguments[i] = NULL;
    return function->primitive->lower(pass, arguments, function->primitive->variant);
}

const struct value *run_body(struct pass *pass, struct frame *frame) {
    struct join returns;
    const size_t refusals = pass->refusal_count;
    open_join(pass, &returns);
    returns.block->helper = frame->yields ? NULL : frame->syntax;
    frame->returns = &returns;
    pass->here.frame = frame;
    pass->here.is_guarded |= !frame->module;
    lower_block(pass, last_part(frame->syntax));
    fall_into(pass, &returns, &NONE);
    for (size_t i = 0; i < frame->names.count && !frame->is_captured; i++)
        if (frame->names.list[i].cell)
            frame->names.list[i].cell->is_dead = true;
    const struct value *result = close_join(pass, &returns);
    if (!pass->is_reachable && !frame->yields)
        unwind(pass, pass->refusal_count > refusals ? REFUSED : DEAD_END);
    return result;
}

static bool holds_by_columns(const struct value *value) {
    const struct store *store = is_sequence(value) ? value->object->items : NULL;
    bool found = may_be_by_columns(value);
    for (size_t i = 0; value->kind == VALUE_TUPLE && i < value->count; i++)
        found |= holds_by_columns(value->parts[i]);
    for (size_t i = 0; store && i < store->count; i++)
        found |= may_be_by_columns(store->forms[i]->first) ||
                 (store->forms[i]->memory && store->forms[i]->memory->may_be_by_columns);
    return found;
}

/* Most of NumPy's functions lay a new array out in the order that their arguments have. */
static const struct value *in_order_of(struct pass *pass, struct call call,
                                       const struct value *result, uint32_t call_start) {
    if (!is_array(result) || result->array->axes.rank < 2 || may_be_by_columns(result))
        return result;
    const struct memory *memory = result->array->memory;
    bool is_by_columns = false;
    for (size_t i = 0; i < call.count; i++)
        is_by_columns |= holds_by_columns(call.values[i]);
    if (!is_by_columns || (memory && memory->birth <= call_start))
        return result;
    result = memory ? result : copy_of_array(pass, result);
    result->array->memory->may_be_by_columns = true;
    return result;
}

static const struct value *call_function(struct pass *pass, const struct function *function,
                                         struct call call) {
    const struct syntax *syntax = function->syntax;
    const struct context outer = pass->here;
    if (function->module && !pass->here.in_library) {
        pass->here.entry_call = pass->here.node->kind == SYNTAX_CALL ? pass->here.node : NULL;
        pass->here.entry_function = function;
    }
    const struct value **arguments = match_arguments(pass, function, call);
    const struct value *result;
    if (function->primitive) {
        result = call_primitive(pass, &(struct primitive_call){function, arguments, 0}, NULL);
        pass->here.entry_call = outer.entry_call;
        pass->here.entry_function = outer.entry_function;
        return result;
    }
    for (const struct frame *frame = pass->here.frame; frame && !function->module;
         frame = frame->caller)
        if (frame->syntax == syntax)
            refuse_here(pass, "%s calls itself, and a model has no recursion", syntax->text);
    const size_t mark = pass->trail_count;
    const uint32_t start = pass->clock;
    struct frame *frame = new_frame(pass, syntax, function->enclosing);
    frame->class = function->class;
    pass->here.site = key_here(pass);
    pass->here.frame = frame;
    pass->here.in_library = function->module;
    for (size_t i = 0; i + 1 < syntax->count; i++)
        bind_name(pass, syntax->parts[i]->text,
                  is_generator(pass, syntax) ? materialise(pass, arguments[i]) : arguments[i]);
    frame->is_captured = is_generator(pass, syntax);
    result = frame->is_captured ? new_generator(pass, syntax, frame, NULL) : run_body(pass, frame);
    end_frame(pass, frame, mark);
    pass->here = outer;
    if (function->module && !outer.in_library)
        result = in_order_of(pass, call, result, start);
    return usable(pass, result, syntax->text);
}

static struct call with_first(struct pass *pass, const struct value *first, struct call call) {
    const struct value **values = ALLOCATE(pass, const struct value *, call.count + 1);
    const char **keywords = ALLOCATE(pass, const char *, call.count + 1);
    values[0] = first;
    for (size_t i = 0; i < call.count; i++) {
        values[i + 1] = call.values[i];
        keywords[i + 1] = call.keywords ? call.keywords[i] : NULL;
    }
    return (struct call){call.count + 1, values, keywords};
}

static const struct value *construct(struct pass *pass, const struct value *class,
                                     struct call call) {
    const struct value *maker = find_member(pass, class->class, "__new__");
    if (maker)
        return call_value(pass, maker, with_first(pass, class, call));
    const struct value *object = new_object(pass, class->class);
    call_value(pass, find_member(pass, class->class, "__init__"), with_first(pass, object, call));
    return object;
}

static const struct value *call_option(struct pass *pass, const void *call,
                                       const struct value *option) {
    return call_value(pass, option, *(const struct call *)call);
}

const struct value *call_value(struct pass *pass, const struct value *callee, struct call call) {
    if (callee->kind == VALUE_FUNCTION)
        return call_function(pass, callee->function, call);
    if (callee->kind == VALUE_CHOICE)
        return for_each_option(pass, callee, call_option, &call);
    if (callee->kind == VALUE_METHOD)
        return call_value(pass, callee->parts[0], with_first(pass, callee->parts[1], call));
    if (callee->kind == VALUE_CLASS)
        return construct(pass, callee, call);
    if (callee->kind == VALUE_OPAQUE)
        return callee;
    const struct value *method = find_member(pass, class_of(pass, callee), "__call__");
    if (!method)
        refuse_here(pass, "this is %s, which cannot be called; an element is written Q[i]",
                    value_text(pass, callee));
    return call_value(pass, method, with_first(pass, callee, call));
}

const struct value *call_with(struct pass *pass, const struct value *callee, size_t count,
                              const struct value *const *values) {
    return call_value(pass, callee, (struct call){count, values, NULL});
}

const struct value *call_library(struct pass *pass, const char *module, const char *name,
                                 size_t count, const struct value *const *values) {
    return call_with(pass, library_value(pass, module, name), count, values);
}

static struct call spell_out(struct pass *pass, const struct syntax *syntax,
                             const struct value *const *given) {
    const struct value **values = NULL;
    const char **keywords = NULL;
    size_t counts[2] = {0, 0};
    for (size_t i = 1; i < syntax->count; i++) {
        const struct syntax *part = syntax->parts[i];
        const bool is_starred = part->kind == SYNTAX_STARRED;
        const bool has_names = is_starred && part->text[1];
        if (has_names && !is_dict(given[i]))
            refuse_here(pass, "** takes a dict whose keys are fixed strings");
        const struct value *several = has_names    ? keys_of(pass, given[i])
                                      : is_starred ? as_tuple(pass, given[i])
                                                   : NULL;
        for (size_t k = 0; k < (several ? several->count : 1); k++) {
            const struct value *value = several ? several->parts[k] : given[i];
            const char *keyword = has_names                      ? fixed_string(pass, value)
                                  : part->kind == SYNTAX_KEYWORD ? part->text
                                                                 : NULL;
            value = has_names ? get_item(pass, given[i], value) : value;
            PUSH(pass, values, counts[0]) = value;
            PUSH(pass, keywords, counts[1]) = keyword;
        }
    }
    return (struct call){counts[0], values, keywords};
}

/* Whether it is print, plt.plot or the like. That can be told without computing anything. */
static const struct value *inert_callee(struct pass *pass, const struct syntax *callee) {
    const struct value *value = NULL;
    if (callee->kind == SYNTAX_NAME) {
        value = peek_name(pass, callee->text);
    } else if (callee->kind == SYNTAX_ATTRIBUTE || callee->kind == SYNTAX_INDEX ||
               callee->kind == SYNTAX_CALL) {
        value = inert_callee(pass, callee->parts[0]);
        if (value && value->kind == VALUE_MODULE)
            value = callee->kind == SYNTAX_ATTRIBUTE
                        ? module_attribute(pass, value->text, callee->text)
                        : NULL;
    }
    return value && (value->kind == VALUE_OPAQUE || value->kind == VALUE_MODULE) ? value : NULL;
}

/* np.maximum(Q, 0) as a statement is surely a slip. */
static bool is_surely_pure(const struct value *callee, struct call call) {
    callee = callee->kind == VALUE_METHOD ? callee->parts[0] : callee;
    const struct library_module *module =
        callee->kind == VALUE_FUNCTION ? callee->function->module : NULL;
    bool has_out = false;
    for (size_t i = 0; i < call.count; i++)
        has_out |= call.keywords[i] && same(call.keywords[i], "out");
    return module && !has_out && strncmp(module->path, "numpy", 5) == 0 &&
           !strstr(module->path, "random");
}

const struct value *lower_call(struct pass *pass, const struct syntax *syntax, bool is_statement) {
    const struct value *inert = inert_callee(pass, syntax->parts[0]);
    if (inert && inert->kind == VALUE_OPAQUE) {
        for (size_t i = 0; i < syntax->count; i++)
            lower_effects(pass, syntax->parts[i]);
        return inert;
    }
    const struct value **values = lower_values(pass, syntax->parts, syntax->count);
    const struct call call = spell_out(pass, syntax, values);
    const struct value *result = call_value(pass, values[0], call);
    if (is_statement && (is_array(result) || result->kind == VALUE_NUMBER) &&
        is_surely_pure(values[0], call))
        refuse_here(pass, "%s changes nothing, and its value is not used",
                    last_name(syntax->parts[0]));
    return result;
}
