/* The top level of the file is the first part of each instance's set-up. It is often a whole
 * script, so a statement there that is refused, or that runs the model, only spoils what it might
 * have set or changed. The refusal comes if the model reads that. */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static bool is_definition(const struct syntax *statement) {
    const enum syntax_kind kind = undecorated(statement)->kind;
    return kind == SYNTAX_FUNCTION || kind == SYNTAX_CLASS;
}

/* The definitions that the statement names, however indirectly, with itself first. */
static const struct syntax **callees_of(struct pass *pass, const struct syntax *statement,
                                        size_t *count) {
    const struct syntax *body = pass->request->module->body;
    const struct syntax **found = ALLOCATE(pass, const struct syntax *, body->count + 1);
    bool *is_found = ALLOCATE(pass, bool, body->count);
    found[0] = statement;
    *count = 1;
    for (size_t next = 0; next < *count; next++) {
        for (size_t i = 0; i < body->count; i++) {
            if (!is_found[i] && is_definition(body->parts[i]) &&
                mentions(found[next], body->parts[i]->text)) {
                is_found[i] = true;
                found[(*count)++] = body->parts[i];
            }
        }
    }
    return found;
}

static bool declares_global(const struct syntax *syntax, const char *name) {
    bool found = syntax->kind == SYNTAX_GLOBAL && same(syntax->text, name);
    for (size_t i = 0; i < syntax->count && !found; i++)
        found = declares_global(syntax->parts[i], name);
    return found;
}

static const struct syntax *root_of(const struct syntax *target) {
    while (target->kind == SYNTAX_INDEX || target->kind == SYNTAX_ATTRIBUTE)
        target = target->parts[0];
    return target;
}

/* Making an object changes its class only in ways that the class's own text shows. */
static bool may_be_handed(struct pass *pass, const struct syntax *call, const char *name) {
    const struct value *value = peek_name(pass, name);
    if (!value || value->kind != VALUE_CLASS)
        return mentions(call, name);
    for (size_t i = 0; i < call->count; i++) {
        const struct syntax *part = call->parts[i];
        const struct syntax *root = i ? part : root_of(part);
        if ((i || root != part) && root->kind == SYNTAX_NAME && same(root->text, name))
            return true;
    }
    return false;
}

/* Whether it stores to a part of what the name has, or calls something that could. */
static bool may_change(struct pass *pass, const struct syntax *syntax, const char *name,
                       const char *model) {
    const size_t targets = syntax->kind == SYNTAX_ASSIGN
                               ? syntax->count - 1
                               : syntax->kind == SYNTAX_UPDATE || syntax->kind == SYNTAX_DELETE;
    for (size_t i = 0; i < targets; i++)
        if ((syntax->parts[i]->kind != SYNTAX_NAME || syntax->kind == SYNTAX_UPDATE) &&
            mentions(root_of(syntax->parts[i]), name))
            return true;
    if (syntax->kind == SYNTAX_CALL && !mentions(syntax->parts[0], model) &&
        may_be_handed(pass, syntax, name) && call_has_effects(pass, syntax))
        return true;
    for (size_t i = 0; i < syntax->count; i++)
        if (may_change(pass, syntax->parts[i], name, model))
            return true;
    return false;
}

static bool can_change(const struct value *value) {
    bool can = memory_of(value) || value->kind == VALUE_CHOICE ||
               (value->kind == VALUE_CLASS && value->class->members);
    for (size_t i = 0; has_parts(value) && i < value->count; i++)
        can |= can_change(value->parts[i]);
    return can;
}

/* As in math.pi = 3. */
static bool sets_member_of(const struct syntax *statement, const char *name) {
    const struct syntax *target = statement->kind == SYNTAX_ASSIGN ? statement->parts[0] : NULL;
    return target && target->kind == SYNTAX_ATTRIBUTE && target->parts[0]->kind == SYNTAX_NAME &&
           same(target->parts[0]->text, name);
}

static bool spoils(struct pass *pass, const struct syntax *code, const struct named_cell *named) {
    const struct syntax *model = pass->request->function;
    const struct value *value = named->cell->value;
    if (undecorated(code) == model)
        return false;
    if (value->kind == VALUE_MODULE)
        return sets_member_of(code, named->name);
    return mentions(code, "exec") || mentions(code, "globals") ||
           declares_global(code, named->name) ||
           (can_change(value) && may_change(pass, code, named->name, model->text));
}

/* Other names may have the same memory. And an object may hold whatever an earlier statement names
 * beside it, as in table = [row]. */
static void spoil_name(struct pass *pass, const struct syntax *statement,
                       const struct named_cell *named, const struct value *unusable) {
    const struct value *value = named->cell->value;
    struct memory *memory = memory_of(value);
    if (memory && !memory->stale_line)
        memory->stale_line = statement->at.line;
    set_cell(pass, named->cell, unusable);
    if (!can_change(value) || is_array(value))
        return;
    const struct names *names = &pass->globals->names;
    for (const struct syntax *const *earlier = pass->request->module->body->parts;
         *earlier != statement; earlier++) {
        if (is_definition(*earlier) || !mentions(*earlier, named->name))
            continue;
        for (size_t i = 0; i < names->count; i++) {
            const struct value *other = names->list[i].cell->value;
            if (can_change(other) && other->kind != VALUE_CLASS &&
                mentions(*earlier, names->list[i].name))
                spoil_name(pass, statement, &names->list[i], unusable);
        }
    }
}

static void spoil(struct pass *pass, const struct syntax *statement, const char *why) {
    const struct value *unusable = text_value(pass, VALUE_UNUSABLE, why);
    size_t count = 0;
    const struct syntax **callees =
        is_definition(statement) ? NULL : callees_of(pass, statement, &count);
    const struct names *names = &pass->globals->names;
    for (size_t i = 0; i < names->count; i++)
        for (size_t k = 0; k < count; k++)
            if (spoils(pass, callees[k], &names->list[i]))
                spoil_name(pass, statement, &names->list[i], unusable);
    spoil_targets(pass, statement, unusable);
}

static bool runs_model(struct pass *pass, const struct syntax *statement) {
    size_t count = 0;
    const struct syntax **callees =
        is_definition(statement) ? NULL : callees_of(pass, statement, &count);
    for (size_t i = 1; i < count; i++)
        if (undecorated(callees[i]) == pass->request->function)
            return true;
    return false;
}

static void lower_one(struct pass *pass, void *statement) {
    lower_statement(pass, statement);
}

static bool is_reached(const struct pass *pass, const struct syntax *statement) {
    for (size_t i = 0; i < pass->request->reached_count; i++)
        if (pass->request->reached_lines[i] == statement->at.line)
            return true;
    return !pass->request->reached_lines;
}

void lower_top_level(struct pass *pass) {
    const struct syntax *body = pass->request->module->body;
    pass->here.frame = pass->globals = new_frame(pass, body, NULL);
    pass->here.is_guarded = true;
    for (size_t i = 0; i < body->count; i++) {
        const struct syntax *statement = body->parts[i];
        const uint32_t line = statement->at.line;
        move_to(pass, statement);
        const bool is_plain = statement->kind == SYNTAX_ASSIGN && !has_effects(pass, statement);
        /* Results are known by the statements that they reach, so no other may change them. */
        if (statement->kind == SYNTAX_ASSIGN && !is_reached(pass, statement)) {
            if (!is_plain)
                spoil(pass, statement,
                      pass_text(pass,
                                "line %u may change it, and nothing uses what that line gives; "
                                "make the call a statement of its own",
                                line));
            continue;
        }
        if (!is_plain && runs_model(pass, statement)) {
            spoil(pass, statement,
                  pass_text(pass,
                            "line %u sets it while it runs the model, which is now the sweep's "
                            "job; make it an argument of the model",
                            line));
            continue;
        }
        const size_t refusals = pass->refusal_count;
        const enum outcome outcome = try_lowering(pass, lower_one, (void *)statement);
        pass->is_reachable = true;
        if (pass->refusal_count == refusals && outcome != REFUSED)
            continue;
        if (statement->kind == SYNTAX_IMPORT)
            continue;
        const struct refusal first = pass->refusal_count > refusals
                                         ? pass->refusals[refusals]
                                         : (struct refusal){statement->at, "it is refused"};
        pass->refusal_count = refusals;
        spoil(pass, statement, pass_text(pass, "on line %u, %s", first.at.line, first.cause));
    }
    pass->here.is_guarded = false;
}
