/* What creating and opening share: reading, writing and closing. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "results/hdf5_access.h"
#include "support/files.h"
#include "support/integers.h"
#include "support/seal.h"

const char *const header_number_names[HEADER_NUMBERS] = {
    "warmup",      "series_window",    "v_slice",       "shard_index",
    "shard_count", "shard_first_unit", "shard_end_unit"};

uint64_t *header_number(struct results_header *header, size_t number) {
    uint64_t *const numbers[HEADER_NUMBERS] = {
        &header->warmup,      &header->window,      &header->v_slice,  &header->shard_index,
        &header->shard_count, &header->units.first, &header->units.end};
    return numbers[number];
}

/* Adds each of the "; "-separated items that the list lacks and has room for. */
static void add_items(char *list, size_t size, const char *items) {
    while (*items) {
        const char *end = strstr(items, "; ");
        const size_t length = end ? (size_t)(end - items) : strlen(items);
        const size_t used = strlen(list);
        if (!memmem(list, used, items, length) && used + length + 3 <= size)
            snprintf(list + used, size - used, "%s%.*s", used ? "; " : "", (int)length, items);
        items += length + (end ? 2 : 0);
    }
}

void provenance_add(struct provenance *provenance, const char *backend, const char *device) {
    add_items(provenance->backend, sizeof provenance->backend, backend);
    add_items(provenance->device, sizeof provenance->device, device);
}

struct box results_take_box(const struct results *results, struct span *units) {
    enum { BOX_VALUES = 1 << 21 };
    const struct partition *partition = &results->partition;
    const uint64_t unit_values =
        partition->sizes[BY_POLICY] * partition->v_slice * results->schema->result_width;
    struct span front = {units->first,
                         smaller(units->end, units->first + divide_up(BOX_VALUES, unit_values))};
    const struct box box = partition_take_box(partition, &front);
    units->first = front.first;
    return box;
}

struct span results_own_scenarios(const struct results *results) {
    const struct span units = results->header.units;
    if (results->header.lacks_scenarios)
        return (struct span){0, 0};
    return (struct span){
        partition_scenarios(&results->partition, (struct span){0, units.first}).end,
        partition_scenarios(&results->partition, (struct span){0, units.end}).end};
}

hid_t access_properties(void) {
    const hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    H5Pset_file_locking(properties, false, true);
#endif
    return properties;
}

hid_t memory_type(enum value_type type) {
    const hid_t copy = H5Tcopy(type == REAL    ? H5T_NATIVE_DOUBLE
                               : type == WHOLE ? H5T_NATIVE_INT64
                                               : H5T_C_S1);
    if (type == TEXT) {
        H5Tset_size(copy, H5T_VARIABLE);
        H5Tset_cset(copy, H5T_CSET_UTF8);
    }
    return copy;
}

bool get_attribute(hid_t object, const char *name, hid_t type, void *value) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    if (attribute < 0)
        return false;
    const hid_t space = H5Aget_space(attribute);
    const bool read =
        H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return read;
}

bool get_text(hid_t object, const char *name, char *text, size_t size) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    bool read = get_attribute(object, name, type, text);
    /* HDF5 does not convert between ASCII and UTF-8. */
    if (!read && H5Tset_cset(type, H5T_CSET_UTF8) >= 0)
        read = get_attribute(object, name, type, text);
    H5Tclose(type);
    return read;
}

void results_start(struct results *results, const char *path) {
    *results = (struct results){.path = path};
    /* HDF5's own clean-up at exit crashes on a file whose closing failed, as on a full disk. */
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    errno = 0;
}

void results_set_partition(struct results *results) {
    for (size_t axis = 0; axis < INSTANCE_AXES; axis++)
        results->partition.sizes[axis] = schema_dimension(results->schema, axis)->size;
    results->partition.v_slice = results->header.v_slice;
}

ds_status results_failed(const struct results *results, ds_error *error) {
    if (!results->writing && results->is_unsealed && results->file > 0)
        return REFUSE(
            error, IN_FILE(results->path),
            "this is a copy that another tool, such as xarray, has saved in its own form; "
            "give this command the original, or open the copy in Python");
    if (!results->writing)
        return REFUSE(error, IN_FILE(results->path), "this results file is damaged or cut short");
    if (!errno)
        errno = EIO;
    return file_write_failed(results->path, error);
}

ds_status results_close(struct results *results, ds_status status, ds_error *error) {
    bool closed = true;
    for (size_t i = 0; i < BUFFER_COUNT(&results->datasets, int64_t); i++)
        if (BUFFER_ITEMS(&results->datasets, int64_t)[i] > 0)
            closed &= H5Dclose(BUFFER_ITEMS(&results->datasets, int64_t)[i]) >= 0;
    if (results->file > 0)
        closed &= H5Fclose(results->file) >= 0;
    if (!status && results->writing)
        status = closed ? seal_append(results->path, error) : results_failed(results, error);
    buffer_free(&results->datasets);
    buffer_free(&results->known_texts);
    schema_free(&results->stored_schema);
    *results = (struct results){0};
    return status;
}

/* How much of a dimension has anything but NaN. The rest need not be written. */
static hsize_t used_extent(const double *values, const struct slab *slab, size_t rank,
                           size_t axis) {
    size_t inner = 1;
    for (size_t i = axis + 1; i < rank; i++)
        inner *= slab->count[i];
    const size_t row = inner * slab->count[axis];
    size_t used = 1;
    for (size_t first = 0, total = slab_values(slab, rank); first < total && used < row;
         first += row)
        for (size_t end = row; end > used; end--)
            if (!isnan(values[first + end - 1]))
                used = end;
    return divide_up(used, inner);
}

static hid_t dataset_of(const struct results *results, const struct quantity *quantity) {
    return BUFFER_ITEMS(&results->datasets, int64_t)[quantity - schema_at(results->schema, 0)];
}

static ds_status transfer(const struct results *results, const struct quantity *quantity,
                          const struct slab *slab, const void *from, void *to, ds_error *error) {
    const hid_t dataset = dataset_of(results, quantity);
    const int rank = (int)quantity->rank;
    hsize_t start[MOST_RANK];
    hsize_t count[MOST_RANK];
    for (int i = 0; i < rank; i++) {
        start[i] = slab->start[i];
        count[i] = slab->count[i];
    }
    if (!slab_values(slab, quantity->rank))
        return DRIFTSWEEP_OK;
    const hid_t type = memory_type(quantity->type);
    const hid_t in_memory = H5Screate_simple(rank, count, NULL);
    const size_t inner_axis = schema_instance_rank(results->schema);
    if (from && results->header.is_padded && quantity->role == OF_INSTANCE &&
        quantity->rank > inner_axis) {
        count[inner_axis] = used_extent(from, slab, quantity->rank, inner_axis);
        H5Sselect_hyperslab(in_memory, H5S_SELECT_SET, (hsize_t[MOST_RANK]){0}, NULL, count, NULL);
    }
    const hid_t in_file = H5Dget_space(dataset);
    const bool moved =
        (!rank || H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, count, NULL) >= 0) &&
        (from ? H5Dwrite(dataset, type, in_memory, in_file, H5P_DEFAULT, from)
              : H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, to)) >= 0;
    const ds_status status = moved ? DRIFTSWEEP_OK : results_failed(results, error);
    H5Sclose(in_file);
    H5Sclose(in_memory);
    H5Tclose(type);
    return status;
}

ds_status results_write(struct results *results, const struct quantity *quantity,
                        const struct slab *slab, const void *values, ds_error *error) {
    if (!is_code_text(quantity))
        return transfer(results, quantity, slab, values, NULL, error);
    const hid_t dataset = dataset_of(results, quantity);
    const char *const *text = values;
    for (uint64_t index = slab->start[0]; index < slab->start[0] + slab->count[0];
         index++, text++) {
        if (write_known_text(results, dataset, index, *text))
            continue;
        TRY(transfer(results, quantity, &(struct slab){{index}, {1}}, text, NULL, error));
        remember_text(results, dataset, index, *text);
    }
    return DRIFTSWEEP_OK;
}

static ds_status adopt_texts(char **texts, size_t count, struct arena *arena, ds_error *error) {
    bool copied = true;
    for (size_t i = 0; i < count; i++) {
        char *theirs = texts[i];
        texts[i] = arena_copy(arena, theirs, theirs ? strlen(theirs) : 0);
        copied &= texts[i] != NULL;
        H5free_memory(theirs);
    }
    return copied ? DRIFTSWEEP_OK : OUT_OF_MEMORY(error);
}

ds_status results_read(const struct results *results, const struct quantity *quantity,
                       const struct slab *slab, struct arena *arena, void *values_pointer,
                       ds_error *error) {
    if (!quantity)
        return results_failed(results, error);
    const struct slab part = slab ? *slab : slab_of_all(results->schema, quantity);
    const size_t count = slab_values(&part, quantity->rank);
    void *values;
    NEED(values, arena_allocate(arena, count, 8), error);
    memcpy(values_pointer, &values, sizeof values);
    TRY(transfer(results, quantity, &part, NULL, values, error));
    return quantity->type == TEXT ? adopt_texts(values, count, arena, error) : DRIFTSWEEP_OK;
}
