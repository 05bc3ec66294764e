/* Statements, and the file. */
#include "compiler/syntax/parser.h"

static bool at_statement_end(const struct parser *parser) {
    return parser->token->kind == TOKEN_NEWLINE || next_is(parser, ";");
}

static bool is_update(const struct token *token) {
    static const char *const updates[] = {
        "+=", "-=", "*=", "/=", "//=", "%=", "**=", "&=", "|=", "^=", "<<=", ">>=", "@="};
    for (size_t i = 0; i < COUNT_OF(updates); i++)
        if (same(token->text, updates[i]))
            return true;
    return false;
}

static const struct syntax *parse_assignment(struct parser *parser) {
    const struct syntax *value = parse_expressions(parser);
    const struct token *token = parser->token;
    const char *annotation = "";
    if (is_update(token)) {
        require_target(parser, value);
        if (value->kind == SYNTAX_TUPLE || value->kind == SYNTAX_LIST ||
            value->kind == SYNTAX_STARRED)
            source_refuse(parser->source, token->at, "%s takes one target", token->text);
        parser->token++;
        const char *symbol = source_text(parser->source, token->text, strlen(token->text) - 1);
        struct syntax *update =
            add_part(parser, new_syntax(parser, SYNTAX_UPDATE, token->at, symbol), value);
        return add_part(parser, update, parse_expressions(parser));
    }
    /* An annotation changes no result, and may hold anything. */
    if (accept_token(parser, ":")) {
        const bool is_of_class = next_is(parser, "ClassVar");
        skip_until(parser, "=;");
        annotation = is_of_class ? "" : "annotated";
        if (!next_is(parser, "="))
            return is_of_class
                       ? NULL
                       : add_part(parser, new_syntax(parser, SYNTAX_DECLARE, value->at, ""), value);
    }
    if (!next_is(parser, "="))
        return value->kind == SYNTAX_STRING || value->kind == SYNTAX_ELLIPSIS ? NULL : value;
    struct syntax *assignment = new_syntax(parser, SYNTAX_ASSIGN, parser->token->at, annotation);
    while (accept_token(parser, "=")) {
        require_target(parser, value);
        add_part(parser, assignment, value);
        value = parse_expressions(parser);
    }
    return add_part(parser, assignment, value);
}

/* NULL for one that does nothing. */
static const struct syntax *parse_simple(struct parser *parser) {
    const struct position at = parser->token->at;
    if (accept_token(parser, "pass"))
        return NULL;
    /* It takes no number among the strings, so adding one changes no state. */
    if (is_docstring(parser->token)) {
        parser->token++;
        return NULL;
    }
    if (accept_token(parser, "break"))
        return new_syntax(parser, SYNTAX_BREAK, at, "");
    if (accept_token(parser, "continue"))
        return new_syntax(parser, SYNTAX_CONTINUE, at, "");
    if (accept_token(parser, "return")) {
        struct syntax *exit = new_syntax(parser, SYNTAX_RETURN, at, "");
        return add_part(parser, exit,
                        at_statement_end(parser) ? new_syntax(parser, SYNTAX_NONE, at, "")
                                                 : parse_expressions(parser));
    }
    if (accept_token(parser, "del"))
        return add_part(parser, new_syntax(parser, SYNTAX_DELETE, at, ""), parse_targets(parser));
    if (next_is(parser, "global") || next_is(parser, "nonlocal")) {
        const enum syntax_kind kind = next_is(parser, "global") ? SYNTAX_GLOBAL : SYNTAX_NONLOCAL;
        struct syntax *names = take_token(parser, SYNTAX_BLOCK);
        do
            add_part(parser, names, new_syntax(parser, kind, at, expect_name(parser)));
        while (accept_token(parser, ","));
        return names;
    }
    const bool is_alias = next_is(parser, "type") && parser->token[1].kind == TOKEN_NAME;
    if (is_alias || next_is(parser, "raise")) {
        skip_until(parser, ";");
        return is_alias ? NULL : new_syntax(parser, SYNTAX_RAISE, at, "");
    }
    if (accept_token(parser, "assert")) {
        struct syntax *check =
            add_part(parser, new_syntax(parser, SYNTAX_ASSERT, at, ""), parse_expression(parser));
        if (accept_token(parser, ","))
            skip_until(parser, ";");
        return check;
    }
    return parse_assignment(parser);
}

static void parse_line(struct parser *parser, struct syntax *block) {
    do {
        const struct syntax *statement = NULL;
        if (next_is(parser, "import") || next_is(parser, "from"))
            parse_imports(parser, block);
        else
            statement = parse_simple(parser);
        if (statement)
            add_part(parser, block, statement);
    } while (accept_token(parser, ";") && parser->token->kind != TOKEN_NEWLINE);
    if (parser->token->kind != TOKEN_NEWLINE)
        refuse_token(parser, "the end of the line");
    parser->token++;
}

static const struct syntax *parse_if(struct parser *parser) {
    struct syntax *choice = new_syntax(parser, SYNTAX_IF, parser->token++->at, "");
    add_part(parser, choice, parse_expression(parser));
    add_part(parser, choice, parse_block(parser));
    if (accept_token(parser, "else"))
        return add_part(parser, choice, parse_block(parser));
    struct syntax *otherwise = new_syntax(parser, SYNTAX_BLOCK, choice->at, "");
    descend(parser);
    if (next_is(parser, "elif"))
        add_part(parser, otherwise, parse_if(parser));
    ascend(parser);
    return add_part(parser, choice, otherwise);
}

static const struct syntax *parse_loop(struct parser *parser) {
    const bool is_for = next_is(parser, "for");
    struct syntax *loop =
        new_syntax(parser, is_for ? SYNTAX_FOR : SYNTAX_WHILE, parser->token++->at, "");
    if (is_for) {
        add_part(parser, loop, parse_targets(parser));
        expect_token(parser, "in");
    }
    add_part(parser, loop, is_for ? parse_expressions(parser) : parse_expression(parser));
    add_part(parser, loop, parse_block(parser));
    return add_part(parser, loop,
                    accept_token(parser, "else") ? parse_block(parser)
                                                 : new_syntax(parser, SYNTAX_BLOCK, loop->at, ""));
}

/* Whether the bracket that is next closes just before the colon that ends the line's heading. */
static bool is_all_bracketed(struct parser *parser) {
    const struct token *start = parser->token;
    if (!accept_token(parser, "("))
        return false;
    skip_until(parser, ")");
    const bool is_all = accept_token(parser, ")") && next_is(parser, ":");
    parser->token = start;
    return is_all;
}

static const struct syntax *parse_with(struct parser *parser) {
    struct syntax *with = take_token(parser, SYNTAX_WITH);
    const bool is_bracketed = is_all_bracketed(parser) && accept_token(parser, "(");
    do {
        const struct syntax *manager = parse_expression(parser);
        if (accept_token(parser, "as")) {
            struct syntax *named = new_syntax(parser, SYNTAX_ASSIGN, manager->at, "");
            manager = add_part(parser, add_part(parser, named, parse_target(parser)), manager);
        }
        add_part(parser, with, manager);
    } while (accept_token(parser, ",") && !next_is(parser, ")"));
    if (is_bracketed)
        expect_token(parser, ")");
    return add_part(parser, with, parse_block(parser));
}

/* `match` and `case` are keywords only where they head a block. */
static bool starts_heading(struct parser *parser, const char *word) {
    const struct token *start = parser->token;
    if (!accept_token(parser, word))
        return false;
    const bool is_named = next_is(parser, ":");
    skip_until(parser, ":=");
    const bool is_heading = !is_named && next_is(parser, ":");
    parser->token = start;
    return is_heading;
}

/* Its blocks are kept, for the names that they bind. */
static const struct syntax *parse_other(struct parser *parser) {
    struct syntax *other = take_token(parser, SYNTAX_OTHER);
    const bool is_try = same(other->text, "try");
    do {
        skip_until(parser, ":");
        add_part(parser, other, parse_block(parser));
    } while (is_try &&
             (next_is(parser, "except") || next_is(parser, "else") || next_is(parser, "finally")));
    return other;
}

static bool skip_main_block(struct parser *parser) {
    const struct token *token = parser->token;
    if (!starts_main_block(token))
        return false;
    while (token->kind != TOKEN_NEWLINE)
        token++;
    token++;
    for (int depth = 0; token->kind == TOKEN_INDENT || depth > 0; token++)
        depth += (token->kind == TOKEN_INDENT) - (token->kind == TOKEN_DEDENT);
    parser->token = token;
    return true;
}

static void parse_statement(struct parser *parser, struct syntax *block) {
    if (next_is(parser, "if"))
        add_part(parser, block, parse_if(parser));
    else if (next_is(parser, "for") || next_is(parser, "while"))
        add_part(parser, block, parse_loop(parser));
    else if (next_is(parser, "def") || next_is(parser, "class") || next_is(parser, "@") ||
             (next_is(parser, "async") && same(parser->token[1].text, "def")))
        add_part(parser, block, parse_definition(parser));
    else if (next_is(parser, "with"))
        add_part(parser, block, parse_with(parser));
    else if (next_is(parser, "try") || next_is(parser, "async") ||
             starts_heading(parser, "match") || starts_heading(parser, "case"))
        add_part(parser, block, parse_other(parser));
    else
        parse_line(parser, block);
}

const struct syntax *parse_block(struct parser *parser) {
    struct syntax *block = new_syntax(parser, SYNTAX_BLOCK, parser->token->at, "");
    expect_token(parser, ":");
    if (parser->token->kind != TOKEN_NEWLINE) {
        parse_line(parser, block);
        return block;
    }
    if ((++parser->token)->kind != TOKEN_INDENT)
        refuse_token(parser, "an indented block");
    for (parser->token++; parser->token->kind != TOKEN_DEDENT;)
        parse_statement(parser, block);
    parser->token++;
    return block;
}

struct module parse_module(struct source *source) {
    struct parser parser = {.source = source, .token = tokenize(source)};
    struct syntax *body = new_syntax(&parser, SYNTAX_BLOCK, (struct position){0, 1}, "");
    while (parser.token->kind != TOKEN_END)
        if (!skip_main_block(&parser))
            parse_statement(&parser, body);
    parser.module.body = body;
    return parser.module;
}
