/* Loads sweeps for the fuzz targets. Whatever a sweep names, it can read only from a scratch
 * folder. */
#ifndef TESTS_BESIDE_H
#define TESTS_BESIDE_H

#include "fuzz.h"

void load_alone(const char *sweep, size_t size);

/* Makes the data the file `input`, and loads each of `sweeps`, which ends with NULL. */
void load_beside(const char *const *sweeps, const uint8_t *data, size_t size);

#endif
