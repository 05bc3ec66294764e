/* Reads one entry of `models`, and compiles it. */
#include "compiler/syntax/reach.h"
#include "input/identifier.h"
#include "kinds/model/arguments.h"
#include "support/integers.h"

enum { CODE, FUNCTION, PARAMETERS, TOPOLOGY, KEYS };
static const char *const keys[] = {"code", "function", "parameters", "topology", NULL};

static struct source source_of(const struct model_file *file, struct arena *arena,
                               ds_error *error) {
    return (struct source){.path = file->path, .text = file->text, .arena = arena, .error = error};
}

static void parse_file(struct source *source, void *file) {
    ((struct model_file *)file)->module = parse_module(source);
    ((struct model_file *)file)->library = open_library(source);
}

static ds_status read_code(struct reader *reader, const struct node *node,
                           const struct model_file **result) {
    struct input_file input;
    const char *text;
    const char *key;
    TRY(read_python_file(reader, node, &input, &text));
    NEED(key, arena_format(&reader->scratch, "code %s", input.name), reader->error);
    *result = reader_recall(reader, key);
    if (*result)
        return DRIFTSWEEP_OK;
    struct model_file *file;
    NEW(reader->arena, file, 1, reader->error);
    *result = file;
    file->path = input.path;
    NEED(file->text, arena_copy(reader->arena, text, strlen(text)), reader->error);
    TRY(digest_bytes(text, strlen(text), &file->digest, reader->error));
    struct source source = source_of(file, reader->arena, reader->error);
    TRY(source_run(&source, parse_file, file));
    if (input.is_encoding_guessed)
        WARN_ONCE(reader, IN_FILE(file->path),
                  "this is not UTF-8 and has no coding line, so Python would refuse it; it is read "
                  "as Windows-1252");
    return reader_remember(reader, key, file);
}

struct search {
    struct request *request;
    const char *name;
};

static void find_function(struct source *source, void *context) {
    const struct search *search = context;
    search->request->function =
        find_model(source, search->request->module, search->name, search->request->place);
}

static bool has_argument(const struct syntax *function, const char *name) {
    for (size_t i = 0; i + 1 < function->count; i++)
        if (same(function->parts[i]->text, name))
            return true;
    return false;
}

static bool has_parameter(const struct node *parameters, const char *name) {
    for (size_t i = 0; parameters && parameters->kind == NODE_MAPPING && i < parameters->count; i++)
        if (same(parameters->keys[i]->text, name))
            return true;
    return false;
}

/* An epsilon sets V too, and a model may take either or both. */
static ds_status add_axes(struct arguments *arguments, const struct sweep *sweep,
                          const struct node *parameters) {
    const struct syntax *function = arguments->model->request.function;
    const bool takes_epsilon = sweep->epsilons && has_argument(function, "epsilon") &&
                               !has_parameter(parameters, "epsilon");
    struct reader *reader = arguments->reader;
    double *words;
    NEW(reader->arena, words, sweep->policy_count, reader->error);
    arguments->model->policy_words = words;
    add_input(arguments, (struct input){.element = FRACTIONS});
    add_input(arguments, (struct input){.element = WORDS});
    add_input(arguments, (struct input){.element = FRACTIONS});
    const struct argument axes[] = {
        {.name = "V",
         .place = takes_epsilon && !has_argument(function, "V") ? NOWHERE : sweep->v_place,
         .input = INPUT_V},
        {.name = "epsilon",
         .place = takes_epsilon ? sweep->v_place : NOWHERE,
         .input = INPUT_EPSILON},
        {.name = "policy", .place = sweep->policy_place, .input = INPUT_POLICY}};
    for (size_t i = 0; i < COUNT_OF(axes); i++)
        if (axes[i].place.file)
            BUFFER_ADD(&arguments->list, axes[i]);
    for (size_t i = 0; sweep->policy_place.file && i < sweep->policy_count; i++)
        TRY(find_word(arguments, sweep->policy_names[i], sweep->policy_place, &words[i]));
    return DRIFTSWEEP_OK;
}

static ds_status read_arguments(struct reader *reader, const struct sweep *sweep,
                                const struct node *const *fields, struct model *model) {
    struct arguments arguments = {.reader = reader, .model = model};
    ds_status status = add_axes(&arguments, sweep, fields[PARAMETERS]);
    if (!status && fields[TOPOLOGY])
        status = read_model_topology(&arguments, fields[TOPOLOGY]);
    if (!status && fields[PARAMETERS])
        status = read_parameters(&arguments, fields[PARAMETERS]);
    if (!status)
        status = keep_inputs(&arguments);
    struct request *request = &model->request;
    request->argument_count = BUFFER_COUNT(&arguments.list, struct argument);
    request->input_count = BUFFER_COUNT(&arguments.inputs, struct input);
    request->arguments = buffer_finish(&arguments.list, reader->arena);
    request->inputs = buffer_finish(&arguments.inputs, reader->arena);
    return request->arguments && request->inputs ? status : OUT_OF_MEMORY(reader->error);
}

/* Says whether any input was of floats only for how it was written. */
static bool take_as_whole(const struct request *request) {
    bool found = false;
    for (struct input *input = request->inputs; input < request->inputs + request->input_count;
         input++) {
        found |= input->was_whole;
        input->element = input->was_whole ? WHOLES : input->element;
        input->was_whole = false;
    }
    return found;
}

static ds_status lower_and_warn(struct reader *reader, struct model *model, struct source *source,
                                struct code *code) {
    ds_status status = lower_model(source, &model->request, code);
    if (status == DRIFTSWEEP_BAD_INPUT && take_as_whole(&model->request)) {
        status = lower_model(source, &model->request, code);
        if (!status)
            WARN_ONCE(reader, model->request.place,
                      "this model needs whole numbers where its parameters are written as floats, "
                      "so those are taken as int");
    }
    if (!status && code->same_row_line)
        WARN_ONCE(reader, ((struct place){model->file->path, code->same_row_line}),
                  "every element and every use of this trace starts at one row, so all get the "
                  "same values; "
                  "'start: random' gives each its own place");
    if (!status && code->unclear_line)
        WARN_ONCE(reader, ((struct place){model->file->path, code->unclear_line}),
                  "sim.run cannot tell whether this condition is fixed, so it may make other draws "
                  "here than the sweep does; an if statement has no such doubt");
    return status;
}

/* First in scratch memory, since most scenarios come out as code that is known already. */
static ds_status compile(struct reader *reader, struct model *model) {
    struct source source = source_of(model->file, &reader->scratch, reader->error);
    struct compiled_model trial;
    struct buffer bytes = {0};
    TRY(lower_and_warn(reader, model, &source, &trial.code));
    serialise_code(&trial.code, true, &bytes);
    TRY(digest_buffer(&bytes, &trial.digest, reader->error));
    model->compiled = reader_recall(reader, trial.digest.hex);
    if (model->compiled)
        return DRIFTSWEEP_OK;
    struct compiled_model *kept;
    NEW(reader->arena, kept, 1, reader->error);
    model->compiled = kept;
    kept->digest = trial.digest;
    serialise_code(&trial.code, false, &bytes);
    TRY(digest_buffer(&bytes, &kept->state_layout, reader->error));
    arena_free(&reader->scratch);
    source.arena = reader->arena;
    TRY(lower_model(&source, &model->request, &kept->code));
    return reader_remember(reader, trial.digest.hex, kept);
}

static ds_status hash_fixed_inputs(struct model *model, ds_error *error) {
    const struct request *request = &model->request;
    struct buffer bytes = {0};
    for (const struct input *input = request->inputs + FIRST_OWN_INPUT;
         input < request->inputs + request->input_count; input++)
        if (input->element == WORDS || input->range ||
            shape_count(input->shape) > LARGEST_LANE_INPUT)
            buffer_format(&bytes, "%s %a ", input->contents->digest.hex, input->scale);
    return digest_buffer(&bytes, &model->fixed_inputs, error);
}

static ds_status note_reach(struct reader *reader, struct request *request, struct source *source) {
    const char *key;
    NEED(key, arena_format(&reader->scratch, "reach %p", (const void *)request->function),
         reader->error);
    const struct request *known = reader_recall(reader, key);
    if (known) {
        request->reached_count = known->reached_count;
        request->reached_lines = known->reached_lines;
        return DRIFTSWEEP_OK;
    }
    struct buffer spelling = {0};
    struct buffer lines = {0};
    const ds_status status = find_reach(source, request->function->text, &spelling, &lines);
    buffer_free(&spelling);
    request->reached_count = BUFFER_COUNT(&lines, uint32_t);
    NEED(request->reached_lines, buffer_finish(&lines, reader->arena), reader->error);
    return status ? status : reader_remember(reader, key, request);
}

static const char *how_to_give(const char *name) {
    return same(name, "network") ? "give the model a 'topology' in the sweep"
           : same(name, "V") || same(name, "policy")
               ? "add that key at the top of the sweep"
               : "give it under the model's 'parameters' in the sweep, or give it a default";
}

ds_status read_model(struct reader *reader, const struct sweep *sweep, const struct node *node,
                     struct scenario *scenario) {
    const struct node *fields[KEYS];
    TRY(read_fields(reader, node, "a model", keys, fields));
    TRY(require_fields(reader, node, "a model", keys, fields, 1));
    struct model *model;
    NEW(reader->arena, model, 1, reader->error);
    scenario->body = model;
    TRY(read_code(reader, fields[CODE], &model->file));
    model->request = (struct request){.how_to_give = how_to_give,
                                      .module = &model->file->module,
                                      .library = model->file->library,
                                      .max_length = USUAL_MAX_LENGTH,
                                      .place = node->place,
                                      .most_slots = sweep->most_slots,
                                      .largest_v = sweep->largest_v,
                                      .has_series = sweep->window};
    model->describes_large_inputs = sweep->scenario_count == 1;
    struct search search = {&model->request, NULL};
    struct source source = source_of(model->file, &reader->scratch, reader->error);
    TRY(read_text(reader, fields[FUNCTION], "function", &search.name));
    if (search.name)
        NEED(search.name, identifier_normalised(&reader->scratch, search.name), reader->error);
    TRY(source_run(&source, find_function, &search));
    TRY(note_reach(reader, &model->request, &source));
    TRY(read_arguments(reader, sweep, fields, model));
    TRY(compile(reader, model));
    const struct code *code = &model->compiled->code;
    scenario->code = model->file->text;
    scenario->state_layout = &model->compiled->state_layout;
    scenario->demands =
        (struct demands){.work = 1,
                         .cost = code->cost,
                         .state_words = code->state_words,
                         .scratch_words = code->words - code->state_words + 4 * code->tape_entries};
    return hash_fixed_inputs(model, reader->error);
}
