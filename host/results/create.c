/* Makes an empty results file with all its datasets, scales and attributes. */
#include <hdf5_hl.h>
#include <math.h>
#include <string.h>

#include "results/hdf5_access.h"
#include "support/integers.h"
#include "support/version.h"

enum { CHUNK_VALUES = 32768, CHUNKS_IN_A_SHARD = 8, LONG_COORDINATE = 4096, PADDED_CHUNK = 32 };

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
    for (const char *byte = text; *byte; byte++)
        if (*byte & 0x80)
            H5Tset_cset(type, H5T_CSET_UTF8);
    const bool written = put_attribute(object, name, type, text);
    H5Tclose(type);
    return written;
}

/* Chunks grow in the order that units are written, so few are ever partly filled. Chunks that a
 * shard never writes take no space, and small ones keep its file in proportion. */
static void choose_chunk(const struct results *results, const struct quantity *quantity,
                         hsize_t *chunk) {
    static const size_t axis_order[] = {BY_V, BY_POLICY, BY_SEED, BY_SCENARIO};
    const struct results_header *header = &results->header;
    const struct slab all = slab_of_all(results->schema, quantity);
    size_t order[MOST_RANK];
    size_t count = 0;
    for (size_t i = quantity->rank; i-- > 0;)
        if (quantity->dimensions[i] >= INSTANCE_AXES)
            order[count++] = i;
    for (size_t axis = 0; axis < INSTANCE_AXES; axis++)
        for (size_t i = 0; i < quantity->rank; i++)
            if (quantity->dimensions[i] == axis_order[axis])
                order[count++] = i;

    uint64_t room = CHUNK_VALUES;
    const bool shared_out = quantity->role == OF_SCENARIO || quantity->role == OF_INSTANCE;
    if (header->is_shard && header->shard_count > 1 && shared_out)
        room = smaller(room,
                       slab_values(&all, quantity->rank) / header->shard_count / CHUNKS_IN_A_SHARD);
    room = larger(room, 64);
    for (size_t i = 0; i < count; i++) {
        const size_t at = order[i];
        const bool sliced = quantity->dimensions[at] == BY_V && quantity->role == OF_INSTANCE &&
                            results->partition.sizes[BY_SEED] > 1;
        const bool is_cut = header->is_padded && quantity->role == OF_INSTANCE &&
                            at == schema_instance_rank(results->schema);
        const uint64_t size = sliced   ? header->v_slice
                              : is_cut ? smaller(all.count[at], PADDED_CHUNK)
                                       : all.count[at];
        /* Even pieces, since a last chunk takes its full size however little of it is used. */
        chunk[at] = larger(divide_up(size, divide_up(size, room)), 1);
        room = larger(room / larger(chunk[at], 1), 1);
    }
}

static hid_t creation_properties(const struct results *results, const struct quantity *quantity) {
    const hid_t properties = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_attr_creation_order(properties, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    H5Pset_obj_track_times(properties, false);
    if (is_code_text(quantity))
        H5Pset_chunk(properties, 1, &(hsize_t){1});
    if (quantity->type == TEXT || !quantity->rank)
        return properties;
    hsize_t chunk[MOST_RANK];
    choose_chunk(results, quantity, chunk);
    H5Pset_chunk(properties, (int)quantity->rank, chunk);
    /* Every shard repeats the coordinates, and a run of seeds packs to almost nothing. */
    if ((quantity->role == SCALE || quantity->role == COORDINATE || results->header.is_padded) &&
        quantity_values(results->schema, quantity) > LONG_COORDINATE &&
        H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
        H5Pset_shuffle(properties);
        H5Pset_deflate(properties, 1);
    }
    H5Pset_fletcher32(properties);
    const double padding = NAN;
    if (quantity->type == REAL)
        H5Pset_fill_value(properties, H5T_NATIVE_DOUBLE, &padding);
    if (quantity->type == WHOLE && quantity->role == OF_SCENARIO)
        H5Pset_fill_value(properties, H5T_NATIVE_INT64, &(int64_t){-1});
    return properties;
}

static int64_t *dataset_of(const struct results *results, const struct quantity *quantity) {
    return BUFFER_ITEMS(&results->datasets, int64_t) + (quantity - schema_at(results->schema, 0));
}

static bool attach_scales(const struct results *results, const struct quantity *quantity) {
    const struct schema *schema = results->schema;
    const hid_t dataset = *dataset_of(results, quantity);
    if (quantity->role == SCALE)
        return H5DSset_scale(dataset, quantity->name) >= 0;
    for (unsigned axis = 0; axis < quantity->rank; axis++) {
        const struct quantity *scale =
            schema_find(schema, schema_dimension(schema, quantity->dimensions[axis])->name);
        if (!scale || H5DSattach_scale(dataset, *dataset_of(results, scale), axis) < 0)
            return false;
    }
    return true;
}

static bool create_dataset(const struct results *results, const struct quantity *quantity,
                           struct buffer *coordinates) {
    hsize_t sizes[MOST_RANK];
    for (size_t i = 0; i < quantity->rank; i++)
        sizes[i] = schema_dimension(results->schema, quantity->dimensions[i])->size;
    const hid_t space = H5Screate_simple((int)quantity->rank, sizes, NULL);
    const hid_t type = memory_type(quantity->type);
    const hid_t properties = creation_properties(results, quantity);
    const hid_t dataset = H5Dcreate2(results->file, quantity->name, type, space, H5P_DEFAULT,
                                     properties, H5P_DEFAULT);
    *dataset_of(results, quantity) = dataset;
    H5Pclose(properties);
    H5Tclose(type);
    H5Sclose(space);
    if (quantity->role == COORDINATE)
        buffer_format(coordinates, "%s%s", coordinates->size ? " " : "", quantity->name);
    return dataset >= 0 && attach_scales(results, quantity) &&
           put_text(dataset, "long_name", quantity->long_name) &&
           put_text(dataset, "units", quantity->units) &&
           (!quantity->label || put_text(dataset, "label", quantity->label)) &&
           (!quantity->is_cumulative ||
            put_attribute(dataset, "cumulative", H5T_NATIVE_INT, &(int){1})) &&
           (!quantity->vary_axis || put_text(dataset, "vary_axis", quantity->vary_axis));
}

static bool put_missing(const struct results *results) {
    if (!results->header.missing_count)
        return true;
    const hid_t space = H5Screate_simple(1, (hsize_t[]){2 * results->header.missing_count}, NULL);
    const hid_t attribute = H5Acreate2(results->file, "missing_units", H5T_NATIVE_INT64, space,
                                       H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Awrite(attribute, H5T_NATIVE_INT64, results->header.missing) >= 0;
    H5Sclose(space);
    return H5Aclose(attribute) >= 0 && written;
}

static bool put_header(struct results *results, const char *coordinates) {
    struct results_header *header = &results->header;
    const char *const texts[][2] = {
        {"kind", header->kind},
        {"version", program_version},
        {"commit", program_commit},
        {"backend", *header->provenance.backend ? header->provenance.backend : "none"},
        {"device", *header->provenance.device ? header->provenance.device : "none"},
        {"sweep_sha256", header->sweep.text.hex},
        {"meaning_sha256", header->sweep.meaning.hex},
        {"coordinates", coordinates}};
    const int version = FORMAT_VERSION;
    bool written = put_text(results->file, "format", "driftsweep") &&
                   put_attribute(results->file, "format_version", H5T_NATIVE_INT, &version);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        written &= !*texts[i][1] || put_text(results->file, texts[i][0], texts[i][1]);
    for (size_t i = 0; i < (header->is_shard ? HEADER_NUMBERS : FIRST_SHARD_NUMBER); i++)
        written &= put_attribute(results->file, header_number_names[i], H5T_NATIVE_INT64,
                                 header_number(header, i));
    if (header->is_padded)
        written &= put_attribute(results->file, "padded", H5T_NATIVE_INT, &(int){1});
    if (header->lacks_scenarios)
        written &= put_attribute(results->file, "lacks_scenarios", H5T_NATIVE_INT, &(int){1});
    return written && put_missing(results);
}

ds_status results_create(struct results *results, const char *path, const struct schema *schema,
                         const struct results_header *header, ds_error *error) {
    results_start(results, path);
    results->writing = true;
    results->schema = schema;
    results->header = *header;
    if (!buffer_extend(&results->datasets, schema_count(schema) * sizeof(int64_t)))
        return OUT_OF_MEMORY(error);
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
    /* The scales first, for the rest to be attached to. */
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < schema_count(schema) && made; i++)
            if ((schema_at(schema, i)->role == SCALE) == (pass == 0))
                made = create_dataset(results, schema_at(schema, i), &coordinates);
    made = made && !coordinates.failed && put_header(results, buffer_string(&coordinates));
    buffer_free(&coordinates);
    return made ? DRIFTSWEEP_OK : results_failed(results, error);
}
