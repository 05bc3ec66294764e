/* Runs a model that the compiler refuses in CPython. The other end, which describes the job and the
 * lines that come back, is analysis/driftsweep/_sim/worker.py. */
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "kinds/model/model.h"
#include "support/files.h"
#include "support/format.h"
#include "support/json.h"
#include "support/process.h"
#include "sweep/diagnostics.h"

struct job {
    struct arena arena;
    struct buffer text;
    struct buffer output; /* that has not been taken yet */
    uint64_t warmup;
    const char *path;
    const char *folder;
    /* The job is ended when either of these says so. Either may be NULL. */
    struct halt *halt;
    const struct callbacks *callbacks;
    ds_status (*take_line)(struct job *job, char *line); /* one that starts with "= ", past that */
    void *context;
    ds_status status;
    ds_error *error;
};

/* One that pip installed has its Python beside it. */
static const char *find_python(struct arena *arena) {
    const char *chosen = getenv("DRIFTSWEEP_PYTHON");
    char program[PATH_MAX] = "";
    if (chosen && *chosen)
        return chosen;
    const char *folder = readlink("/proc/self/exe", program, sizeof program - 1) > 0
                             ? path_directory(arena, program)
                             : NULL;
    const char *beside = folder ? path_join(arena, folder, "python3") : NULL;
    return beside && file_exists(beside) ? beside : "python3";
}

/* Other lines stay, for the message if Python fails. */
static void take_lines(struct job *job) {
    struct buffer *output = &job->output;
    char *kept = output->data;
    char *line = output->data;
    if (!output->size)
        return;
    for (char *end; (end = strchr(line, '\n')); line = end + 1) {
        if (strncmp(line, "= ", 2) != 0) {
            kept = (char *)memmove(kept, line, (size_t)(end + 1 - line)) + (end + 1 - line);
        } else if (!job->status) {
            *end = '\0';
            job->status = job->take_line(job, line + 2);
        }
    }
    const size_t rest = output->size - (size_t)(line - output->data);
    memmove(kept, line, rest);
    buffer_truncate(output, (size_t)(kept - output->data) + rest);
}

static int watch_job(void *context, const driftsweep_progress *progress) {
    struct job *job = context;
    take_lines(job);
    if (!job->status && job->callbacks && send_progress(job->callbacks, progress))
        job->status = DRIFTSWEEP_STOPPED;
    return job->status || must_halt(job->halt);
}

static ds_status run_in_folder(struct job *job) {
    NEED(job->path, path_join(&job->arena, job->folder, "job.json"), job->error);
    TRY(buffer_check(&job->text, job->error));
    TRY(file_replace(job->path, job->text.data, job->text.size, job->error));
    const struct callbacks watcher = {.on_progress = watch_job, .progress_context = job};
    struct halt halt = {.callbacks = &watcher, .phase = "running Python"};
    const char *const arguments[] = {find_python(&job->arena), "-m", "driftsweep._sim.worker",
                                     job->path, NULL};
    ds_error failure = {""};
    const ds_status status =
        process_run(arguments, &(struct process_setting){.halt = &halt}, &job->output, &failure);
    /* A line that was cut short is no result. */
    buffer_text(&job->output, status ? "" : "\n");
    take_lines(job);
    if (job->status || !status || halt.is_set)
        return job->status;
    return FAIL(job->error,
                "%s could not run the model. It must be able to import driftsweep, and "
                "DRIFTSWEEP_PYTHON names another. %s",
                arguments[0], job->output.size ? job->output.data : failure.message);
}

static ds_status run_job(struct job *job) {
    buffer_text(&job->text, "]}]}");
    ds_status status = folder_make_temporary(&job->arena, &job->folder, job->error);
    if (!status) {
        status = run_in_folder(job);
        folder_remove(job->folder);
    }
    buffer_free(&job->text);
    buffer_free(&job->output);
    arena_free(&job->arena);
    return status;
}

static void begin_job(struct job *job, const char *task, const struct sweep *sweep,
                      unsigned processes) {
    job->warmup = sweep->warmup;
    buffer_format(&job->text,
                  "{\"task\":\"%s\",\"processes\":%u,\"warmup\":%" PRIu64 ",\"window\":%" PRIu64
                  ",\"models\":[",
                  task, processes, sweep->warmup, sweep->window);
}

static void begin_model(struct job *job, const struct model *model) {
    struct buffer *text = &job->text;
    buffer_text(text, text->size && text->data[text->size - 1] == '[' ? "" : "]},");
    buffer_text(text, "{\"path\":");
    append_json_string(text, model->file->path);
    buffer_text(text, ",\"text\":");
    append_json_string(text, model->file->text);
    buffer_text(text, ",\"description\":");
    describe_for_python(model, text);
    buffer_text(text, ",\"records\":{");
    for (size_t i = 0; model->compiled && i < model->compiled->code.record_count; i++) {
        const struct record *record = &model->compiled->code.records[i];
        buffer_text(text, i ? "," : "");
        append_json_string(text, record->name);
        append_wholes(text, ":", record->shape.sizes, record->shape.rank, 0);
    }
    buffer_text(text, "},\"instances\":[");
}

static void add_instance(struct job *job, const struct model *model, struct setting setting,
                         uint64_t slots, size_t number) {
    struct buffer *text = &job->text;
    buffer_text(text, text->size && text->data[text->size - 1] == '[' ? "" : ",");
    buffer_format(text, "{\"number\":%zu,\"seed\":%" PRIu64 ",\"slots\":%" PRIu64, number,
                  setting.seed, slots);
    /* As text, since JSON would not tell 1.0 from 1. */
    buffer_format(text, ",\"V\":\"%a\",\"epsilon\":\"%a\",\"policy\":", setting.v, setting.epsilon);
    const size_t word = (size_t)model->policy_words[setting.policy];
    append_json_string(text, word < model->file->module.word_count ? model->file->module.words[word]
                                                                   : "");
    buffer_text(text, ",\"parts\":[");
    for (size_t part = 0; part + 1 < PARTS && is_diagnosed(slots, job->warmup); part++)
        buffer_format(text, "%s%" PRIu64, part ? "," : "",
                      job->warmup + part_length(slots, job->warmup, part));
    buffer_text(text, "]}");
}

struct survey {
    struct arena *arena;
    const struct model *model;
    struct code *code;
};

/* Takes "NAME SIZE...", or "! LINE CAUSE". */
static ds_status take_record(struct job *job, char *line) {
    const struct survey *survey = job->context;
    struct code *code = survey->code;
    struct place place = {survey->model->file->path, survey->model->request.function->at.line};
    if (*line == '!') {
        place.line = strtoul(line + 1, &line, 10);
        return REFUSE(job->error, place, "this fails in CPython too:%.600s", line);
    }
    if (code->record_count == MOST_RECORDS)
        return REFUSE(job->error, place, "a model has more than the limit of %d records",
                      MOST_RECORDS);
    struct record *record = &code->records[code->record_count++];
    const size_t length = strcspn(line, " ");
    NEED(record->name, arena_copy(survey->arena, line, length), job->error);
    record->at.line = (uint32_t)place.line;
    for (line += length; *line && record->shape.rank < MOST_ARRAY_RANK;)
        record->shape.sizes[record->shape.rank++] = (uint32_t)strtoul(line, &line, 10);
    if (*line || shape_count(record->shape) > MOST_CELLS)
        return REFUSE(job->error, place, "a record has at most %d dimensions and %d numbers",
                      MOST_ARRAY_RANK, MOST_CELLS);
    for (size_t i = 0; i < TOTALS; i++) {
        NEW(survey->arena, record->totals[i], 1, job->error);
        record->totals[i]->offset = (uint32_t)code->state_words;
        code->state_words += shape_count(record->shape);
    }
    return DRIFTSWEEP_OK;
}

ds_status survey_in_python(struct reader *reader, const struct sweep *sweep,
                           const struct model *model, struct code *code) {
    enum { COST_OF_A_SLOT = 100000 }; /* about a millisecond, for cutting shards */
    *code = (struct code){.state_words = FAULT_WORDS, .cost = COST_OF_A_SLOT};
    NEW(reader->arena, code->records, MOST_RECORDS, reader->error);
    NEW(reader->arena, code->setup, 1, reader->error);
    code->slot = code->setup;
    struct job job = {.callbacks = reader->callbacks,
                      .take_line = take_record,
                      .context = &(struct survey){reader->arena, model, code},
                      .error = reader->error};
    const struct setting first = {0, sweep->v.values[0], seed_at(&sweep->seeds, 0),
                                  sweep->epsilons ? sweep->epsilons[0] : 0};
    begin_job(&job, "survey", sweep, 1);
    begin_model(&job, model);
    add_instance(&job, model, first, sweep->slots[0], 0);
    TRY(run_job(&job));
    code->words = code->state_words;
    return DRIFTSWEEP_OK;
}

struct running {
    const struct workload *workload;
    const struct runner *runner;
};

static bool read_numbers(char **text, double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *start = *text;
        values[i] = strtod(start, text);
        if (*text == start)
            return false;
    }
    return true;
}

/* Takes an instance's number, its fault, the sums of each whole window, and its totals as they were
 * at the end of each part. */
static ds_status take_instance(struct job *job, char *line) {
    const struct running *running = job->context;
    const struct workload *workload = running->workload;
    const size_t number = strtoul(line, &line, 10);
    const struct instance *instance = &workload->instances[number < workload->count ? number : 0];
    const size_t width = (instance->scenario->demands.state_words - FAULT_WORDS) / TOTALS;
    const uint64_t window = workload->sweep->window;
    double *state = instance->state;
    bool is_whole = number < workload->count && read_numbers(&line, state, FAULT_WORDS);
    if (is_whole && state[FAULT_CODE] == 0) {
        /* Until the totals come, their place holds each window's sums in turn. */
        for (uint64_t i = 0; is_whole && window && i < workload->sweep->slots[instance->v] / window;
             i++) {
            is_whole = read_numbers(&line, state + FAULT_WORDS, width);
            model_close_window(workload->plan, instance, i, state + FAULT_WORDS, 1);
        }
        const bool has_parts =
            is_diagnosed(workload->sweep->slots[instance->v], workload->sweep->warmup);
        for (size_t part = has_parts ? 0 : PARTS - 1; is_whole && part < PARTS; part++) {
            is_whole = read_numbers(&line, state + FAULT_WORDS, TOTALS * width);
            if (has_parts)
                model_end_part(workload->plan, instance, part);
        }
    }
    if (!is_whole || *line)
        return FAIL(job->error, "the Python package is of another release than this program");
    /* With no job to read, Python starts no more instances. */
    if (!running->runner->on_ended(running->runner->context, instance))
        remove(job->path);
    return DRIFTSWEEP_OK;
}

ds_status model_run_apart(const struct workload *workload, const struct runner *runner,
                          ds_error *error) {
    struct job job = {.halt = workload->halt,
                      .take_line = take_instance,
                      .context = &(struct running){workload, runner},
                      .error = error};
    const struct scenario *last = NULL;
    begin_job(&job, "run", workload->sweep, runner->threads);
    for (size_t i = 0; i < workload->count; i++) {
        const struct instance *instance = &workload->instances[i];
        if (!instance->scenario->runs_apart)
            continue;
        if (instance->scenario != last)
            begin_model(&job, (last = instance->scenario)->body);
        add_instance(&job, instance->scenario->body, setting_of(workload->sweep, instance),
                     workload->sweep->slots[instance->v], i);
    }
    return run_job(&job);
}

struct tracing {
    const struct printer *printer;
    const struct model_file *file;
};

/* Takes a slot's JSON, or "! LINE CAUSE". */
static ds_status take_slot(struct job *job, char *line) {
    const struct tracing *tracing = job->context;
    const struct printer *printer = tracing->printer;
    if (*line != '!') {
        buffer_format(printer->text, "%s\n", line);
        return send_output(printer->callbacks, printer->text, job->error);
    }
    const struct place place = {tracing->file->path, strtoul(line + 1, &line, 10)};
    const struct quoted_line quoted = quote_line(tracing->file->text, place.line);
    WARN(printer->callbacks, place, "the instance stops:%.600s\n    %.*s", line, quoted.length,
         quoted.start);
    return DRIFTSWEEP_OK;
}

ds_status trace_in_python(const struct printer *printer, const struct traced *traced) {
    const struct model *model = traced->scenario->body;
    struct job job = {.callbacks = printer->callbacks,
                      .take_line = take_slot,
                      .context = &(struct tracing){printer, model->file},
                      .error = printer->error};
    begin_job(&job, "trace", printer->sweep, 1);
    begin_model(&job, model);
    add_instance(&job, model, traced_setting(traced), printer->sweep->most_slots, traced->slots);
    return run_job(&job);
}
