/* What a results file says of the files that its sweep read. */
#ifndef RESULTS_SOURCES_H
#define RESULTS_SOURCES_H

#include "results/file.h"

/* With their names and digests alone, in the arena. */
ds_status results_input_files(const struct results *results, struct arena *arena,
                              struct input_file **files, size_t *count, ds_error *error);
/* Names those of `files` that had other bytes when the results were made, as in "a.py, b.csv". It
 * serves messages, so it adds nothing if it fails. */
void append_changed_files(const struct results *results, const struct input_file *files,
                          size_t count, struct buffer *out);
/* The code that the results hold, by the names of its files. It ends with a NULL name. */
ds_status results_stored_code(const struct results *results, struct arena *arena,
                              const struct stored_file **stored, ds_error *error);
/* As `rules->identify`, of one of the file's scenarios. The hash is empty if the file lacks that.
 */
ds_status results_identify(const struct results *results, const struct code_rules *rules,
                           size_t scenario, struct arena *arena, const struct outline **outline,
                           struct digest *meaning, ds_error *error);

#endif
