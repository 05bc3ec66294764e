/* The typed code as text, for people who work on the compiler or wonder what it made. */
#ifndef COMPILER_CODE_PRINT_H
#define COMPILER_CODE_PRINT_H

#include "compiler/code/code.h"
#include "support/buffer.h"

/* Of finished code. Each line of `text`, the model's file, is a comment above what came of it. */
void print_code(const struct code *code, const char *text, struct buffer *out);

#endif
