/* The kernels as C. kinds/kernels.cmake compiles this file many times, each with its defines. */
#include "kernels/program/advance.h"

void TASK_NAME(const struct launch *launch, size_t task, char *scratch) {
    run_task(launch, task, scratch);
}
