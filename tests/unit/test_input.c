/* Properties of the text, number and table readers that every input shares. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "generate.h"
#include "harness.h"
#include "input/number.h"
#include "input/table.h"
#include "input/text.h"
#include "support/format.h"

static void any_double_reads_back_from_its_text(void **state) {
    (void)state;
    uint64_t random = 7;
    for (int trial = 0; trial < 20000; trial++) {
        const uint32_t halves[] = {pick(&random, 0, UINT32_MAX), pick(&random, 0, UINT32_MAX)};
        double value;
        memcpy(&value, halves, sizeof value);
        struct number number;
        assert_int_equal(number_parse(exact_text(value).text, '.', &number), isfinite(value) != 0);
        assert_true(!isfinite(value) || number.value == value);
    }
}

static void counts_are_exact_however_they_are_written(void **state) {
    (void)state;
    static const char *const millions[] = {"1000000", "1e6",   "1_000_000",   "1.0E+6",
                                           "+1e6",    "0.1e7", "10000000e-1", "1D6"};
    struct number number;
    for (size_t i = 0; i < COUNT_OF(millions); i++)
        assert_true(number_parse(millions[i], '.', &number) && number.is_whole &&
                    number.whole == 1000000);
    assert_true(number_parse("9223372036854775807", '.', &number) && number.whole == INT64_MAX);
    assert_true(number_parse("9223372036854775808", '.', &number) && !number.is_whole);
    assert_true(number_parse("1.00000000000000000001", '.', &number) && !number.is_whole);

    static const char *const wrong[] = {"",      "-",     ".",    "1e",   "e5", "1,000",
                                        "1 000", "0x10",  "1__0", "_1",   "1_", "nan",
                                        "inf",   "1e999", "5%",   "1.2.3"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_false(number_parse(wrong[i], '.', &number));
}

static void every_encoding_gives_the_same_text(void **state) {
    (void)state;
#define BYTES(literal)                                                                             \
    { literal, sizeof(literal) - 1 }
    static const struct {
        const char *bytes;
        size_t size;
    } saved[] = {
        BYTES("a\xE2\x82\xAC\n"),
        BYTES("\xEF\xBB\xBF"
              "a\xE2\x82\xAC\r\n"),
        BYTES("a\x80\r"),
        BYTES("\xFF\xFE"
              "a\0\xAC\x20\r\0\n\0"),
        BYTES("\xFE\xFF\0a\x20\xAC\0\n"),
        BYTES("a\0\xAC\x20\n\0"),
    };
    for (size_t i = 0; i < COUNT_OF(saved); i++) {
        struct buffer text = {0};
        OK(text_decode("file", saved[i].bytes, saved[i].size, &text, &error));
        assert_string_equal(text.data, "a\xE2\x82\xAC\n");
        buffer_free(&text);
    }
}

struct style {
    const char *separator;
    bool decimal_commas;
    bool quoted;
    bool header;
};

static void write_cell(struct style style, size_t column, const char *cell, struct buffer *text) {
    const char *quote = style.quoted ? "\"" : "";
    buffer_format(text, "%s%s%s%s", column ? style.separator : "", quote, cell, quote);
}

enum { ROWS = 12, COLUMNS = 3 };

static void write_table(uint64_t *random, double values[ROWS][COLUMNS], struct buffer *text) {
    static const char *const separators[] = {";", "\t", ",", ", ", " ", "   "};
    static const char *const extras[] = {"\n", "  \n", "\n\n", "\n# a remark, with; all\tsorts\n"};
    static const char *const names[COLUMNS] = {"time", "rate", "loss"};
    const uint32_t kind = pick(random, 0, COUNT_OF(separators) - 1);
    const struct style style = {separators[kind], kind < 2 && pick(random, 0, 1),
                                pick(random, 0, 1), pick(random, 0, 1)};
    if (style.header && pick(random, 0, 1))
        buffer_text(text, "Measurements of the second campaign\n\n");
    for (size_t column = 0; style.header && column < COLUMNS; column++)
        write_cell(style, column, names[column], text);
    for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++) {
        char cell[32];
        values[i / COLUMNS][i % COLUMNS] = pick(random, 0, 40000) / 4.0;
        snprintf(cell, sizeof cell, "%.2f", values[i / COLUMNS][i % COLUMNS]);
        *strchr(cell, '.') = style.decimal_commas ? ',' : '.';
        buffer_text(text, i % COLUMNS ? "" : extras[pick(random, 0, COUNT_OF(extras) - 1)]);
        write_cell(style, i % COLUMNS, cell, text);
    }
}

static bool never(const struct row *row) {
    (void)row;
    return false;
}

static void a_table_reads_the_same_in_any_style(void **state) {
    (void)state;
    uint64_t random = 8;
    for (int trial = 0; trial < 1000; trial++) {
        double values[ROWS][COLUMNS];
        struct buffer text = {0};
        struct table table;
        write_table(&random, values, &text);
        OK(table_open(&table, "file", text.data, 0, &(struct header_hints){.is_usual = never},
                      &error));
        for (size_t row = 0; row <= ROWS; row++) {
            bool found = false;
            OK(table_next(&table, &found, &error));
            assert_int_equal(found, row < ROWS);
            for (size_t column = 0; row < ROWS && column < COLUMNS; column++) {
                double value = NAN;
                OK(table_number(&table, (struct column){column, NULL}, &value, &error));
                assert_true(value == values[row][column]);
            }
        }
        table_close(&table);
        buffer_free(&text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_double_reads_back_from_its_text),
        cmocka_unit_test(counts_are_exact_however_they_are_written),
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(a_table_reads_the_same_in_any_style),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
