/* Preloaded by the tests, so that the program meets failing devices and file systems without
 * having any test hook of its own. Each fault is switched on by a FAULT_ variable. */
#include <CL/cl.h>
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/statvfs.h>
#include <unistd.h>

static long setting(const char *name) {
    const char *value = getenv(name);
    return value ? strtol(value, NULL, 10) : 0;
}

#define SYSTEM(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))
#define OPENCL(name) ((__typeof__(&(name)))dlsym(dlopen("libOpenCL.so.1", RTLD_LAZY), #name))

/* Parameters have our own names, not those of the system's headers. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

/* FAULT_GPU calls every device a GPU, and FAULT_NO_FP64 takes its doubles away. */
cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t size, void *value,
                       size_t *size_given) {
    const cl_int code = OPENCL(clGetDeviceInfo)(device, what, size, value, size_given);
    if (value && what == CL_DEVICE_TYPE && setting("FAULT_GPU"))
        *(cl_device_type *)value = CL_DEVICE_TYPE_GPU;
    if (value && what == CL_DEVICE_DOUBLE_FP_CONFIG && setting("FAULT_NO_FP64"))
        *(cl_device_fp_config *)value = 0;
    return code;
}

/* The first queue that asks is the one that goes wrong. */
static int is_victim(cl_command_queue queue) {
    static _Atomic(cl_command_queue) victim;
    cl_command_queue known = NULL;
    return atomic_compare_exchange_strong(&victim, &known, queue) || known == queue;
}

/* FAULT_LAUNCH=N fails one device from its Nth launch. FAULT_LOG_LAUNCHES prints their sizes. */
cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions,
                              const size_t *offsets, const size_t *items, const size_t *group,
                              cl_uint wait_count, const cl_event *waits, cl_event *event) {
    static atomic_long launches;
    if (setting("FAULT_LOG_LAUNCHES") && dimensions == 2)
        fprintf(stderr, "work-items: %zu\n", items[0] * items[1]);
    if (setting("FAULT_LAUNCH") && is_victim(queue) && ++launches >= setting("FAULT_LAUNCH"))
        return CL_OUT_OF_RESOURCES;
    return OPENCL(clEnqueueNDRangeKernel)(queue, kernel, dimensions, offsets, items, group,
                                          wait_count, waits, event);
}

/* FAULT_WRONG_RESULTS makes one device hand back wrong numbers. */
cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                           size_t size, void *to, cl_uint wait_count, const cl_event *waits,
                           cl_event *event) {
    const cl_int code = OPENCL(clEnqueueReadBuffer)(queue, buffer, blocking, offset, size, to,
                                                    wait_count, waits, event);
    if (setting("FAULT_WRONG_RESULTS") && size >= 64 && is_victim(queue))
        memset(to, 1, size);
    return code;
}

static int is_named(int descriptor, const char *variable) {
    char entry[64];
    char target[4096] = "";
    const char *name = getenv(variable);
    snprintf(entry, sizeof entry, "/proc/self/fd/%d", descriptor);
    return name && readlink(entry, target, sizeof target - 1) > 0 && strstr(target, name);
}

/* At the FAULT_AT-th write to a file whose path has FAULT_FULL in it, the disk fills up. With
 * FAULT_KILL instead, the process is killed halfway through that write. */
ssize_t pwrite(int descriptor, const void *data, size_t size, off_t offset) {
    static atomic_long writes;
    const int full = is_named(descriptor, "FAULT_FULL");
    if ((!full && !is_named(descriptor, "FAULT_KILL")) || ++writes < setting("FAULT_AT"))
        return SYSTEM(pwrite)(descriptor, data, size, offset);
    if (!full && SYSTEM(pwrite)(descriptor, data, size / 2, offset) >= 0)
        raise(SIGKILL);
    errno = ENOSPC;
    return -1;
}

ssize_t pwrite64(int descriptor, const void *data, size_t size, off64_t offset) {
    return pwrite(descriptor, data, size, offset);
}

/* FAULT_LITTLE_SPACE leaves one block free. */
int statvfs(const char *path, struct statvfs *about) {
    const int result = SYSTEM(statvfs)(path, about);
    if (setting("FAULT_LITTLE_SPACE"))
        about->f_bavail = 1;
    return result;
}

/* FAULT_NO_LOCKS is a file system like Lustre without its flock option. */
int flock(int descriptor, int operation) {
    if (!setting("FAULT_NO_LOCKS"))
        return SYSTEM(flock)(descriptor, operation);
    errno = ENOSYS;
    return -1;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
