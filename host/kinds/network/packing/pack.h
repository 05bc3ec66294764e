/* Packs the instances of networks: a dispatch for each width of lane that they need. */
#ifndef KINDS_NETWORK_PACKING_PACK_H
#define KINDS_NETWORK_PACKING_PACK_H

#include "sweep/packing.h"

ds_status network_pack(struct packing *packing, ds_error *error);

#endif
