#include "compiler/syntax/tokens.h"

#include <string.h>

#include "input/identifier.h"

enum { MOST_SOURCE_BYTES = 1 << 20, MOST_INDENTS = 50, MOST_BRACKETS = 100 };

struct scanner {
    struct source *source;
    const char *at;
    uint32_t line;
    struct token *tokens;
    size_t count;
    const char *margin; /* the white space of the innermost block */
    size_t indents[MOST_INDENTS + 1];
    size_t depth;
    struct position brackets[MOST_BRACKETS];
    size_t open_brackets;
};

static struct position here(const struct scanner *scanner) {
    return (struct position){(uint32_t)(scanner->at - scanner->source->text), scanner->line};
}

static void add(struct scanner *scanner, enum token_kind kind, size_t length) {
    scanner->tokens =
        source_grow(scanner->source, scanner->tokens, scanner->count, sizeof(struct token));
    scanner->tokens[scanner->count++] =
        (struct token){kind, here(scanner), source_text(scanner->source, scanner->at, length)};
    for (; length; length--)
        scanner->line += *scanner->at++ == '\n';
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_name_byte(char c) {
    return is_digit(c) || c == '_' || ((c | 32) >= 'a' && (c | 32) <= 'z') || (c & 0x80);
}

static void scan_margin(struct scanner *scanner) {
    const char *margin = scanner->at;
    const size_t width = strspn(margin, " \t");
    scanner->at += width;
    if (strchr("#\n\f", *scanner->at))
        return;
    const size_t current = scanner->indents[scanner->depth];
    if (strncmp(margin, scanner->margin, width < current ? width : current) != 0)
        source_refuse(scanner->source, here(scanner),
                      "tabs and spaces are mixed; indent with spaces");
    scanner->margin = margin;
    if (width > current) {
        if (scanner->depth == MOST_INDENTS)
            source_refuse(scanner->source, here(scanner), "blocks nest past the limit of %d",
                          MOST_INDENTS);
        scanner->indents[++scanner->depth] = width;
        add(scanner, TOKEN_INDENT, 0);
    }
    for (; width < scanner->indents[scanner->depth]; scanner->depth--)
        add(scanner, TOKEN_DEDENT, 0);
    if (width != scanner->indents[scanner->depth])
        source_refuse(scanner->source, here(scanner),
                      "this line is indented like no block above it");
}

/* Past the string whose quote is here, or NULL if it never ends. The fields of an f-string may
 * hold strings in the same quotes. */
static const char *end_of_string(const char *quote, bool has_fields) {
    const size_t quotes = quote[1] == *quote && quote[2] == *quote ? 3 : 1;
    const char *end = quote + quotes;
    for (int braces = 0; end && (braces || strncmp(end, quote, quotes) != 0);) {
        if (!*end || (*end == '\n' && quotes == 1 && !braces))
            return NULL;
        if (braces && (*end == '"' || *end == '\'')) {
            end = end_of_string(end, false);
            continue;
        }
        const bool is_pair =
            (*end == '\\' && end[1] && end[1] != '{') || (!braces && *end == '{' && end[1] == '{');
        if (has_fields && !is_pair)
            braces += (*end == '{') - (*end == '}' && braces);
        end += is_pair ? 2 : 1;
    }
    return end ? end + quotes : NULL;
}

static void scan_string(struct scanner *scanner, size_t prefix) {
    const char *quote = scanner->at + prefix;
    const char *end =
        end_of_string(quote, memchr(scanner->at, 'f', prefix) || memchr(scanner->at, 'F', prefix));
    end = end ? end : end_of_string(quote, false);
    if (!end)
        source_refuse(scanner->source, here(scanner), "this quote is never closed");
    add(scanner, TOKEN_STRING, (size_t)(end - scanner->at));
}

/* It ends before the second point of 1.5.real, and before the sign of 0xe+1. */
static void scan_number(struct scanner *scanner) {
    const char *end = scanner->at;
    const bool is_hexadecimal = *end == '0' && (end[1] | 32) == 'x';
    for (bool may_have_point = true;; end++) {
        const bool is_sign = (*end == '+' || *end == '-') && (end[-1] | 32) == 'e';
        if (!is_name_byte(*end) && !(*end == '.' && may_have_point) &&
            !(is_sign && !is_hexadecimal))
            break;
        may_have_point &= is_digit(*end) || *end == '_';
    }
    add(scanner, TOKEN_NUMBER, (size_t)(end - scanner->at));
}

static void scan_name(struct scanner *scanner) {
    size_t length = 0;
    while (is_name_byte(scanner->at[length]))
        length++;
    const bool is_prefix = length <= 2 && strspn(scanner->at, "rRbBfFuU") == length;
    if (is_prefix && (scanner->at[length] == '"' || scanner->at[length] == '\'')) {
        scan_string(scanner, length);
        return;
    }
    add(scanner, TOKEN_NAME, length);
    struct token *name = &scanner->tokens[scanner->count - 1];
    name->text =
        source_need(scanner->source, identifier_normalised(scanner->source->arena, name->text));
}

static void scan_symbol(struct scanner *scanner) {
    static const char *const longer[] = {"**=", "//=", "<<=", ">>=", "...", "**", "//", "<<",
                                         ">>",  "<=",  ">=",  "==",  "!=",  "+=", "-=", "*=",
                                         "/=",  "%=",  "&=",  "|=",  "^=",  "@=", "->", ":="};
    if (strchr("([{", *scanner->at)) {
        if (scanner->open_brackets == MOST_BRACKETS)
            source_refuse(scanner->source, here(scanner), "brackets nest past the limit of %d",
                          MOST_BRACKETS);
        scanner->brackets[scanner->open_brackets++] = here(scanner);
    } else if (strchr(")]}", *scanner->at)) {
        if (!scanner->open_brackets)
            source_refuse(scanner->source, here(scanner), "this bracket closes nothing");
        scanner->open_brackets--;
    }
    size_t length = 1;
    for (size_t i = 0; i < COUNT_OF(longer) && length == 1; i++)
        if (strncmp(scanner->at, longer[i], strlen(longer[i])) == 0)
            length = strlen(longer[i]);
    add(scanner, TOKEN_SYMBOL, length);
}

static void end_line(struct scanner *scanner) {
    if (scanner->count && scanner->tokens[scanner->count - 1].kind != TOKEN_NEWLINE)
        add(scanner, TOKEN_NEWLINE, 0);
}

static void scan_next(struct scanner *scanner) {
    const char *at = scanner->at;
    if (*at == '\n' || (*at == '\\' && at[1] == '\n')) {
        const bool ends_statement = *at == '\n' && !scanner->open_brackets;
        if (ends_statement)
            end_line(scanner);
        scanner->at += *at == '\n' ? 1 : 2;
        scanner->line++;
        if (ends_statement)
            scan_margin(scanner);
    } else if (*at == ' ' || *at == '\t' || *at == '\f') {
        scanner->at++;
    } else if (*at == '#') {
        scanner->at += strcspn(at, "\n");
    } else if (*at == '"' || *at == '\'') {
        scan_string(scanner, 0);
    } else if (is_digit(*at) || (*at == '.' && is_digit(at[1]))) {
        scan_number(scanner);
    } else if (is_name_byte(*at)) {
        scan_name(scanner);
    } else {
        scan_symbol(scanner);
    }
}

const struct token *tokenize(struct source *source) {
    struct scanner scanner = {.source = source, .at = source->text, .line = 1, .margin = ""};
    if (strlen(source->text) > MOST_SOURCE_BYTES)
        source_refuse(source, here(&scanner),
                      "this file is past the limit of 1 MiB; give large tables as parameters");
    scan_margin(&scanner);
    while (*scanner.at)
        scan_next(&scanner);
    if (scanner.open_brackets)
        source_refuse(source, scanner.brackets[scanner.open_brackets - 1],
                      "this bracket is never closed");
    end_line(&scanner);
    for (; scanner.depth; scanner.depth--)
        add(&scanner, TOKEN_DEDENT, 0);
    add(&scanner, TOKEN_END, 0);
    return scanner.tokens;
}

const struct token *tokenize_field(struct source *source, struct position at) {
    struct scanner scanner = {
        .source = source, .at = source->text + at.offset, .line = at.line, .open_brackets = 1};
    while (*scanner.at && (scanner.open_brackets > 1 || !strchr(")]}:", *scanner.at)))
        scan_next(&scanner);
    add(&scanner, TOKEN_END, 0);
    return scanner.tokens;
}

bool starts_main_block(const struct token *token) {
    return strcmp(token[0].text, "if") == 0 && strcmp(token[1].text, "__name__") == 0 &&
           strcmp(token[2].text, "==") == 0 &&
           (strcmp(token[3].text, "\"__main__\"") == 0 ||
            strcmp(token[3].text, "'__main__'") == 0) &&
           strcmp(token[4].text, ":") == 0;
}

bool is_docstring(const struct token *token) {
    return token->kind == TOKEN_STRING && token[1].kind == TOKEN_NEWLINE;
}
