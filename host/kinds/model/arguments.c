#include "kinds/model/arguments.h"

#include <math.h>

#include "channels/read_channel.h"
#include "input/identifier.h"
#include "input/names.h"
#include "input/number.h"
#include "spec/values.h"

ds_status find_word(const struct arguments *arguments, const char *word, struct place place,
                    double *number) {
    const struct model_file *file = arguments->model->file;
    for (size_t i = 0; i < file->module.word_count; i++) {
        *number = (double)i;
        if (same(file->module.words[i], word))
            return DRIFTSWEEP_OK;
    }
    return REFUSE(arguments->reader->error, place,
                  "%.200s never spells the word \"%.100s\", so it may be mistyped; if an else is "
                  "meant to take it, "
                  "add assert NAME == \"%.100s\" there",
                  file->path, word, word);
}

static ds_status read_scalar(struct arguments *arguments, const struct node *node,
                             enum element *element, double *value) {
    const char *digits = node->text + (*node->text == '-' || *node->text == '+');
    struct number number;
    *element = WORDS;
    if (node->quoted && !node->stands_for_number)
        return find_word(arguments, node->text, node->place, value);
    if (number_parse(node->text, '.', &number)) {
        const bool is_whole = !strpbrk(digits, ".eE") && !node->stands_for_fraction;
        if (is_whole && fabs(number.value) >= 0x1p53)
            return REFUSE_AT(arguments->reader, node,
                             "whole numbers are exact only below 2^53; write this one like 1e18");
        *element = is_whole ? WHOLES : FRACTIONS;
        *value = is_whole ? number.value : copysign(number.value, *node->text == '-' ? -1 : 1);
    } else if (names_match(digits + (*digits == '.'), "inf") || same(digits, "Infinity")) {
        *element = FRACTIONS;
        *value = *node->text == '-' ? -INFINITY : INFINITY;
    } else if (names_match(node->text, "true") || names_match(node->text, "false")) {
        *element = TRUTHS;
        *value = names_match(node->text, "true");
    } else if ((*digits >= '0' && *digits <= '9') &&
               find_word(arguments, node->text, node->place, value)) {
        return number_read(node->text, '.', node->place, "a parameter", &number,
                           arguments->reader->error);
    }
    return *element == WORDS ? find_word(arguments, node->text, node->place, value) : DRIFTSWEEP_OK;
}

static ds_status read_elements(struct arguments *arguments, const struct node *node, size_t axis,
                               struct input *input, double **next) {
    struct reader *reader = arguments->reader;
    const bool is_row = axis < input->shape.rank && axis < MOST_ARRAY_RANK;
    if (node->kind != (is_row ? NODE_LIST : NODE_SCALAR) ||
        (is_row && node->count != input->shape.sizes[axis]))
        return REFUSE_AT(reader, node,
                         "a nested list holds only numbers, in rows of one length; pad the short "
                         "ones, or use a matrix of 0 and 1");
    for (size_t i = 0; is_row && i < node->count; i++)
        TRY(read_elements(arguments, node->items[i], axis + 1, input, next));
    if (is_row)
        return DRIFTSWEEP_OK;
    enum element element = WORDS;
    TRY(read_scalar(arguments, node, &element, (*next)++));
    if (element == WORDS && axis)
        return REFUSE_AT(reader, node, "a list of a parameter holds numbers, and '%.60s' is a word",
                         node->text);
    input->element = element > input->element ? element : input->element;
    input->was_whole |= node->stands_for_float;
    return DRIFTSWEEP_OK;
}

static ds_status read_nested(struct arguments *arguments, const struct node *node,
                             struct input *input) {
    struct reader *reader = arguments->reader;
    double count = 1;
    for (const struct node *row = node; row->kind == NODE_LIST; row = row->items[0]) {
        count *= fmax((double)row->count, 1);
        if (input->shape.rank == MOST_ARRAY_RANK || count > MOST_CELLS)
            return REFUSE_AT(reader, row, "a list has at most %d levels and %d numbers",
                             MOST_ARRAY_RANK, MOST_CELLS);
        input->shape.sizes[input->shape.rank++] = (uint32_t)row->count;
        if (!row->count)
            break;
    }
    double *values;
    NEW(&reader->scratch, values, (size_t)count, reader->error);
    input->values = values;
    input->element = shape_count(input->shape) ? TRUTHS : FRACTIONS;
    TRY(read_elements(arguments, node, 0, input, &values));
    input->was_whole &= input->element == WHOLES;
    input->is_whole_float = input->was_whole || input->element == FRACTIONS;
    return DRIFTSWEEP_OK;
}

static ds_status read_parameter(struct arguments *arguments, const struct node *node,
                                struct argument *argument) {
    struct reader *reader = arguments->reader;
    if (node_is_null(node))
        return REFUSE_AT(reader, node,
                         "'%.100s' has no value; give it one, or leave it out for its default",
                         argument->name);
    if (node->kind == NODE_MAPPING && !node_field(node, "file")) {
        struct channel channel;
        TRY(read_real_channel(reader, node, &channel));
        return add_channels(arguments, &channel, 1, &(uint32_t){0}, 1, argument);
    }
    struct input input = {0};
    TRY(node->kind == NODE_MAPPING ? read_parameter_file(reader, node, &input)
                                   : read_nested(arguments, node, &input));
    argument->input = add_input(arguments, input);
    return DRIFTSWEEP_OK;
}

ds_status read_parameters(struct arguments *arguments, const struct node *node) {
    struct reader *reader = arguments->reader;
    if (node->kind != NODE_MAPPING || node->count > 100)
        return REFUSE_AT(reader, node,
                         "parameters must map the names of arguments to values, as in {load: 0.9}");
    for (size_t i = 0; i < node->count; i++) {
        struct argument argument = {.name = node->keys[i]->text, .place = node->keys[i]->place};
        NEED(argument.name, identifier_normalised(reader->arena, argument.name), reader->error);
        for (size_t k = 0; k < BUFFER_COUNT(&arguments->list, struct argument); k++)
            if (same(BUFFER_ITEMS(&arguments->list, struct argument)[k].name, argument.name))
                return REFUSE_AT(reader, node->keys[i],
                                 "the sweep already gives the argument '%.100s'", argument.name);
        TRY(read_parameter(arguments, node->items[i], &argument));
        BUFFER_ADD(&arguments->list, argument);
    }
    return DRIFTSWEEP_OK;
}
