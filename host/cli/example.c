#include "cli/example.h"

#include <stdio.h>
#include <string.h>

#include "support/files.h"

static int stem_length(const char *file_name) {
    return (int)strcspn(file_name, ".");
}

static bool belongs_to(const struct example_file *file, const char *name) {
    const size_t length = (size_t)stem_length(file->name);
    return strncmp(file->name, name, length) == 0 &&
           (!name[length] || strcmp(name + length, ".yaml") == 0);
}

/* A sweep's first line is a comment that says what it is. */
void examples_list(void) {
    for (const struct example_file *file = example_files; file->name; file++)
        if (strstr(file->name, ".yaml"))
            printf("%-18.*s %.*s\n", stem_length(file->name), file->name,
                   (int)strcspn(file->text + 2, "\n"), file->text + 2);
}

static ds_status check_unchanged(const struct example_file *file, ds_error *error) {
    struct buffer there = {0};
    const size_t size = strlen(file->text);
    const bool is_same = !file_read(file->name, size + 1, NOWHERE, &there, error) &&
                         there.size == size && memcmp(there.data, file->text, size) == 0;
    buffer_free(&there);
    if (!is_same)
        return REFUSE(
            error, IN_FILE(file->name),
            "it exists, and differs from the example; move it away, or use another folder");
    return DRIFTSWEEP_OK;
}

ds_status example_write(const char *name, ds_error *error) {
    const char *sweep = NULL;
    for (const struct example_file *file = example_files; file->name; file++) {
        if (belongs_to(file, name) && file_exists(file->name))
            TRY(check_unchanged(file, error));
        if (belongs_to(file, name))
            sweep = file->name;
    }
    if (!sweep)
        return REFUSE(error, NOWHERE,
                      "there is no example '%.60s'; `driftsweep example` lists them", name);
    for (const struct example_file *file = example_files; file->name; file++) {
        if (!belongs_to(file, name))
            continue;
        if (!file_exists(file->name))
            TRY(file_replace(file->name, file->text, strlen(file->text), error));
        printf("wrote %s\n", file->name);
    }
    printf("next: driftsweep run %s -o %.*s.h5\n", sweep, stem_length(sweep), sweep);
    return DRIFTSWEEP_OK;
}
