/* Keeps two runs out of one checkpoint folder. */
#ifndef ENGINE_LOCK_H
#define ENGINE_LOCK_H

#include <pthread.h>

#include "support/arena.h"

struct lock {
    bool held;
    int descriptor;
    const char *path;
    const char *owner_path;
    int alive[2]; /* a pipe, whose closing ends the heartbeat */
    pthread_t heartbeat;
    bool has_heartbeat;
};

/* Makes the folder if need be. `output` is for messages. The lock must stay where it is in memory.
 */
ds_status lock_take(struct lock *lock, struct arena *arena, const char *folder, const char *output,
                    ds_error *error);
void lock_release(struct lock *lock);

#endif
