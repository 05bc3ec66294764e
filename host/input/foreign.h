/* File formats that are recognised and not read, so that a refusal can say what to do instead. */
#ifndef INPUT_FOREIGN_H
#define INPUT_FOREIGN_H

#include "support/error.h"

/* Each refuses a format that it knows, by name, and lets anything else pass. */
ds_status refuse_foreign_bytes(const char *file, const char *bytes, size_t size, ds_error *error);
ds_status refuse_foreign_table(const char *file, const char *text, ds_error *error);
ds_status refuse_foreign_program(const char *file, const char *text, ds_error *error);
/* Says how NetworkX's `reader` converts the file. */
ds_status refuse_graph_format(const char *file, const char *format, const char *reader,
                              ds_error *error);

#endif
