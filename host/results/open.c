/* Opens a results file, and refuses one that is foreign, damaged or newer than this program. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "results/hdf5_access.h"
#include "support/files.h"
#include "support/seal.h"
#include "sweep/sweep.h"

/* A tool that edits the file drops the seal, and the data's own checksums still stand. But bytes
 * past the end that the superblock gives are a seal gone bad. */
static bool has_broken_seal(struct results *results, int descriptor,
                            const unsigned char *superblock) {
    enum { VERSION_AT = 8, END_AT = 28 };
    uint64_t end;
    memcpy(&end, superblock + END_AT, sizeof end);
    const enum seal_state seal = seal_check(descriptor);
    results->is_unsealed = seal == SEAL_ABSENT;
    return seal == SEAL_BROKEN || (seal == SEAL_ABSENT && superblock[VERSION_AT] >= 2 &&
                                   end != (uint64_t)lseek(descriptor, 0, SEEK_END));
}

static ds_status refuse_foreign(const struct results *results, ds_error *error) {
    return REFUSE(error, IN_FILE(results->path), "this is not a driftsweep results file");
}

static const char hdf5_mark[8] = "\x89HDF\r\n\x1a\n";

bool looks_like_results(const char *path) {
    struct stat about;
    const int descriptor =
        stat(path, &about) == 0 && S_ISREG(about.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return false;
    char start[sizeof hdf5_mark] = "";
    file_read_at(descriptor, 0, start, sizeof start);
    close(descriptor);
    return memcmp(start, hdf5_mark, sizeof start) == 0;
}

static ds_status check_bytes(struct results *results, ds_error *error) {
    const int descriptor = open(results->path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return REFUSE(error, NOWHERE, "cannot read %s: %s", results->path, strerror(errno));
    unsigned char superblock[48] = {0};
    file_read_at(descriptor, 0, superblock, sizeof superblock);
    const bool is_hdf5 = memcmp(superblock, hdf5_mark, sizeof hdf5_mark) == 0;
    const bool broken = is_hdf5 ? has_broken_seal(results, descriptor, superblock)
                                : seal_check(descriptor) == SEAL_BROKEN;
    close(descriptor);
    return broken    ? results_failed(results, error)
           : is_hdf5 ? DRIFTSWEEP_OK
                     : refuse_foreign(results, error);
}

static ds_status read_header(struct results *results, ds_error *error) {
    struct results_header *header = &results->header;
    char format[32];
    int64_t version;
    if (!get_text(results->file, "format", format, sizeof format) ||
        strcmp(format, "driftsweep") != 0 ||
        !get_attribute(results->file, "format_version", H5T_NATIVE_INT64, &version))
        return results->is_unsealed && H5Aexists(results->file, "sweep_sha256") > 0
                   ? results_failed(results, error)
                   : refuse_foreign(results, error);
    if (version > FORMAT_VERSION)
        return REFUSE(error, IN_FILE(results->path),
                      "this file has format version %" PRId64
                      ", newer than this program's %d; upgrade driftsweep",
                      version, FORMAT_VERSION);
    get_text(results->file, "kind", header->kind, sizeof header->kind);
    struct provenance *provenance = &header->provenance;
    bool read =
        get_text(results->file, "backend", provenance->backend, sizeof provenance->backend) &&
        get_text(results->file, "device", provenance->device, sizeof provenance->device) &&
        get_text(results->file, "sweep_sha256", header->sweep.text.hex,
                 sizeof header->sweep.text.hex);
    get_text(results->file, "meaning_sha256", header->sweep.meaning.hex,
             sizeof header->sweep.meaning.hex);
    header->is_padded = H5Aexists(results->file, "padded") > 0;
    header->lacks_scenarios = H5Aexists(results->file, "lacks_scenarios") > 0;
    header->is_shard = H5Aexists(results->file, "shard_count") > 0;
    for (size_t i = 0; i < (header->is_shard ? HEADER_NUMBERS : FIRST_SHARD_NUMBER); i++)
        read &= get_attribute(results->file, header_number_names[i], H5T_NATIVE_UINT64,
                              header_number(header, i));
    return read ? DRIFTSWEEP_OK : results_failed(results, error);
}

static bool has_sound_units(struct results *results) {
    struct results_header *header = &results->header;
    const uint64_t *sizes = results->partition.sizes;
    results_set_partition(results);
    if (header->v_slice < 1 || header->v_slice > sizes[BY_V] || sizes[BY_POLICY] > MOST_POLICIES ||
        (double)sizes[BY_SCENARIO] * (double)sizes[BY_V] * (double)sizes[BY_SEED] > MOST_INSTANCES)
        return false;
    if (!header->is_shard)
        header->units = (struct span){0, partition_units(&results->partition)};
    return header->units.first <= header->units.end &&
           header->units.end <= partition_units(&results->partition) &&
           (!header->is_shard || header->shard_index < header->shard_count);
}

static bool read_missing(struct results *results) {
    struct results_header *header = &results->header;
    if (H5Aexists(results->file, "missing_units") <= 0)
        return true;
    const hid_t attribute = H5Aopen(results->file, "missing_units", H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    struct span *spans =
        count > 0 ? arena_allocate(&results->stored_schema.arena, (size_t)count, sizeof *spans)
                  : NULL;
    bool sound = spans && H5Aread(attribute, H5T_NATIVE_UINT64, spans) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    header->missing = spans;
    header->missing_count = sound ? (size_t)count / 2 : 0;
    for (size_t i = 0; i < header->missing_count; i++)
        sound &= spans[i].first >= (i ? spans[i - 1].end : header->units.first) &&
                 spans[i].first < spans[i].end && spans[i].end <= header->units.end;
    return sound;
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
    TRY(results_read_schema(results, error));
    return has_sound_units(results) && read_missing(results) ? DRIFTSWEEP_OK
                                                             : results_failed(results, error);
}
