/* The buffers that the host packs and the kernels read, declared once for both.
 *
 * A lane holds one instance, a row holds one quantity for all lanes of a pack, a tile is a few
 * packs that advance together, and a task is the tiles that share one tape of draws.
 * Fields ending in `_at` are positions: in words for tables, in blocks for the other buffers.
 * Fields marked "spread" repeat a 16-bit value in both halves when lanes have 16 bits, because
 * broadcasting a whole word from memory costs a CPU no arithmetic. */
#ifndef KERNELS_LAYOUT_H
#define KERNELS_LAYOUT_H

#include "portable.h"

enum { BLOCK_BYTES = 64 };

#define TABLE(type, tables, at) ((GLOBAL const type *)((tables) + (at)))
#define BLOCK(type, buffer, at) ((GLOBAL type *)((buffer) + (size_t)(at)*BLOCK_BYTES))

enum policy { POLICY_QUADRATIC, POLICY_MAX_WEIGHT, POLICY_DAMPED };
enum access_rule { ACCESS_ORTHOGONAL, ACCESS_AT_MOST, ACCESS_SCHEDULES };

/* The words that an OpenCL launch starts at 0. */
enum counter { COUNTER_TASKS, COUNTER_CUT_SHORT, COUNTERS };

/* The first words of the tables. */
struct job_table {
    uint32_t task_count;
    uint32_t tasks_at;    /* struct task_entry[task_count] */
    uint32_t tiles_at;    /* struct tile_entry[] */
    uint32_t tape_blocks; /* size of the tape that each CPU thread keeps for itself */
    uint32_t window_low;  /* slots in a series window, 0 for no series */
    uint32_t window_high;
};

struct task_entry {
    uint32_t scenario_at; /* struct network_table or struct problem_table */
    uint32_t first_tile;
    uint32_t tile_count;
    uint32_t keys_at;    /* the seeds: [low, high][lanes of a pack] */
    uint32_t cursors_at; /* in the state: each column's Markov state or trace row */
    uint32_t tape_at;    /* where draws and slots are separate kernels */
    uint32_t tape_slots; /* a multiple of 4 */
    uint32_t columns;    /* entries in a slot of the tape */
};

struct tile_entry {
    uint32_t task;
    uint32_t policy;
    uint32_t pack_count;
    uint32_t rows_at;   /* in the state: [pack][row][lane] */
    uint32_t totals_at; /* in the state: [pack][total][lane], 64 bits each */
    uint32_t series_at; /* [window of this launch][pack][series row][lane] */
    uint32_t widen_sums_every;
    uint32_t widen_counts_every; /* a multiple of widen_sums_every */
};

/* A pack starts with these rows for each device. The summed ones come last and in one run. */
enum device_row {
    ROW_INPUT,       /* K */
    ROW_UPLINK,      /* Q, which neighbours add to during a slot */
    ROW_RELAY,       /* J */
    ROW_UPLINK_SEEN, /* Q at the slot's start */
    ROW_INPUT_PEAK,
    ROW_UPLINK_PEAK,
    ROW_RELAY_PEAK,
    ROW_INPUT_SUM,
    ROW_UPLINK_SUM,
    ROW_RELAY_SUM,
    ROW_TO_RELAY_SUM,
    DEVICE_ROWS
};
enum { DEVICE_SUMS = DEVICE_ROWS - ROW_INPUT_SUM };

/* Up to this k, at_most keeps the k best gains sorted; past it, it bisects. */
enum { MOST_SORTED_GAINS = 16 };

/* The uplinks, or the links. */
struct channel_group {
    uint32_t count;
    uint32_t first_source;
    uint32_t planned;    /* rate sets or sharing: rates are chosen in a pass of their own */
    uint32_t rate_row;   /* [count], if planned */
    uint32_t gain_row;   /* [count + MOST_SORTED_GAINS], if planned */
    uint32_t sets_at;    /* struct rate_set[count], if planned */
    uint32_t rule;       /* enum access_rule */
    uint32_t limit;      /* k, or the number of schedules */
    uint32_t gain_bits;  /* every gain is below 2^gain_bits */
    uint32_t starts_at;  /* [limit + 1], into the members */
    uint32_t members_at; /* channel numbers */
};

/* With no steps, every rate up to the best is usable. */
struct rate_set {
    uint32_t step_count;
    uint32_t steps_at;
};

struct rate_step {
    uint32_t rate; /* spread */
    uint32_t from; /* spread: the least backlog or difference for which this rate is nearest */
};

struct network_table {
    uint32_t device_count;
    uint32_t class_count;
    uint32_t observes; /* sources 1..N are observations */
    uint32_t pack_rows;
    uint32_t pack_totals; /* DEVICE_SUMS a device, then the counts */
    uint32_t count_row;   /* [count_rows]: slots in which a rung or a richer one was taken */
    uint32_t count_rows;
    uint32_t threshold_row; /* [rung_count]: a rung or a richer one is taken while K is below */
    uint32_t rung_count;
    uint32_t devices_at;      /* struct device_entry[device_count] */
    uint32_t targets_at;      /* [link]: byte offset of the receiver's rows in a pack */
    uint32_t admitted_row;    /* [device]: the data of this slot's report */
    uint32_t admissions_at;   /* struct admission_entry[], by class */
    uint32_t class_starts_at; /* [class_count + 1], into the admissions */
    uint32_t data_steps_at;   /* [rung], spread: its data less the next rung's */
    struct channel_group uplinks;
    struct channel_group links;
    uint32_t source_stride; /* the sources, padded to whole vectors */
    uint32_t source_depth;  /* steps in the longest vectorised inverse CDF */
    uint32_t sources_at;    /* [enum source_field, then 2 x depth][source_stride] */
};

struct device_entry {
    uint32_t max_to_uplink; /* spread */
    uint32_t max_to_relay;  /* spread */
    uint32_t first_link;
    uint32_t end_link;
};

/* A run of devices that treat one class of event alike. */
struct admission_entry {
    uint32_t event; /* spread: the class, from 1 */
    uint32_t first_device;
    uint32_t device_count;
    uint32_t first_rung;
    uint32_t rung_count;
    uint32_t first_count;
    uint32_t observed_below; /* spread: the device observes while its source's value is less */
};

/* After these come pairs of rows: past a draw of `last`, the value changes by `step`. */
enum source_field {
    SOURCE_FIRST_NAME, /* three words of the Philox counter */
    SOURCE_SECOND_NAME,
    SOURCE_KIND,
    SOURCE_NEEDS,     /* enum source_need */
    SOURCE_LOOKUP_AT, /* struct lookup_entry, with NEEDS_LOOKUP */
    SOURCE_BASE,
    SOURCE_FIELDS
};
/* Tables have room for this many steps at least: channels of up to three rates have a fast loop. */
enum { LEAST_DEPTH = 2 };
enum source_need { NEEDS_DRAWS = 1, NEEDS_LOOKUP = 2 };

/* A source that is filled one lane at a time. */
enum lookup_kind { LOOKUP_INDEPENDENT, LOOKUP_MARKOV, LOOKUP_TRACE };
struct lookup_entry {
    uint32_t kind;
    uint32_t count;
    uint32_t values_at; /* [count] */
    uint32_t bounds_at; /* [state][count]: how many bounds follow, then the bounds */
};

#endif
