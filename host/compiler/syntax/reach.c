#include "compiler/syntax/reach.h"

#include "compiler/syntax/tokens.h"
#include "compiler/syntax/tree.h"
#include "support/lookup.h"

/* A statement at the top level, with its blocks. */
struct top_statement {
    const struct token *first;
    const struct token *end;
    const struct token *bound_end; /* it only binds the names before this; NULL if it may do more */
    bool is_reached;
};

struct top_level {
    size_t count;
    struct top_statement *statements;
};

static const struct token *end_of_statement(const struct token *token) {
    while (token->kind != TOKEN_NEWLINE && token->kind != TOKEN_END)
        token++;
    token += token->kind == TOKEN_NEWLINE;
    for (int depth = 0; token->kind == TOKEN_INDENT || depth > 0; token++)
        depth += (token->kind == TOKEN_INDENT) - (token->kind == TOKEN_DEDENT);
    return token;
}

static const struct token *end_of_bound_names(const struct token *first, const struct token *end) {
    if (same(first->text, "def"))
        return first + 2 < end ? first + 2 : NULL;
    const bool is_import = same(first->text, "import") || same(first->text, "from");
    const struct token *equals = NULL;
    bool is_all_names = true;
    int depth = 0;
    for (const struct token *token = first; token < end; token++) {
        if (same(token->text, ";") || (is_import && same(token->text, "*")))
            return NULL;
        if (same(token->text, "=") && !depth) {
            if (!is_all_names)
                return NULL;
            equals = token;
        } else if (token->kind != TOKEN_NAME && !same(token->text, ",")) {
            is_all_names = false;
        }
        if (token->kind == TOKEN_SYMBOL)
            depth += (strchr("([{", *token->text) != NULL) - (strchr(")]}", *token->text) != NULL);
    }
    return is_import ? end : equals;
}

static void split_top_level(struct source *source, void *context) {
    struct top_level *top = context;
    for (const struct token *first = tokenize(source), *end; first->kind != TOKEN_END;
         first = end) {
        end = end_of_statement(first);
        if (starts_main_block(first))
            continue;
        top->statements = source_grow(source, top->statements, top->count, sizeof *top->statements);
        top->statements[top->count++] =
            (struct top_statement){first, end, end_of_bound_names(first, end), false};
    }
}

static bool is_needed(const struct top_statement *statement, const struct lookup *names) {
    if (!statement->bound_end)
        return true;
    for (const struct token *token = statement->first; token < statement->bound_end; token++)
        if (lookup_get_text(names, token->text) != NOT_FOUND)
            return true;
    return false;
}

static ds_status add_names(const struct top_statement *statement, struct lookup *names,
                           ds_error *error) {
    if (same(statement->first->text, "import") || same(statement->first->text, "from"))
        return DRIFTSWEEP_OK;
    for (const struct token *token = statement->first; token < statement->end; token++)
        if (token->kind == TOKEN_NAME && !same(token->text, "def") &&
            !same(token->text, "import") && !same(token->text, "from") && !same(token->text, "as"))
            TRY(lookup_put_text(names, token->text, 0, error));
    return DRIFTSWEEP_OK;
}

/* Back and forth, since a helper may stand above its caller or below it. */
static ds_status mark_reached(const struct top_level *top, struct lookup *names, ds_error *error) {
    for (bool found = true, backwards = true; found; backwards = !backwards) {
        found = false;
        for (size_t i = 0; i < top->count; i++) {
            struct top_statement *statement = &top->statements[backwards ? top->count - 1 - i : i];
            if (statement->is_reached || !is_needed(statement, names))
                continue;
            statement->is_reached = found = true;
            TRY(add_names(statement, names, error));
        }
    }
    return DRIFTSWEEP_OK;
}

static void spell(const struct top_statement *statement, struct buffer *spelling,
                  struct buffer *lines) {
    static const char *const marks[] = {
        [TOKEN_NEWLINE] = ";", [TOKEN_INDENT] = "{", [TOKEN_DEDENT] = "}"};
    for (const struct token *token = statement->first; token < statement->end; token++) {
        const bool starts_line = token == statement->first || !*token[-1].text;
        if (starts_line && is_docstring(token)) {
            token++;
        } else if (*token->text) {
            buffer_format(spelling, "%zu:%s", strlen(token->text), token->text);
            BUFFER_ADD(lines, token->at.line);
        } else {
            buffer_text(spelling, marks[token->kind]);
        }
    }
}

ds_status find_reach(struct source *source, const char *function, struct buffer *spelling,
                     struct buffer *lines) {
    struct top_level top = {0};
    struct lookup names = {0};
    TRY(source_run(source, split_top_level, &top));
    ds_status status = lookup_put_text(&names, function, 0, source->error);
    if (!status)
        status = mark_reached(&top, &names, source->error);
    lookup_free(&names);
    for (size_t i = 0; i < top.count; i++)
        if (top.statements[i].is_reached)
            spell(&top.statements[i], spelling, lines);
    return status;
}
