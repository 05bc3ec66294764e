/* Makes an empty results file with all its datasets, scales and attributes. */
#include <hdf5_hl.h>
#include <math.h>
#include <string.h>

#include "results/hdf5_access.h"
#include "support/integers.h"
#include "support/version.h"

enum { CHUNK_VALUES = 32768, CHUNKS_IN_A_SHARD = 8, LONG_COORDINATE = 4096 };

static bool put_attribute(hid_t object, const char *name, hid_t type, const void *value) {
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Awrite(attribute, type, value) >= 0;
    H5Sclose(space);
    return H5Aclose(attribute) >= 0 && written;
}

/* Of fixed length, which netCDF reads as plain text. */
static bool put_text(hid_t object, const char *name, const char *text) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, larger(strlen(text), 1));
    H5Tset_strpad(type, H5T_STR_NULLPAD);
    const bool written = put_attribute(object, name, type, text);
    H5Tclose(type);
    return written;
}

/* Chunks grow in the order that units are written, so few are ever partly filled. Chunks that a
 * shard never writes take no space, and small ones keep its file in proportion. */
static void choose_chunk(const struct results *results, const struct quantity *quantity,
                         uint64_t *chunk) {
    static const enum dimension order[] = {DIM_INPUT,    DIM_SLACK,  DIM_WINDOW,  DIM_CONSTRAINT,
                                           DIM_VARIABLE, DIM_FORMAT, DIM_DEVICE,  DIM_V,
                                           DIM_POLICY,   DIM_SEED,   DIM_SCENARIO};
    const struct results_layout *layout = &results->layout;
    const uint64_t *sizes = layout->shape.sizes;
    uint64_t room = CHUNK_VALUES;
    if (layout->header.shard_count > 1 && quantity->role >= OF_SCENARIO)
        room = smaller(room, shape_values(&layout->shape, quantity->dimensions, 0) /
                                 layout->header.shard_count / CHUNKS_IN_A_SHARD);
    room = larger(room, 64);
    for (size_t i = 0; i < DIMENSIONS; i++) {
        const enum dimension dimension = order[i];
        if (!(quantity->dimensions & ALONG(dimension)))
            continue;
        const bool sliced =
            dimension == DIM_V && quantity->role == OF_INSTANCE && sizes[DIM_SEED] > 1;
        const uint64_t size = sliced ? layout->header.v_slice : sizes[dimension];
        /* Even pieces, since a last chunk takes its full size however little of it is used. */
        chunk[dimension] = larger(divide_up(size, divide_up(size, room)), 1);
        room = larger(room / chunk[dimension], 1);
    }
}

static hid_t creation_properties(const struct results *results, const struct quantity *quantity) {
    const hid_t properties = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_attr_creation_order(properties, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    H5Pset_obj_track_times(properties, false);
    if (quantity->type == TEXT)
        return properties;
    uint64_t by_dimension[DIMENSIONS] = {0};
    hsize_t chunk[DIMENSIONS];
    choose_chunk(results, quantity, by_dimension);
    H5Pset_chunk(properties, gather_dimensions(quantity->dimensions, by_dimension, chunk), chunk);
    /* Every shard repeats the coordinates, and a run of seeds packs to almost nothing. */
    if (quantity->role <= COORDINATE &&
        shape_values(&results->layout.shape, quantity->dimensions, 0) > LONG_COORDINATE &&
        H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
        H5Pset_shuffle(properties);
        H5Pset_deflate(properties, 1);
    }
    H5Pset_fletcher32(properties);
    const double padding = NAN;
    if (quantity->type == REAL)
        H5Pset_fill_value(properties, H5T_NATIVE_DOUBLE, &padding);
    return properties;
}

static bool attach_scales(const struct results *results, size_t field) {
    const struct quantity quantity = results_field(results, field);
    if (quantity.role == SCALE)
        return H5DSset_scale(results->datasets[field], quantity.name) >= 0;
    unsigned axis = 0;
    for (size_t scale = 0; quantities[scale].role == SCALE; scale++)
        if (results_has(results, scale) && quantities[scale].dimensions & quantity.dimensions &&
            H5DSattach_scale(results->datasets[field], results->datasets[scale], axis++) < 0)
            return false;
    return true;
}

static bool create_field(struct results *results, size_t field, struct buffer *coordinates) {
    const struct quantity quantity = results_field(results, field);
    char room[STORED_NAME_SIZE];
    const char *name = results_stored_name(results, field, room);
    hsize_t sizes[DIMENSIONS];
    const hid_t space = H5Screate_simple(
        gather_dimensions(quantity.dimensions, results->layout.shape.sizes, sizes), sizes, NULL);
    const hid_t type = memory_type(quantity.type);
    const hid_t properties = creation_properties(results, &quantity);
    const hid_t dataset =
        H5Dcreate2(results->file, name, type, space, H5P_DEFAULT, properties, H5P_DEFAULT);
    results->datasets[field] = dataset;
    H5Pclose(properties);
    H5Tclose(type);
    H5Sclose(space);
    if (quantity.role == COORDINATE)
        buffer_format(coordinates, "%s%s", coordinates->size ? " " : "", name);
    const char *units = field == Q_OPTIMUM && results_has(results, Q_TOPOLOGY)
                            ? quantities[Q_QUALITY].units
                            : quantity.units;
    return dataset >= 0 && attach_scales(results, field) &&
           put_text(dataset, "long_name", quantity.long_name) &&
           put_text(dataset, "units", units) &&
           (field < QUANTITIES || put_text(dataset, "vary_axis", quantity.name));
}

static bool put_header(struct results *results, const char *coordinates) {
    struct results_header *header = &results->layout.header;
    const char *const texts[][2] = {
        {"kind", header->kind},
        {"version", program_version},
        {"commit", program_commit},
        {"backend", *header->provenance.backend ? header->provenance.backend : "none"},
        {"device", *header->provenance.device ? header->provenance.device : "none"},
        {"sweep_sha256", header->sweep.hex},
        {"coordinates", coordinates}};
    const int version = FORMAT_VERSION;
    bool written = put_text(results->file, "format", "driftsweep") &&
                   put_attribute(results->file, "format_version", H5T_NATIVE_INT, &version);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        written &= put_text(results->file, texts[i][0], texts[i][1]);
    for (size_t i = 0; i < (header->shard_count ? HEADER_NUMBERS : FIRST_SHARD_NUMBER); i++)
        written &= put_attribute(results->file, header_number_names[i], H5T_NATIVE_INT64,
                                 header_number(header, i));
    return written;
}

ds_status results_create(struct results *results, const char *path,
                         const struct results_layout *layout, ds_error *error) {
    results_start(results, path);
    results->writing = true;
    results->layout = *layout;
    results_set_partition(results);
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    const hid_t access = access_properties();
    H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    H5Pset_attr_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    H5Pset_obj_track_times(creation, false);
    results->file = H5Fcreate(path, H5F_ACC_TRUNC, creation, access);
    H5Pclose(creation);
    H5Pclose(access);

    struct buffer coordinates = {0};
    bool made = results->file >= 0;
    for (size_t field = 0; field < MOST_FIELDS_IN_FILE && made; field++)
        made = !results_has(results, field) || create_field(results, field, &coordinates);
    made = made && !coordinates.failed && put_header(results, buffer_string(&coordinates));
    buffer_free(&coordinates);
    return made ? DRIFTSWEEP_OK : results_failed(results, error);
}
