/* Hashes of a sweep's meaning, part by part, so that a change can be named. */
#ifndef SWEEP_FINGERPRINT_H
#define SWEEP_FINGERPRINT_H

#include "sweep/sweep.h"

enum { FINGERPRINT_PARTS = 7 };

struct fingerprint {
    struct digest parts[FINGERPRINT_PARTS];
};

ds_status fingerprint_take(const struct sweep *sweep, struct fingerprint *fingerprint,
                           ds_error *error);
/* Names the parts that differ, and adds nothing if none does. */
void fingerprint_compare(const struct fingerprint *a, const struct fingerprint *b,
                         struct buffer *changes);
ds_status fingerprint_digest(const struct fingerprint *fingerprint, struct digest *digest,
                             ds_error *error);

#endif
