/* Finds a file's schema from its datasets, their dimension scales and their attributes. */
#include <hdf5_hl.h>
#include <string.h>

#include "results/hdf5_access.h"
#include "sweep/sweep.h"

enum { LONGEST_NAME = 256, LONGEST_TEXT = 1024 };

struct finder {
    struct results *results;
    struct schema *schema;
    struct buffer names; /* const char *[]: of the root's links, in the order of their creation */
    const char *coordinates; /* their names, each between spaces */
};

static const char *keep(struct schema *schema, const char *text) {
    const char *kept = arena_copy(&schema->arena, text, strlen(text));
    schema->failed |= !kept;
    return kept ? kept : "";
}

static ds_status list_names(struct finder *finder, ds_error *error) {
    const hid_t file = finder->results->file;
    H5G_info_t about;
    if (H5Gget_info(file, &about) < 0)
        return results_failed(finder->results, error);
    for (hsize_t i = 0; i < about.nlinks; i++) {
        char name[LONGEST_NAME] = "";
        /* A tool that copied the file may not have kept the order. */
        if (H5Lget_name_by_idx(file, ".", H5_INDEX_CRT_ORDER, H5_ITER_INC, i, name, sizeof name,
                               H5P_DEFAULT) < 0 &&
            H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_INC, i, name, sizeof name,
                               H5P_DEFAULT) < 0)
            return results_failed(finder->results, error);
        const char *kept = keep(finder->schema, name);
        BUFFER_ADD(&finder->names, kept);
    }
    return buffer_check(&finder->names, error);
}

static herr_t take_scale_name(hid_t dataset, unsigned axis, hid_t scale, void *name) {
    (void)dataset;
    (void)axis;
    return H5DSget_scale_name(scale, name, LONGEST_NAME) > 0 ? 1 : -1;
}

static bool get_dimension_name(hid_t dataset, unsigned axis, char name[LONGEST_NAME]) {
    return H5DSget_num_scales(dataset, axis) > 0 &&
           H5DSiterate_scales(dataset, axis, NULL, take_scale_name, name) > 0;
}

static int get_sizes(hid_t dataset, hsize_t sizes[MOST_RANK]) {
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, sizes, NULL);
    H5Sclose(space);
    return rank;
}

/* False if the file has no such scale. */
static bool add_dimension(const struct finder *finder, const char *name) {
    const hid_t dataset = H5Dopen2(finder->results->file, name, H5P_DEFAULT);
    if (dataset < 0)
        return false;
    hsize_t sizes[MOST_RANK];
    const bool is_scale = H5DSis_scale(dataset) > 0 && get_sizes(dataset, sizes) == 1 &&
                          sizes[0] > 0 && sizes[0] <= MOST_INSTANCES;
    H5Dclose(dataset);
    if (is_scale)
        schema_append_dimension(finder->schema,
                                (struct dimension){keep(finder->schema, name), sizes[0]});
    return is_scale;
}

/* The scenarios are what `description` runs along. */
static bool add_dimensions(const struct finder *finder) {
    char scenario[LONGEST_NAME] = "";
    const hid_t description = H5Dopen2(finder->results->file, "description", H5P_DEFAULT);
    const bool found = description >= 0 && get_dimension_name(description, 0, scenario);
    if (description >= 0)
        H5Dclose(description);
    if (!found || !add_dimension(finder, scenario) || !add_dimension(finder, "policy") ||
        !add_dimension(finder, "V"))
        return false;
    if (!add_dimension(finder, "seed"))
        schema_append_dimension(finder->schema, (struct dimension){NULL, 1});
    for (size_t i = 0; i < BUFFER_COUNT(&finder->names, const char *); i++) {
        const char *name = BUFFER_ITEMS(&finder->names, const char *)[i];
        if (schema_find_dimension(finder->schema, name, strlen(name)) == NOT_FOUND)
            add_dimension(finder, name);
    }
    return true;
}

static bool find_type(hid_t dataset, enum value_type *type) {
    const hid_t stored = H5Dget_type(dataset);
    const H5T_class_t class = H5Tget_class(stored);
    const bool is_text = class == H5T_STRING && H5Tis_variable_str(stored) > 0;
    H5Tclose(stored);
    *type = is_text ? TEXT : class == H5T_INTEGER ? WHOLE : REAL;
    return is_text || class == H5T_INTEGER || class == H5T_FLOAT;
}

static bool find_dimensions(const struct schema *schema, hid_t dataset, struct quantity *quantity) {
    hsize_t sizes[MOST_RANK];
    const int rank = get_sizes(dataset, sizes);
    const size_t own = schema_find_dimension(schema, quantity->name, strlen(quantity->name));
    for (; (int)quantity->rank < rank; quantity->rank++) {
        char name[LONGEST_NAME] = "";
        if (own == NOT_FOUND && !get_dimension_name(dataset, (unsigned)quantity->rank, name))
            return false;
        const size_t index =
            own == NOT_FOUND ? schema_find_dimension(schema, name, strlen(name)) : own;
        if (index == NOT_FOUND || schema_dimension(schema, index)->size != sizes[quantity->rank])
            return false;
        quantity->dimensions[quantity->rank] = (uint32_t)index;
    }
    return rank >= 0;
}

static enum role role_of(const struct finder *finder, const struct quantity *quantity) {
    const struct schema *schema = finder->schema;
    const size_t length = strlen(quantity->name);
    if (schema_find_dimension(schema, quantity->name, length) != NOT_FOUND)
        return SCALE;
    for (const char *at = finder->coordinates;
         quantity->rank == 1 && (at = strstr(at + 1, quantity->name));)
        if (at[-1] == ' ' && at[length] == ' ')
            return COORDINATE;
    size_t axes = 0;
    while (axes < quantity->rank && quantity->dimensions[axes] == axes)
        axes++;
    if (axes >= schema_instance_rank(schema) && quantity->type == REAL)
        return OF_INSTANCE;
    return axes ? OF_SCENARIO : CONSTANT;
}

static const char *get_label(struct schema *schema, hid_t dataset, const char *attribute,
                             const char *otherwise) {
    char text[LONGEST_TEXT];
    return get_text(dataset, attribute, text, sizeof text) ? keep(schema, text) : otherwise;
}

/* What a user has added to the file, and does not fit the format, is passed over. */
static void add_quantity(const struct finder *finder, const char *name) {
    struct schema *schema = finder->schema;
    const int64_t dataset = H5Dopen2(finder->results->file, name, H5P_DEFAULT);
    struct quantity quantity = {.name = name};
    if (dataset < 0)
        return;
    if (!find_type(dataset, &quantity.type) || !find_dimensions(schema, dataset, &quantity)) {
        H5Dclose(dataset);
        return;
    }
    quantity.role = role_of(finder, &quantity);
    quantity.units = get_label(schema, dataset, "units", "1");
    quantity.long_name = get_label(schema, dataset, "long_name", name);
    quantity.vary_axis = get_label(schema, dataset, "vary_axis", NULL);
    quantity.label = get_label(schema, dataset, "label", NULL);
    quantity.is_cumulative = H5Aexists(dataset, "cumulative") > 0;
    BUFFER_ADD(&finder->results->datasets, dataset);
    schema_append(schema, quantity);
}

static bool has_quantity(const struct schema *schema, const char *name, enum value_type type,
                         size_t dimension) {
    const struct quantity *quantity = schema_find(schema, name);
    return quantity && quantity->type == type && quantity->rank == 1 &&
           quantity->dimensions[0] == dimension;
}

static bool has_what_every_file_has(const struct schema *schema) {
    const char *seed = schema_dimension(schema, BY_SEED)->name;
    return has_quantity(schema, schema_dimension(schema, BY_SCENARIO)->name, TEXT, BY_SCENARIO) &&
           has_quantity(schema, "description", TEXT, BY_SCENARIO) &&
           has_quantity(schema, "model_sha256", TEXT, BY_SCENARIO) &&
           has_quantity(schema, "policy", TEXT, BY_POLICY) &&
           has_quantity(schema, "V", REAL, BY_V) && has_quantity(schema, "slots", WHOLE, BY_V) &&
           (!seed || has_quantity(schema, seed, WHOLE, BY_SEED)) && schema->result_width > 0;
}

static ds_status find_schema(struct finder *finder, ds_error *error) {
    char coordinates[4096];
    if (!get_text(finder->results->file, "coordinates", coordinates, sizeof coordinates))
        return results_failed(finder->results, error);
    NEED(finder->coordinates, arena_format(&finder->schema->arena, " %s ", coordinates), error);
    TRY(list_names(finder, error));
    const bool has_axes = add_dimensions(finder);
    TRY(schema_check(finder->schema, error));
    for (size_t i = 0; has_axes && i < BUFFER_COUNT(&finder->names, const char *); i++)
        add_quantity(finder, BUFFER_ITEMS(&finder->names, const char *)[i]);
    TRY(schema_check(finder->schema, error));
    TRY(buffer_check(&finder->results->datasets, error));
    return has_axes && has_what_every_file_has(finder->schema)
               ? DRIFTSWEEP_OK
               : results_failed(finder->results, error);
}

ds_status results_read_schema(struct results *results, ds_error *error) {
    struct finder finder = {.results = results, .schema = &results->stored_schema};
    results->schema = finder.schema;
    const ds_status status = find_schema(&finder, error);
    buffer_free(&finder.names);
    return status;
}
