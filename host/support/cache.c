#include "support/cache.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/files.h"

const char *cache_folder(struct arena *arena) {
    const char *chosen = getenv("DRIFTSWEEP_CACHE");
    const char *base = getenv("XDG_CACHE_HOME");
    if (!base || *base != '/')
        base = getenv("HOME") ? arena_format(arena, "%s/.cache", getenv("HOME")) : NULL;
    if (base && !(chosen && *chosen))
        mkdir(base, 0700);
    const char *folder = chosen && *chosen ? path_absolute(arena, chosen)
                         : base            ? arena_format(arena, "%s/driftsweep", base)
                                           : NULL;
    struct stat about;
    if (!folder || (mkdir(folder, 0700) != 0 && errno != EEXIST) || stat(folder, &about) != 0)
        return NULL;
    return S_ISDIR(about.st_mode) && about.st_uid == geteuid() && !(about.st_mode & 022) ? folder
                                                                                         : NULL;
}
