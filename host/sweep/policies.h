/* A sweep's policies, which its kind names. */
#ifndef SWEEP_POLICIES_H
#define SWEEP_POLICIES_H

#include "sweep/sweep.h"

/* `node` may be NULL, for the default. The sweep already has its kind. */
ds_status read_policies(struct reader *reader, const struct node *node, struct sweep *sweep);
/* Any that the kind has. `what` names the key or flag. */
ds_status find_policy(const struct sweep *sweep, const char *name, struct place place,
                      const char *what, uint32_t *policy, ds_error *error);

#endif
