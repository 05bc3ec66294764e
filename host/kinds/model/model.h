/* A user's model, with the values of its arguments: one scenario. */
#ifndef KINDS_MODEL_MODEL_H
#define KINDS_MODEL_MODEL_H

#include "compiler/code/interpreter.h"
#include "compiler/lower/lower.h"
#include "kernels/model/tables.h"
#include "kinds/topology/network.h"
#include "sweep/kind.h"

/* Scenarios that differ only in their inputs share one. */
struct compiled_model {
    struct code code;
    struct digest digest;
    struct digest state_layout; /* the same, but for the lines that faults cite */
};

struct model_file {
    const char *path;
    const char *text;
    struct digest digest;
    struct module module;
    struct library *library;
};

/* Inputs up to this size may differ between the lanes of a pack. */
enum { LARGEST_LANE_INPUT = 16 };

struct model {
    const struct model_file *file;
    struct request request;
    const struct compiled_model *compiled;
    const double *policy_words; /* [the sweep's policy] */
    struct digest fixed_inputs; /* of those that cannot differ within a pack */
    bool describes_large_inputs;
    uint64_t cumulative;           /* a bit for each of its records that is meant to grow */
    const char *refusal;           /* that made it run in CPython, or NULL */
    const struct link *links;      /* of its topology */
    const struct network *network; /* if that is a whole one */
};

static inline struct source source_of(const struct model_file *file, struct arena *arena,
                                      ds_error *error) {
    return (struct source){.path = file->path, .text = file->text, .arena = arena, .error = error};
}

/* read_model.c */
ds_status read_model(struct reader *reader, const struct sweep *sweep, const struct node *node,
                     struct scenario *scenario);
ds_status model_take_axis(struct reader *reader, const struct vary_axis *axis,
                          const struct node **node);

/* compile.c */
ds_status compile_model(struct reader *reader, const struct sweep *sweep, struct model *model);

/* python.c */
/* Runs one slot, to find the records. The code that it gives has those, and no statements. */
ds_status survey_in_python(struct reader *reader, const struct sweep *sweep,
                           const struct model *model, struct code *code);
ds_status model_run_apart(const struct workload *workload, const struct runner *runner,
                          ds_error *error);
ds_status trace_in_python(const struct printer *printer, const struct traced *traced);

/* describe.c */
void describe_for_python(const struct model *model, struct buffer *out);
void describe_model(const struct scenario *scenario, bool decorated, struct buffer *out);
extern const struct code_rules model_code_rules;

/* reference.c */
/* `axes` gets V, the policy's word and epsilon, and must last as long as the interpreter. */
void set_up_interpreter(struct interpreter *interpreter, const struct model *model,
                        struct setting setting, double axes[FIRST_OWN_INPUT]);
ds_status model_start(const struct scenario *scenario, struct setting setting, void *state,
                      ds_error *error);
ds_status model_advance(const struct workload *workload, const struct instance *instance,
                        uint64_t first, uint64_t end, ds_error *error);
/* Gives a state the same bits whichever backend made it: one NaN, and zeros after a fault. */
void normalise_state(const struct code *code, double *state);

/* trace.c */
ds_status model_trace(const struct printer *printer, const struct traced *traced);

/* results.c. Window sums are `stride` apart, for each element of each record in turn. */
ds_status model_declare(const struct sweep *sweep, struct schema *schema, const void **offsets,
                        ds_error *error);
ds_status model_write_scenario(struct scenario_writer *writer);
void model_close_window(const struct plan *plan, const struct instance *instance, uint64_t window,
                        const double *sums, size_t stride);
/* The same, from the sums in a state, which it clears. */
void model_close_own_window(const struct plan *plan, const struct instance *instance,
                            uint64_t window, double *state);
void model_end_warmup(const struct instance *instance);
void model_end_part(const struct plan *plan, const struct instance *instance, size_t part);
void model_finish(const struct plan *plan, const struct instance *instance);

/* packing.c */
ds_status model_pack(struct packing *packing, ds_error *error);
void model_collect_series(const struct dispatch *dispatch, uint64_t first, size_t count);
void model_unpack(const struct dispatch *dispatch);

/* summary.c */
ds_status model_check(const struct printer *printer, const struct scenario *scenario);
extern const struct summariser model_summariser;

#endif
