/* A scenario as JSON. Two that behave alike have the same text, however they were written. Its
 * hash is stored in results and checkpoints, so the text must never change. */
#ifndef MODEL_DESCRIBE_H
#define MODEL_DESCRIBE_H

#include "model/sweep.h"

/* Names and positions change no result, so the text to hash is made without `decorated`. */
void describe_scenario(const struct scenario *scenario, bool decorated, struct buffer *out);

#endif
