/* The files that a sweep names. */
#ifndef SPEC_INPUT_FILES_H
#define SPEC_INPUT_FILES_H

#include "spec/reader.h"
#include "support/digest.h"

enum file_form { FILE_OF_TEXT, FILE_OF_PYTHON, FILE_OF_BYTES };

struct input_file {
    const char *name;        /* as the sweep writes it */
    const char *path;        /* where it was read */
    const char *frozen_name; /* its name in a folder of frozen inputs */
    struct digest digest;    /* of its bytes */
    enum file_form form;
    bool is_encoding_guessed; /* where Python would refuse it */
};

/* A file whose decoded text is at hand, so that it need not exist. */
struct stored_file {
    const char *name;
    const char *text;
};

/* The decoded text of the file that `node` names. A file is read once. */
ds_status read_file(struct reader *reader, const struct node *node, struct input_file *file,
                    const char **text);
ds_status read_python_file(struct reader *reader, const struct node *node, struct input_file *file,
                           const char **text);
ds_status read_file_bytes(struct reader *reader, const struct node *node, struct input_file *file,
                          const char **bytes, size_t *size);

#endif
