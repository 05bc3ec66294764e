/* The compiler's checker finds code that breaks its rules. */
#include <string.h>

#include "compiler/code/verify.h"
#include "harness.h"

static struct variable counter = {.storage = STORED_COUNTER};
static struct variable total;
static const struct expression one = {.operation = OP_NUMBER, .value = 1};
static const struct expression load_counter = {.operation = OP_LOAD, .variable = &counter};
static const struct expression load_total = {.operation = OP_LOAD, .variable = &total};

static struct statement store_of(const struct expression *value) {
    return (struct statement){
        .kind = STATEMENT_STORE, .target = &load_total, .value = value, .line = 7};
}

static const char *rule_broken_by(struct statement statement, enum verified_stage stage) {
    struct block slot = {.first = &statement};
    uint32_t line;
    const char *rule = find_broken_rule(&(struct code){.slot = &slot}, stage, &line);
    assert_int_equal(line, rule ? statement.line : 0);
    return rule ? rule : "";
}

static void a_counter_lives_in_its_loop(void **state) {
    (void)state;
    struct statement store = store_of(&load_counter);
    struct block body = {.first = &store};
    const struct statement loop = {
        .kind = STATEMENT_FOR, .counter = &counter, .body = &body, .count = 2};
    assert_string_equal(rule_broken_by(loop, AFTER_LOWERING), "");
    assert_non_null(strstr(rule_broken_by(store, AFTER_LOWERING), "inside its loop"));
}

static void operands_exits_and_marks_are_checked(void **state) {
    (void)state;
    const struct expression half_a_sum = {.operation = OP_ADD, .operands = {&one}};
    assert_non_null(strstr(rule_broken_by(store_of(&half_a_sum), AFTER_LOWERING), "operands"));
    struct block elsewhere = {0};
    const struct statement leaving = {.kind = STATEMENT_EXIT, .left = &elsewhere};
    assert_non_null(strstr(rule_broken_by(leaving, AFTER_LOWERING), "around it"));
    const struct expression marked = {.operation = OP_WHOLE, .operands = {&one}};
    assert_string_equal(rule_broken_by(store_of(&marked), AFTER_LOWERING), "");
    assert_non_null(strstr(rule_broken_by(store_of(&marked), AFTER_KEEPING_EXACT), "marks"));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_counter_lives_in_its_loop),
                                       cmocka_unit_test(operands_exits_and_marks_are_checked)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
