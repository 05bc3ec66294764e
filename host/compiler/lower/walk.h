/* The parts of the lowering that walk the tree. They call each other, as Python's grammar does. */
#ifndef COMPILER_LOWER_WALK_H
#define COMPILER_LOWER_WALK_H

#include "compiler/lower/arrays.h"

/* What is done with each item of something that is looped over. */
struct consumer {
    void (*take)(struct pass *pass, const void *context, const struct value *item);
    const void *context;
};

/* The names of one call of a function, of a comprehension, of a class, or of the file. */
struct frame {
    const struct syntax *syntax;
    const struct library_module *module; /* NULL in the user's code */
    struct frame *enclosing;
    struct frame *caller;
    uint32_t birth;
    struct names names;
    bool is_captured;          /* by a function or a generator that may outlast it */
    const struct class *class; /* that it is the body of, or a method of */
    struct join *returns;
    struct join *breaks;
    struct join *continues;
    const struct consumer *yields;
    size_t star_count;
    const char **stars; /* the modules of `import *` */
};

enum binding { BINDS_INSTANCE, BINDS_NOTHING, BINDS_CLASS, BINDS_PROPERTY };

struct function {
    const struct syntax *syntax;
    const struct library_module *module;
    struct frame *enclosing;
    const struct class *class;
    uint32_t birth;
    bool has_defaults;
    const struct value **defaults; /* [parameter] */
    enum binding binding;
    const struct primitive
        *primitive; /* if the lowering has it, and the library only its heading */
};

struct generator {
    struct frame *frame; /* of a function's call, or around a comprehension */
    const struct syntax *syntax;
    const struct value *first; /* what a comprehension's first clause goes over */
    struct context context;    /* where it was made */
    uint32_t birth;
    struct cell *is_spent;
};

/* frames.c. A new one has every name that `syntax` binds. */
struct frame *new_frame(struct pass *pass, const struct syntax *syntax, struct frame *enclosing);
/* Its cells die, unless something can still read them. */
void end_frame(struct pass *pass, struct frame *frame, size_t mark);
bool is_generator(struct pass *pass, const struct syntax *function);
/* Without a check that it is set. NULL if nothing has the name. */
const struct value *peek_name(struct pass *pass, const char *name);
const struct value *read_name(struct pass *pass, const char *name);
void bind_name(struct pass *pass, const char *name, const struct value *value);
/* Of a function, a class or a generator. 0 for anything else. */
uint32_t birth_of_code(const struct value *value);

/* expressions.c */
void move_to(struct pass *pass, const struct syntax *syntax);
const struct value *lower_value(struct pass *pass, const struct syntax *syntax);
/* In order, and each as it was before the later ones. A keyword or a star gives its operand. */
const struct value **lower_values(struct pass *pass, const struct syntax *const *parts,
                                  size_t count);
/* As a number, of which any but 0 is true. */
const struct value *lower_condition(struct pass *pass, const struct syntax *syntax);

/* operators.c, on any values */
const struct value *binary_operation(struct pass *pass, const char *symbol, const struct value *a,
                                     const struct value *b);
const struct value *unary_operation(struct pass *pass, const char *symbol, const struct value *a);
const struct value *comparison(struct pass *pass, const char *symbol, const struct value *a,
                               const struct value *b);
/* a += b. Gives `a` itself if that was changed in place. */
const struct value *update(struct pass *pass, const char *symbol, const struct value *a,
                           const struct value *b);
const struct value *truth_of(struct pass *pass, const struct value *value);
const struct value *get_item(struct pass *pass, const struct value *owner,
                             const struct value *index);
void set_item(struct pass *pass, const struct value *owner, const struct value *index,
              const struct value *value);

/* statements.c, assignments.c and definitions.c */
void lower_statement(struct pass *pass, const struct syntax *syntax);
void lower_block(struct pass *pass, const struct syntax *block);
/* The same, but it gives REFUSED where that would unwind. */
enum outcome try_block(struct pass *pass, const struct syntax *block);
/* So that a statement that is refused brings on no more refusals. */
void spoil_targets(struct pass *pass, const struct syntax *statement, const struct value *unusable);
void assign(struct pass *pass, const struct syntax *target, const struct value *value);
void lower_assignment(struct pass *pass, const struct syntax *syntax);
void lower_update(struct pass *pass, const struct syntax *syntax);
void lower_deletion(struct pass *pass, const struct syntax *target);
/* Of a function, a lambda or a class, with or without decorators. */
const struct value *lower_definition(struct pass *pass, const struct syntax *syntax);

/* loops.c */
struct loop {
    struct axes turns; /* a nest, with a counter for each axis; with none, only a jump ends it */
    bool is_over_slots;
    void (*turn)(struct pass *pass, const void *context, const struct expression *const *counters);
    const void *context;
};
void lower_loop(struct pass *pass, const struct loop *loop);

/* iteration.c */
const struct expression *range_length(struct pass *pass, const struct expression *start,
                                      const struct expression *stop, double step);
const struct value *new_range(struct pass *pass, const struct expression *start, double step,
                              const struct expression *length);
/* Anything that `for` can go over, ready for the next two. */
const struct value *as_indexable(struct pass *pass, const struct value *value);
const struct expression *length_of(struct pass *pass, const struct value *indexable);
const struct value *item_of(struct pass *pass, const struct value *indexable,
                            const struct expression *at);
void iterate(struct pass *pass, const struct value *iterable, const struct consumer *consumer);
/* Its length must be fixed. */
const struct value *as_tuple(struct pass *pass, const struct value *iterable);
/* Adds the items to a sequence that is still being made. */
void collect(struct pass *pass, const struct value *sequence, const struct value *iterable);

/* generators.c */
const struct value *new_generator(struct pass *pass, const struct syntax *syntax,
                                  struct frame *frame, const struct value *first);
void run_generator(struct pass *pass, struct generator *generator, const struct consumer *consumer);
const struct value *lower_comprehension(struct pass *pass, const struct syntax *comprehension);
void lower_yield(struct pass *pass, const struct syntax *syntax);

/* calls.c */
struct call {
    size_t count;
    const struct value *const *values;
    const char *const *keywords; /* NULL, or with NULL for one given by position */
};
const struct value *call_value(struct pass *pass, const struct value *callee, struct call call);
const struct value *call_with(struct pass *pass, const struct value *callee, size_t count,
                              const struct value *const *values);
const struct value *call_library(struct pass *pass, const char *module, const char *name,
                                 size_t count, const struct value *const *values);
const struct value *lower_call(struct pass *pass, const struct syntax *syntax, bool is_statement);
/* Of a function, whose frame has its arguments. */
const struct value *run_body(struct pass *pass, struct frame *frame);

/* effects.c. The last lowers only what could change something, as in the arguments of `print`. */
bool call_has_effects(struct pass *pass, const struct syntax *call);
bool has_effects(struct pass *pass, const struct syntax *syntax);
void lower_effects(struct pass *pass, const struct syntax *syntax);

/* modules.c. Those that give a member give NULL if there is none. */
const struct value *library_member(struct pass *pass, const struct library_module *module,
                                   const struct class *class, const char *name);
const struct value *module_attribute(struct pass *pass, const char *path, const char *name);
const struct value *library_value(struct pass *pass, const char *module, const char *name);
const struct value *imported(struct pass *pass, const char *path);
void lower_import(struct pass *pass, const struct syntax *import);

/* lower.c */
const struct value *argument_value(struct pass *pass, const struct argument *argument);
noreturn void lower_slots(struct pass *pass, const struct consumer *consumer);
/* top_level.c */
void lower_top_level(struct pass *pass);
/* watch.c. Prints every name of the model, and then the records, as one line of JSON. */
void print_slot(struct pass *pass);

/* advice.c. These say what to do about something that a model lacks. */
const char *missing_from_library(struct pass *pass, const char *path);
noreturn void refuse_attribute(struct pass *pass, const struct value *owner, const char *name);
noreturn void refuse_unknown_name(struct pass *pass, const char *name);

/* What the library leaves to the lowering. The library has each one's heading, under @primitive. */
struct primitive {
    const char *name; /* after its file's */
    /* The arguments are by the heading's order, and NULL where one is None by default. */
    const struct value *(*lower)(struct pass *pass, const struct value *const *arguments,
                                 int variant);
    int variant;
    bool takes_choices; /* else it is called for each option */
};
/* Each ends with a NULL name. */
extern const struct primitive core_primitives[], core_array_primitives[], core_object_primitives[],
    builtin_primitives[], numpy_primitives[], sim_primitives[], luck_primitives[];
/* As the user wrote it, such as "np.sum". */
const char *called_name(struct pass *pass);

/* draws.c and sample.c */
struct stream_visit {
    struct draw draw;
    const struct expression *visit;
    uint32_t birth;
};
/* Takes the next number, or counts a visit to the place. */
struct stream_visit next_visit(struct pass *pass);
/* The draw's u, or what its law makes of that, for each element. */
const struct value *drawn_value(struct pass *pass, struct stream_visit visit,
                                const struct axes *axes);
/* Whether a draw in an arm of `a if condition else b` has a number, as one outside it would. */
bool is_steady_condition(struct pass *pass, const struct syntax *condition);
const struct value *lower_sample(struct pass *pass, const struct value *const *arguments,
                                 int variant);
/* records.c */
const struct value *total_of(struct pass *pass, const struct record *record, enum total total);
const struct value *lower_record(struct pass *pass, const struct value *const *arguments,
                                 int variant);

/* luck.c */
/* Adds a draw less its expectation to its call's sums. Gives the draw, computed once. */
const struct value *note_luck(struct pass *pass, const struct value *x, const struct value *mean);
/* In `rand() < p`, the outcome says more than the number does, and takes its place. */
void note_compared_draw(struct pass *pass, const struct syntax *call, const struct value *drawn,
                        const struct value *bound);
/* Lists the sums that are kept, and zeroes them here. */
void start_luck(struct pass *pass);

#endif
