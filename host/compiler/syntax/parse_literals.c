/* Numbers and strings. */
#include <stdlib.h>

#include "compiler/syntax/parser.h"
#include "support/format.h"

enum { MOST_WORDS = 2000 };

const struct syntax *parse_number(struct parser *parser) {
    struct syntax *number = take_token(parser, SYNTAX_WHOLE);
    char *digits = source_allocate(parser->source, strlen(number->text) + 2, 1);
    size_t length = 0;
    for (const char *at = number->text; *at; at++)
        if (*at != '_')
            digits[length++] = *at;
    const char letter = (char)(*digits == '0' ? digits[1] | 32 : 0);
    const int base = letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : 10;
    char *end;
    number->number =
        base == 10 ? parse_c_double(digits, &end) : (double)strtoull(digits + 2, &end, base);
    if (base == 10 && strspn(digits, "0123456789") < length)
        number->kind = SYNTAX_REAL;
    if ((*end | 32) == 'j' && !end[1])
        return new_syntax(parser, SYNTAX_OTHER, number->at, "complex numbers");
    if (*end ||
        (number->kind == SYNTAX_WHOLE && base == 10 && *digits == '0' && number->number != 0))
        source_refuse(parser->source, number->at, "'%.40s' is not a number in Python",
                      number->text);
    return number;
}

static void note_word(struct parser *parser, const struct syntax *word) {
    struct module *module = &parser->module;
    for (size_t i = 0; i < module->word_count; i++)
        if (same(module->words[i], word->text))
            return;
    if (module->word_count == MOST_WORDS)
        source_refuse(parser->source, word->at,
                      "this file spells more than the limit of %d strings", MOST_WORDS);
    module->words =
        source_grow(parser->source, module->words, module->word_count, sizeof *module->words);
    module->words[module->word_count++] = word->text;
}

/* Adds the expression of each field of an f-string. What follows one is only its format. */
static void parse_fields(struct parser *parser, const struct token *string,
                         struct syntax *formatted) {
    const struct token *after = parser->token;
    for (const char *at = string->text; (at = strchr(at, '{')); at++) {
        if (at[1] == '{' || (at[-1] == 'N' && at[-2] == '\\')) {
            at++;
            continue;
        }
        struct position start = string->at;
        start.offset += (uint32_t)(at + 1 - string->text);
        parser->token = tokenize_field(parser->source, start);
        add_part(parser, formatted, parse_expressions(parser));
        at = string->text + (parser->token->at.offset - string->at.offset) - 1;
    }
    parser->token = after;
}

/* Strings side by side are one. */
const struct syntax *parse_strings(struct parser *parser) {
    struct syntax *string = new_syntax(parser, SYNTAX_STRING, parser->token->at, "");
    while (parser->token->kind == TOKEN_STRING) {
        const struct token *token = parser->token++;
        const size_t prefix = strcspn(token->text, "\"'");
        const char *quote = token->text + prefix;
        const size_t quotes = strlen(quote) >= 6 && quote[1] == *quote ? 3 : 1;
        const size_t known = strlen(string->text);
        char *text = source_allocate(parser->source, known + strlen(quote), 1);
        memcpy(text, string->text, known + 1);
        strncat(text, quote + quotes, strlen(quote) - 2 * quotes);
        string->text = text;
        if (prefix || strchr(quote, '\\'))
            string->kind = SYNTAX_FORMATTED;
        if (strcspn(token->text, "fF") < prefix)
            parse_fields(parser, token, string);
    }
    if (string->kind == SYNTAX_STRING)
        note_word(parser, string);
    return string;
}
