/* The builds of variant.c, named by kind, lane bits and vector bytes. */
#ifndef BACKEND_NATIVE_VARIANTS_H
#define BACKEND_NATIVE_VARIANTS_H

#include "kernels/team.h"

typedef void task_function(const struct launch *launch, size_t task, char *scratch);

task_function v_lanes_64_0;
task_function v_lanes_16_16, v_lanes_32_16, seed_lanes_16_16, seed_lanes_32_16, problem_64_16;
#ifdef __x86_64__
task_function v_lanes_16_32, v_lanes_32_32, seed_lanes_16_32, seed_lanes_32_32, problem_64_32;
task_function v_lanes_16_64, v_lanes_32_64, seed_lanes_16_64, seed_lanes_32_64, problem_64_64;
#endif

#endif
