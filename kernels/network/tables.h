/* The tables of a network, and the fields of its packs.
 *
 * A tile is a few packs that advance together, and a task is the tiles that share one tape of
 * draws. Members marked "spread" repeat a 16-bit value in both halves when lanes have 16 bits,
 * because broadcasting a whole word from memory costs a CPU no arithmetic. */
#ifndef KERNELS_NETWORK_TABLES_H
#define KERNELS_NETWORK_TABLES_H

#include "../layout.h"

/* Checkpoints are known by these numbers, so they never change. */
enum network_policy { POLICY_QUADRATIC = 0, POLICY_MAX_WEIGHT = 1 };
enum { NETWORK_POLICIES = POLICY_MAX_WEIGHT + 1 };
enum access_rule { ACCESS_ORTHOGONAL, ACCESS_AT_MOST, ACCESS_SCHEDULES };

/* What the lanes of a pack are: the values of LANE_USE. */
#define LANES_OF_V 0
#define LANES_OF_SEEDS 1
#define LANES_MIXED 2

/* A shuffle picks each lane's draw out of 16 bytes. */
enum { MOST_MIXED_SEEDS = 8 };

struct task_entry {
    uint32_t network_at; /* struct network_table */
    uint32_t first_tile;
    uint32_t tile_count;
    uint32_t keys_at;    /* the seeds: [low, high][lanes of a pack] */
    uint32_t cursors_at; /* in the state: each column's Markov state or place in a trace */
    uint32_t drawn_at;   /* in the state: the sum of each column's values, in 64 bits */
    uint32_t tape_at;    /* where draws and slots are separate kernels */
    uint32_t tape_slots; /* a multiple of 4 */
    uint32_t seed_count; /* of mixed lanes, whose keys repeat in that period; else 1 */
    uint32_t columns;    /* entries in a slot of the tape */
};

struct tile_entry {
    uint32_t task;
    uint32_t policy;
    uint32_t pack_count;
    uint32_t fields_at; /* in the state: [pack][field][lane] */
    uint32_t totals_at; /* in the state: [pack][total][lane], 64 bits each */
    uint32_t series_at; /* in each window: [pack][total][lane] */
    uint32_t picks_at;  /* with mixed lanes: the two bytes of its seed's column, for each lane */
    uint32_t widen_sums_every;   /* or with lanes of 16 bits, carry them */
    uint32_t widen_counts_every; /* and the carries; a multiple of widen_sums_every */
};

/* A pack starts with these fields for each device. The summed ones come last and in one run. */
enum device_field {
    FIELD_INPUT,       /* K */
    FIELD_UPLINK,      /* Q, which neighbours add to during a slot */
    FIELD_RELAY,       /* J */
    FIELD_UPLINK_SEEN, /* Q at the slot's start */
    FIELD_INPUT_PEAK,
    FIELD_UPLINK_PEAK,
    FIELD_RELAY_PEAK,
    FIELD_INPUT_SUM,
    FIELD_UPLINK_SUM,
    FIELD_RELAY_SUM,
    FIELD_TO_RELAY_SUM,
    DEVICE_FIELDS
};
enum { DEVICE_SUMS = DEVICE_FIELDS - FIELD_INPUT_SUM, CARRY_BITS = 8 };

/* Up to this k, at_most keeps the k best gains sorted; past it, it bisects. */
enum { MOST_SORTED_GAINS = 16 };

/* So many formats at a time stay in registers while devices try them. */
enum { HELD_RANKS = 4 };

/* The uplinks, or the links. */
struct channel_group {
    uint32_t count;
    uint32_t first_source;
    uint32_t proposed;   /* rate sets or sharing: rates are chosen in a pass of their own */
    uint32_t rate_field; /* [count], if proposed */
    uint32_t gain_field; /* [count + MOST_SORTED_GAINS], if proposed */
    uint32_t sets_at;    /* struct rate_set[count], if proposed */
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
    uint32_t is_plain; /* no proposals, and every device sees one class, of the same few formats */
    uint32_t degree;   /* if every device has so many links; else 0 */
    uint32_t pack_fields;
    uint32_t pack_totals; /* DEVICE_SUMS a device, then the counts */
    uint32_t count_field; /* [count_fields]: slots in which a format of this rank or a richer one
                             was taken */
    uint32_t count_fields;
    uint32_t carry_field;     /* [device][sum], with lanes of 16 bits: in units of 2^CARRY_BITS */
    uint32_t threshold_field; /* [rank_count]: a rank or a richer one is taken while K is below */
    uint32_t rank_count;
    uint32_t devices_at;      /* struct device_entry[device_count] */
    uint32_t targets_at;      /* [link]: byte offset of the receiver's fields in a pack */
    uint32_t admitted_field;  /* [device]: the data of this slot's report */
    uint32_t admissions_at;   /* struct admission_entry[], by class */
    uint32_t class_starts_at; /* [class_count + 1], into the admissions */
    uint32_t data_steps_at;   /* [rank], spread: its data less the next rank's */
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
    uint32_t first_rank;
    uint32_t rank_count;
    uint32_t first_count;
    uint32_t observed_below; /* spread: the device observes while its source's value is less */
};

/* After these come pairs of fields: past a draw of `last`, the value changes by `step`. */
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
