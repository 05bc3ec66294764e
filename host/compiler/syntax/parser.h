/* What the parsers of statements and of expressions share. */
#ifndef COMPILER_SYNTAX_PARSER_H
#define COMPILER_SYNTAX_PARSER_H

#include "compiler/syntax/tokens.h"
#include "compiler/syntax/tree.h"

enum { MOST_DEPTH = 200 };

struct parser {
    struct source *source;
    const struct token *token;
    struct module module;
    size_t depth;
};

/* Whether the next token is this keyword or symbol. `accept_token` also takes it. */
bool next_is(const struct parser *parser, const char *text);
bool accept_token(struct parser *parser, const char *text);
void expect_token(struct parser *parser, const char *text);
const char *expect_name(struct parser *parser);
noreturn void refuse_token(struct parser *parser, const char *wanted);

struct syntax *new_syntax(struct parser *parser, enum syntax_kind kind, struct position at,
                          const char *text);
struct syntax *add_part(struct parser *parser, struct syntax *syntax, const struct syntax *part);
/* Makes one of the next token, with its text. */
struct syntax *take_token(struct parser *parser, enum syntax_kind kind);
/* To one of these symbols, outside brackets, or to the end of the line. */
void skip_until(struct parser *parser, const char *stops);
/* Call these around whatever can recur. */
void descend(struct parser *parser);
void ascend(struct parser *parser);

/* parse_literals.c */
const struct syntax *parse_number(struct parser *parser);
const struct syntax *parse_strings(struct parser *parser);

/* parse_definitions.c */
/* Up to `closing`, which it takes too. */
void parse_parameters(struct parser *parser, struct syntax *function, const char *closing);
const struct syntax *parse_definition(struct parser *parser);
void parse_imports(struct parser *parser, struct syntax *block);

/* parse_statements.c. It starts with the colon. */
const struct syntax *parse_block(struct parser *parser);

/* parse_expressions.c */
void parse_arguments(struct parser *parser, struct syntax *call);
const struct syntax *parse_expression(struct parser *parser);
const struct syntax *parse_target(struct parser *parser);
/* These two make a tuple if there is a comma. */
const struct syntax *parse_expressions(struct parser *parser);
const struct syntax *parse_targets(struct parser *parser);
void require_target(struct parser *parser, const struct syntax *target);

#endif
