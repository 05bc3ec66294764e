/* Stage 2: tokens to a tree. What the subset lacks in its very form is refused here. */
#ifndef COMPILER_SYNTAX_TREE_H
#define COMPILER_SYNTAX_TREE_H

#include <string.h>

#include "compiler/syntax/source.h"

/* After each kind: its text, and then its parts. */
enum syntax_kind {
    SYNTAX_WHOLE,
    SYNTAX_REAL,
    SYNTAX_BOOLEAN,
    SYNTAX_NONE,
    SYNTAX_WORD,          /* the word; its number is its place among the module's words */
    SYNTAX_NAME,          /* the name */
    SYNTAX_ATTRIBUTE,     /* the name after the dot; owner */
    SYNTAX_INDEX,         /* owner, subscripts... */
    SYNTAX_CALL,          /* function, arguments... */
    SYNTAX_KEYWORD,       /* the name; value, which a parameter with no default lacks */
    SYNTAX_UNARY,         /* the operator; operand */
    SYNTAX_BINARY,        /* the operator; left, right */
    SYNTAX_COMPARISON,    /* first, and then a SYNTAX_UNARY for each operator and operand */
    SYNTAX_AND,           /* left, right */
    SYNTAX_OR,            /* left, right */
    SYNTAX_NOT,           /* operand */
    SYNTAX_CONDITIONAL,   /* condition, if true, if false */
    SYNTAX_LIST,          /* items... */
    SYNTAX_TUPLE,         /* items... */
    SYNTAX_COMPREHENSION, /* "[" or "("; item, clauses: a SYNTAX_FOR with no body, or a filter */

    SYNTAX_BLOCK,  /* statements... */
    SYNTAX_ASSIGN, /* targets..., value */
    SYNTAX_UPDATE, /* the operator, without its "="; target, value */
    SYNTAX_IF,     /* condition, block, block */
    SYNTAX_FOR,    /* target, sequence, block */
    SYNTAX_WHILE,  /* condition, block */
    SYNTAX_BREAK,
    SYNTAX_CONTINUE,
    SYNTAX_RETURN,   /* value, if it has one */
    SYNTAX_ASSERT,   /* condition */
    SYNTAX_FUNCTION, /* the name; a SYNTAX_KEYWORD for each parameter, block */
    SYNTAX_IMPORT,   /* the name that it binds; a SYNTAX_NAME of the dotted path */
};

struct syntax {
    enum syntax_kind kind;
    struct position at;
    const char *text;
    double number;
    size_t count;
    const struct syntax **parts;
    uint32_t depth;
    bool has_call; /* here or below */
};

struct module {
    const struct syntax *body;
    size_t word_count;
    const char **words; /* every one that the code spells */
};

struct module parse_module(struct source *source);

static inline bool same(const char *a, const char *b) {
    return strcmp(a, b) == 0;
}

static inline const struct syntax *last_part(const struct syntax *syntax) {
    return syntax->parts[syntax->count - 1];
}

#endif
