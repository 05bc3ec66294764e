/* print(q.pop(), np.mean(history))  is  q.pop().  What is only shown is never judged. */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static bool defines(const struct syntax *syntax, const char *name) {
    bool found = syntax->kind == SYNTAX_FUNCTION && same(syntax->text, name);
    for (size_t i = 0; i < syntax->count && !found; i++)
        found = defines(syntax->parts[i], name);
    return found;
}

/* As in self.draw = lambda: ..., which a call of .draw() would reach. */
static bool stores_function(const struct syntax *syntax, const char *name) {
    bool found = syntax->kind == SYNTAX_ASSIGN && syntax->parts[0]->kind == SYNTAX_ATTRIBUTE &&
                 same(syntax->parts[0]->text, name);
    for (size_t i = 0; i < syntax->count && !found; i++)
        found = stores_function(syntax->parts[i], name);
    return found;
}

/* By the name alone, since the owner has not been computed. */
static bool may_change(struct pass *pass, const char *name) {
    static const char changing[] =
        " append appendleft extend extendleft insert pop popleft popitem "
        "remove clear sort reverse rotate fill at add discard update "
        "setdefault next setattr ";
    static const char *const modules[] = {"driftsweep.sim", "numpy.random", "random", "heapq"};
    const uint64_t key = hash_text(SYNTAX_CALL, name);
    const void *known = *table_at(pass, &pass->known, key);
    if (known)
        return known != &NONE;
    bool changes = strstr(changing, pass_text(pass, " %s ", name)) ||
                   defines(pass->request->module->body, name) ||
                   stores_function(pass->request->module->body, name);
    for (size_t i = 0; i < COUNT_OF(modules) && !changes; i++)
        changes = module_attribute(pass, modules[i], name);
    *table_at(pass, &pass->known, key) = changes ? &UNSET : &NONE;
    return changes;
}

bool call_has_effects(struct pass *pass, const struct syntax *call) {
    const struct syntax *callee = call->parts[0];
    for (size_t i = 1; i < call->count; i++)
        if (call->parts[i]->kind == SYNTAX_KEYWORD && same(call->parts[i]->text, "out"))
            return true;
    if (callee->kind == SYNTAX_ATTRIBUTE)
        return may_change(pass, callee->text);
    const struct value *value =
        callee->kind == SYNTAX_NAME ? peek_name(pass, callee->text) : &UNSET;
    if (!value || value->kind == VALUE_OPAQUE || value->kind == VALUE_UNUSABLE)
        return false;
    if (value->kind == VALUE_CLASS && value->class->syntax)
        return false;
    return value->kind != VALUE_FUNCTION || !value->function->module ||
           may_change(pass, value->function->syntax->text);
}

/* Looking up a key in a defaultdict may add it. */
static bool may_add_key(struct pass *pass, const struct syntax *syntax) {
    const struct value *owner =
        syntax->kind == SYNTAX_INDEX && syntax->parts[0]->kind == SYNTAX_NAME
            ? peek_name(pass, syntax->parts[0]->text)
            : NULL;
    return owner && owner->kind == VALUE_OBJECT && same(owner->object->class->name, "defaultdict");
}

bool has_effects(struct pass *pass, const struct syntax *syntax) {
    bool found = syntax->kind == SYNTAX_WALRUS || may_add_key(pass, syntax) ||
                 (syntax->kind == SYNTAX_CALL && call_has_effects(pass, syntax));
    for (size_t i = 0; i < syntax->count && !found; i++)
        found = has_effects(pass, syntax->parts[i]);
    return found;
}

/* Whether the call may run one of its arguments. */
static bool runs_an_argument(const struct syntax *call) {
    for (size_t i = 1; i < call->count; i++) {
        const struct syntax *part =
            call->parts[i]->kind == SYNTAX_KEYWORD ? call->parts[i]->parts[0] : call->parts[i];
        if (part->kind == SYNTAX_COMPREHENSION || part->kind == SYNTAX_LAMBDA)
            return true;
    }
    return false;
}

static void ignore_item(struct pass *pass, const void *context, const struct value *item) {
    (void)pass;
    (void)context;
    (void)item;
}

void lower_effects(struct pass *pass, const struct syntax *syntax) {
    if (!has_effects(pass, syntax))
        return;
    const enum syntax_kind kind = syntax->kind;
    if (kind == SYNTAX_STARRED && syntax->parts[0]->kind == SYNTAX_COMPREHENSION) {
        iterate(pass, lower_value(pass, syntax->parts[0]), &(struct consumer){ignore_item, NULL});
        return;
    }
    /* The parts of these do not each run just once. */
    if (kind == SYNTAX_CONDITIONAL || kind == SYNTAX_AND || kind == SYNTAX_OR ||
        kind == SYNTAX_COMPARISON || kind == SYNTAX_WALRUS || kind == SYNTAX_LAMBDA ||
        kind == SYNTAX_COMPREHENSION || kind == SYNTAX_CALL || may_add_key(pass, syntax)) {
        const bool is_only_outer =
            kind == SYNTAX_CALL && !call_has_effects(pass, syntax) && !runs_an_argument(syntax);
        if (!is_only_outer) {
            lower_value(pass, syntax);
            return;
        }
    }
    for (size_t i = 0; i < syntax->count; i++)
        lower_effects(pass, syntax->parts[i]);
}
