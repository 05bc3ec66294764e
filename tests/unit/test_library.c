/* The public interface, from a sweep file to merged results. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driftsweep.h"
#include "harness.h"

static const char network_sweep[] =
    "slots: 3000\nseeds: 5\nV: [10, 200]\npolicy: [quadratic, max-weight]\nslack: 0.1\n"
    "record: {series: 700}\nvary: {n: [2, 3]}\ntopologies:\n  t:\n    devices: $n\n"
    "    links: ring\n    relay: 4\n    uplink: {rates: [0, 9], p: [0.5, 0.5]}\n"
    "    events: [{probability: 0.5, formats: [{data: 20, reward: 3}]}]\n";
static const char problem_sweep[] =
    "slots: 3000\nV: {from: 1, to: 20, step: 1}\npolicy: damped\nproblems:\n"
    "  p: {maximize: [2, 1], A: [[1, 1]], b: [4], x_max: 3}\n";

static int keep_output(void *context, driftsweep_text_kind kind, const char *text) {
    if (kind == DRIFTSWEEP_OUTPUT)
        buffer_text(context, text);
    return 0;
}

static int stop_at_once(void *context, const driftsweep_progress *progress) {
    (void)context;
    assert_true(progress->fraction >= 0 && progress->fraction <= 1);
    return 1;
}

static driftsweep_options *options_with(const char *name, const char *value) {
    driftsweep_options *options = driftsweep_options_new();
    OK(driftsweep_options_set(options, "backend", "native", &error));
    OK(driftsweep_options_set(options, "force", "true", &error));
    OK(driftsweep_options_set(options, name, value, &error));
    return options;
}

static void run_with(const char *output, const char *name, const char *value) {
    driftsweep_options *options = options_with(name, value);
    OK(driftsweep_run("sweep.yaml", output, options, &error));
    driftsweep_options_free(options);
}

static void expect_same_table(const char *first, const char *second) {
    struct buffer tables[2] = {0};
    driftsweep_options *options = options_with("csv", "true");
    for (size_t i = 0; i < 2; i++) {
        driftsweep_on_text(options, keep_output, &tables[i]);
        OK(driftsweep_show(i ? second : first, options, &error));
    }
    assert_true(tables[0].size > 500);
    assert_string_equal(tables[0].data, tables[1].data);
    buffer_free(&tables[0]);
    buffer_free(&tables[1]);
    driftsweep_options_free(options);
}

static void use_every_command(void **state) {
    FILE *file = fopen("sweep.yaml", "w");
    fputs(*state, file);
    fclose(file);
    OK(driftsweep_check("sweep.yaml", NULL, &error));
    OK(driftsweep_trace("sweep.yaml", NULL, &error));
    run_with("plain.h5", "threads", "2");

    run_with("small.h5", "batch-memory", "0.001");
    expect_same_table("small.h5", "plain.h5");
    run_with("reused.h5", "reuse", "plain.h5");
    expect_same_table("reused.h5", "plain.h5");

    run_with("second.h5", "shard", "1/2");
    run_with("first.h5", "shard", "0/2");
    driftsweep_options *options = options_with("shards", "2");
    OK(driftsweep_merge((const char *[]){"second.h5", "first.h5"}, 2, "merged.h5", options,
                        &error));
    expect_same_table("merged.h5", "plain.h5");
    OK(driftsweep_options_set(options, "dry-run", "true", &error));
    OK(driftsweep_submit("sweep.yaml", "submitted.h5", options, &error));

    unlink("stopped.h5");
    driftsweep_on_progress(options, stop_at_once, NULL);
    assert_int_equal(driftsweep_run("sweep.yaml", "stopped.h5", options, NULL), DRIFTSWEEP_STOPPED);
    assert_int_equal(access("stopped.h5", F_OK), -1);
    assert_int_equal(access("stopped.h5.checkpoint/state", F_OK), 0);
    run_with("stopped.h5", "checkpoint-every", "0");
    expect_same_table("stopped.h5", "plain.h5");
    driftsweep_options_free(options);
}

static void misuse_is_a_status_and_a_message(void **state) {
    (void)state;
    driftsweep_error error;
    driftsweep_options *options = driftsweep_options_new();
    assert_int_equal(driftsweep_options_set(options, "bakend", "native", &error),
                     DRIFTSWEEP_BAD_INPUT);
    assert_non_null(strstr(error.message, "did you mean 'backend'"));
    assert_int_equal(driftsweep_options_set(options, "threads", "0", NULL), DRIFTSWEEP_BAD_INPUT);
    assert_int_equal(driftsweep_run(NULL, "out.h5", NULL, NULL), DRIFTSWEEP_BAD_INPUT);
    assert_int_equal(driftsweep_run("sweep.yaml", NULL, NULL, NULL), DRIFTSWEEP_BAD_INPUT);
    assert_int_equal(driftsweep_show("absent.h5", NULL, &error), DRIFTSWEEP_BAD_INPUT);
    assert_non_null(strstr(error.message, "absent.h5"));
    driftsweep_options_free(options);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        {"networks_through_every_command", use_every_command, NULL, NULL, (void *)network_sweep},
        {"problems_through_every_command", use_every_command, NULL, NULL, (void *)problem_sweep},
        cmocka_unit_test(misuse_is_a_status_and_a_message),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
