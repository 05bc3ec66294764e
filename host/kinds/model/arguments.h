/* A model's `parameters` and `topology`, as the arguments and inputs that the lowering takes. */
#ifndef KINDS_MODEL_ARGUMENTS_H
#define KINDS_MODEL_ARGUMENTS_H

#include "kinds/model/model.h"

enum { MOST_INPUT_CELLS = 1 << 26 };

struct arguments {
    struct reader *reader;
    struct model *model;
    struct buffer inputs; /* struct input[] */
    struct buffer means;  /* double[], for each element of each channel */
    struct buffer list;   /* struct argument[] */
};

/* inputs.c */
/* Gives its number. Running out of memory is remembered in the buffer. Its values need only last as
 * long as the reader's scratch memory, and may be filled in until `keep_inputs`. */
uint32_t add_input(struct arguments *arguments, struct input input);
/* Gives every input its contents, and values that last and that equal inputs share. */
ds_status keep_inputs(struct arguments *arguments);
/* Says that these values, in the sweep's arena, will come again and never change. */
ds_status note_lasting(struct reader *reader, const double *values);
/* Scaled, in the arena if they have to be. NULL if memory runs out. */
const double *scaled_values(const struct input *input, struct arena *arena);

/* channels.c */
/* Adds the inputs of a source whose elements have the channels picked from `channels`. */
ds_status add_channels(struct arguments *arguments, const struct channel *channels,
                       size_t channel_count, const uint32_t *picked, size_t count,
                       struct argument *argument);

/* parameter_file.c */
ds_status read_parameter_file(struct reader *reader, const struct node *node, struct input *input);

/* arguments.c and topology.c */
/* Its place among the words that the code spells. */
ds_status find_word(const struct arguments *arguments, const char *word, struct place place,
                    double *number);

ds_status read_parameters(struct arguments *arguments, const struct node *node);
ds_status read_model_topology(struct arguments *arguments, const struct node *node);

#endif
