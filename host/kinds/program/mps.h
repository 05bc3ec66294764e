/* Reads an MPS file. GLPK's own reader refuses common files and aborts on others. */
#ifndef KINDS_PROGRAM_MPS_H
#define KINDS_PROGRAM_MPS_H

#include "kinds/program/problem.h"
#include "spec/values.h"

/* Fills in the problem as given: all but the box and the standard form. */
ds_status read_mps(struct reader *reader, const char *file, const char *text,
                   struct problem *problem);

#endif
