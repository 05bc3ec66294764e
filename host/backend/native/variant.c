/* The kernels as C. The build compiles this file once for each variant, with its defines. */
#include "backend/native/variants.h"

#if PROBLEM
#include "kernels/problem.h"
#else
#include "kernels/network.h"
#endif

void VARIANT_NAME(const struct launch *launch, size_t task, char *scratch) {
    run_task(launch, task, scratch);
}
