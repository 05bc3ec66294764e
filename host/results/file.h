/* A results file: plain HDF5 1.8 that is also netCDF-4. See docs/results.md. */
#ifndef RESULTS_FILE_H
#define RESULTS_FILE_H

#include "plan/partition.h"
#include "plan/shape.h"

enum { FORMAT_VERSION = 1, MOST_FIELDS_IN_FILE = QUANTITIES + MOST_VARY_AXES };

/* Every backend and device that had a part in the results, separated by "; ". */
struct provenance {
    char backend[64];
    char device[960];
};

void provenance_add(struct provenance *provenance, const char *backend, const char *device);

/* The root attributes that vary. */
struct results_header {
    char kind[16];
    struct provenance provenance;
    struct digest sweep; /* of its fingerprint */
    uint64_t warmup;
    uint64_t window;
    uint64_t v_slice;
    uint64_t shard_index;
    uint64_t shard_count; /* 0 for a whole sweep */
    struct span units;
};

/* A `vary` axis, which is field QUANTITIES + its number. */
struct vary_field {
    char name[80]; /* as the sweep has it */
    enum value_type type;
};

struct results_layout {
    struct results_header header;
    struct shape shape;
    size_t vary_count;
    struct vary_field varied[MOST_VARY_AXES];
};

struct results {
    const char *path;
    struct results_layout layout;
    struct partition partition;
    bool writing;
    int64_t file; /* HDF5 identifiers; 0 when not open */
    int64_t datasets[MOST_FIELDS_IN_FILE];
};

/* A part of a field. Dimensions that the field lacks are ignored. */
struct slab {
    uint64_t start[DIMENSIONS];
    uint64_t count[DIMENSIONS];
};

struct slab slab_of_all(const struct shape *shape);
struct slab slab_of_box(const struct shape *shape, const struct box *box);
uint64_t slab_values(const struct slab *slab, unsigned dimensions);

bool results_has(const struct results *results, size_t field);
struct quantity results_field(const struct results *results, size_t field);
/* A vary axis keeps its own name, unless this kind of file has a use for that name. */
enum { STORED_NAME_SIZE = 100 };
const char *results_stored_name(const struct results *results, size_t field,
                                char room[STORED_NAME_SIZE]);
/* Takes a box off the front of the units, of a size that is easy to hold in memory. */
struct box results_take_box(const struct results *results, struct span *units);
/* Q_TOPOLOGY or Q_PROBLEM. */
size_t results_labels(const struct results *results);

/* Call results_close after either, whatever the status. `path` must outlive the file. */
ds_status results_create(struct results *results, const char *path,
                         const struct results_layout *layout, ds_error *error);
/* `verify` reads the whole file first, to check its seal. */
ds_status results_open(struct results *results, const char *path, bool verify, ds_error *error);
/* Closes, and seals a file that was written. Gives `status` unless that is OK and closing fails. */
ds_status results_close(struct results *results, ds_status status, ds_error *error);

ds_status results_write(const struct results *results, size_t field, const struct slab *slab,
                        const void *values, ds_error *error);
/* Gives values of the field's type, in the arena. A NULL slab means all of it. */
ds_status results_read(const struct results *results, size_t field, const struct slab *slab,
                       struct arena *arena, void *values_pointer, ds_error *error);

#endif
