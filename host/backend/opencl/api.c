#include "backend/opencl/api.h"

#include <dlfcn.h>
#include <string.h>

#include "support/arithmetic.h"

/* A definition already in the process wins, which lets tools such as Oclgrind interpose. */
static bool find(void *library, const char *name, void *function) {
    void *address = dlsym(RTLD_DEFAULT, name);
    if (!address && library)
        address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

/* The library is never closed: drivers leave threads running in it. */
ds_status opencl_api_load(struct opencl_api *api, ds_error *error) {
    void *library = dlopen("libOpenCL.so.1", RTLD_LAZY);
    error_write(error, NOWHERE,
                "the OpenCL library cannot be loaded (%s); install an ICD loader, or load your "
                "site's CUDA or ROCm module",
                library ? "it lacks a function" : dlerror());
    if (!library)
        library = dlopen("libOpenCL.so", RTLD_LAZY);
    bool whole = true;
#define FIND(name) whole &= find(library, #name, &api->name);
    OPENCL_FUNCTIONS(FIND)
#undef FIND
    return whole ? DRIFTSWEEP_OK : DRIFTSWEEP_FAILED;
}

bool opencl_lacks_memory(cl_int code) {
    return code == CL_MEM_OBJECT_ALLOCATION_FAILURE || code == CL_OUT_OF_HOST_MEMORY ||
           code == CL_INVALID_BUFFER_SIZE;
}

ds_status opencl_check(cl_int code, const char *doing, ds_error *error) {
    if (code == CL_SUCCESS)
        return DRIFTSWEEP_OK;
    return FAIL(error, "OpenCL could not %s (error %d)%s", doing, code,
                opencl_lacks_memory(code) ? ": not enough memory" : "");
}

static const int kept_signals[KEPT_SIGNALS] = {SIGINT,  SIGTERM, SIGUSR1, SIGUSR2, SIGHUP,
                                               SIGQUIT, SIGPIPE, SIGXCPU, SIGXFSZ};

void signal_handlers_save(struct signal_handlers *handlers) {
    for (size_t i = 0; i < KEPT_SIGNALS; i++)
        sigaction(kept_signals[i], NULL, &handlers->actions[i]);
}

void undo_driver_changes(const struct signal_handlers *handlers) {
    for (size_t i = 0; i < KEPT_SIGNALS; i++)
        sigaction(kept_signals[i], &handlers->actions[i], NULL);
    arithmetic_reset();
}
