/* A results file: plain HDF5 1.8 that is also netCDF-4. See docs/results.md. */
#ifndef RESULTS_FILE_H
#define RESULTS_FILE_H

#include "sweep/fingerprint.h"
#include "sweep/schema.h"

enum { FORMAT_VERSION = 1 };
#define UNSEALED                                                                                   \
    "another tool has rewritten this file or opened it for writing, so its values may have been "  \
    "changed"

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
    struct sweep_hashes sweep;
    uint64_t warmup;
    uint64_t window;
    uint64_t v_slice;
    bool is_shard;
    uint64_t shard_index;
    uint64_t shard_count;
    struct span units;
    size_t missing_count; /* spans of those units that a partial file lacks, in order */
    const struct span *missing;
    bool lacks_scenarios; /* their descriptions and theory */
    bool is_padded;       /* much of it is NaN, so it is compressed */
};

/* From the spans that are present, which it sorts. */
ds_status header_set_missing(struct results_header *header, struct buffer *present,
                             struct arena *arena, ds_error *error);
bool header_has_unit(const struct results_header *header, uint64_t unit);

struct results {
    const char *path;
    struct results_header header;
    const struct schema *schema;
    struct schema stored_schema; /* of a file that was opened */
    struct partition partition;
    bool writing;
    bool is_unsealed;          /* if it was verified */
    int64_t file;              /* an HDF5 identifier; 0 when not open */
    struct buffer datasets;    /* int64_t[quantity]: likewise */
    struct buffer known_texts; /* see shared_texts.c */
};

/* That it has results for. */
uint64_t results_instances(const struct results *results);
/* Those whose first unit it has, and so whose theory. */
struct span results_own_scenarios(const struct results *results);

/* Takes a box off the front of the units, of a size that is easy to hold in memory. */
struct box results_take_box(const struct results *results, struct span *units);

/* Whether it is a regular file that starts as HDF5 does. */
bool looks_like_results(const char *path);

/* Call results_close after either, whatever the status. `path` and `schema` must outlive the
 * file, and the file must stay where it is in memory. */
ds_status results_create(struct results *results, const char *path, const struct schema *schema,
                         const struct results_header *header, ds_error *error);
/* `verify` reads the whole file first, to check its seal. */
ds_status results_open(struct results *results, const char *path, bool verify, ds_error *error);
/* Closes, and seals a file that was written. Gives `status` unless that is OK and closing fails. */
ds_status results_close(struct results *results, ds_status status, ds_error *error);

/* Quantities are those of this file's schema. */
ds_status results_write(struct results *results, const struct quantity *quantity,
                        const struct slab *slab, const void *values, ds_error *error);
/* Gives values of the quantity's type, in the arena. A NULL slab means all of it. A NULL quantity,
 * as schema_find gives for one that is missing, is refused. */
ds_status results_read(const struct results *results, const struct quantity *quantity,
                       const struct slab *slab, struct arena *arena, void *values_pointer,
                       ds_error *error);

#endif
