/* Reads one entry of `problems`. */
#ifndef LOAD_LINEAR_PROGRAM_H
#define LOAD_LINEAR_PROGRAM_H

#include "model/problem.h"
#include "spec/reader.h"

ds_status read_problem(struct reader *reader, const struct node *node,
                       const struct problem **result);

#endif
