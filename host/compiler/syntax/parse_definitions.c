/* Functions, classes and imports. */
#include "compiler/syntax/parser.h"

enum { MOST_PARAMETERS = 60 };

void parse_parameters(struct parser *parser, struct syntax *function, const char *closing) {
    enum parameter_role usual = TAKES_ONE;
    for (bool more = true; more && !next_is(parser, closing); more = accept_token(parser, ",")) {
        const enum parameter_role role = accept_token(parser, "*")    ? TAKES_THE_REST
                                         : accept_token(parser, "**") ? TAKES_OTHER_KEYWORDS
                                                                      : usual;
        usual = role == TAKES_THE_REST ? TAKES_KEYWORD : usual;
        if (accept_token(parser, "/") || (role == TAKES_THE_REST && next_is(parser, ",")))
            continue;
        const struct position at = parser->token->at;
        struct syntax *parameter = new_syntax(parser, SYNTAX_PARAMETER, at, expect_name(parser));
        parameter->role = role;
        for (size_t i = 0; i < function->count; i++)
            if (same(function->parts[i]->text, parameter->text))
                source_refuse(parser->source, at, "'%s' is given twice", parameter->text);
        if (function->count == MOST_PARAMETERS)
            source_refuse(parser->source, at, "a function has more than the limit of %d arguments",
                          MOST_PARAMETERS);
        if (function->kind == SYNTAX_FUNCTION && accept_token(parser, ":"))
            skip_until(parser, "=,)");
        if (accept_token(parser, "="))
            add_part(parser, parameter, parse_expression(parser));
        add_part(parser, function, parameter);
    }
    expect_token(parser, closing);
}

static const struct syntax *parse_undecorated(struct parser *parser) {
    const struct position start = parser->token->at;
    const bool is_async = accept_token(parser, "async");
    const bool is_class = accept_token(parser, "class");
    if (!is_class)
        expect_token(parser, "def");
    const struct position at = parser->token->at;
    struct syntax *definition =
        new_syntax(parser, is_class ? SYNTAX_CLASS : SYNTAX_FUNCTION, at, expect_name(parser));
    if (accept_token(parser, "[")) {
        skip_until(parser, "]");
        expect_token(parser, "]");
    }
    if (accept_token(parser, "(")) {
        if (is_class)
            parse_arguments(parser, definition);
        else
            parse_parameters(parser, definition, ")");
    }
    if (accept_token(parser, "->"))
        skip_until(parser, ":");
    const struct syntax *body = parse_block(parser);
    if (is_async)
        body = add_part(parser, new_syntax(parser, SYNTAX_BLOCK, start, ""),
                        new_syntax(parser, SYNTAX_OTHER, start, "async"));
    return add_part(parser, definition, body);
}

const struct syntax *parse_definition(struct parser *parser) {
    if (!next_is(parser, "@"))
        return parse_undecorated(parser);
    struct syntax *decorated = new_syntax(parser, SYNTAX_DECORATED, parser->token->at, "");
    while (accept_token(parser, "@")) {
        add_part(parser, decorated, parse_expression(parser));
        if (parser->token->kind != TOKEN_NEWLINE)
            refuse_token(parser, "the end of the line");
        parser->token++;
    }
    add_part(parser, decorated, parse_undecorated(parser));
    decorated->text = last_part(decorated)->text;
    return decorated;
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

static const char *parse_origin(struct parser *parser) {
    bool is_relative = false;
    while (accept_token(parser, ".") || accept_token(parser, "..."))
        is_relative = true;
    const char *path = next_is(parser, "import") ? "" : parse_path(parser);
    return is_relative ? join_path(parser, "", path) : path;
}

void parse_imports(struct parser *parser, struct syntax *block) {
    const char *module = accept_token(parser, "from") ? parse_origin(parser) : NULL;
    expect_token(parser, "import");
    if (module && next_is(parser, "*")) {
        struct syntax *all = take_token(parser, SYNTAX_IMPORT);
        add_part(parser, block,
                 add_part(parser, all, new_syntax(parser, SYNTAX_STRING, all->at, module)));
        return;
    }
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
                          new_syntax(parser, SYNTAX_STRING, at, path)));
    } while (accept_token(parser, ",") && !next_is(parser, ")"));
    if (bracketed)
        expect_token(parser, ")");
}
