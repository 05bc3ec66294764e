/* A results file: plain HDF5 1.8 that is also netCDF-4. See docs/results.md. */
#ifndef RESULTS_FILE_H
#define RESULTS_FILE_H

#include "support/digest.h"
#include "sweep/schema.h"

enum { FORMAT_VERSION = 1 };

/* Every backend and device that had a part in the results, separated by "; ". */
struct provenance {
    char backend[64];
    char device[960];
};

void provenance_add(struct provenance *provenance, const char *backend, const char *device);

/* The root attributes that vary. */
struct results_header {
    char kind[32]; /* empty in the first files of format version 1 */
    struct provenance provenance;
    struct digest sweep; /* of its fingerprint */
    uint64_t warmup;
    uint64_t window;
    uint64_t v_slice;
    bool is_shard;
    uint64_t shard_index;
    uint64_t shard_count;
    struct span units;
};

struct results {
    const char *path;
    struct results_header header;
    const struct schema *schema;
    struct schema stored_schema; /* of a file that was opened */
    struct partition partition;
    bool writing;
    int64_t file;           /* an HDF5 identifier; 0 when not open */
    struct buffer datasets; /* int64_t[quantity]: likewise */
};

/* Takes a box off the front of the units, of a size that is easy to hold in memory. */
struct box results_take_box(const struct results *results, struct span *units);

/* Call results_close after either, whatever the status. `path` and `schema` must outlive the
 * file, and the file must stay where it is in memory. */
ds_status results_create(struct results *results, const char *path, const struct schema *schema,
                         const struct results_header *header, ds_error *error);
/* `verify` reads the whole file first, to check its seal. */
ds_status results_open(struct results *results, const char *path, bool verify, ds_error *error);
/* Closes, and seals a file that was written. Gives `status` unless that is OK and closing fails. */
ds_status results_close(struct results *results, ds_status status, ds_error *error);

/* Quantities are those of this file's schema. */
ds_status results_write(const struct results *results, const struct quantity *quantity,
                        const struct slab *slab, const void *values, ds_error *error);
/* Gives values of the quantity's type, in the arena. A NULL slab means all of it. A NULL quantity,
 * as schema_find gives for one that is missing, is refused. */
ds_status results_read(const struct results *results, const struct quantity *quantity,
                       const struct slab *slab, struct arena *arena, void *values_pointer,
                       ds_error *error);

#endif
