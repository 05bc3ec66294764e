/* YAML or JSON text to a tree, with anchors and merge keys resolved. */
#ifndef SPEC_YAML_READER_H
#define SPEC_YAML_READER_H

#include "spec/node.h"

enum { MOST_NESTING = 64, MOST_ALIASED_NODES = 10000000, MOST_ALIASED_BYTES = 1 << 28 };

/* `origin.line` is that of the text's first line, or 0 if places should give no line. The tree
 * lives in `arena`, and `origin.file` must live as long. */
ds_status yaml_read(struct arena *arena, struct place origin, const char *text,
                    const struct node **root, ds_error *error);

#endif
