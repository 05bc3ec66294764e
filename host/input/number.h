/* The one place where text becomes a number. */
#ifndef INPUT_NUMBER_H
#define INPUT_NUMBER_H

#include "support/error.h"

struct number {
    double value;
    bool is_whole; /* and from 0 to 2^63 - 1, so that `whole` holds it exactly */
    uint64_t whole;
    int decimals; /* as typed: 0.330 has 3 */
};

/* Reads all of a finite decimal such as -2.5, 1e6 or 1_000_000. `point` is '.' or ','. */
bool number_parse(const char *text, char point, struct number *number);

/* Of a number: whether it has a point or an exponent, as makes a float in Python. */
bool is_written_as_float(const char *text);

/* These refuse at `place`, as "WHAT must be ...", with advice on what was typed. */
ds_status number_read(const char *text, char point, struct place place, const char *what,
                      struct number *number, ds_error *error);
ds_status number_read_real(const char *text, struct place place, const char *what, double least,
                           double most, double *value, ds_error *error);
ds_status number_read_whole(const char *text, struct place place, const char *what, uint64_t least,
                            uint64_t most, uint64_t *value, ds_error *error);

#endif
