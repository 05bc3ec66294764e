/* Opens a results file, and refuses one that is foreign, damaged or newer than this program. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "results/hdf5_access.h"
#include "support/files.h"
#include "support/seal.h"

/* A tool that edits the file drops the seal, and the data's own checksums still stand. But bytes
 * past the end that the superblock gives are a seal gone bad. */
static bool has_broken_seal(int descriptor, const unsigned char *superblock) {
    enum { VERSION_AT = 8, END_AT = 28 };
    uint64_t end;
    memcpy(&end, superblock + END_AT, sizeof end);
    const enum seal_state seal = seal_check(descriptor);
    return seal == SEAL_BROKEN || (seal == SEAL_ABSENT && superblock[VERSION_AT] >= 2 &&
                                   end != (uint64_t)lseek(descriptor, 0, SEEK_END));
}

static ds_status refuse_foreign(const struct results *results, ds_error *error) {
    return REFUSE(error, IN_FILE(results->path), "this is not a driftsweep results file");
}

static ds_status check_bytes(const struct results *results, ds_error *error) {
    const int descriptor = open(results->path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return REFUSE(error, NOWHERE, "cannot read %s: %s", results->path, strerror(errno));
    unsigned char superblock[48] = {0};
    file_read_at(descriptor, 0, superblock, sizeof superblock);
    const bool is_hdf5 = memcmp(superblock, "\x89HDF\r\n\x1a\n", 8) == 0;
    const bool broken =
        is_hdf5 ? has_broken_seal(descriptor, superblock) : seal_check(descriptor) == SEAL_BROKEN;
    close(descriptor);
    return broken    ? results_failed(results, error)
           : is_hdf5 ? DRIFTSWEEP_OK
                     : refuse_foreign(results, error);
}

static bool get_attribute(hid_t object, const char *name, hid_t type, void *value) {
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

static bool get_text(hid_t object, const char *name, char *text, size_t size) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    const bool read = get_attribute(object, name, type, text);
    H5Tclose(type);
    return read;
}

/* The first files of format version 1 do not store their kind. Their first dimension shows it,
 * which no `vary` axis can pass for. */
static ds_status read_kind(struct results *results, ds_error *error) {
    char *kind = results->layout.header.kind;
    const size_t size = sizeof results->layout.header.kind;
    if (!get_text(results->file, "kind", kind, size)) {
        const bool has_topologies =
            H5Aexists_by_name(results->file, "topology", "CLASS", H5P_DEFAULT) > 0;
        snprintf(kind, size, "%s", has_topologies ? "network" : "program");
    }
    if (strcmp(kind, "network") != 0 && strcmp(kind, "program") != 0)
        return REFUSE(error, IN_FILE(results->path),
                      "this file holds a sweep of the kind '%s', which this program does not know; "
                      "upgrade driftsweep",
                      kind);
    return DRIFTSWEEP_OK;
}

static ds_status read_header(struct results *results, ds_error *error) {
    struct results_header *header = &results->layout.header;
    char format[32];
    int64_t version;
    if (!get_text(results->file, "format", format, sizeof format) ||
        strcmp(format, "driftsweep") != 0 ||
        !get_attribute(results->file, "format_version", H5T_NATIVE_INT64, &version))
        return refuse_foreign(results, error);
    if (version > FORMAT_VERSION)
        return REFUSE(error, IN_FILE(results->path),
                      "this file has format version %" PRId64
                      ", newer than this program's %d; upgrade driftsweep",
                      version, FORMAT_VERSION);
    TRY(read_kind(results, error));
    struct provenance *provenance = &header->provenance;
    bool read =
        get_text(results->file, "backend", provenance->backend, sizeof provenance->backend) &&
        get_text(results->file, "device", provenance->device, sizeof provenance->device) &&
        get_text(results->file, "sweep_sha256", header->sweep.hex, sizeof header->sweep.hex);
    const bool is_shard = H5Aexists(results->file, "shard_count") > 0;
    for (size_t i = 0; i < (is_shard ? HEADER_NUMBERS : FIRST_SHARD_NUMBER); i++)
        read &= get_attribute(results->file, header_number_names[i], H5T_NATIVE_UINT64,
                              header_number(header, i));
    return read ? DRIFTSWEEP_OK : results_failed(results, error);
}

/* A scale sets its dimension's size, and every other field must agree with it. */
static bool check_extent(struct results *results, size_t field) {
    const struct quantity quantity = results_field(results, field);
    uint64_t *sizes = results->layout.shape.sizes;
    hsize_t expected[DIMENSIONS];
    hsize_t found[H5S_MAX_RANK] = {0};
    const hid_t space = H5Dget_space(results->datasets[field]);
    const int rank = H5Sget_simple_extent_dims(space, found, NULL);
    H5Sclose(space);
    if (quantity.role == SCALE && found[0] > 0 && found[0] <= MOST_INSTANCES)
        sizes[__builtin_ctz(quantity.dimensions)] = found[0];
    return rank == gather_dimensions(quantity.dimensions, sizes, expected) &&
           memcmp(found, expected, (size_t)rank * sizeof *found) == 0;
}

static bool open_quantities(struct results *results) {
    struct shape *shape = &results->layout.shape;
    for (size_t i = 0; i < DIMENSIONS; i++)
        shape->sizes[i] = 1;
    const unsigned other_kind =
        strcmp(results->layout.header.kind, "network") == 0 ? OF_PROBLEMS : OF_NETWORKS;
    for (size_t field = 0; field < QUANTITIES; field++) {
        const struct quantity *quantity = &quantities[field];
        if (quantity->needs & other_kind)
            continue;
        shape->has[field] = H5Lexists(results->file, quantity->name, H5P_DEFAULT) > 0;
        if (!shape->has[field] && quantity->needs & ~(unsigned)(OF_NETWORKS | OF_PROBLEMS))
            continue;
        results->datasets[field] = H5Dopen2(results->file, quantity->name, H5P_DEFAULT);
        if (results->datasets[field] < 0 || !check_extent(results, field))
            return false;
    }
    shape_lay_out(shape);
    return true;
}

static bool open_varied(struct results *results) {
    struct results_layout *layout = &results->layout;
    char names[4096];
    char *rest = NULL;
    if (!get_text(results->file, "coordinates", names, sizeof names))
        return false;
    for (char *name = strtok_r(names, " ", &rest); name && layout->vary_count < MOST_VARY_AXES;
         name = strtok_r(NULL, " ", &rest)) {
        if (H5Aexists_by_name(results->file, name, "vary_axis", H5P_DEFAULT) <= 0)
            continue;
        const size_t field = QUANTITIES + layout->vary_count;
        struct vary_field *varied = &layout->varied[layout->vary_count++];
        results->datasets[field] = H5Dopen2(results->file, name, H5P_DEFAULT);
        const hid_t type = H5Dget_type(results->datasets[field]);
        varied->type = H5Tget_class(type) == H5T_STRING ? TEXT : REAL;
        H5Tclose(type);
        if (!get_text(results->datasets[field], "vary_axis", varied->name, sizeof varied->name) ||
            !check_extent(results, field))
            return false;
    }
    return true;
}

static bool has_sound_units(struct results *results) {
    struct results_header *header = &results->layout.header;
    const uint64_t *sizes = results->layout.shape.sizes;
    if (header->v_slice < 1 || header->v_slice > sizes[DIM_V] || sizes[DIM_POLICY] > POLICIES ||
        (double)sizes[DIM_SCENARIO] * (double)sizes[DIM_V] * (double)sizes[DIM_SEED] >
            MOST_INSTANCES)
        return false;
    results_set_partition(results);
    if (!header->shard_count)
        header->units = (struct span){0, partition_units(&results->partition)};
    return header->units.first <= header->units.end &&
           header->units.end <= partition_units(&results->partition) &&
           header->shard_index < header->shard_count + !header->shard_count;
}

ds_status results_open(struct results *results, const char *path, bool verify, ds_error *error) {
    results_start(results, path);
    if (verify)
        TRY(check_bytes(results, error));
    const hid_t access = access_properties();
    /* Another program's file may be in a later HDF5 format, and should be called foreign. */
    H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST);
    results->file = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    if (results->file < 0)
        return results_failed(results, error);
    TRY(read_header(results, error));
    return open_quantities(results) && open_varied(results) && has_sound_units(results)
               ? DRIFTSWEEP_OK
               : results_failed(results, error);
}
