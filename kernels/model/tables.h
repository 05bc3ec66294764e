/* What the host packs for a model's kernel. */
#ifndef KERNELS_MODEL_TABLES_H
#define KERNELS_MODEL_TABLES_H

#include "../compiled.h"
#include "../layout.h"

/* An entry is one element of one draw. Each word has a row of the table, and the first three go
 * into the entry's Philox counter. */
enum entry_word { ENTRY_FIRST_NAME, ENTRY_SECOND_NAME, ENTRY_KIND, ENTRY_LAW, ENTRY_WORDS };

/* Packs that have the same seeds in the same lanes, and so share a tape. */
struct model_task {
    uint32_t packs_at;
    uint32_t pack_count;
    uint32_t seeds_at; /* uint64_t[lane] */
    uint32_t entries_at;
    uint32_t entry_count; /* that are drawn; look_ahead fills the rest of a slot's TAPE_ENTRIES */
    uint32_t tape_rounds; /* a round is one Philox block for each lane and entry */
    uint32_t work_at;     /* in the scratch, after the tape */
};

struct model_pack {
    uint32_t fields_at; /* in the state: what differs between lanes */
    uint32_t shared_at; /* in the state: doubles that do not */
    uint32_t inputs_at; /* in the tables: the position of each input, then of each constant */
    uint32_t series_at;
    uint32_t looks_ahead; /* else what the pack before it put on the tape serves it too */
};

#endif
