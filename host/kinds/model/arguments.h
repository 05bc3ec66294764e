/* A model's `parameters` and `topology`, as the arguments and inputs that the lowering takes. */
#ifndef KINDS_MODEL_ARGUMENTS_H
#define KINDS_MODEL_ARGUMENTS_H

#include "kinds/model/model.h"

/* Call arguments_free whatever the status. */
struct arguments {
    struct reader *reader;
    struct model *model;
    struct buffer inputs; /* struct input[] */
    struct buffer list;   /* struct argument[] */
};

/* Gives its number. Running out of memory is remembered in the buffer. */
uint32_t add_input(struct arguments *arguments, struct input input);
/* Adds the inputs of a source whose elements have the channels picked from `channels`. */
ds_status add_channels(struct arguments *arguments, const struct channel *channels,
                       size_t channel_count, const uint32_t *picked, size_t count,
                       struct argument *argument);
/* Its place among the words that the code spells. */
ds_status find_word(const struct arguments *arguments, const char *word, struct place place,
                    double *number);

ds_status read_parameters(struct arguments *arguments, const struct node *node);
ds_status read_model_topology(struct arguments *arguments, const struct node *node);

#endif
