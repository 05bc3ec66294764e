#include "engine/result_runs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/digest.h"
#include "support/files.h"
#include "support/integers.h"
#include "support/seal.h"

enum { PIECE_VALUES = 8192 };

/* Its values follow it, and come after its padding. */
struct run {
    uint32_t padding;
    uint32_t values;
};

/* Every run but the first has padding to pay for its own word. */
struct piece {
    uint64_t word_count;
    uint64_t words[PIECE_VALUES + 1];
};

static uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static void pack(const double *values, size_t count, struct piece *piece) {
    piece->word_count = 0;
    for (size_t at = 0; at < count;) {
        struct run run = {0, 0};
        uint64_t *head = &piece->words[piece->word_count++];
        for (; at < count && bits_of(values[at]) == bits_of(NAN); at++)
            run.padding++;
        for (; at < count && bits_of(values[at]) != bits_of(NAN); at++)
            head[++run.values] = bits_of(values[at]);
        memcpy(head, &run, sizeof run);
        piece->word_count += run.values;
    }
}

static bool unpack(const struct piece *piece, double *values, size_t count) {
    size_t filled = 0;
    for (size_t at = 0; at < piece->word_count;) {
        struct run run;
        memcpy(&run, &piece->words[at++], sizeof run);
        if (run.values > piece->word_count - at ||
            (uint64_t)run.padding + run.values > count - filled)
            return false;
        for (size_t i = 0; values && i < run.padding; i++)
            values[filled + i] = NAN;
        filled += run.padding;
        if (values)
            memcpy(values + filled, &piece->words[at], run.values * sizeof *values);
        filled += run.values;
        at += run.values;
    }
    return filled == count;
}

static size_t piece_bytes(const struct piece *piece) {
    return (1 + piece->word_count) * sizeof(uint64_t);
}

static void pass_over(struct file_cursor *file, const struct piece *piece) {
    file->checksum = checksum_add(file->checksum, piece, piece_bytes(piece));
    file->offset += piece_bytes(piece);
}

bool write_result_runs(struct file_cursor *file, const double *values, size_t count) {
    for (size_t first = 0; first < count; first += PIECE_VALUES) {
        struct piece piece;
        pack(values + first, smaller(PIECE_VALUES, count - first), &piece);
        if (!file_write_at(file->descriptor, file->offset, &piece, piece_bytes(&piece)))
            return false;
        pass_over(file, &piece);
    }
    return true;
}

static bool read_runs(struct file_cursor *file, double *values, size_t count) {
    for (size_t first = 0; first < count; first += PIECE_VALUES) {
        struct piece piece;
        const size_t head = sizeof piece.word_count;
        if (!file_read_at(file->descriptor, file->offset, &piece.word_count, head) ||
            piece.word_count > COUNT_OF(piece.words) ||
            !file_read_at(file->descriptor, file->offset + head, piece.words,
                          piece_bytes(&piece) - head) ||
            !unpack(&piece, values ? values + first : NULL, smaller(PIECE_VALUES, count - first)))
            return false;
        pass_over(file, &piece);
    }
    return true;
}

static bool read_plain(struct file_cursor *file, double *values, size_t count) {
    const uint64_t start = file->offset;
    const size_t bytes = count * sizeof *values;
    file->offset += bytes;
    if (!values)
        return file_checksum(file->descriptor, start, bytes, &file->checksum);
    if (!file_read_at(file->descriptor, start, values, bytes))
        return false;
    file->checksum = checksum_add(file->checksum, values, bytes);
    return true;
}

bool read_results(struct file_cursor *file, struct stored_results stored, double *results,
                  size_t width) {
    const size_t count = stored.instances * stored.width;
    if (!results || stored.width == width)
        return (stored.has_runs ? read_runs : read_plain)(file, results, count);
    double *values = calloc(count, sizeof *values);
    const bool is_read = values && read_results(file, stored, values, stored.width);
    for (size_t i = 0; is_read && i < stored.instances; i++)
        for (size_t k = 0; k < width; k++)
            results[i * width + k] = k < stored.width ? values[i * stored.width + k] : NAN;
    free(values);
    return is_read;
}
