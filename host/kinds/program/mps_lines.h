/* Splits an MPS file into sections and fields, in free or fixed format. */
#ifndef KINDS_PROGRAM_MPS_LINES_H
#define KINDS_PROGRAM_MPS_LINES_H

#include "support/buffer.h"

enum { MOST_FIELDS = 6 };

struct mps_line {
    const char *next; /* the rest of the text */
    bool fixed;       /* fields stand in fixed columns, so names may hold spaces */
    struct place place;
    bool is_header; /* starts in the first column */
    size_t count;   /* of fields; past MOST_FIELDS if there are too many or they are misplaced */
    const char *fields[MOST_FIELDS];
    struct buffer text;
};

/* Passes over comments and blank lines. At the end of the text there are no fields. */
ds_status mps_next_line(struct mps_line *line, ds_error *error);

#endif
