/* The rules of the typed code. The tests set DRIFTSWEEP_VERIFY, and each pass is then held to them,
 * so that a fault shows in the pass that made it. */
#ifndef COMPILER_CODE_VERIFY_H
#define COMPILER_CODE_VERIFY_H

#include "compiler/code/code.h"

enum verified_stage { AFTER_LOWERING, AFTER_KEEPING_EXACT, AFTER_LAYING_OUT };

/* The first rule that the code breaks, or NULL. `*line` is that of the statement. */
const char *find_broken_rule(const struct code *code, enum verified_stage stage, uint32_t *line);
/* If the variable is set, leaves the stage with DRIFTSWEEP_FAILED for a broken rule. */
void verify_code(struct source *source, const struct code *code, enum verified_stage stage,
                 const char *pass);

#endif
