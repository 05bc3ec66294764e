/* Reads one entry of `models`, and compiles it. */
#include "kinds/model/arguments.h"
#include "kinds/network/describe.h"
#include "support/format.h"
#include "support/integers.h"
#include "support/json.h"

enum { CODE, FUNCTION, PARAMETERS, TOPOLOGY, KEYS };
static const char *const keys[] = {"code", "function", "parameters", "topology", NULL};

static struct source source_of(const struct model_file *file, struct arena *arena,
                               ds_error *error) {
    return (struct source){.path = file->path, .text = file->text, .arena = arena, .error = error};
}

static void parse_file(struct source *source, void *file) {
    ((struct model_file *)file)->module = parse_module(source);
}

static ds_status read_code(struct reader *reader, const struct node *node,
                           const struct model_file **result) {
    struct input_file input;
    const char *text;
    const char *key;
    TRY(read_file(reader, node, &input, &text));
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

static ds_status add_axes(struct arguments *arguments, const struct sweep *sweep) {
    struct reader *reader = arguments->reader;
    double *words;
    NEW(reader->arena, words, sweep->policy_count, reader->error);
    arguments->model->policy_words = words;
    add_input(arguments, (struct input){.element = FRACTIONS});
    add_input(arguments, (struct input){.element = WORDS});
    const struct argument axes[] = {
        {.name = "V", .place = sweep->v_place, .input = INPUT_V},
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
    ds_status status = add_axes(&arguments, sweep);
    if (!status && fields[TOPOLOGY])
        status = read_model_topology(&arguments, fields[TOPOLOGY]);
    if (!status && fields[PARAMETERS])
        status = read_parameters(&arguments, fields[PARAMETERS]);
    struct request *request = &model->request;
    request->argument_count = BUFFER_COUNT(&arguments.list, struct argument);
    request->input_count = BUFFER_COUNT(&arguments.inputs, struct input);
    request->arguments = buffer_finish(&arguments.list, reader->arena);
    request->inputs = buffer_finish(&arguments.inputs, reader->arena);
    return request->arguments && request->inputs ? status : OUT_OF_MEMORY(reader->error);
}

/* First in scratch memory, since most scenarios come out as code that is known already. */
static ds_status compile(struct reader *reader, struct model *model) {
    struct source source = source_of(model->file, &reader->scratch, reader->error);
    struct compiled_model trial;
    struct buffer bytes = {0};
    TRY(lower_model(&source, &model->request, &trial.code));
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
    source.bytes_before = reader->arena->bytes;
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
            buffer_append(&bytes, input->values, shape_count(input->shape) * sizeof(double));
    return digest_buffer(&bytes, &model->fixed_inputs, error);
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
    model->request = (struct request){
        .module = &model->file->module, .place = node->place, .has_series = sweep->window};
    model->describes_large_inputs = sweep->scenario_count == 1;
    struct search search = {&model->request, NULL};
    struct source source = source_of(model->file, &reader->scratch, reader->error);
    TRY(read_text(reader, fields[FUNCTION], "function", &search.name));
    TRY(source_run(&source, find_function, &search));
    TRY(read_arguments(reader, sweep, fields, model));
    TRY(compile(reader, model));
    const struct code *code = &model->compiled->code;
    scenario->state_layout = &model->compiled->state_layout;
    scenario->demands =
        (struct demands){.work = 1,
                         .cost = code->cost,
                         .state_words = code->state_words,
                         .scratch_words = code->words - code->state_words + 4 * code->tape_entries};
    return hash_fixed_inputs(model, reader->error);
}

static void describe_input(const struct model *model, uint32_t number, bool decorated,
                           struct buffer *out) {
    static const char *const elements[] = {
        [TRUTHS] = "bool", [WHOLES] = "int", [FRACTIONS] = "float"};
    const struct input *input = &model->request.inputs[number];
    if (!input->values || input->element == WORDS) {
        append_json_string(out, input->values ? model->file->module.words[(size_t)*input->values]
                                              : "swept");
        return;
    }
    const size_t count = shape_count(input->shape);
    struct digest digest = {""};
    out->failed |=
        digest_bytes(input->values, count * sizeof(double), &digest, NULL) != DRIFTSWEEP_OK;
    buffer_format(out, "{\"type\":\"%s\",\"sha256\":\"%s\"", elements[input->element], digest.hex);
    append_wholes(out, ",\"shape\":", input->shape.sizes, input->shape.rank, 0);
    if (decorated && (count <= 1000 || model->describes_large_inputs))
        append_reals(out, ",\"values\":", input->values, count);
    buffer_text(out, "}");
}

static void describe_arguments(const struct model *model, const struct argument *arguments,
                               size_t count, bool decorated, struct buffer *out);

static void describe_argument(const struct model *model, const struct argument *argument,
                              bool decorated, struct buffer *out) {
    append_json_string(out, argument->name);
    buffer_text(out, ":");
    if (argument->kind == ARGUMENT_INPUT) {
        describe_input(model, argument->input, decorated, out);
        return;
    }
    buffer_text(out, argument->kind == ARGUMENT_NETWORK ? "{\"fields\":" : "{\"channel\":[");
    if (argument->kind == ARGUMENT_NETWORK)
        describe_arguments(model, argument->fields, argument->field_count, decorated, out);
    for (uint32_t i = 0; argument->kind != ARGUMENT_NETWORK &&
                         i < CHANNEL_INPUTS + (argument->kind == ARGUMENT_OBSERVED ? 1U : 0U);
         i++) {
        buffer_text(out, i ? "," : "");
        describe_input(model, argument->input + i, decorated, out);
    }
    buffer_text(out, argument->kind == ARGUMENT_NETWORK ? "}" : "]}");
}

/* By name, so that their order in the sweep does not matter. */
static void describe_arguments(const struct model *model, const struct argument *arguments,
                               size_t count, bool decorated, struct buffer *out) {
    buffer_text(out, "{");
    for (size_t place = 0; place < count; place++) {
        for (size_t i = 0; i < count; i++) {
            size_t earlier = 0;
            for (size_t k = 0; k < count; k++)
                earlier += strcmp(arguments[k].name, arguments[i].name) < 0;
            if (earlier != place)
                continue;
            buffer_text(out, place ? "," : "");
            describe_argument(model, &arguments[i], decorated, out);
        }
    }
    buffer_text(out, "}");
}

void describe_model(const struct scenario *scenario, bool decorated, struct buffer *out) {
    const struct model *model = scenario->body;
    buffer_format(out, "{\"code_sha256\":\"%s\",\"function\":", model->file->digest.hex);
    append_json_string(out, model->request.function->text);
    buffer_text(out, ",\"arguments\":");
    describe_arguments(model, model->request.arguments, model->request.argument_count, decorated,
                       out);
    if (decorated && model->network) {
        buffer_text(out, ",\"topology\":");
        describe_network(model->network, true, out);
    }
    buffer_text(out, "}");
}
