#include "spec/node.h"

#include <string.h>

#include "input/names.h"
#include "support/format.h"

bool node_is_null(const struct node *node) {
    return node->kind == NODE_SCALAR && !node->quoted &&
           (names_match(node->text, "null") || strcmp(node->text, "~") == 0);
}

static void write_scalar(const struct node *node, struct buffer *out) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./$~";
    const char *text = node->text;
    if (node->quoted || !*text || text[strspn(text, plain)] || strspn(text, "-.") == strlen(text))
        append_json_string(out, text);
    else
        buffer_text(out, text);
}

static void write_flow(const struct node *node, struct buffer *out) {
    if (node->kind == NODE_SCALAR) {
        write_scalar(node, out);
        return;
    }
    buffer_text(out, node->kind == NODE_LIST ? "[" : "{");
    for (size_t i = 0; i < node->count; i++) {
        buffer_text(out, i ? ", " : "");
        if (node->kind == NODE_MAPPING) {
            write_scalar(node->keys[i], out);
            buffer_text(out, ": ");
        }
        write_flow(node->items[i], out);
    }
    buffer_text(out, node->kind == NODE_LIST ? "]" : "}");
}

/* Block style reaches down to a scenario's own keys. */
static void write_block(const struct node *mapping, int depth, struct buffer *out) {
    for (size_t i = 0; i < mapping->count; i++) {
        const struct node *value = mapping->items[i];
        buffer_format(out, "%*s", 2 * depth, "");
        write_scalar(mapping->keys[i], out);
        if (depth < 2 && value->kind == NODE_MAPPING && value->count) {
            buffer_text(out, ":\n");
            write_block(value, depth + 1, out);
        } else {
            buffer_text(out, ": ");
            write_flow(value, out);
            buffer_text(out, "\n");
        }
    }
}

void node_write_yaml(const struct node *root, struct buffer *out) {
    write_block(root, 0, out);
}

ds_status node_copy(struct arena *arena, const struct node *node, size_t extra, struct node **copy,
                    ds_error *error) {
    NEED(*copy, arena_copy(arena, node, sizeof *node), error);
    NEW(arena, (*copy)->items, node->count + extra, error);
    if (node->kind == NODE_MAPPING)
        NEW(arena, (*copy)->keys, node->count + extra, error);
    for (size_t i = 0; i < node->count; i++) {
        (*copy)->items[i] = node->items[i];
        if (node->kind == NODE_MAPPING)
            (*copy)->keys[i] = node->keys[i];
    }
    return DRIFTSWEEP_OK;
}
