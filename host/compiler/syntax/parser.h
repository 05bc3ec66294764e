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
/* Gives advice in place of `wanted` if the next token starts something that the subset lacks. */
noreturn void refuse_token(struct parser *parser, const char *wanted);

struct syntax *new_syntax(struct parser *parser, enum syntax_kind kind, struct position at,
                          const char *text);
struct syntax *add_part(struct parser *parser, struct syntax *syntax, const struct syntax *part);
/* Call these around whatever can recur. */
void descend(struct parser *parser);
void ascend(struct parser *parser);

const struct syntax *parse_expression(struct parser *parser);
/* These two make a tuple if there is a comma. */
const struct syntax *parse_expressions(struct parser *parser);
const struct syntax *parse_targets(struct parser *parser);
void require_target(struct parser *parser, const struct syntax *target);

#endif
