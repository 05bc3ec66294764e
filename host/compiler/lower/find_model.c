/* Which function of the file is the model. */
#include "compiler/lower/lower.h"

static bool calls_slots(const struct syntax *syntax) {
    bool found = syntax->kind == SYNTAX_CALL && same(syntax->parts[0]->text, "slots");
    for (size_t i = 0; i < syntax->count && !found; i++)
        found = calls_slots(syntax->parts[i]);
    return found;
}

static bool is_slot_loop(const struct syntax *statement) {
    return statement->kind == SYNTAX_FOR && calls_slots(statement->parts[1]);
}

/* The last, at any depth. */
static const struct syntax *find_loop(const struct syntax *syntax, bool over_slots) {
    if (over_slots ? is_slot_loop(syntax)
                   : syntax->kind == SYNTAX_FOR || syntax->kind == SYNTAX_WHILE)
        return syntax;
    for (size_t i = syntax->count; syntax->kind != SYNTAX_COMPREHENSION && i-- > 0;) {
        const struct syntax *found = find_loop(syntax->parts[i], over_slots);
        if (found)
            return found;
    }
    return NULL;
}

static noreturn void refuse_without_slots(struct source *source, const struct syntax *within) {
    const struct syntax *loop = find_loop(within, false);
    const bool has_slots = find_loop(within, true);
    source_refuse(source, loop ? loop->parts[loop->kind == SYNTAX_FOR]->at : within->at,
                  "a model is a function, such as def model(V):, that has its loop over slots; %s",
                  has_slots
                      ? "put this loop in one"
                      : "write that loop as for t in sim.slots():, and give 'slots' in the sweep");
}

const struct syntax *find_model(struct source *source, const struct module *module,
                                const char *name, struct place place) {
    const struct syntax *found = NULL;
    for (size_t i = 0; i < module->body->count; i++) {
        const struct syntax *function = undecorated(module->body->parts[i]);
        if (function->kind != SYNTAX_FUNCTION ||
            (name ? !same(function->text, name) : !find_loop(function, true)))
            continue;
        if (found && !name)
            source_refuse_in(
                source, place,
                "both %s and %s in %.200s loop over sim.slots(); pick one with 'function'",
                found->text, function->text, source->path);
        found = function;
    }
    if (!found && name)
        source_refuse_in(source, place, "%.200s has no function '%.100s'", source->path, name);
    const struct syntax *loop = found ? find_loop(found, true) : NULL;
    if (!loop)
        refuse_without_slots(source, found ? found : module->body);
    const struct syntax *body = last_part(found);
    for (size_t i = body->count; i-- > 0 && !find_loop(body->parts[i], true);)
        if (mentions(body->parts[i], "record"))
            source_refuse(source, body->parts[i]->at,
                          "nothing after the loop over sim.slots() is run; record in the loop");
    return found;
}
