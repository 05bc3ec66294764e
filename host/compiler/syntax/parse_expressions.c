/* Expressions, from the tightest binding to the loosest. */
#include "compiler/syntax/parser.h"

static const struct syntax *parse_or(struct parser *parser);

/* An item of a list, a tuple or a call. */
static const struct syntax *parse_item(struct parser *parser) {
    if (!next_is(parser, "*") && !next_is(parser, "**"))
        return parse_expression(parser);
    struct syntax *starred = take_token(parser, SYNTAX_STARRED);
    return add_part(parser, starred, parse_or(parser));
}

static bool starts_clause(struct parser *parser) {
    accept_token(parser, "async");
    return next_is(parser, "for");
}

static const struct syntax *parse_clauses(struct parser *parser, const struct syntax *item,
                                          const char *bracket) {
    struct syntax *whole =
        add_part(parser, new_syntax(parser, SYNTAX_COMPREHENSION, item->at, bracket), item);
    for (;;) {
        const struct position at = parser->token->at;
        if (starts_clause(parser)) {
            parser->token++;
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
        const struct syntax *item = parse_item(parser);
        if (kind == SYNTAX_DICT && accept_token(parser, ":")) {
            struct syntax *entry = new_syntax(parser, SYNTAX_TUPLE, item->at, "");
            item = add_part(parser, add_part(parser, entry, item), parse_expression(parser));
        } else if (kind == SYNTAX_DICT && !(item->kind == SYNTAX_STARRED && item->text[1])) {
            items->kind = SYNTAX_SET;
        }
        if (!items->count && starts_clause(parser))
            whole = parse_clauses(parser, item, items->kind == SYNTAX_DICT ? ":" : opening->text);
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
        return parse_strings(parser);
    if (next_is(parser, "("))
        return parse_bracketed(parser, SYNTAX_TUPLE, ")");
    if (next_is(parser, "["))
        return parse_bracketed(parser, SYNTAX_LIST, "]");
    if (next_is(parser, "{"))
        return parse_bracketed(parser, SYNTAX_DICT, "}");
    if (accept_token(parser, "..."))
        return new_syntax(parser, SYNTAX_ELLIPSIS, at, "");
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
    if (call->count && last_part(call)->kind == SYNTAX_KEYWORD && *parser->token->text != '*')
        source_refuse(parser->source, at, "this follows a keyword, so it needs a name too");
    const struct syntax *value = parse_item(parser);
    return starts_clause(parser) ? parse_clauses(parser, value, "(") : value;
}

void parse_arguments(struct parser *parser, struct syntax *call) {
    for (bool more = true; more && !next_is(parser, ")"); more = accept_token(parser, ",")) {
        if (call->count > 100)
            source_refuse(parser->source, call->at,
                          "this call has more than the limit of 100 arguments");
        add_part(parser, call, parse_argument(parser, call));
    }
    call->end = parser->token->at.offset;
    expect_token(parser, ")");
}

static const struct syntax *parse_bound(struct parser *parser) {
    if (next_is(parser, ":") || next_is(parser, ",") || next_is(parser, "]"))
        return new_syntax(parser, SYNTAX_NONE, parser->token->at, "");
    return parse_item(parser);
}

static const struct syntax *parse_subscript(struct parser *parser) {
    const struct syntax *start = next_is(parser, ":") ? parse_bound(parser) : parse_item(parser);
    if (!next_is(parser, ":"))
        return start;
    struct syntax *slice = add_part(parser, take_token(parser, SYNTAX_SLICE), start);
    add_part(parser, slice, parse_bound(parser));
    accept_token(parser, ":");
    return add_part(parser, slice, parse_bound(parser));
}

static const struct syntax *parse_list_of(struct parser *parser,
                                          const struct syntax *(*parse)(struct parser *)) {
    const struct syntax *first = parse(parser);
    if (!next_is(parser, ","))
        return first;
    struct syntax *tuple = add_part(parser, new_syntax(parser, SYNTAX_TUPLE, first->at, ""), first);
    while (accept_token(parser, ",") && parser->token->kind != TOKEN_NEWLINE &&
           !next_is(parser, "=") && !next_is(parser, "in") && !next_is(parser, "]") &&
           !next_is(parser, ")") && !next_is(parser, ";") &&
           (parse == parse_subscript || !next_is(parser, ":")))
        add_part(parser, tuple, parse(parser));
    return tuple;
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
            parse_arguments(parser, next);
        } else if (accept_token(parser, "[")) {
            next = add_part(parser, new_syntax(parser, SYNTAX_INDEX, owner->at, ""), owner);
            add_part(parser, next, parse_list_of(parser, parse_subscript));
            expect_token(parser, "]");
        } else {
            return owner;
        }
        owner = next;
    }
}

static const struct syntax *parse_unary(struct parser *parser) {
    descend(parser);
    const struct syntax *result;
    if (next_is(parser, "-") || next_is(parser, "+") || next_is(parser, "~")) {
        struct syntax *unary = take_token(parser, SYNTAX_UNARY);
        result = add_part(parser, unary, parse_unary(parser));
    } else if (accept_token(parser, "await")) {
        result = new_syntax(parser, SYNTAX_OTHER, parse_unary(parser)->at, "await");
    } else {
        result = parse_postfix(parser);
        if (next_is(parser, "**")) {
            struct syntax *power = add_part(parser, take_token(parser, SYNTAX_BINARY), result);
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
    } operators[] = {{"|", 1}, {"^", 2}, {"&", 3}, {"<<", 4}, {">>", 4}, {"+", 5},
                     {"-", 5}, {"*", 6}, {"/", 6}, {"//", 6}, {"%", 6},  {"@", 6}};
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (next_is(parser, operators[i].text))
            return operators[i].strength;
    return 0;
}

static const struct syntax *parse_binary(struct parser *parser, int weakest) {
    const struct syntax *left = parse_unary(parser);
    for (int strength; (strength = binding(parser)) >= weakest;) {
        struct syntax *binary = add_part(parser, take_token(parser, SYNTAX_BINARY), left);
        left = add_part(parser, binary, parse_binary(parser, strength + 1));
    }
    return left;
}

/* NULL if none is next. */
static struct syntax *take_comparison(struct parser *parser) {
    static const char *const operators[] = {"<", "<=", ">", ">=", "==", "!=", "in", "not", "is"};
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        if (!next_is(parser, operators[i]))
            continue;
        struct syntax *link = take_token(parser, SYNTAX_UNARY);
        if (same(link->text, "not")) {
            expect_token(parser, "in");
            link->text = "not in";
        } else if (same(link->text, "is") && accept_token(parser, "not")) {
            link->text = "is not";
        }
        return link;
    }
    return NULL;
}

static const struct syntax *parse_not(struct parser *parser) {
    if (next_is(parser, "not")) {
        struct syntax *negation = take_token(parser, SYNTAX_NOT);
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
        struct syntax *both = add_part(parser, take_token(parser, SYNTAX_AND), left);
        left = add_part(parser, both, parse_not(parser));
    }
    return left;
}

static const struct syntax *parse_or(struct parser *parser) {
    const struct syntax *left = parse_and(parser);
    while (next_is(parser, "or")) {
        struct syntax *either = add_part(parser, take_token(parser, SYNTAX_OR), left);
        left = add_part(parser, either, parse_and(parser));
    }
    return left;
}

/* lambda x: y  becomes  def (x): return y */
static const struct syntax *parse_lambda(struct parser *parser) {
    struct syntax *function = take_token(parser, SYNTAX_LAMBDA);
    parse_parameters(parser, function, ":");
    struct syntax *result = new_syntax(parser, SYNTAX_RETURN, parser->token->at, "");
    struct syntax *body = new_syntax(parser, SYNTAX_BLOCK, result->at, "");
    add_part(parser, result, parse_expression(parser));
    return add_part(parser, function, add_part(parser, body, result));
}

static const struct syntax *parse_yield(struct parser *parser) {
    struct syntax *yield = take_token(parser, SYNTAX_YIELD);
    yield->text = accept_token(parser, "from") ? "from" : "";
    const bool has_value = *parser->token->text && !next_is(parser, ")") && !next_is(parser, ";");
    return add_part(parser, yield,
                    has_value ? parse_expressions(parser)
                              : new_syntax(parser, SYNTAX_NONE, yield->at, ""));
}

static const struct syntax *parse_conditional(struct parser *parser) {
    const struct syntax *value = parse_or(parser);
    if (value->kind == SYNTAX_NAME && next_is(parser, ":=")) {
        struct syntax *walrus = add_part(parser, take_token(parser, SYNTAX_WALRUS), value);
        return add_part(parser, walrus, parse_expression(parser));
    }
    if (!next_is(parser, "if"))
        return value;
    struct syntax *choice = take_token(parser, SYNTAX_CONDITIONAL);
    add_part(parser, add_part(parser, choice, parse_or(parser)), value);
    expect_token(parser, "else");
    return add_part(parser, choice, parse_expression(parser));
}

const struct syntax *parse_expression(struct parser *parser) {
    descend(parser);
    const struct syntax *expression = next_is(parser, "lambda")  ? parse_lambda(parser)
                                      : next_is(parser, "yield") ? parse_yield(parser)
                                                                 : parse_conditional(parser);
    ascend(parser);
    return expression;
}

const struct syntax *parse_expressions(struct parser *parser) {
    return parse_list_of(parser, parse_item);
}

void require_target(struct parser *parser, const struct syntax *target) {
    if (target->kind == SYNTAX_TUPLE || target->kind == SYNTAX_LIST ||
        target->kind == SYNTAX_STARRED)
        for (size_t i = 0; i < target->count; i++)
            require_target(parser, target->parts[i]);
    else if (target->kind != SYNTAX_NAME && target->kind != SYNTAX_INDEX &&
             target->kind != SYNTAX_ATTRIBUTE)
        source_refuse(parser->source, target->at,
                      "only a name, an item or an attribute can be assigned to");
}

const struct syntax *parse_target(struct parser *parser) {
    struct syntax *starred = next_is(parser, "*") ? take_token(parser, SYNTAX_STARRED) : NULL;
    const struct syntax *target = parse_postfix(parser);
    require_target(parser, target);
    return starred ? add_part(parser, starred, target) : target;
}

const struct syntax *parse_targets(struct parser *parser) {
    return parse_list_of(parser, parse_target);
}
