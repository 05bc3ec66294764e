/* The comment by which a Python file names its encoding, as in "# -*- coding: cp1253 -*-". */
#ifndef INPUT_CODING_LINE_H
#define INPUT_CODING_LINE_H

#include <stddef.h>

struct encoding_name {
    char text[48];
};

/* As iconv knows it. Empty if the file has no such line. */
struct encoding_name declared_encoding(const char *bytes, size_t size);

#endif
