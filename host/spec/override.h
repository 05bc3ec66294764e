/* --set KEY=VALUE: a dotted key and a YAML value. */
#ifndef SPEC_OVERRIDE_H
#define SPEC_OVERRIDE_H

#include "spec/node.h"

/* Replaces `*root` by a tree with the value set, or with the key removed if the value is null. List
 * items are numbered from 0. */
ds_status override_apply(struct arena *arena, const char *assignment, const struct node **root,
                         ds_error *error);

#endif
