/* Expressions, from the tightest binding to the loosest. */
#include <math.h>

#include "compiler/syntax/parser.h"
#include "support/format.h"

enum { MOST_WORDS = 2000 };

static const struct syntax *parse_or(struct parser *parser);

static const struct syntax *parse_number(struct parser *parser) {
    const struct token *token = parser->token++;
    char *digits = source_allocate(parser->source, strlen(token->text) + 1, 1);
    size_t length = 0;
    for (const char *at = token->text; *at; at++)
        if (*at != '_')
            digits[length++] = *at;
    const bool is_whole = strspn(digits, "0123456789") == length;
    char *end;
    struct syntax *number =
        new_syntax(parser, is_whole ? SYNTAX_WHOLE : SYNTAX_REAL, token->at, "");
    number->number = parse_c_double(digits, &end);
    if (*end || strspn(digits, "0123456789.eE+-") < length ||
        (is_whole && *digits == '0' && number->number != 0))
        source_refuse(
            parser->source, token->at,
            "'%.40s' is not a number that a model takes; it takes those like 12, 0.5 or 1e-3",
            token->text);
    if (is_whole && number->number >= 0x1p53)
        source_refuse(parser->source, token->at,
                      "whole numbers are exact only below 2**53; if a float will do, use one like "
                      "1e18, or np.inf");
    return number;
}

static const struct syntax *parse_word(struct parser *parser) {
    const struct token *token = parser->token++;
    const size_t length = strlen(token->text);
    const bool is_plain = strchr("\"'", *token->text) && !strchr(token->text, '\\') &&
                          parser->token->kind != TOKEN_STRING;
    while (parser->token->kind == TOKEN_STRING)
        parser->token++;
    const size_t quotes = length >= 6 && token->text[1] == *token->text ? 3 : 1;
    struct syntax *word =
        new_syntax(parser, SYNTAX_WORD, token->at,
                   source_text(parser->source, token->text + quotes, length - 2 * quotes));
    /* The others can still be docstrings or messages, so they are refused only where they are used.
     */
    word->number = NAN;
    if (!is_plain)
        return word;
    struct module *module = &parser->module;
    size_t place = 0;
    while (place < module->word_count && !same(module->words[place], word->text))
        place++;
    if (place == MOST_WORDS)
        source_refuse(parser->source, token->at, "this file spells more than the limit of %d words",
                      MOST_WORDS);
    if (place == module->word_count) {
        module->words = source_grow(parser->source, module->words, place, sizeof *module->words);
        module->words[module->word_count++] = word->text;
    }
    word->number = (double)place;
    return word;
}

static const struct syntax *parse_clauses(struct parser *parser, const struct syntax *item,
                                          const char *bracket) {
    struct syntax *whole =
        add_part(parser, new_syntax(parser, SYNTAX_COMPREHENSION, item->at, bracket), item);
    for (;;) {
        const struct position at = parser->token->at;
        if (accept_token(parser, "for")) {
            struct syntax *clause =
                add_part(parser, new_syntax(parser, SYNTAX_FOR, at, ""), parse_targets(parser));
            expect_token(parser, "in");
            add_part(parser, whole, add_part(parser, clause, parse_or(parser)));
        } else if (accept_token(parser, "if")) {
            add_part(parser, whole, parse_or(parser));
        } else {
            return whole;
        }
    }
}

static const struct syntax *parse_bracketed(struct parser *parser, enum syntax_kind kind,
                                            const char *closing) {
    const struct token *opening = parser->token++;
    struct syntax *items = new_syntax(parser, kind, opening->at, "");
    const struct syntax *whole = items;
    while (!next_is(parser, closing)) {
        const struct syntax *item = parse_expression(parser);
        if (!items->count && next_is(parser, "for"))
            whole = parse_clauses(parser, item, opening->text);
        else if (!items->count && kind == SYNTAX_TUPLE && !next_is(parser, ","))
            whole = item;
        else
            add_part(parser, items, item);
        if (whole != items || !accept_token(parser, ","))
            break;
    }
    expect_token(parser, closing);
    return whole;
}

static const struct syntax *parse_atom(struct parser *parser) {
    const struct position at = parser->token->at;
    if (parser->token->kind == TOKEN_NUMBER)
        return parse_number(parser);
    if (parser->token->kind == TOKEN_STRING)
        return parse_word(parser);
    if (next_is(parser, "("))
        return parse_bracketed(parser, SYNTAX_TUPLE, ")");
    if (next_is(parser, "["))
        return parse_bracketed(parser, SYNTAX_LIST, "]");
    if (accept_token(parser, "None"))
        return new_syntax(parser, SYNTAX_NONE, at, "");
    if (next_is(parser, "True") || next_is(parser, "False")) {
        struct syntax *truth = new_syntax(parser, SYNTAX_BOOLEAN, at, "");
        truth->number = same(parser->token++->text, "True");
        return truth;
    }
    return new_syntax(parser, SYNTAX_NAME, at, expect_name(parser));
}

static const struct syntax *parse_argument(struct parser *parser, const struct syntax *call) {
    const struct position at = parser->token->at;
    if (parser->token->kind == TOKEN_NAME && same(parser->token[1].text, "=")) {
        struct syntax *keyword = new_syntax(parser, SYNTAX_KEYWORD, at, expect_name(parser));
        for (size_t i = 1; i < call->count; i++)
            if (call->parts[i]->kind == SYNTAX_KEYWORD && same(call->parts[i]->text, keyword->text))
                source_refuse(parser->source, at, "'%s' is given twice", keyword->text);
        parser->token++;
        return add_part(parser, keyword, parse_expression(parser));
    }
    if (last_part(call)->kind == SYNTAX_KEYWORD)
        source_refuse(parser->source, at, "this follows a keyword, so it needs a name too");
    const struct syntax *value = parse_expression(parser);
    return next_is(parser, "for") ? parse_clauses(parser, value, "(") : value;
}

static void refuse_slice(struct parser *parser) {
    if (next_is(parser, ":") || next_is(parser, "..."))
        source_refuse(parser->source, parser->token->at,
                      "a model has no slices; for A[i, :], write A[i]; for a copy of A[:, j], "
                      "write np.array([A[i, j] for i in range(len(A))]); for a[:] = b, set an "
                      "array b first, and write for i in range(len(a)): a[i] = b[i]");
}

static const struct syntax *parse_postfix(struct parser *parser) {
    const struct syntax *owner = parse_atom(parser);
    for (;;) {
        struct syntax *next;
        if (accept_token(parser, ".")) {
            const struct position at = parser->token->at;
            next = add_part(parser, new_syntax(parser, SYNTAX_ATTRIBUTE, at, expect_name(parser)),
                            owner);
        } else if (accept_token(parser, "(")) {
            next = add_part(parser, new_syntax(parser, SYNTAX_CALL, owner->at, ""), owner);
            for (bool more = true; more && !next_is(parser, ")");
                 more = accept_token(parser, ",")) {
                if (next->count > 100)
                    source_refuse(parser->source, next->at,
                                  "this call has more than the limit of 100 arguments");
                add_part(parser, next, parse_argument(parser, next));
            }
            expect_token(parser, ")");
        } else if (accept_token(parser, "[")) {
            next = add_part(parser, new_syntax(parser, SYNTAX_INDEX, owner->at, ""), owner);
            do {
                refuse_slice(parser);
                add_part(parser, next, parse_expression(parser));
                refuse_slice(parser);
            } while (accept_token(parser, ","));
            expect_token(parser, "]");
        } else {
            return owner;
        }
        owner = next;
    }
}

static struct syntax *take_operator(struct parser *parser, enum syntax_kind kind) {
    const struct token *token = parser->token++;
    return new_syntax(parser, kind, token->at, token->text);
}

static const struct syntax *parse_unary(struct parser *parser) {
    descend(parser);
    const struct syntax *result;
    if (next_is(parser, "-") || next_is(parser, "+") || next_is(parser, "~")) {
        struct syntax *unary = take_operator(parser, SYNTAX_UNARY);
        result = add_part(parser, unary, parse_unary(parser));
    } else {
        result = parse_postfix(parser);
        if (next_is(parser, "**")) {
            struct syntax *power = add_part(parser, take_operator(parser, SYNTAX_BINARY), result);
            result = add_part(parser, power, parse_unary(parser));
        }
    }
    ascend(parser);
    return result;
}

/* 0 if the next token is no binary operator. */
static int binding(const struct parser *parser) {
    static const struct {
        const char *text;
        int strength;
    } operators[] = {{"|", 1}, {"^", 2}, {"&", 3},  {"+", 4}, {"-", 4},
                     {"*", 5}, {"/", 5}, {"//", 5}, {"%", 5}, {"@", 5}};
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (next_is(parser, operators[i].text))
            return operators[i].strength;
    return 0;
}

static const struct syntax *parse_binary(struct parser *parser, int weakest) {
    const struct syntax *left = parse_unary(parser);
    for (int strength; (strength = binding(parser)) >= weakest;) {
        struct syntax *binary = add_part(parser, take_operator(parser, SYNTAX_BINARY), left);
        left = add_part(parser, binary, parse_binary(parser, strength + 1));
    }
    return left;
}

/* NULL if none is next. "not in" has the text "not". */
static struct syntax *take_comparison(struct parser *parser) {
    static const char *const operators[] = {"<", "<=", ">", ">=", "==", "!=", "in", "not"};
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        if (!next_is(parser, operators[i]))
            continue;
        struct syntax *link = take_operator(parser, SYNTAX_UNARY);
        if (same(link->text, "not"))
            expect_token(parser, "in");
        return link;
    }
    return NULL;
}

static const struct syntax *parse_not(struct parser *parser) {
    if (next_is(parser, "not")) {
        struct syntax *negation = take_operator(parser, SYNTAX_NOT);
        descend(parser);
        add_part(parser, negation, parse_not(parser));
        ascend(parser);
        return negation;
    }
    const struct syntax *first = parse_binary(parser, 1);
    struct syntax *link = take_comparison(parser);
    if (!link)
        return first;
    struct syntax *chain =
        add_part(parser, new_syntax(parser, SYNTAX_COMPARISON, link->at, ""), first);
    for (; link; link = take_comparison(parser))
        add_part(parser, chain, add_part(parser, link, parse_binary(parser, 1)));
    return chain;
}

static const struct syntax *parse_and(struct parser *parser) {
    const struct syntax *left = parse_not(parser);
    while (next_is(parser, "and")) {
        struct syntax *both = add_part(parser, take_operator(parser, SYNTAX_AND), left);
        left = add_part(parser, both, parse_not(parser));
    }
    return left;
}

static const struct syntax *parse_or(struct parser *parser) {
    const struct syntax *left = parse_and(parser);
    while (next_is(parser, "or")) {
        struct syntax *either = add_part(parser, take_operator(parser, SYNTAX_OR), left);
        left = add_part(parser, either, parse_and(parser));
    }
    return left;
}

const struct syntax *parse_expression(struct parser *parser) {
    const struct syntax *value = parse_or(parser);
    if (!next_is(parser, "if"))
        return value;
    struct syntax *choice = take_operator(parser, SYNTAX_CONDITIONAL);
    add_part(parser, add_part(parser, choice, parse_or(parser)), value);
    expect_token(parser, "else");
    descend(parser);
    add_part(parser, choice, parse_expression(parser));
    ascend(parser);
    return choice;
}

static const struct syntax *parse_list_of(struct parser *parser,
                                          const struct syntax *(*parse)(struct parser *)) {
    const struct syntax *first = parse(parser);
    if (!next_is(parser, ","))
        return first;
    struct syntax *tuple = add_part(parser, new_syntax(parser, SYNTAX_TUPLE, first->at, ""), first);
    while (accept_token(parser, ",") && parser->token->kind != TOKEN_NEWLINE &&
           !next_is(parser, "=") && !next_is(parser, "in"))
        add_part(parser, tuple, parse(parser));
    return tuple;
}

const struct syntax *parse_expressions(struct parser *parser) {
    return parse_list_of(parser, parse_expression);
}

void require_target(struct parser *parser, const struct syntax *target) {
    if (target->kind == SYNTAX_TUPLE || target->kind == SYNTAX_LIST)
        for (size_t i = 0; i < target->count; i++)
            require_target(parser, target->parts[i]);
    else if (target->kind != SYNTAX_NAME && target->kind != SYNTAX_INDEX)
        source_refuse(parser->source, target->at,
                      "only a name, an element or a row can be assigned to");
}

const struct syntax *parse_targets(struct parser *parser) {
    const struct syntax *targets = parse_list_of(parser, parse_postfix);
    require_target(parser, targets);
    return targets;
}
