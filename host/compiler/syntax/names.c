#include "compiler/syntax/tree.h"

typedef void (*visitor)(void *context, const struct syntax *binding);

static void visit_targets(const struct syntax *target, visitor visit, void *context) {
    if (target->kind == SYNTAX_NAME)
        visit(context, target);
    else if (target->kind == SYNTAX_INDEX || target->kind == SYNTAX_ATTRIBUTE)
        visit_bindings(target, visit, context);
    else
        for (size_t i = 0; i < target->count; i++)
            visit_targets(target->parts[i], visit, context);
}

static size_t count_targets(const struct syntax *syntax) {
    switch (syntax->kind) {
    case SYNTAX_ASSIGN:
        return syntax->count - 1;
    case SYNTAX_UPDATE:
    case SYNTAX_FOR:
    case SYNTAX_WALRUS:
    case SYNTAX_DELETE:
        return 1;
    default:
        return 0;
    }
}

void visit_bindings(const struct syntax *syntax, visitor visit, void *context) {
    switch (syntax->kind) {
    case SYNTAX_FUNCTION:
    case SYNTAX_CLASS:
    case SYNTAX_PARAMETER:
    case SYNTAX_IMPORT:
    case SYNTAX_GLOBAL:
    case SYNTAX_NONLOCAL:
    case SYNTAX_YIELD:
        visit(context, syntax);
        return;
    case SYNTAX_LAMBDA:
        return;
    default:
        break;
    }
    for (size_t i = 0; i < syntax->count; i++) {
        const struct syntax *part = syntax->parts[i];
        /* A comprehension keeps the targets of its clauses to itself. */
        if (syntax->kind != SYNTAX_COMPREHENSION || part->kind != SYNTAX_FOR)
            (i < count_targets(syntax) ? visit_targets : visit_bindings)(part, visit, context);
    }
}

bool mentions(const struct syntax *syntax, const char *name) {
    bool found = (syntax->kind == SYNTAX_NAME || syntax->kind == SYNTAX_ATTRIBUTE) &&
                 same(syntax->text, name);
    for (size_t i = 0; i < syntax->count && !found; i++)
        found = mentions(syntax->parts[i], name);
    return found;
}
