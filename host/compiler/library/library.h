/* NumPy, SciPy, the laws of draws and Python's own functions, written in the subset itself. The
 * files of this folder are embedded in the program, and each is the module of its name. */
#ifndef COMPILER_LIBRARY_LIBRARY_H
#define COMPILER_LIBRARY_LIBRARY_H

#include "compiler/syntax/tree.h"

struct library_file {
    const char *name; /* such as numpy/sorting.py */
    const char *text;
};

/* Ends with a NULL name. */
extern const struct library_file library_files[];

struct library_module {
    const char *path; /* such as numpy.sorting */
    const char *text;
    const struct syntax *body; /* NULL until something needs it */
};

struct library {
    struct arena *arena; /* that outlasts every lowering that uses it */
    size_t count;
    struct library_module *modules;
};

struct library *open_library(struct source *source);
/* NULL if there is none. It is parsed when it is first found. */
const struct library_module *find_library_module(struct source *source, struct library *library,
                                                 const char *path);

#endif
