/* Stores a text once, however many scenarios have it, in a way that no reader need know of.
 *
 * HDF5 keeps a string of variable length in a heap, and the dataset holds only its address. Each
 * text of this dataset is a chunk of its own, so an address can be copied from one to another. */
#include <string.h>

#include "results/hdf5_access.h"

#if !H5_VERSION_GE(1, 10, 3)
#include <hdf5_hl.h>
#define H5Dread_chunk H5DOread_chunk
#define H5Dwrite_chunk H5DOwrite_chunk
#endif

enum { SHORTEST_SHARED = 64, MOST_KNOWN = 256 };

struct known_text {
    const char *text;
    unsigned char address[16];
};

static bool read_address(hid_t dataset, hsize_t index, struct known_text *known) {
#if !H5_VERSION_GE(2, 0, 0)
    hsize_t bytes = 0;
    uint32_t filters;
    return H5Dflush(dataset) >= 0 && H5Dget_chunk_storage_size(dataset, &index, &bytes) >= 0 &&
           bytes == sizeof known->address &&
           H5Dread_chunk(dataset, H5P_DEFAULT, &index, &filters, known->address) >= 0;
#else
    uint32_t filters;
    size_t bytes = sizeof known->address;
    return H5Dflush(dataset) >= 0 &&
           H5Dread_chunk2(dataset, H5P_DEFAULT, &index, &filters, known->address, &bytes) >= 0 &&
           bytes == sizeof known->address;
#endif
}

bool write_known_text(const struct results *results, hid_t dataset, hsize_t index,
                      const char *text) {
    const struct known_text *known = BUFFER_ITEMS(&results->known_texts, struct known_text);
    for (size_t i = BUFFER_COUNT(&results->known_texts, struct known_text); i-- > 0;)
        if (strcmp(known[i].text, text) == 0)
            return H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, &index, sizeof known->address,
                                  known[i].address) >= 0;
    return false;
}

void remember_text(struct results *results, hid_t dataset, hsize_t index, const char *text) {
    struct known_text known;
    if (strlen(text) >= SHORTEST_SHARED &&
        BUFFER_COUNT(&results->known_texts, struct known_text) < MOST_KNOWN &&
        read_address(dataset, index, &known) &&
        (known.text = arena_copy(&results->stored_schema.arena, text, strlen(text))))
        BUFFER_ADD(&results->known_texts, known);
}
