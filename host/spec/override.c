#include "spec/override.h"

#include <string.h>

#include "input/names.h"
#include "input/number.h"
#include "input/text.h"
#include "spec/yaml_reader.h"

struct override {
    struct arena *arena;
    struct place place;
    const struct node *value;
    ds_error *error;
};

/* A name may itself hold dots, so a key that the path starts with wins over splitting. */
static size_t find_key(const struct node *mapping, const char *path, const char *step,
                       size_t *length) {
    for (size_t i = 0; i < mapping->count; i++) {
        size_t size = strlen(mapping->keys[i]->text);
        if (strncmp(path, mapping->keys[i]->text, size) == 0 && strchr(".", path[size])) {
            *length = size;
            return i;
        }
    }
    for (size_t i = 0; i < mapping->count; i++)
        if (names_match(step, mapping->keys[i]->text))
            return i;
    return mapping->count;
}

static void remove_item(struct node *node, size_t index) {
    for (node->count--; index < node->count; index++) {
        node->items[index] = node->items[index + 1];
        if (node->kind == NODE_MAPPING)
            node->keys[index] = node->keys[index + 1];
    }
}

/* Copies each node along the path, since an alias may share it. */
static ds_status set_at(const struct override *override, const char *path, size_t depth,
                        const struct node **target) {
    ds_error *error = override->error;
    size_t length = strcspn(path, ".");
    char *step;
    NEED(step, arena_copy(override->arena, path, length), error);
    if (!length || depth >= MOST_NESTING)
        return REFUSE(error, override->place, "the key has an empty part, or too many parts");
    const struct node empty = {.kind = NODE_MAPPING, .place = override->place};
    const struct node *parent = *target && (*target)->kind != NODE_SCALAR ? *target : &empty;
    struct node *copy;
    TRY(node_copy(override->arena, parent, 1, &copy, error));
    *target = copy;

    uint64_t index = 0;
    if (copy->kind == NODE_LIST) {
        TRY(number_read_whole(step, override->place, "a list's index", 0, copy->count, &index,
                              error));
    } else {
        index = find_key(copy, path, step, &length);
        const struct node key = {.kind = NODE_SCALAR, .place = override->place, .text = step};
        if (index == copy->count)
            NEED(copy->keys[index], arena_copy(override->arena, &key, sizeof key), error);
    }
    if (!path[length] && index < copy->count && node_is_null(override->value)) {
        remove_item(copy, index);
        return DRIFTSWEEP_OK;
    }
    copy->count += index == copy->count;
    if (path[length])
        return set_at(override, path + length + 1, depth + 1, &copy->items[index]);
    copy->items[index] = override->value;
    return DRIFTSWEEP_OK;
}

ds_status override_apply(struct arena *arena, const char *assignment, const struct node **root,
                         ds_error *error) {
    struct override override = {.arena = arena, .error = error};
    NEED(override.place.file, arena_format(arena, "--set %.200s", assignment), error);
    const char *equals = strchr(assignment, '=');
    if (!equals || !text_is_utf8(assignment, strlen(assignment)))
        return REFUSE(error, override.place, "expected KEY=VALUE, such as slots=1000");
    TRY(yaml_read(arena, override.place, equals + 1, &override.value, error));
    char *path;
    NEED(path, arena_copy(arena, assignment, (size_t)(equals - assignment)), error);
    return set_at(&override, path, 0, root);
}
