/* Preloaded by the tests, so that the program meets failing devices and file systems without
 * having any test hook of its own. Each fault is switched on by a FAULT_ variable. */
#include <CL/cl.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glpk.h>
#include <signal.h>
#include <stdarg.h>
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

/* Sends FAULT_SIGNAL, once, where `what` has the variable's text in it, and waits for it to be
 * heard. FAULT_SIGNAL_AGAIN sends a second. */
static void signal_at(const char *variable, const char *what) {
    static atomic_flag sent = ATOMIC_FLAG_INIT;
    const char *wanted = getenv(variable);
    if (!wanted || !strstr(what, wanted) || atomic_flag_test_and_set(&sent))
        return;
    for (long times = 1 + setting("FAULT_SIGNAL_AGAIN"); times > 0; times--) {
        kill(getpid(), (int)setting("FAULT_SIGNAL"));
        usleep(400000);
    }
}

int open(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    const int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
    va_end(rest);
    signal_at("FAULT_SIGNAL_OPEN", path);
    return SYSTEM(open)(path, flags, mode);
}

int open64(const char *path, int flags, ...) __attribute__((alias("open")));

int glp_simplex(glp_prob *problem, const glp_smcp *settings) {
    signal_at("FAULT_SIGNAL_CALL", "simplex");
    return SYSTEM(glp_simplex)(problem, settings);
}

/* FAULT_KINDS has a letter for each device, in the order that they are first asked about: g for
 * a GPU, i for an integrated one, a for an accelerator and c for a CPU. FAULT_GPU is all g. */
static char kind_of(cl_device_id device) {
    static cl_device_id seen[8];
    const char *kinds = getenv("FAULT_KINDS");
    for (size_t i = 0; kinds && kinds[i] && i < 8; i++) {
        if (!seen[i])
            seen[i] = device;
        if (seen[i] == device)
            return kinds[i];
    }
    return setting("FAULT_GPU") ? 'g' : 'c';
}

/* FAULT_NO_FP64 takes a device's doubles away. FAULT_ADDRESS puts every device in one PCI slot.
 * FAULT_NVIDIA makes it theirs. FAULT_WAVE is an AMD wave's width. FAULT_LOG_ORDINAL prints the
 * variable by which ROCm would hide devices. */
cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t size, void *value,
                       size_t *size_given) {
    const cl_int code = OPENCL(clGetDeviceInfo)(device, what, size, value, size_given);
    const char kind = kind_of(device);
    if (!value)
        return code;
    enum { PCI_BUS_INFO = 0x410F, WAVEFRONT_WIDTH_AMD = 0x4043 };
    if (what == WAVEFRONT_WIDTH_AMD && setting("FAULT_WAVE")) {
        *(cl_uint *)value = (cl_uint)setting("FAULT_WAVE");
        return CL_SUCCESS;
    }
    if (what == PCI_BUS_INFO && setting("FAULT_ADDRESS")) {
        memset(value, (int)setting("FAULT_ADDRESS"), size);
        return CL_SUCCESS;
    }
    if (what == CL_DEVICE_NAME && setting("FAULT_LOG_ORDINAL"))
        fprintf(stderr, "ordinal: %ld\n", setting("GPU_DEVICE_ORDINAL"));
    if (what == CL_DEVICE_TYPE && kind != 'c')
        *(cl_device_type *)value = kind == 'a' ? CL_DEVICE_TYPE_ACCELERATOR : CL_DEVICE_TYPE_GPU;
    if (what == CL_DEVICE_HOST_UNIFIED_MEMORY)
        *(cl_bool *)value = kind != 'g';
    if (what == CL_DEVICE_MAX_COMPUTE_UNITS && setting("FAULT_UNITS"))
        *(cl_uint *)value = (cl_uint)setting("FAULT_UNITS");
    if (what == CL_DEVICE_NAME && getenv("FAULT_KINDS"))
        snprintf(value, size, "mock-%c", kind);
    if (what == CL_DEVICE_VENDOR && setting("FAULT_NVIDIA"))
        snprintf(value, size, "NVIDIA");
    if (what == CL_DEVICE_DOUBLE_FP_CONFIG && setting("FAULT_NO_FP64"))
        *(cl_device_fp_config *)value = 0;
    return code;
}

/* FAULT_MOST_BYTES refuses larger buffers. FAULT_LOG_BUFFERS prints their sizes. */
cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *from,
                      cl_int *code) {
    if (setting("FAULT_LOG_BUFFERS"))
        fprintf(stderr, "buffer: %zu\n", size);
    if (!setting("FAULT_MOST_BYTES") || size <= (size_t)setting("FAULT_MOST_BYTES"))
        return OPENCL(clCreateBuffer)(context, flags, size, from, code);
    *code = CL_MEM_OBJECT_ALLOCATION_FAILURE;
    return NULL;
}

/* The first queue that asks is the one that goes wrong. */
static int is_victim(cl_command_queue queue) {
    static _Atomic(cl_command_queue) victim;
    cl_command_queue known = NULL;
    return atomic_compare_exchange_strong(&victim, &known, queue) || known == queue;
}

static _Thread_local cl_ulong bounds[2]; /* of the slots of the next launch */

/* FAULT_LAUNCH=N fails one device from its Nth launch. FAULT_LOG_LAUNCHES prints their sizes.
 * With FAULT_SLOT_NANOSECONDS, a launch does nothing, and takes that long for each of its slots. */
cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions,
                              const size_t *offsets, const size_t *items, const size_t *group,
                              cl_uint wait_count, const cl_event *waits, cl_event *event) {
    static atomic_long launches;
    signal_at("FAULT_SIGNAL_CALL", "launch");
    char name[32] = "";
    OPENCL(clGetKernelInfo)(kernel, CL_KERNEL_FUNCTION_NAME, sizeof name, name, NULL);
    if (setting("FAULT_LOG_LAUNCHES") && strcmp(name, "advance") == 0)
        fprintf(stderr, "work-items: %zu\n", items[0] * (dimensions > 1 ? items[1] : 1));
    if (setting("FAULT_LOG_LAUNCHES") && strcmp(name, "advance") == 0 && group)
        fprintf(stderr, "group: %zu\n", group[0] * (dimensions > 1 ? group[1] : 1));
    if (setting("FAULT_LAUNCH") && is_victim(queue) && ++launches >= setting("FAULT_LAUNCH"))
        return CL_OUT_OF_RESOURCES;
    if (setting("FAULT_SLOT_NANOSECONDS")) {
        usleep((useconds_t)((bounds[1] - bounds[0]) * setting("FAULT_SLOT_NANOSECONDS") / 1000));
        return OPENCL(clEnqueueMarkerWithWaitList)(queue, wait_count, waits, event);
    }
    return OPENCL(clEnqueueNDRangeKernel)(queue, kernel, dimensions, offsets, items, group,
                                          wait_count, waits, event);
}

/* FAULT_LOG_SLOTS prints the bounds of each launch, which are a kernel's sixth and seventh
 * arguments. */
cl_int clSetKernelArg(cl_kernel kernel, cl_uint index, size_t size, const void *value) {
    if (index == 5 || index == 6)
        bounds[index - 5] = *(const cl_ulong *)value;
    if (setting("FAULT_LOG_SLOTS") && (index == 5 || index == 6))
        fprintf(stderr, "%s: %llu\n", index == 5 ? "first" : "end",
                (unsigned long long)*(const cl_ulong *)value);
    return OPENCL(clSetKernelArg)(kernel, index, size, value);
}

static atomic_long builds;

/* FAULT_BUILD_OPTIONS follow the program's own. FAULT_LOG_BUILDS prints them. */
cl_int clBuildProgram(cl_program program, cl_uint count, const cl_device_id *devices,
                      const char *options, void(CL_CALLBACK *notify)(cl_program, void *),
                      void *data) {
    builds++;
    signal_at("FAULT_SIGNAL_CALL", "build");
    const char *added = getenv("FAULT_BUILD_OPTIONS");
    char all[1024];
    snprintf(all, sizeof all, "%s %s", options, added ? added : "");
    if (setting("FAULT_LOG_BUILDS"))
        fprintf(stderr, "build: %s\n", all);
    return OPENCL(clBuildProgram)(program, count, devices, all, notify, data);
}

/* FAULT_WRONG_RESULTS=N makes one device hand back wrong numbers, once N kernels are built. */
cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                           size_t size, void *to, cl_uint wait_count, const cl_event *waits,
                           cl_event *event) {
    const cl_int code = OPENCL(clEnqueueReadBuffer)(queue, buffer, blocking, offset, size, to,
                                                    wait_count, waits, event);
    const long from = setting("FAULT_WRONG_RESULTS");
    if (from && builds >= from && size >= 64 && is_victim(queue))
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

/* FAULT_UNREADABLE names a file that the user may not read, even if that is root. */
int access(const char *path, int mode) {
    const char *name = getenv("FAULT_UNREADABLE");
    if (!name || !(mode & R_OK) || !strstr(path, name))
        return SYSTEM(access)(path, mode);
    errno = EACCES;
    return -1;
}

/* FAULT_NO_LOCKS is a file system like Lustre without its flock option. */
int flock(int descriptor, int operation) {
    if (!setting("FAULT_NO_LOCKS"))
        return SYSTEM(flock)(descriptor, operation);
    errno = ENOSYS;
    return -1;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
