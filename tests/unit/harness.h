/* What the unit tests share: cmocka, sweeps from text, and runs of them on a backend. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

/* cmocka needs those four before it. */
#include <cmocka.h>

#include "engine/batch.h"
#include "support/buffer.h"

/* Fails the test with the message, unless the status is OK. */
void expect_ok(ds_status status, const ds_error *error);
#define OK(call)                                                                                   \
    do {                                                                                           \
        ds_error error = {""};                                                                     \
        expect_ok(call, &error);                                                                   \
    } while (0)

void expect_close(double found, double expected, double tolerance);

struct loaded {
    struct sweep sweep;
    struct plan plan;
};

void load_text(const char *text, struct loaded *loaded);
void unload_text(struct loaded *loaded);

/* The whole sweep as one batch, at slot 0. */
struct batch *whole_batch(const struct loaded *loaded);

/* Loads the batch, launches `per_launch` slots at a time up to `end` or its next stop, and stores
 * it. */
void advance_batch(struct backend *backend, struct batch *batch, uint64_t end, uint64_t per_launch);

/* The whole sweep, stored and loaded again every `per_load` slots. */
struct batch *run_whole(struct backend *backend, const struct loaded *loaded, uint64_t per_launch,
                        uint64_t per_load);

void expect_same_bits(const struct batch *found, const struct batch *expected, const char *text);

struct backend *open_reference(void);
struct backend *open_native(unsigned threads, unsigned vector_bytes);
/* Fails the test if there is no OpenCL device. */
struct backend *open_opencl(enum layout layout);

#endif
