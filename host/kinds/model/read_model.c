/* Reads one entry of `models`. */
#include "compiler/syntax/reach.h"
#include "input/identifier.h"
#include "input/names.h"
#include "kinds/model/arguments.h"
#include "support/integers.h"
#include "sweep/diagnostics.h"

enum { CODE, FUNCTION, PARAMETERS, TOPOLOGY, MAX_LENGTH, CUMULATIVE, KEYS };
static const char *const keys[] = {"code",       "function",   "parameters", "topology",
                                   "max_length", "cumulative", NULL};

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

/* It comes last, and is not described, so that it moves no other input and changes no hash. */
static ds_status add_means(struct arguments *arguments) {
    struct reader *reader = arguments->reader;
    const uint32_t count = (uint32_t)BUFFER_COUNT(&arguments->means, double);
    struct input means = {.element = FRACTIONS, .shape = {1, {count}}};
    NEED(means.values, buffer_finish(&arguments->means, &reader->scratch), reader->error);
    if (count)
        arguments->model->request.means_input = add_input(arguments, means);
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
        status = add_means(&arguments);
    if (!status)
        status = keep_inputs(&arguments);
    buffer_free(&arguments.means);
    struct request *request = &model->request;
    request->argument_count = BUFFER_COUNT(&arguments.list, struct argument);
    request->input_count = BUFFER_COUNT(&arguments.inputs, struct input);
    request->arguments = buffer_finish(&arguments.list, reader->arena);
    request->inputs = buffer_finish(&arguments.inputs, reader->arena);
    return request->arguments && request->inputs ? status : OUT_OF_MEMORY(reader->error);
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

static uint64_t common_horizon(const struct sweep *sweep) {
    for (size_t i = 0; i < sweep->v.count; i++)
        if (sweep->slots[i] != sweep->most_slots)
            return 0;
    return sweep->most_slots;
}

static ds_status read_function(struct reader *reader, const struct node *node,
                               const struct node *const *fields, struct model *model) {
    TRY(read_code(reader, fields[CODE], &model->file));
    model->request.module = &model->file->module;
    model->request.library = model->file->library;
    model->request.place = node->place;
    struct search search = {&model->request, NULL};
    struct source source = source_of(model->file, &reader->scratch, reader->error);
    TRY(read_text(reader, fields[FUNCTION], "function", &search.name));
    if (search.name)
        NEED(search.name, identifier_normalised(&reader->scratch, search.name), reader->error);
    return source_run(&source, find_function, &search);
}

static ds_status add_field(struct reader *reader, const struct node *key, const struct node *value,
                           const struct node **mapping) {
    struct node *copy;
    TRY(node_copy(reader->arena, *mapping, 1, &copy, reader->error));
    size_t at = 0;
    while (at < copy->count && !names_match(copy->keys[at]->text, key->text))
        at++;
    copy->count += at == copy->count;
    copy->keys[at] = key;
    copy->items[at] = value;
    *mapping = copy;
    return DRIFTSWEEP_OK;
}

ds_status model_take_axis(struct reader *reader, const struct vary_axis *axis,
                          const struct node **node) {
    const struct node *fields[KEYS];
    struct model model = {0};
    for (size_t i = 0; i < KEYS; i++) {
        const struct node *field = node_field(*node, keys[i]);
        fields[i] = field && !node_is_null(field) ? field : NULL;
    }
    if (!fields[CODE])
        return DRIFTSWEEP_OK;
    TRY(read_function(reader, *node, fields, &model));
    const struct node *parameters =
        fields[PARAMETERS] ? fields[PARAMETERS]
                           : &(struct node){.kind = NODE_MAPPING, .place = axis->place};
    if (!has_argument(model.request.function, axis->name) || parameters->kind != NODE_MAPPING ||
        node_field(parameters, axis->name))
        return DRIFTSWEEP_OK;
    struct node *added;
    NEW(reader->arena, added, 3, reader->error);
    added[0] = (struct node){.place = axis->place, .text = keys[PARAMETERS]};
    added[1] = (struct node){.place = axis->place, .text = axis->name};
    added[2].place = axis->place;
    NEED(added[2].text, arena_format(reader->arena, "$%s", axis->name), reader->error);
    TRY(add_field(reader, &added[1], &added[2], &parameters));
    return add_field(reader, &added[0], parameters, node);
}

static ds_status read_cumulative(struct reader *reader, const struct node *node,
                                 struct model *model) {
    const struct code *code = &model->compiled->code;
    const bool is_one = node->kind == NODE_SCALAR;
    if (!is_one)
        TRY(require_list(reader, node, keys[CUMULATIVE], 0, MOST_RECORDS));
    for (size_t i = 0; i < (is_one ? 1 : node->count); i++) {
        const struct node *item = is_one ? node : node->items[i];
        const char *name = "";
        TRY(read_text(reader, item, "a record's name", &name));
        NEED(name, identifier_normalised(&reader->scratch, name), reader->error);
        size_t record = 0;
        while (record < code->record_count && !same(code->records[record].name, name))
            record++;
        if (record == code->record_count)
            return REFUSE_AT(reader, item, "%.100s records no '%.100s'",
                             model->request.function->text, name);
        model->cumulative |= UINT64_C(1) << record;
    }
    return DRIFTSWEEP_OK;
}

ds_status read_model(struct reader *reader, const struct sweep *sweep, const struct node *node,
                     struct scenario *scenario) {
    const struct node *fields[KEYS];
    TRY(read_fields(reader, node, "a model", keys, fields));
    TRY(require_fields(reader, node, "a model", keys, fields, 1));
    struct model *model;
    NEW(reader->arena, model, 1, reader->error);
    scenario->body = model;
    model->request = (struct request){.how_to_give = how_to_give,
                                      .max_length = USUAL_MAX_LENGTH,
                                      .most_slots = sweep->most_slots,
                                      .horizon = common_horizon(sweep),
                                      .largest_v = sweep->largest_v,
                                      .has_series = sweep->window,
                                      .keeps_luck = is_diagnosed(sweep->most_slots, sweep->warmup)};
    model->describes_large_inputs = sweep->scenario_count == 1;
    TRY(read_function(reader, node, fields, model));
    TRY(read_whole32(reader, fields[MAX_LENGTH], keys[MAX_LENGTH], 1, MOST_CELLS,
                     &model->request.max_length));
    struct source source = source_of(model->file, &reader->scratch, reader->error);
    TRY(note_reach(reader, &model->request, &source));
    TRY(read_arguments(reader, sweep, fields, model));
    TRY(compile_model(reader, sweep, model));
    if (fields[CUMULATIVE])
        TRY(read_cumulative(reader, fields[CUMULATIVE], model));
    const struct code *code = &model->compiled->code;
    scenario->runs_apart = model->refusal;
    scenario->code = model->file->text;
    scenario->state_layout = &model->compiled->state_layout;
    scenario->demands =
        (struct demands){.work = 1,
                         .cost = code->cost,
                         .state_words = code->state_words,
                         .scratch_words = code->words - code->state_words + 4 * code->tape_entries};
    return hash_fixed_inputs(model, reader->error);
}
