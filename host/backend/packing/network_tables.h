/* A network as the tables that kernels/slot.h reads. */
#ifndef BACKEND_PACKING_NETWORK_TABLES_H
#define BACKEND_PACKING_NETWORK_TABLES_H

#include "backend/packing/job.h"

/* `rungs` is [menu][rung], from ladder_order. Gives the table and its position. */
ds_status add_network_tables(struct job *job, const struct network *network, const uint32_t *rungs,
                             uint32_t gain_bits, struct network_table *table, uint32_t *at,
                             ds_error *error);

#endif
