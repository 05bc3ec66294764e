/* What the files of this folder share about HDF5. */
#ifndef RESULTS_HDF5_ACCESS_H
#define RESULTS_HDF5_ACCESS_H

#include <hdf5.h>
#include <string.h>

#include "results/file.h"

#if !H5_VERSION_GE(1, 10, 2)
#error "driftsweep needs HDF5 1.10.2 or later"
#endif

/* File access with no locks, which fail on Lustre and NFS, and in the 1.8 format. */
hid_t access_properties(void);
/* A new copy, which the caller closes. */
hid_t memory_type(enum value_type type);
/* False if the object has no such attribute. */
bool get_attribute(hid_t object, const char *name, hid_t type, void *value);
bool get_text(hid_t object, const char *name, char *text, size_t size);

/* The header's whole-number attributes. Shards alone have those from FIRST_SHARD_NUMBER on. */
enum { FIRST_SHARD_NUMBER = 3, HEADER_NUMBERS = 7 };
extern const char *const header_number_names[HEADER_NUMBERS];
uint64_t *header_number(struct results_header *header, size_t number);

void results_start(struct results *results, const char *path);
/* Of an open file, whose datasets it opens too. */
ds_status results_read_schema(struct results *results, ds_error *error);
void results_set_partition(struct results *results);
/* Fails as a damaged file when reading, and by errno when writing. */
ds_status results_failed(const struct results *results, ds_error *error);

/* shared_texts.c. False unless the text was written before, and now stands at `index` too. */
bool write_known_text(const struct results *results, hid_t dataset, hsize_t index,
                      const char *text);
/* Of a text that has just been written at `index`. */
void remember_text(struct results *results, hid_t dataset, hsize_t index, const char *text);

static inline bool is_code_text(const struct quantity *quantity) {
    return quantity->role == OF_SCENARIO && quantity->type == TEXT && quantity->rank == 1 &&
           strcmp(quantity->name, CODE_TEXT) == 0;
}

#endif
