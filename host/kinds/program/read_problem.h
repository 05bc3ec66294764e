/* Reads one entry of `problems`. */
#ifndef KINDS_PROGRAM_READ_PROBLEM_H
#define KINDS_PROGRAM_READ_PROBLEM_H

#include "kinds/program/problem.h"
#include "spec/values.h"

ds_status read_problem(struct reader *reader, const struct node *node,
                       const struct problem **result);

#endif
