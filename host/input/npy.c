#include "input/npy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct layout {
    bool is_big_endian;
    bool is_by_columns;
    size_t item_bytes;
    double count;
};

static uint64_t read_bits(const char *at, size_t count, bool is_big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits = bits << 8 | (unsigned char)at[is_big_endian ? i : count - 1 - i];
    return bits;
}

static double read_item(const char *at, char kind, const struct layout *layout) {
    const uint64_t bits = read_bits(at, layout->item_bytes, layout->is_big_endian);
    const uint64_t sign = UINT64_C(1) << (8 * layout->item_bytes - 1);
    if (kind == 'f' && layout->item_bytes == sizeof(float)) {
        float value;
        memcpy(&value, &(uint32_t){(uint32_t)bits}, sizeof value);
        return value;
    }
    if (kind == 'f') {
        double value;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    if (kind == 'i' && bits & sign)
        return -(double)(sign - (bits ^ sign));
    return kind == 'b' ? bits != 0 : (double)bits;
}

static const char *after(const char *header, const char *key) {
    const char *found = strstr(header, key);
    return found ? found + strlen(key) : "";
}

/* The header is like {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }. */
static ds_status read_header(const char *path, const char *header, struct npy_array *array,
                             struct layout *layout, ds_error *error) {
    static const char types[] = "b1' i1' i2' i4' i8' u1' u2' u4' u8' f4' f8'";
    const char *type = after(header, "'descr': '");
    size_t known = 0;
    while (*type && known < sizeof types && strncmp(type + 1, types + known, 3) != 0)
        known += 4;
    if (!*type || known >= sizeof types)
        return REFUSE(error, IN_FILE(path),
                      "this array must hold bools, integers, or floats of 32 or 64 bits");
    array->kind = type[1];
    *layout = (struct layout){*type == '>', *after(header, "'fortran_order': ") == 'T',
                              (size_t)(type[2] - '0'), 1};
    for (const char *at = after(header, "'shape': ("); *at != ')'; at += strspn(at, ", ")) {
        char *end;
        const unsigned long long size = strtoull(at, &end, 10);
        if (end == at || size > UINT32_MAX || array->rank == MOST_NPY_RANK)
            return REFUSE(error, IN_FILE(path),
                          "this array must have a shape of at most %d dimensions", MOST_NPY_RANK);
        array->sizes[array->rank++] = (uint32_t)size;
        layout->count *= (double)size;
        at = end;
    }
    return DRIFTSWEEP_OK;
}

static size_t place_by_columns(const struct npy_array *array, size_t element) {
    size_t place = 0;
    for (size_t axis = array->rank; axis-- > 0; element /= array->sizes[axis])
        place = place * array->sizes[axis] + element % array->sizes[axis];
    return place;
}

ds_status npy_read(const char *path, const char *bytes, size_t size, struct arena *arena,
                   struct npy_array *array, ds_error *error) {
    enum { VERSION_AT = 6, LENGTH_AT = 8, SHORTEST = 12 };
    if (size < SHORTEST || memcmp(bytes, "\x93NUMPY", VERSION_AT) != 0)
        return REFUSE(error, IN_FILE(path), "this is not a file that np.save wrote");
    const size_t length_bytes = bytes[VERSION_AT] == 1 ? 2 : 4;
    const size_t length = read_bits(bytes + LENGTH_AT, length_bytes, false);
    const size_t start = LENGTH_AT + length_bytes + length;
    if (start > size)
        return REFUSE(error, IN_FILE(path), "this file is cut short");
    const char *header;
    struct layout layout;
    *array = (struct npy_array){0};
    NEED(header, arena_copy(arena, bytes + start - length, length), error);
    TRY(read_header(path, header, array, &layout, error));
    if (layout.count * (double)layout.item_bytes != (double)(size - start))
        return REFUSE(error, IN_FILE(path), "this file is cut short, or holds more than one array");
    NEW(arena, array->values, (size_t)layout.count, error);
    for (size_t i = 0; i < (size_t)layout.count; i++) {
        const size_t place = layout.is_by_columns ? place_by_columns(array, i) : i;
        const double value =
            read_item(bytes + start + place * layout.item_bytes, array->kind, &layout);
        if (isnan(value) || (array->kind != 'f' && fabs(value) >= 0x1p53))
            return REFUSE(error, IN_FILE(path), "element %zu is %s", i,
                          isnan(value) ? "NaN"
                                       : "a whole number past 2^53, where those are not exact");
        array->values[i] = value;
    }
    return DRIFTSWEEP_OK;
}
