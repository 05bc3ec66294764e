/* Which columns of a link file hold each link's ends, where the sweep does not say. */
#ifndef GRAPHS_LINK_COLUMNS_H
#define GRAPHS_LINK_COLUMNS_H

#include "spec/table_file.h"

/* Whether the row names a sender and a receiver. */
bool is_link_header(const struct row *row);
/* Takes them from the header, or else takes the first two if no others could be meant. */
ds_status find_link_ends(struct table_file *file, struct column available, struct column ends[2]);

#endif
