/* Statements, functions and the file. */
#include "compiler/syntax/parser.h"

enum { MOST_PARAMETERS = 60 };

static const struct syntax *parse_block(struct parser *parser);

static bool at_statement_end(const struct parser *parser) {
    return parser->token->kind == TOKEN_NEWLINE || next_is(parser, ";");
}

/* Annotations and the messages of asserts change no result, and may hold anything. */
static void skip_until(struct parser *parser, const char *stops) {
    for (int depth = 0; *parser->token->text; parser->token++) {
        const char *text = parser->token->text;
        if (parser->token->kind != TOKEN_SYMBOL || text[1])
            continue;
        if (depth == 0 && strchr(stops, *text))
            return;
        depth += (strchr("([{", *text) != NULL) - (strchr(")]}", *text) != NULL);
    }
}

static bool is_update(const struct token *token) {
    static const char *const updates[] = {
        "+=", "-=", "*=", "/=", "//=", "%=", "**=", "&=", "|=", "^="};
    for (size_t i = 0; i < COUNT_OF(updates); i++)
        if (same(token->text, updates[i]))
            return true;
    return false;
}

static const struct syntax *parse_assignment(struct parser *parser) {
    const struct syntax *value = parse_expressions(parser);
    const struct token *token = parser->token;
    if (is_update(token)) {
        require_target(parser, value);
        if (value->kind != SYNTAX_NAME && value->kind != SYNTAX_INDEX)
            source_refuse(parser->source, token->at, "%s takes one target", token->text);
        parser->token++;
        const char *symbol = source_text(parser->source, token->text, strlen(token->text) - 1);
        struct syntax *update =
            add_part(parser, new_syntax(parser, SYNTAX_UPDATE, token->at, symbol), value);
        return add_part(parser, update, parse_expressions(parser));
    }
    if (value->kind == SYNTAX_NAME && accept_token(parser, ":")) {
        skip_until(parser, "=;");
        if (!next_is(parser, "="))
            return NULL;
    }
    if (!next_is(parser, "="))
        return value->kind == SYNTAX_WORD ? NULL : value;
    struct syntax *assignment = new_syntax(parser, SYNTAX_ASSIGN, parser->token->at, "");
    while (accept_token(parser, "=")) {
        require_target(parser, value);
        add_part(parser, assignment, value);
        value = parse_expressions(parser);
    }
    return add_part(parser, assignment, value);
}

static const char *join_path(struct parser *parser, const char *first, const char *second) {
    const size_t length = strlen(first);
    char *path = source_allocate(parser->source, length + strlen(second) + 2, 1);
    memcpy(path, first, length + 1);
    path[length] = '.';
    memcpy(path + length + 1, second, strlen(second) + 1);
    return path;
}

static const char *parse_path(struct parser *parser) {
    const char *path = expect_name(parser);
    while (strlen(path) < 200 && accept_token(parser, "."))
        path = join_path(parser, path, expect_name(parser));
    return path;
}

static void parse_imports(struct parser *parser, struct syntax *block) {
    const char *module = accept_token(parser, "from") ? parse_path(parser) : NULL;
    expect_token(parser, "import");
    if (next_is(parser, "*"))
        source_refuse(parser->source, parser->token->at,
                      "a model cannot import *; import each name that it uses");
    const bool bracketed = accept_token(parser, "(");
    do {
        const struct position at = parser->token->at;
        const char *name = parse_path(parser);
        const char *path = module ? join_path(parser, module, name) : name;
        if (accept_token(parser, "as"))
            name = expect_name(parser);
        else if (!module)
            path = name = source_text(parser->source, name, strcspn(name, "."));
        add_part(parser, block,
                 add_part(parser, new_syntax(parser, SYNTAX_IMPORT, at, name),
                          new_syntax(parser, SYNTAX_NAME, at, path)));
    } while (accept_token(parser, ",") && !next_is(parser, ")"));
    if (bracketed)
        expect_token(parser, ")");
}

/* NULL for one that does nothing. */
static const struct syntax *parse_simple(struct parser *parser) {
    const struct position at = parser->token->at;
    if (accept_token(parser, "pass"))
        return NULL;
    /* It takes no number among the words, so adding one changes no state. */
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
        return at_statement_end(parser) ? exit : add_part(parser, exit, parse_expressions(parser));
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
    if (next_is(parser, "else"))
        source_refuse(
            parser->source, parser->token->at,
            "a model's loops have no else; set a flag before break, and test it afterwards");
    return loop;
}

static const struct syntax *parse_function(struct parser *parser) {
    const struct position at = (++parser->token)->at;
    struct syntax *function = new_syntax(parser, SYNTAX_FUNCTION, at, expect_name(parser));
    expect_token(parser, "(");
    for (bool more = true; more && !next_is(parser, ")"); more = accept_token(parser, ",")) {
        if (next_is(parser, "*") && same(parser->token[1].text, ",")) {
            parser->token++;
            continue;
        }
        const struct position name_at = parser->token->at;
        struct syntax *parameter = new_syntax(parser, SYNTAX_KEYWORD, name_at, expect_name(parser));
        for (size_t i = 0; i < function->count; i++)
            if (same(function->parts[i]->text, parameter->text))
                source_refuse(parser->source, name_at, "'%s' is given twice", parameter->text);
        if (function->count == MOST_PARAMETERS)
            source_refuse(parser->source, name_at,
                          "a function has more than the limit of %d arguments", MOST_PARAMETERS);
        if (accept_token(parser, ":"))
            skip_until(parser, "=,)");
        if (accept_token(parser, "="))
            add_part(parser, parameter, parse_expression(parser));
        add_part(parser, function, parameter);
    }
    expect_token(parser, ")");
    if (accept_token(parser, "->"))
        skip_until(parser, ":");
    return add_part(parser, function, parse_block(parser));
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
    else if (next_is(parser, "def"))
        add_part(parser, block, parse_function(parser));
    else
        parse_line(parser, block);
}

static const struct syntax *parse_block(struct parser *parser) {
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
