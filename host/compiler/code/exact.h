/* Every number is a double, and this makes whole ones behave as whole. It takes out the lowering's
 * marks, and adds just what the bounds cannot rule out:
 *
 *     x = WHOLE(a * b)      becomes      check |a * b| < 2^53;  x = a * b + 0 */
#ifndef COMPILER_CODE_EXACT_H
#define COMPILER_CODE_EXACT_H

#include "compiler/code/bounds.h"

void keep_exact(struct source *source, struct code *code, const struct bounds *bounds);

#endif
