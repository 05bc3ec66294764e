#include "spec/values.h"

#include <string.h>

#include "input/names.h"
#include "input/number.h"

static bool is_plain(const struct node *node, const char *text) {
    return node->kind == NODE_SCALAR && !node->quoted && names_match(node->text, text);
}

/* Two slips in flow style make keys out of what were meant as values. */
static ds_status refuse_slip(struct reader *reader, const struct node *key) {
    const char *colon = strchr(key->text, ':');
    if (colon)
        return REFUSE_AT(reader, key, "'%.60s' needs a space after its colon", key->text);
    if (key->text[0] && !key->text[strspn(key->text, "0123456789")])
        return REFUSE_AT(reader, key,
                         "',%.60s' starts a new key here; write no thousands separators, and a "
                         "point for decimals",
                         key->text);
    return DRIFTSWEEP_OK;
}

ds_status read_fields(struct reader *reader, const struct node *node, const char *what,
                      const char *const *keys, const struct node **values) {
    for (size_t i = 0; keys[i]; i++)
        values[i] = NULL;
    if (node_is_null(node))
        return REFUSE_AT(reader, node, "%s cannot be null; there is no such key to remove", what);
    if (node->kind != NODE_MAPPING)
        return REFUSE_AT(reader, node, "%s must be a mapping, such as {%s: ...}", what, keys[0]);
    uint32_t seen = 0;
    for (size_t i = 0; i < node->count; i++) {
        const struct node *key = node->keys[i];
        const bool empty = is_plain(node->items[i], "");
        if (empty)
            TRY(refuse_slip(reader, key));
        size_t index;
        TRY(name_choose(key->text, keys, key->place, "key", &index, reader->error));
        if (seen >> index & 1)
            return REFUSE_AT(reader, key, "duplicate key '%s', spelt another way", keys[index]);
        if (empty)
            return REFUSE_AT(reader, key, "'%s' has no value", keys[index]);
        seen |= 1U << index;
        values[index] = node_is_null(node->items[i]) ? NULL : node->items[i];
    }
    return DRIFTSWEEP_OK;
}

ds_status require_fields(struct reader *reader, const struct node *node, const char *what,
                         const char *const *keys, const struct node *const *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!values[i])
            return REFUSE_AT(reader, node, "%s needs '%s'", what, keys[i]);
    return DRIFTSWEEP_OK;
}

const struct node *node_field(const struct node *node, const char *key) {
    for (size_t i = 0; node->kind == NODE_MAPPING && i < node->count; i++)
        if (names_match(node->keys[i]->text, key))
            return node->items[i];
    return NULL;
}

ds_status read_text(struct reader *reader, const struct node *node, const char *what,
                    const char **text) {
    if (!node)
        return DRIFTSWEEP_OK;
    if (node->kind != NODE_SCALAR)
        return REFUSE_AT(reader, node, "%s must be a single value, not a %s", what,
                         node->kind == NODE_LIST ? "list" : "mapping");
    *text = node->text;
    return DRIFTSWEEP_OK;
}

ds_status read_real(struct reader *reader, const struct node *node, const char *what, double least,
                    double most, double *value) {
    const char *text = NULL;
    TRY(read_text(reader, node, what, &text));
    return text ? number_read_real(text, node->place, what, least, most, value, reader->error)
                : DRIFTSWEEP_OK;
}

ds_status read_whole(struct reader *reader, const struct node *node, const char *what,
                     uint64_t least, uint64_t most, uint64_t *value) {
    const char *text = NULL;
    TRY(read_text(reader, node, what, &text));
    return text ? number_read_whole(text, node->place, what, least, most, value, reader->error)
                : DRIFTSWEEP_OK;
}

ds_status read_whole32(struct reader *reader, const struct node *node, const char *what,
                       uint32_t least, uint32_t most, uint32_t *value) {
    uint64_t wide = node ? 0 : *value;
    TRY(read_whole(reader, node, what, least, most, &wide));
    *value = (uint32_t)wide;
    return DRIFTSWEEP_OK;
}

ds_status read_flag(struct reader *reader, const struct node *node, const char *what, bool *flag) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    const char *text = NULL;
    TRY(read_text(reader, node, what, &text));
    if (!text)
        return DRIFTSWEEP_OK;
    if (name_index(text, words) == NOT_FOUND)
        return REFUSE_AT(reader, node, "%s must be true or false, not '%.60s'", what, text);
    *flag = name_index(text, words) % 2;
    return DRIFTSWEEP_OK;
}

ds_status read_choice(struct reader *reader, const struct node *node, const char *what,
                      const char *const *choices, size_t *index) {
    const char *text = NULL;
    TRY(read_text(reader, node, what, &text));
    return text ? name_choose(text, choices, node->place, what, index, reader->error)
                : DRIFTSWEEP_OK;
}

ds_status require_printable(struct reader *reader, const struct node *node, const char *what) {
    bool printable = strlen(node->text) <= 500;
    for (const char *c = node->text; *c; c++)
        printable &= !control_length(c);
    if (!printable)
        return REFUSE_AT(reader, node, "%s must be up to 500 bytes of printable text", what);
    return DRIFTSWEEP_OK;
}

ds_status require_list(struct reader *reader, const struct node *node, const char *what,
                       size_t least, size_t most) {
    if (node->kind != NODE_LIST)
        return REFUSE_AT(reader, node, "%s must be a list, such as [a, b]", what);
    if (least == most && node->count != least)
        return REFUSE_AT(reader, node, "%s must have %zu items, not %zu", what, least, node->count);
    if (node->count < least || node->count > most)
        return REFUSE_AT(reader, node, "%s must have from %zu to %zu items, not %zu", what, least,
                         most, node->count);
    return DRIFTSWEEP_OK;
}

bool node_has_floats(const struct node *node) {
    bool found =
        node->kind == NODE_SCALAR &&
        (node->stands_for_float || node->stands_for_fraction || is_written_as_float(node->text));
    for (size_t i = 0; i < node->count; i++)
        found |= node_has_floats(node->items[i]);
    return found;
}
