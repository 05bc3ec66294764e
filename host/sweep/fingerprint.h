/* Hashes of a sweep's meaning, part by part, so that a change can be named. */
#ifndef SWEEP_FINGERPRINT_H
#define SWEEP_FINGERPRINT_H

#include "sweep/sweep.h"

enum { FINGERPRINT_PARTS = 7 };

struct fingerprint {
    struct digest parts[FINGERPRINT_PARTS];
};

/* The first release knew code only by its text, and what it stored is still compared so. */
enum code_known { BY_TEXT, BY_MEANING };

/* Of a whole fingerprint. `meaning` is empty in files that have no code, or are of that release. */
struct sweep_hashes {
    struct digest text;
    struct digest meaning;
};

ds_status fingerprint_take(const struct sweep *sweep, enum code_known known,
                           struct fingerprint *fingerprint, ds_error *error);
/* Names the parts that differ, and adds nothing if none does. */
void fingerprint_compare(const struct fingerprint *a, const struct fingerprint *b,
                         struct buffer *changes);
ds_status hash_sweep(const struct sweep *sweep, struct sweep_hashes *hashes, ds_error *error);
bool same_sweep(const struct sweep_hashes *a, const struct sweep_hashes *b);

#endif
