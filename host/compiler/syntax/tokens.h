/* Stage 1: text to tokens. It takes any Python, so that code which is skipped may hold anything. */
#ifndef COMPILER_SYNTAX_TOKENS_H
#define COMPILER_SYNTAX_TOKENS_H

#include "compiler/syntax/source.h"

enum token_kind {
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_STRING, /* its text has the prefix and the quotes */
    TOKEN_SYMBOL,
    TOKEN_NEWLINE,
    TOKEN_INDENT,
    TOKEN_DEDENT,
    TOKEN_END,
};

struct token {
    enum token_kind kind;
    struct position at;
    const char *text;
};

/* The last is TOKEN_END. */
const struct token *tokenize(struct source *source);
/* Of the field of an f-string that starts here, up to its closing brace, or its format. */
const struct token *tokenize_field(struct source *source, struct position at);
/* Whether `if __name__ == "__main__":` starts here. */
bool starts_main_block(const struct token *token);
/* Of a token that starts a statement: whether it is a string, and the whole of its line. */
bool is_docstring(const struct token *token);

#endif
