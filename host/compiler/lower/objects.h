/* Instances, dicts, lists and deques. All are objects with named fields: a dict's are its keys, and
 * a sequence's are its length and its head, beside a store of its items.
 *
 * An object on its own has a cell for each field, and so costs no more than as many names. In a
 * store, it stands for all the rows, and has a store for each field. */
#ifndef COMPILER_LOWER_OBJECTS_H
#define COMPILER_LOWER_OBJECTS_H

#include "compiler/lower/stores.h"

struct class {
    const char *name;
    const struct class *base;
    uint32_t birth;
    struct names *members; /* of a user's */
    /* Of one of the library's, whose members are found when they are asked for. */
    const struct syntax *syntax;
    const struct library_module *module;
};

struct field {
    const char *name;
    struct cell *cell;
    struct store *store;
};

struct object {
    struct memory memory;
    const struct class *class;
    uint64_t key;
    uint64_t origin; /* the key of the first that was made */
    bool is_dict;
    struct region first_region; /* where it was made */
    size_t field_count;
    struct field *fields;
    struct variable *moved; /* in a store: for each row, whether it was moved elsewhere */
    bool has_rows;          /* some have been written */

    /* Of a sequence. Item i is at (head + i) mod capacity. */
    struct store *items;
    double capacity;
    double maxlen;   /* infinite if it has none */
    bool is_resized; /* after it was made */
    uint32_t resized_at;
    bool wraps;     /* some code has the capacity as its modulus */
    bool overflows; /* it may be longer than its capacity, and then has lost its first items */
    bool is_filled_in_setup;
    unsigned least_type; /* an array that is made of it is no narrower */
};

#define LENGTH "length"
#define HEAD "head"

static inline bool is_sequence(const struct value *value) {
    return value->kind == VALUE_OBJECT && value->object->items;
}

static inline bool is_dict(const struct value *value) {
    return value->kind == VALUE_OBJECT && value->object->is_dict;
}

/* objects.c */
const struct value *object_value(struct pass *pass, struct object *object,
                                 const struct expression *row, const struct lease *lease);
const struct value *new_object(struct pass *pass, const struct class *class);
struct object *new_rows_like(struct pass *pass, struct store *store, const struct object *like);
/* Whether the rows can hold the object. */
bool are_alike(const struct object *rows, const struct object *object);
struct store *field_store(struct pass *pass, struct object *rows, const char *name);
/* With no check. It may be unset. */
const struct value *peek_field(struct pass *pass, const struct value *owner, const char *name);
const struct value *read_field(struct pass *pass, const struct value *owner, const char *name);
void write_field(struct pass *pass, const struct value *owner, const char *name,
                 const struct value *value);
void pass_on_moved(struct pass *pass, const struct value *copy, const struct value *original,
                   bool is_move);
void require_unmoved(struct pass *pass, const struct value *value);
const struct expression *are_identical(struct pass *pass, const struct value *a,
                                       const struct value *b);

/* attributes.c */
const struct value *class_value(struct pass *pass, const struct class *class);
const struct class *library_class(struct pass *pass, const char *module, const char *name);
/* These two give NULL if there is none. */
const struct class *class_of(struct pass *pass, const struct value *value);
const struct value *find_member(struct pass *pass, const struct class *class, const char *name);
const struct value *find_attribute(struct pass *pass, const struct value *owner, const char *name);
const struct value *read_attribute(struct pass *pass, const struct value *owner, const char *name);
void write_attribute(struct pass *pass, const struct value *owner, const char *name,
                     const struct value *value);
/* Calls a method such as __len__ on the first value. NULL if it has none. */
const struct value *call_special(struct pass *pass, const char *name, size_t count,
                                 const struct value *const *values);

/* dicts.c */
const struct value *new_dict(struct pass *pass);
/* What the key has, which may be unset. */
const struct value *look_up(struct pass *pass, const struct value *dict, const struct value *key);
void set_entry(struct pass *pass, const struct value *dict, const struct value *key,
               const struct value *value);
const struct value *keys_of(struct pass *pass, const struct value *owner);

/* sequences.c. `birth` is when its items began to be made. */
const struct value *new_sequence(struct pass *pass, const struct class *class, uint32_t birth,
                                 double maxlen);
const struct value *new_list(struct pass *pass, uint32_t birth);
const struct value *list_of(struct pass *pass, uint32_t birth, size_t count,
                            const struct value *const *items);
bool is_tuple(const struct value *value);
/* Whether its items are all numbers or strings. */
bool is_flat(const struct object *object);
const struct expression *sequence_length(struct pass *pass, const struct value *sequence);
const struct expression *sequence_head(struct pass *pass, const struct value *sequence);
/* The length of all the rows, or NULL. */
const struct expression *uniform_length(const struct object *rows);
/* Of a number, or of an array that is made of the value. */
unsigned least_type_of(const struct value *value);
/* These take an index that is in range. */
const struct value *read_item(struct pass *pass, const struct value *sequence,
                              const struct expression *index);
void write_item(struct pass *pass, const struct value *sequence, const struct expression *index,
                const struct value *value);
/* To a sequence that is still being made. */
void add_item(struct pass *pass, const struct value *sequence, const struct value *item);
void append_item(struct pass *pass, const struct value *sequence, const struct value *item,
                 bool at_left);
const struct value *pop_item(struct pass *pass, const struct value *sequence, bool at_left);
/* `items` is a list of as many, which may be its own in another order. */
void refill(struct pass *pass, const struct value *sequence, const struct value *items);
void clear_items(struct pass *pass, const struct value *sequence);
/* For storing.c. */
void copy_sequence_facts(struct pass *pass, struct object *rows, const struct value *sequence);
const struct variable *witness_of(struct pass *pass, struct object *rows);
void for_each_position(struct pass *pass, const struct value *sequence, bool may_unroll,
                       void (*visit)(struct pass *, const void *, const struct expression *const *),
                       const void *context);

#endif
