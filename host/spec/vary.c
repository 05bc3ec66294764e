#include "spec/vary.h"

#include <math.h>
#include <string.h>

#include "input/identifier.h"
#include "input/names.h"
#include "input/number.h"
#include "support/format.h"

/* Any name that an argument may have, or such names joined by '-'. */
static bool is_identifier(const char *text) {
    size_t length = identifier_length(text);
    while (length && text[length] == '-') {
        length += strspn(text + length, "-0123456789");
        length += identifier_length(text + length);
    }
    return length && length <= MOST_IDENTIFIER_BYTES && !text[length];
}

/* A word is what cannot be a mistyped number. */
static bool has_words(const struct node *node) {
    static const char *const not_numbers[] = {"nan", ".nan", "inf", ".inf", "-inf", "-.inf", NULL};
    for (size_t i = 0; node->kind == NODE_LIST && i < node->count; i++) {
        const struct node *item = node->items[i];
        struct number number;
        if (item->kind == NODE_SCALAR && !number_parse(item->text, '.', &number) &&
            name_index(item->text, not_numbers) == NOT_FOUND)
            return true;
    }
    return false;
}

static ds_status check_words(struct reader *reader, const struct vary_axis *axis,
                             struct lookup *seen) {
    for (size_t i = 0; i < axis->node->count; i++) {
        const char *word = "";
        TRY(read_text(reader, axis->node->items[i], axis->name, &word));
        TRY(require_printable(reader, axis->node->items[i], "a word of vary"));
        if (lookup_get_text(seen, word) != NOT_FOUND)
            return REFUSE_AT(reader, axis->node->items[i], "%s repeats the value %.60s", axis->name,
                             word);
        TRY(lookup_put_text(seen, word, i, reader->error));
    }
    return DRIFTSWEEP_OK;
}

/* Of a number, a list or a range, whose count and scale are not among its values. */
static bool has_floats(const struct node *axis) {
    bool found = axis->kind == NODE_SCALAR && is_written_as_float(axis->text);
    for (size_t i = 0; i < axis->count; i++) {
        const char *key = axis->kind == NODE_MAPPING ? axis->keys[i]->text : "";
        if (!names_match(key, "count") && !names_match(key, "scale") &&
            !node_is_null(axis->items[i]))
            found |= has_floats(axis->items[i]);
    }
    return found;
}

static size_t axis_spelt(const struct vary *vary, const char *name) {
    for (size_t i = 0; i < vary->count; i++)
        if (same_identifier(vary->axes[i].name, name))
            return i;
    return NOT_FOUND;
}

/* N and n may be two axes. A name that is neither's own matches in any case, if just one does. */
static size_t axis_named(const struct vary *vary, const char *name) {
    size_t found = axis_spelt(vary, name);
    if (found != NOT_FOUND)
        return found;
    for (size_t i = 0; i < vary->count; i++) {
        if (!names_match(vary->axes[i].name, name))
            continue;
        if (found != NOT_FOUND)
            return NOT_FOUND;
        found = i;
    }
    return found;
}

ds_status read_vary(struct reader *reader, const struct node *node, struct vary *vary) {
    if (!node)
        return DRIFTSWEEP_OK;
    if (node->kind != NODE_MAPPING || node->count > MOST_VARY_AXES)
        return REFUSE_AT(reader, node, "vary must map up to %d names to axes", MOST_VARY_AXES);
    for (size_t i = 0; i < node->count; i++) {
        const struct node *key = node->keys[i];
        if (!is_identifier(key->text))
            return REFUSE_AT(reader, key,
                             "the vary name '%.60s' must be letters, digits and '_', with no '$'",
                             key->text);
        if (axis_spelt(vary, key->text) != NOT_FOUND)
            return REFUSE_AT(reader, key, "duplicate key '%s', spelt another way", key->text);
        struct vary_axis *axis = &vary->axes[vary->count++];
        *axis = (struct vary_axis){
            key->text, key->place, false, false, {node->items[i]->count, NULL}, node->items[i]};
        struct lookup seen = {0};
        ds_status status = has_words(axis->node) ? check_words(reader, axis, &seen)
                                                 : read_axis(reader, axis->node, axis->name, -1e300,
                                                             1e300, &axis->numbers);
        lookup_free(&seen);
        TRY(status);
        for (size_t k = 0; axis->numbers.values && k < axis->numbers.count; k++)
            axis->has_fractions |= axis->numbers.values[k] != floor(axis->numbers.values[k]);
        axis->has_floats = axis->numbers.values && has_floats(axis->node);
    }
    return DRIFTSWEEP_OK;
}

static const char *name_used(const struct node *node) {
    const bool named =
        node->kind == NODE_SCALAR && node->text[0] == '$' && is_identifier(node->text + 1);
    return named ? node->text + 1 : NULL;
}

ds_status vary_find_uses(struct reader *reader, const struct vary *vary, const struct node *node,
                         uint32_t *used) {
    for (size_t i = 0; i < node->count; i++)
        TRY(vary_find_uses(reader, vary, node->items[i], used));
    if (!name_used(node))
        return DRIFTSWEEP_OK;
    if (!vary->count)
        return REFUSE_AT(reader, node, "%s is undefined: the sweep has no 'vary'", node->text);
    const char *names[MOST_VARY_AXES + 1] = {0};
    for (size_t i = 0; i < vary->count; i++)
        names[i] = vary->axes[i].name;
    size_t axis = axis_named(vary, name_used(node));
    if (axis == NOT_FOUND) {
        TRY(name_choose(name_used(node), names, node->place, "vary name", &axis, reader->error));
        return REFUSE_AT(reader, node, "%s could be either of two axes; spell it as one of them is",
                         node->text);
    }
    *used |= 1U << axis;
    return DRIFTSWEEP_OK;
}

/* A listed value keeps its digits as typed, which a large seed or a rounded probability needs. */
static const char *value_text(const struct vary_axis *axis, size_t choice,
                              struct number_text *room) {
    if (axis->node->kind != NODE_MAPPING)
        return (axis->node->kind == NODE_LIST ? axis->node->items[choice] : axis->node)->text;
    *room = exact_text(axis->numbers.values[choice]);
    return room->text;
}

ds_status vary_substitute(struct reader *reader, const struct vary *vary, const uint32_t *choices,
                          const struct node *node, const struct node **result) {
    *result = node;
    struct node *copy = NULL;
    if (name_used(node)) {
        const size_t axis = axis_named(vary, name_used(node));
        struct number_text room;
        const char *text = value_text(&vary->axes[axis], choices[axis], &room);
        NEED(copy, arena_copy(&reader->scratch, node, sizeof *node), reader->error);
        NEED(copy->text, arena_copy(&reader->scratch, text, strlen(text)), reader->error);
        copy->is_substituted = true;
        copy->stands_for_number = vary->axes[axis].numbers.values != NULL;
        copy->stands_for_fraction = vary->axes[axis].has_fractions;
        copy->stands_for_float = vary->axes[axis].has_floats;
        *result = copy;
        return DRIFTSWEEP_OK;
    }
    for (size_t i = 0; i < node->count; i++) {
        const struct node *child;
        TRY(vary_substitute(reader, vary, choices, node->items[i], &child));
        if (child == node->items[i])
            continue;
        if (!copy)
            TRY(node_copy(&reader->scratch, node, 0, &copy, reader->error));
        copy->is_substituted = true;
        copy->items[i] = child;
        *result = copy;
    }
    return DRIFTSWEEP_OK;
}

void vary_append_label(const struct vary *vary, const uint32_t *choices, const char *name,
                       struct buffer *label) {
    buffer_text(label, name);
    bool any = false;
    for (size_t i = 0; i < vary->count; i++) {
        if (choices[i] == UNUSED_AXIS)
            continue;
        const struct vary_axis *axis = &vary->axes[i];
        struct number_text room;
        const char *text = value_text(axis, choices[i], &room);
        if (axis->numbers.values && fabs(axis->numbers.values[choices[i]]) < 1e15) {
            room = exact_text(axis->numbers.values[choices[i]]);
            text = room.text;
        }
        buffer_format(label, "%c%s=%s", any ? ',' : '[', axis->name, text);
        any = true;
    }
    buffer_text(label, any ? "]" : "");
}
