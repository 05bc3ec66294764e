/* The user's folder for what can be made again: built kernels, and the times of trials. */
#ifndef SUPPORT_CACHE_H
#define SUPPORT_CACHE_H

#include "support/arena.h"

/* Code is loaded from here, so no one else may be able to write to it. NULL if there is no such
 * place. */
const char *cache_folder(struct arena *arena);

#endif
