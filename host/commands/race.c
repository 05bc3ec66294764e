#include "commands/race.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "backend/native.h"
#include "commands/backends.h"
#include "engine/trial.h"
#include "support/cache.h"
#include "support/files.h"
#include "support/format.h"
#include "support/machine.h"
#include "support/version.h"

/* No run of less cost than this takes long enough for any choice to matter. */
static const double TRIFLING_COST = 3e8;
/* A trial needs a build of its own: a second or two for the C compiler, and several for a driver.
 */
static const double SECONDS_WORTH_A_BUILD = 5;
static const double SECONDS_WORTH_A_DRIVER = 10;
static const double SHORT_SECONDS = 1;
static const double CLEAR_LEAD = 0.9;
/* A time is forgotten after a week, since the device may have been busy with other work. */
static const double REMEMBERED_SECONDS = 7 * 24 * 3600;

static unsigned threads_of(const struct race *race) {
    return backend_settings_of(race->options).threads;
}

static bool is_cpu(const struct opencl_device *device) {
    return !device || !device->is_gpu;
}

/* As plan_lanes guesses it. */
static enum layout first_cpu_layout(const struct race *race) {
    return partition_instances(&race->plan->partition, race->units) <= threads_of(race)
               ? LAYOUT_SINGLE
               : LAYOUT_VECTOR;
}

void race_enter(struct race *race, const struct opencl_device *device) {
    const struct kind_kernels *kernels = &race->plan->sweep->kind->kernels;
    const enum layout given = race->options->backend_settings.layout;
    race->entrants[race->count++] = (struct entrant){.device = device, .layout = given};
    if (given != LAYOUT_AUTO)
        return;
    if (is_cpu(device) && kernels->has_single_layout) {
        const enum layout other =
            first_cpu_layout(race) == LAYOUT_SINGLE ? LAYOUT_VECTOR : LAYOUT_SINGLE;
        race->entrants[race->count++] = (struct entrant){.device = device, .layout = other};
    } else if (!is_cpu(device) && kernels->has_device_layout) {
        race->entrants[race->count++] =
            (struct entrant){.device = device, .layout = LAYOUT_INSTANCE};
    }
}

/* The horizon is left out, so that a trial serves a longer run of the same sweep. */
static const char *memory_path(const struct race *race, const struct entrant *entrant,
                               struct arena *arena) {
    const struct sweep *sweep = race->plan->sweep;
    const struct backend_settings settings = backend_settings_of(race->options);
    struct buffer key = {0};
    buffer_format(&key, "%s %s %s %s %d %u %u %g %zu %zu %g", program_commit,
                  entrant->device ? entrant->device->name : processor_name().text,
                  entrant->device ? entrant->device->platform : "native", sweep->kind->names.stored,
                  (int)entrant->layout, settings.threads, settings.vector_bytes,
                  (double)(race->units.end - race->units.first), sweep->policy_count,
                  sweep->v.count, (double)sweep->window);
    buffer_append(&key, sweep->v.values, sweep->v.count * sizeof *sweep->v.values);
    for (size_t i = 0; i < sweep->scenario_count; i++)
        buffer_text(&key, sweep->scenarios[i].meaning.hex);
    struct digest digest;
    const char *folder = cache_folder(arena);
    if (digest_buffer(&key, &digest, NULL) || !folder)
        return NULL;
    return arena_format(arena, "%s/%s.rate", folder, digest.hex);
}

/* Gives 0 if it is not known. */
static double recall_rate(const char *path) {
    struct stat about;
    struct buffer text = {0};
    const bool is_fresh = path && stat(path, &about) == 0 &&
                          difftime(time(NULL), about.st_mtime) < REMEMBERED_SECONDS;
    const double rate = is_fresh && !file_read(path, 100, NOWHERE, &text, NULL)
                            ? parse_c_double(buffer_string(&text), NULL)
                            : 0;
    buffer_free(&text);
    return rate > 0 && isfinite(rate) ? rate : 0;
}

static double seconds_at(const struct race *race, double rate) {
    return race->share_left * plan_cost(race->plan, race->units) / rate;
}

/* A fiftieth of the run, within limits; and a glance, where the run is plainly short. */
static bool is_timed(const struct trial *trial, double spent) {
    const struct race *race = trial->context;
    const double whole = seconds_at(race, trial->cost_rate);
    if (whole < SHORT_SECONDS && race->winner->seconds == 0)
        return spent > 0.004;
    return spent > fmin(fmax(whole / 50, 0.1), 1);
}

static ds_status measure_rate(const struct race *race, const struct entrant *entrant, double *rate,
                              ds_error *error) {
    struct backend_settings settings = backend_settings_of(race->options);
    settings.layout = entrant->layout;
    struct backend *backend;
    if (entrant->device && race->plan->sweep->kind->kernels.needs_fp64 &&
        !entrant->device->has_fp64)
        return FAIL(error, "it has no fp64");
    TRY(entrant->device ? opencl_open(entrant->device, &settings, &backend, error)
                        : native_open(&settings, &backend, error));
    if (race->options->engine_settings.batch_bytes > 0)
        backend->batch_bytes = race->options->engine_settings.batch_bytes;
    struct trial trial = {
        .callbacks = &race->options->callbacks, .is_enough = is_timed, .context = race};
    const ds_status status = run_trial(backend, race->plan, race->units, &trial, error);
    backend->close(backend);
    *rate = trial.cost_rate;
    return status;
}

static ds_status time_entrant(const struct race *race, struct entrant *entrant, struct arena *arena,
                              ds_error *error) {
    const double to_beat = race->winner->seconds;
    const bool starts_driver = entrant->device && entrant->device != race->entrants->device;
    const bool repays = entrant == race->entrants ||
                        to_beat > (starts_driver ? SECONDS_WORTH_A_DRIVER : SECONDS_WORTH_A_BUILD);
    const char *path = memory_path(race, entrant, arena);
    double rate = recall_rate(path);
    entrant->is_remembered = rate > 0;
    if (!entrant->is_remembered && repays) {
        TRY(measure_rate(race, entrant, &rate, error));
        const struct number_text text = exact_text(rate);
        /* A glance is too rough to keep. */
        if (path && (to_beat > 0 || seconds_at(race, rate) > SHORT_SECONDS))
            file_replace(path, text.text, strlen(text.text), NULL);
    }
    /* Whatever is remembered of it, a driver takes a while to start. */
    if (rate > 0 && (!starts_driver || to_beat > 2 * SHORT_SECONDS))
        entrant->seconds = seconds_at(race, rate);
    return DRIFTSWEEP_OK;
}

/* Such as "native in the single layout". */
static void append_entrant(struct buffer *text, const struct race *race,
                           const struct entrant *entrant) {
    const bool is_guessed = entrant->layout == LAYOUT_AUTO && is_cpu(entrant->device) &&
                            race->plan->sweep->kind->kernels.has_single_layout;
    const enum layout layout = is_guessed ? first_cpu_layout(race) : entrant->layout;
    buffer_text(text, entrant->device ? entrant->device->name : "native");
    if (layout != LAYOUT_AUTO)
        buffer_format(text, " in the %s layout", layout_names[layout]);
}

ds_status race_run(struct race *race, ds_error *error) {
    race->winner = race->entrants;
    /* Launches of a set length are for tests and for tuning, which a trial would only confuse. */
    if ((race->count < 2 && !race->wants_estimate) ||
        race->options->engine_settings.slots_per_launch ||
        race->share_left * plan_cost(race->plan, race->units) < TRIFLING_COST)
        return DRIFTSWEEP_OK;
    for (struct entrant *entrant = race->entrants; entrant < race->entrants + race->count;
         entrant++) {
        struct arena arena = {0};
        ds_error failure;
        const ds_status status = time_entrant(race, entrant, &arena, &failure);
        arena_free(&arena);
        if (status == DRIFTSWEEP_STOPPED) {
            *error = failure;
            return status;
        }
        entrant->seconds = status ? INFINITY : entrant->seconds;
        /* The run itself will meet that failure, and knows what to do about it. */
        if (status && entrant == race->entrants) {
            race->failure = failure;
            return DRIFTSWEEP_OK;
        }
        if (status) {
            struct buffer name = {0};
            append_entrant(&name, race, entrant);
            WARN(&race->options->callbacks, NOWHERE, "%s failed its trial: %s",
                 buffer_string(&name), failure.message);
            buffer_free(&name);
        }
        if (entrant->seconds > 0 && entrant->seconds < CLEAR_LEAD * race->winner->seconds)
            race->winner = entrant;
    }
    return DRIFTSWEEP_OK;
}

size_t append_race_times(struct buffer *text, const struct race *race) {
    struct buffer times = {0};
    size_t count = 0;
    bool is_remembered = true;
    for (const struct entrant *entrant = race->entrants; entrant < race->entrants + race->count;
         entrant++) {
        if (entrant->seconds == 0 || isinf(entrant->seconds))
            continue;
        buffer_format(&times, "%s%s on ", count++ ? ", " : "",
                      duration_text(entrant->seconds).text);
        append_entrant(&times, race, entrant);
        is_remembered &= entrant->is_remembered;
    }
    buffer_format(text, "by %s trial of its opening slots, this run would take %s",
                  is_remembered ? "an earlier" : "a", buffer_string(&times));
    buffer_free(&times);
    return count;
}
