#include "sweep/schema.h"

#include <string.h>

/* In `names`, for one that no quantity has. */
#define KEPT (NOT_FOUND - 1)

size_t schema_count(const struct schema *schema) {
    return BUFFER_COUNT(&schema->quantities, struct quantity);
}

struct quantity *schema_at(const struct schema *schema, size_t index) {
    return &BUFFER_ITEMS(&schema->quantities, struct quantity)[index];
}

const struct quantity *schema_find(const struct schema *schema, const char *name) {
    const size_t index = lookup_get_text(&schema->names, name);
    return index < schema_count(schema) ? schema_at(schema, index) : NULL;
}

bool schema_has_name(const struct schema *schema, const char *name) {
    return lookup_get_text(&schema->names, name) != NOT_FOUND;
}

const struct dimension *schema_dimension(const struct schema *schema, size_t index) {
    return &BUFFER_ITEMS(&schema->dimensions, struct dimension)[index];
}

size_t schema_find_dimension(const struct schema *schema, const char *name, size_t length) {
    for (size_t i = 0; i < BUFFER_COUNT(&schema->dimensions, struct dimension); i++) {
        const char *own = schema_dimension(schema, i)->name;
        if (own && strlen(own) == length && strncmp(own, name, length) == 0)
            return i;
    }
    return NOT_FOUND;
}

size_t schema_instance_rank(const struct schema *schema) {
    return schema_dimension(schema, BY_SEED)->name ? INSTANCE_AXES : INSTANCE_AXES - 1;
}

bool is_diagnostic(const struct quantity *quantity) {
    return quantity->role == OF_INSTANCE && strchr(quantity->name, '.');
}

bool is_scalar_result(const struct schema *schema, const struct quantity *quantity) {
    return quantity->role == OF_INSTANCE && quantity->rank == schema_instance_rank(schema) &&
           !is_diagnostic(quantity);
}

static void add_name(struct schema *schema, const char *name, size_t index) {
    schema->failed |= lookup_put_text(&schema->names, name, index, NULL) != DRIFTSWEEP_OK;
}

void schema_append_dimension(struct schema *schema, struct dimension dimension) {
    BUFFER_ADD(&schema->dimensions, dimension);
    schema->failed |= schema->dimensions.failed;
}

size_t schema_append(struct schema *schema, struct quantity quantity) {
    if (quantity.role == OF_INSTANCE) {
        quantity.offset = schema->result_width;
        quantity.width = 1;
        for (size_t i = schema_instance_rank(schema); i < quantity.rank; i++)
            quantity.width *= schema_dimension(schema, quantity.dimensions[i])->size;
        schema->result_width += quantity.width;
        schema->plain_width = is_diagnostic(&quantity) ? schema->plain_width : schema->result_width;
    }
    add_name(schema, quantity.name, schema_count(schema));
    BUFFER_ADD(&schema->quantities, quantity);
    schema->failed |= schema->quantities.failed;
    return quantity.offset;
}

static size_t implied_rank(const struct schema *schema, enum role role) {
    if (role == OF_INSTANCE)
        return schema_instance_rank(schema);
    return role == OF_SCENARIO ? 1 : 0;
}

static size_t declare(struct schema *schema, struct declaration declaration, bool present,
                      struct known_values values) {
    if (!present)
        add_name(schema, declaration.name, KEPT);
    if (!present || schema->failed)
        return 0;
    struct quantity quantity = {.name = declaration.name,
                                .role = declaration.role,
                                .type = declaration.type,
                                .units = declaration.units,
                                .long_name = declaration.long_name,
                                .known = values};
    for (; quantity.rank < implied_rank(schema, declaration.role); quantity.rank++)
        quantity.dimensions[quantity.rank] = (uint32_t)quantity.rank;
    for (const char *name = declaration.dimensions; *name; name += strspn(name, " ")) {
        const size_t length = strcspn(name, " ");
        quantity.dimensions[quantity.rank++] =
            (uint32_t)schema_find_dimension(schema, name, length);
        name += length;
    }
    return schema_append(schema, quantity);
}

size_t schema_add(struct schema *schema, struct declaration declaration, bool present) {
    return declare(schema, declaration, present, (struct known_values){0});
}

void schema_add_known(struct schema *schema, struct declaration declaration, bool present,
                      struct known_values values) {
    declare(schema, declaration, present, values);
}

void schema_add_dimension(struct schema *schema, struct declaration scale, uint64_t size,
                          struct known_values values) {
    if (size)
        schema_append_dimension(schema, (struct dimension){scale.name, size});
    scale.dimensions = scale.name;
    declare(schema, scale, size > 0, values);
}

ds_status schema_check(const struct schema *schema, ds_error *error) {
    return schema->failed ? OUT_OF_MEMORY(error) : DRIFTSWEEP_OK;
}

void schema_free(struct schema *schema) {
    arena_free(&schema->arena);
    buffer_free(&schema->dimensions);
    buffer_free(&schema->quantities);
    lookup_free(&schema->names);
}

struct slab slab_of_all(const struct schema *schema, const struct quantity *quantity) {
    struct slab slab = {{0}, {0}};
    for (size_t i = 0; i < quantity->rank; i++)
        slab.count[i] = schema_dimension(schema, quantity->dimensions[i])->size;
    return slab;
}

struct slab slab_of_box(const struct schema *schema, const struct quantity *quantity,
                        const struct box *box) {
    struct slab slab = slab_of_all(schema, quantity);
    for (size_t i = 0; i < quantity->rank; i++) {
        const size_t axis = quantity->dimensions[i];
        if (axis < INSTANCE_AXES) {
            slab.start[i] = box->start[axis];
            slab.count[i] = box->count[axis];
        }
    }
    return slab;
}

uint64_t slab_values(const struct slab *slab, size_t rank) {
    uint64_t values = 1;
    for (size_t i = 0; i < rank; i++)
        values *= slab->count[i];
    return values;
}

uint64_t quantity_values(const struct schema *schema, const struct quantity *quantity) {
    const struct slab all = slab_of_all(schema, quantity);
    return slab_values(&all, quantity->rank);
}
