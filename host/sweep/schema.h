/* What a results file holds: its dimensions, and the quantities over them. A kind builds one for
 * a sweep, and a file gives one back. */
#ifndef SWEEP_SCHEMA_H
#define SWEEP_SCHEMA_H

#include "support/buffer.h"
#include "support/lookup.h"
#include "sweep/partition.h"

/* As in HDF5. */
enum { MOST_RANK = 32 };

/* The long name of an axis that has one entry only because the sweep left it out. */
#define NOT_SWEPT "not swept"

enum value_type { REAL, WHOLE, TEXT }; /* double, int64_t and const char * */

enum role {
    SCALE,      /* labels a dimension, whose name it has */
    COORDINATE, /* also labels one */
    CONSTANT,   /* the same in every shard */
    OF_SCENARIO,
    OF_INSTANCE, /* always REAL */
};

/* The values of a scale, a coordinate or a constant, in a schema that was built for a sweep. */
struct known_values {
    const void *array; /* or NULL for the whole numbers first, first + step, ... */
    int64_t first;
    int64_t step;
};

struct dimension {
    const char *name;
    uint64_t size; /* at least 1 */
};

struct quantity {
    const char *name;
    enum role role;
    enum value_type type;
    const char *units;
    const char *long_name;
    const char *vary_axis; /* its name in the sweep, if it is one */
    const char *label;     /* that the sweep gives it for figures, or NULL */
    bool is_cumulative;    /* it is a record that is meant to grow */
    size_t rank;
    uint32_t dimensions[MOST_RANK];
    struct known_values known;
    /* Of an instance's results: where this one starts among them, and how many values it has. */
    size_t offset;
    uint64_t width;
};

/* The first four dimensions are an instance's axes, BY_SCENARIO and so on. Where a kind has no
 * seeds, that one has no name, and no quantity has it. A zeroed schema is empty. */
struct schema {
    struct arena arena;
    struct buffer dimensions;
    struct buffer quantities;
    struct lookup names;
    size_t result_width; /* doubles for each instance */
    size_t plain_width;  /* the first of those, which are not diagnostics */
    bool failed;         /* memory ran out; see schema_check */
};

struct declaration {
    const char *name;
    enum role role;
    enum value_type type;
    /* By name, between spaces. Those that the role implies are left out: a scale's own, the
     * scenario, or an instance's axes. */
    const char *dimensions;
    const char *units;
    const char *long_name;
};

/* Adds a dimension and its scale, or with a size of 0 only keeps the name from other uses. */
void schema_add_dimension(struct schema *schema, struct declaration scale, uint64_t size,
                          struct known_values values);
/* Adds a quantity, or unless `present` only keeps its name. Gives its offset. */
size_t schema_add(struct schema *schema, struct declaration declaration, bool present);
void schema_add_known(struct schema *schema, struct declaration declaration, bool present,
                      struct known_values values);
/* For a file's reader. The texts must live as long as the schema. */
void schema_append_dimension(struct schema *schema, struct dimension dimension);
size_t schema_append(struct schema *schema, struct quantity quantity);
ds_status schema_check(const struct schema *schema, ds_error *error);
void schema_free(struct schema *schema);

size_t schema_count(const struct schema *schema);
struct quantity *schema_at(const struct schema *schema, size_t index);
/* NULL if there is none. */
const struct quantity *schema_find(const struct schema *schema, const char *name);
bool schema_has_name(const struct schema *schema, const char *name);
const struct dimension *schema_dimension(const struct schema *schema, size_t index);
/* NOT_FOUND if there is none. */
size_t schema_find_dimension(const struct schema *schema, const char *name, size_t length);
/* How many of an instance's axes its results have. */
size_t schema_instance_rank(const struct schema *schema);
/* See diagnostics.h. */
bool is_diagnostic(const struct quantity *quantity);
/* Whether it is an instance's result with no further dimension, and not a diagnostic. */
bool is_scalar_result(const struct schema *schema, const struct quantity *quantity);

/* A part of a quantity, by its own dimensions. */
struct slab {
    uint64_t start[MOST_RANK];
    uint64_t count[MOST_RANK];
};

struct slab slab_of_all(const struct schema *schema, const struct quantity *quantity);
/* All of it that belongs to the box's instances. */
struct slab slab_of_box(const struct schema *schema, const struct quantity *quantity,
                        const struct box *box);
uint64_t slab_values(const struct slab *slab, size_t rank);
uint64_t quantity_values(const struct schema *schema, const struct quantity *quantity);

#endif
