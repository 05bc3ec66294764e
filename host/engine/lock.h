/* Keeps two runs out of one checkpoint folder. */
#ifndef ENGINE_LOCK_H
#define ENGINE_LOCK_H

#include "support/arena.h"

struct lock {
    bool held;
    int descriptor;
    const char *path;
    const char *owner_path; /* only on a file system that has no locks */
};

/* Makes the folder if need be. `output` is for messages. */
ds_status lock_take(struct lock *lock, struct arena *arena, const char *folder, const char *output,
                    ds_error *error);
void lock_release(struct lock *lock);

#endif
