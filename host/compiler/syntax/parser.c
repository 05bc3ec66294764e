#include "compiler/syntax/parser.h"

#include "input/identifier.h"

static const char *const keywords[] = {
    "False", "None",     "True",  "and",    "as",   "assert", "async",  "await",    "break",
    "class", "continue", "def",   "del",    "elif", "else",   "except", "finally",  "for",
    "from",  "global",   "if",    "import", "in",   "is",     "lambda", "nonlocal", "not",
    "or",    "pass",     "raise", "return", "try",  "while",  "with",   "yield"};

bool next_is(const struct parser *parser, const char *text) {
    return same(parser->token->text, text);
}

bool accept_token(struct parser *parser, const char *text) {
    const bool found = next_is(parser, text);
    parser->token += found;
    return found;
}

void refuse_token(struct parser *parser, const char *wanted) {
    const struct token *token = parser->token;
    if (token->kind == TOKEN_INDENT)
        source_refuse(parser->source, token->at,
                      "this line is indented, but no block starts above it");
    if (!*token->text)
        source_refuse(parser->source, token->at, "%s is missing here", wanted);
    source_refuse(parser->source, token->at, "expected %s, not '%.40s'", wanted, token->text);
}

void expect_token(struct parser *parser, const char *text) {
    if (!accept_token(parser, text))
        refuse_token(parser, source_text(parser->source,
                                         (char[]){'\'', text[0], (char)(text[1] ? text[1] : '\''),
                                                  (char)(text[1] ? '\'' : 0)},
                                         4));
}

const char *expect_name(struct parser *parser) {
    const struct token *token = parser->token;
    bool is_keyword = false;
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        is_keyword |= next_is(parser, keywords[i]);
    if (token->kind != TOKEN_NAME || is_keyword)
        refuse_token(parser, "a name or a value");
    const char *written = parser->source->text + token->at.offset;
    const size_t length = identifier_length(written);
    if (written[length] & 0x80)
        source_refuse(
            parser->source, (struct position){token->at.offset + (uint32_t)length, token->at.line},
            "the character U+%04X cannot stand here in Python", first_code_point(written + length));
    if (strlen(token->text) > MOST_IDENTIFIER_BYTES)
        source_refuse(parser->source, token->at, "this name is past the limit of %d bytes",
                      MOST_IDENTIFIER_BYTES);
    parser->token++;
    return token->text;
}

struct syntax *new_syntax(struct parser *parser, enum syntax_kind kind, struct position at,
                          const char *text) {
    struct syntax *syntax = source_allocate(parser->source, 1, sizeof *syntax);
    *syntax = (struct syntax){.kind = kind, .at = at, .text = text};
    return syntax;
}

static noreturn void refuse_depth(struct parser *parser, struct position at) {
    source_refuse(parser->source, at, "this nests past the limit of %d levels; split it into steps",
                  MOST_DEPTH);
}

struct syntax *add_part(struct parser *parser, struct syntax *syntax, const struct syntax *part) {
    syntax->parts =
        source_grow(parser->source, syntax->parts, syntax->count, sizeof *syntax->parts);
    syntax->parts[syntax->count++] = part;
    if (part->depth >= syntax->depth)
        syntax->depth = part->depth + 1;
    if (syntax->depth > MOST_DEPTH)
        refuse_depth(parser, syntax->at);
    return syntax;
}

void descend(struct parser *parser) {
    /* A bracket descends twice. */
    if (++parser->depth > (size_t)2 * MOST_DEPTH)
        refuse_depth(parser, parser->token->at);
}

void ascend(struct parser *parser) {
    parser->depth--;
}

void skip_until(struct parser *parser, const char *stops) {
    for (int depth = 0; *parser->token->text; parser->token++) {
        const char *text = parser->token->text;
        if (parser->token->kind != TOKEN_SYMBOL || text[1])
            continue;
        if (depth == 0 && strchr(stops, *text))
            return;
        depth += (strchr("([{", *text) != NULL) - (strchr(")]}", *text) != NULL);
    }
}

struct syntax *take_token(struct parser *parser, enum syntax_kind kind) {
    const struct token *token = parser->token++;
    return new_syntax(parser, kind, token->at, token->text);
}
