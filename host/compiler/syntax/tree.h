/* Stage 2: tokens to a tree. It takes all of Python, and judges nothing. */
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
    SYNTAX_ELLIPSIS,
    SYNTAX_STRING,        /* the string */
    SYNTAX_FORMATTED,     /* the expressions in its braces; also any string that is not plain */
    SYNTAX_NAME,          /* the name */
    SYNTAX_ATTRIBUTE,     /* the name after the dot; owner */
    SYNTAX_INDEX,         /* owner, index */
    SYNTAX_SLICE,         /* start, stop, step */
    SYNTAX_CALL,          /* function, arguments... */
    SYNTAX_KEYWORD,       /* the name; value */
    SYNTAX_STARRED,       /* "*" or "**"; value */
    SYNTAX_UNARY,         /* the operator; operand */
    SYNTAX_BINARY,        /* the operator; left, right */
    SYNTAX_COMPARISON,    /* first, and then a SYNTAX_UNARY for each operator and operand */
    SYNTAX_AND,           /* left, right */
    SYNTAX_OR,            /* left, right */
    SYNTAX_NOT,           /* operand */
    SYNTAX_CONDITIONAL,   /* condition, if true, if false */
    SYNTAX_LIST,          /* items... */
    SYNTAX_TUPLE,         /* items... */
    SYNTAX_SET,           /* items... */
    SYNTAX_DICT,          /* for each entry, a SYNTAX_TUPLE of key and value, or a SYNTAX_STARRED */
    SYNTAX_COMPREHENSION, /* "[", "(", "{", or ":" for a dict; item, clauses: a SYNTAX_FOR with no
                             body, or a filter */
    SYNTAX_LAMBDA,        /* as SYNTAX_FUNCTION */
    SYNTAX_WALRUS,        /* name, value */
    SYNTAX_YIELD,         /* "from" or ""; value */
    SYNTAX_OTHER,         /* what it is, for a form that the lowering has no use for */

    SYNTAX_BLOCK,   /* statements... */
    SYNTAX_ASSIGN,  /* "annotated" or ""; targets..., value */
    SYNTAX_DECLARE, /* name, which has an annotation and no value */
    SYNTAX_UPDATE,  /* the operator, without its "="; target, value */
    SYNTAX_IF,      /* condition, block, block */
    SYNTAX_FOR,     /* target, sequence, block, block for else */
    SYNTAX_WHILE,   /* condition, block, block for else */
    SYNTAX_WITH,    /* a SYNTAX_ASSIGN or an expression for each manager, block */
    SYNTAX_BREAK,
    SYNTAX_CONTINUE,
    SYNTAX_RETURN, /* value */
    SYNTAX_ASSERT, /* condition */
    SYNTAX_RAISE,
    SYNTAX_DELETE,    /* target */
    SYNTAX_GLOBAL,    /* the name */
    SYNTAX_NONLOCAL,  /* the name */
    SYNTAX_FUNCTION,  /* the name; parameters..., block */
    SYNTAX_PARAMETER, /* the name; default, if it has one */
    SYNTAX_CLASS,     /* the name; bases..., block */
    SYNTAX_DECORATED, /* the name; decorators..., definition */
    SYNTAX_IMPORT,    /* the name that it binds, or "*"; a SYNTAX_STRING of the dotted path */
};

enum parameter_role { TAKES_ONE, TAKES_KEYWORD, TAKES_THE_REST, TAKES_OTHER_KEYWORDS };

struct syntax {
    enum syntax_kind kind;
    struct position at;
    const char *text;
    size_t count;
    const struct syntax **parts;
    uint32_t depth;
    union {
        double number;            /* WHOLE, REAL and BOOLEAN */
        enum parameter_role role; /* PARAMETER */
        uint32_t end;             /* CALL: the offset of its closing bracket */
    };
};

struct module {
    const struct syntax *body;
    size_t word_count;
    const char **words; /* every string that the code spells */
};

struct module parse_module(struct source *source);
/* Calls `visit` for each name that the syntax binds in the scope where it stands. A SYNTAX_GLOBAL,
 * SYNTAX_NONLOCAL or SYNTAX_YIELD is visited too, since it changes what that scope is. */
void visit_bindings(const struct syntax *syntax,
                    void (*visit)(void *context, const struct syntax *binding), void *context);
/* Whether the name is written anywhere in it, on its own or after a dot. */
bool mentions(const struct syntax *syntax, const char *name);

static inline bool same(const char *a, const char *b) {
    return *a == *b && strcmp(a, b) == 0;
}

static inline const struct syntax *last_part(const struct syntax *syntax) {
    return syntax->parts[syntax->count - 1];
}

/* A definition without its decorators. */
static inline const struct syntax *undecorated(const struct syntax *syntax) {
    return syntax->kind == SYNTAX_DECORATED ? last_part(syntax) : syntax;
}

#endif
