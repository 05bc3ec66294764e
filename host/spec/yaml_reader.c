#include "spec/yaml_reader.h"

#include <string.h>
#include <yaml.h>

#include "input/names.h"
#include "support/integers.h"

/* A node, and how large it would be with every alias written out. */
struct subtree {
    const struct node *node;
    size_t nodes;
    size_t bytes;
    size_t height;
};

struct yaml_reader {
    struct arena *arena;
    struct place origin;
    const char *text;
    ds_error *error;
    yaml_parser_t parser;
    yaml_event_t event;
    struct lookup anchors;  /* into `anchored` */
    struct buffer anchored; /* struct subtree[]; no node while the anchor is still open */
    struct buffer pending;  /* const struct node *[]: the children of every open collection */
    size_t aliased_nodes;
    size_t aliased_bytes;
};

typedef const struct node *node_pointer;

static struct place place_of(const struct yaml_reader *reader, yaml_mark_t mark) {
    return (struct place){reader->origin.file,
                          reader->origin.line ? reader->origin.line + mark.line : 0};
}

static const char *line_start(const char *text, size_t line) {
    for (; line > 0 && strchr(text, '\n'); line--)
        text = strchr(text, '\n') + 1;
    return text;
}

static ds_status refuse_syntax(const struct yaml_reader *reader) {
    const yaml_parser_t *parser = &reader->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        return OUT_OF_MEMORY(reader->error);
    yaml_mark_t mark = parser->problem_mark;
    if (parser->error == YAML_READER_ERROR) {
        mark.line = 0;
        for (size_t i = 0; i < parser->problem_offset && reader->text[i]; i++)
            mark.line += reader->text[i] == '\n';
    }
    const struct place place = place_of(reader, mark);
    const char *line = line_start(reader->text, mark.line);
    if (memchr(line, '\t', strspn(line, " \t-")))
        return REFUSE(reader->error, place, "a tab is used as indentation; YAML needs spaces");
    if (parser->context && parser->context_mark.line != mark.line)
        return REFUSE(reader->error, place, "%s %s that starts on line %zu", parser->problem,
                      parser->context, parser->context_mark.line + 1);
    return REFUSE(reader->error, place, "%s%s%s", parser->problem, parser->context ? " " : "",
                  parser->context ? parser->context : "");
}

static ds_status advance(struct yaml_reader *reader) {
    yaml_event_delete(&reader->event);
    return yaml_parser_parse(&reader->parser, &reader->event) ? DRIFTSWEEP_OK
                                                              : refuse_syntax(reader);
}

static ds_status read_alias(struct yaml_reader *reader, size_t depth, struct subtree *tree) {
    const struct place place = place_of(reader, reader->event.start_mark);
    const char *name = (const char *)reader->event.data.alias.anchor;
    size_t index = lookup_get_text(&reader->anchors, name);
    if (index == NOT_FOUND)
        return REFUSE(reader->error, place, "the alias *%.60s has no anchor before it", name);
    *tree = BUFFER_ITEMS(&reader->anchored, struct subtree)[index];
    if (!tree->node)
        return REFUSE(reader->error, place, "the alias *%.60s is inside its own anchor: a cycle",
                      name);
    reader->aliased_nodes += tree->nodes;
    reader->aliased_bytes += tree->bytes;
    if (reader->aliased_nodes > MOST_ALIASED_NODES || reader->aliased_bytes > MOST_ALIASED_BYTES)
        return REFUSE(reader->error, place, "aliases expand past the limit of %d values or %d MiB",
                      MOST_ALIASED_NODES, MOST_ALIASED_BYTES >> 20);
    if (depth + tree->height > MOST_NESTING)
        return REFUSE(reader->error, place, "nested deeper than the limit of %d", MOST_NESTING);
    return DRIFTSWEEP_OK;
}

static bool is_digits(const struct node *node, size_t least, size_t most) {
    if (node->kind != NODE_SCALAR || node->quoted)
        return false;
    size_t length = strspn(node->text, "0123456789");
    return length >= least && length <= most && !node->text[length];
}

/* Watches a list for 1,000. Alone, [10,100] is two numbers, as minified JSON writes them; beside
 * commas that have a space, or with a leading zero, it is more likely one. */
struct comma_watch {
    node_pointer previous;
    size_t previous_end;
    node_pointer suspect[2];
    bool spaced;
};

static ds_status watch_commas(const struct yaml_reader *reader, struct comma_watch *watch,
                              const struct node *item, size_t start) {
    if (watch->previous && start != watch->previous_end + 1) {
        watch->spaced = true;
    } else if (watch->previous && is_digits(watch->previous, 1, 3) && is_digits(item, 3, 3) &&
               watch->previous->text[0] != '0') {
        watch->suspect[0] = watch->previous;
        watch->suspect[1] = item;
    }
    watch->previous = item;
    watch->previous_end = reader->event.end_mark.index;
    const struct node *second = watch->suspect[1];
    if (second && (watch->spaced || second->text[0] == '0'))
        return REFUSE(reader->error, second->place,
                      "%s,%s is two items to YAML; write %s%s for one number, or put a space "
                      "after the comma",
                      watch->suspect[0]->text, second->text, watch->suspect[0]->text, second->text);
    return DRIFTSWEEP_OK;
}

static bool is_merge_key(const struct node *key) {
    return !key->quoted && strcmp(key->text, "<<") == 0;
}

struct mapping_builder {
    struct buffer keys;
    struct buffer values;
    struct lookup lines;  /* of the keys as typed */
    struct lookup folded; /* a merged key gives way to any spelling of itself */
};

static ds_status add_pair(struct yaml_reader *reader, struct mapping_builder *builder,
                          node_pointer key, node_pointer value, bool merging, bool has_merges) {
    if (has_merges) {
        char *folded;
        NEED(folded, arena_copy(&builder->folded.keys, key->text, strlen(key->text)),
             reader->error);
        name_fold(folded);
        if (merging && lookup_get_text(&builder->folded, folded) != NOT_FOUND)
            return DRIFTSWEEP_OK;
        TRY(lookup_put_text(&builder->folded, folded, 0, reader->error));
    }
    BUFFER_ADD(&builder->keys, key);
    BUFFER_ADD(&builder->values, value);
    return DRIFTSWEEP_OK;
}

static ds_status merge(struct yaml_reader *reader, struct mapping_builder *builder,
                       node_pointer key, node_pointer value) {
    const bool several = value->kind == NODE_LIST;
    for (size_t i = 0; i < (several ? value->count : 1); i++) {
        const struct node *source = several ? value->items[i] : value;
        if (source->kind != NODE_MAPPING)
            return REFUSE(reader->error, key->place, "'<<' takes a mapping or a list of mappings");
        for (size_t j = 0; j < source->count; j++)
            TRY(add_pair(reader, builder, source->keys[j], source->items[j], true, true));
    }
    return DRIFTSWEEP_OK;
}

/* Small mappings, of which a link list has millions, do without a hash table. */
static ds_status check_key(struct yaml_reader *reader, struct mapping_builder *builder,
                           const node_pointer *pairs, size_t at, size_t count) {
    const struct node *key = pairs[at];
    if (key->kind != NODE_SCALAR)
        return REFUSE(reader->error, key->place, "a key must be a name, not a list or mapping");
    size_t earlier = lookup_get_text(&builder->lines, key->text);
    if (count > 32)
        TRY(lookup_put_text(&builder->lines, key->text, key->place.line, reader->error));
    for (size_t i = 0; i < at && count <= 32; i += 2)
        if (strcmp(pairs[i]->text, key->text) == 0)
            earlier = pairs[i]->place.line;
    if (earlier != NOT_FOUND)
        return REFUSE(reader->error, key->place, "duplicate key '%.60s' (first on line %zu)",
                      key->text, earlier);
    return DRIFTSWEEP_OK;
}

static ds_status gather_pairs(struct yaml_reader *reader, struct mapping_builder *builder,
                              const node_pointer *pairs, size_t count) {
    size_t merge_at = NOT_FOUND;
    for (size_t i = 0; i < count; i += 2) {
        TRY(check_key(reader, builder, pairs, i, count));
        merge_at = is_merge_key(pairs[i]) ? i : merge_at;
    }
    for (size_t i = 0; i < count; i += 2)
        if (i != merge_at)
            TRY(add_pair(reader, builder, pairs[i], pairs[i + 1], false, merge_at != NOT_FOUND));
    return merge_at == NOT_FOUND ? DRIFTSWEEP_OK
                                 : merge(reader, builder, pairs[merge_at], pairs[merge_at + 1]);
}

static ds_status build_mapping(struct yaml_reader *reader, const node_pointer *pairs, size_t count,
                               struct node *node) {
    struct mapping_builder builder = {0};
    ds_status status = gather_pairs(reader, &builder, pairs, count);
    node->count = BUFFER_COUNT(&builder.keys, node_pointer);
    node->keys = buffer_finish(&builder.keys, reader->arena);
    node->items = buffer_finish(&builder.values, reader->arena);
    lookup_free(&builder.lines);
    lookup_free(&builder.folded);
    return status || (node->keys && node->items) ? status : OUT_OF_MEMORY(reader->error);
}

static ds_status read_node(struct yaml_reader *reader, size_t depth, struct subtree *tree);

static ds_status read_children(struct yaml_reader *reader, size_t depth, struct node *node,
                               struct subtree *tree) {
    if (depth >= MOST_NESTING)
        return REFUSE(reader->error, node->place, "nested deeper than the limit of %d",
                      MOST_NESTING);
    const size_t first = reader->pending.size;
    struct comma_watch watch = {0};
    for (;;) {
        TRY(advance(reader));
        if (reader->event.type == YAML_SEQUENCE_END_EVENT ||
            reader->event.type == YAML_MAPPING_END_EVENT)
            break;
        const size_t start = reader->event.start_mark.index;
        struct subtree child;
        TRY(read_node(reader, depth + 1, &child));
        if (node->kind == NODE_LIST)
            TRY(watch_commas(reader, &watch, child.node, start));
        BUFFER_ADD(&reader->pending, child.node);
        tree->nodes += child.nodes;
        tree->bytes += child.bytes;
        tree->height = larger(tree->height, child.height + 1);
    }
    TRY(buffer_check(&reader->pending, reader->error));
    const void *children = buffer_string(&reader->pending) + first;
    const size_t bytes = reader->pending.size - first;
    node->count = bytes / sizeof(node_pointer);
    if (node->kind == NODE_MAPPING)
        TRY(build_mapping(reader, children, node->count, node));
    else
        NEED(node->items, arena_copy(reader->arena, children, bytes), reader->error);
    buffer_truncate(&reader->pending, first);
    return DRIFTSWEEP_OK;
}

static ds_status read_scalar(struct yaml_reader *reader, struct node *node, struct subtree *tree) {
    const yaml_event_t *event = &reader->event;
    tree->bytes = event->data.scalar.length;
    node->quoted = event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    NEED(node->text, arena_copy(reader->arena, event->data.scalar.value, tree->bytes),
         reader->error);
    if (strlen(node->text) != tree->bytes)
        return REFUSE(reader->error, node->place, "text may not hold a NUL character");
    return DRIFTSWEEP_OK;
}

/* A tag may make a value mean anything, so only those that leave it as it reads are let pass. */
static ds_status check_tag(const struct yaml_reader *reader, const struct node *node) {
    static const char standard[] = "tag:yaml.org,2002:";
    static const char *const plain[] = {"str",
                                        "int",
                                        "float",
                                        "bool",
                                        "null",
                                        "map",
                                        "seq",
                                        "merge",
                                        "python/tuple",
                                        "python/list",
                                        "python/dict",
                                        "python/str",
                                        "python/unicode",
                                        "python/int",
                                        "python/long",
                                        "python/float",
                                        "python/bool",
                                        "python/none",
                                        NULL};
    const yaml_event_t *event = &reader->event;
    const char *tag = (const char *)(node->kind == NODE_SCALAR ? event->data.scalar.tag
                                     : node->kind == NODE_LIST ? event->data.sequence_start.tag
                                                               : event->data.mapping_start.tag);
    if (!tag || strcmp(tag, "!") == 0)
        return DRIFTSWEEP_OK;
    const bool is_standard = strncmp(tag, standard, strlen(standard)) == 0;
    const char *name = is_standard ? tag + strlen(standard) : tag;
    if (is_standard && name_index(name, plain) != NOT_FOUND)
        return DRIFTSWEEP_OK;
    return REFUSE(
        reader->error, node->place, "the tag %s%.100s is not read; %s", is_standard ? "!!" : "",
        name,
        strncmp(name, "python/", strlen("python/")) == 0
            ? "turn NumPy's and Python's objects into plain numbers and lists first, as by "
              ".tolist(), or give the dict itself to driftsweep.run"
            : "write plain values, and a range as {from, to, count}");
}

/* Reads the node that the current event starts. */
static ds_status read_node(struct yaml_reader *reader, size_t depth, struct subtree *tree) {
    const yaml_event_t *event = &reader->event;
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(reader, depth, tree);
    struct node *node;
    NEW(reader->arena, node, 1, reader->error);
    node->place = place_of(reader, event->start_mark);
    node->kind = event->type == YAML_SCALAR_EVENT           ? NODE_SCALAR
                 : event->type == YAML_SEQUENCE_START_EVENT ? NODE_LIST
                                                            : NODE_MAPPING;
    TRY(check_tag(reader, node));
    const yaml_char_t *anchor = node->kind == NODE_SCALAR ? event->data.scalar.anchor
                                : node->kind == NODE_LIST ? event->data.sequence_start.anchor
                                                          : event->data.mapping_start.anchor;
    const size_t index = anchor ? BUFFER_COUNT(&reader->anchored, struct subtree) : NOT_FOUND;
    if (anchor) {
        buffer_extend(&reader->anchored, sizeof(struct subtree));
        TRY(buffer_check(&reader->anchored, reader->error));
        TRY(lookup_put_text(&reader->anchors, (const char *)anchor, index, reader->error));
    }
    *tree = (struct subtree){.node = node, .nodes = 1};
    TRY(node->kind == NODE_SCALAR ? read_scalar(reader, node, tree)
                                  : read_children(reader, depth, node, tree));
    if (index != NOT_FOUND)
        BUFFER_ITEMS(&reader->anchored, struct subtree)[index] = *tree;
    return DRIFTSWEEP_OK;
}

static ds_status read_stream(struct yaml_reader *reader, const struct node **root) {
    TRY(advance(reader));
    TRY(advance(reader));
    if (reader->event.type != YAML_DOCUMENT_START_EVENT)
        return REFUSE(reader->error, reader->origin, "there is nothing here to read");
    TRY(advance(reader));
    struct subtree tree;
    TRY(read_node(reader, 0, &tree));
    *root = tree.node;
    TRY(advance(reader));
    TRY(advance(reader));
    if (reader->event.type == YAML_STREAM_END_EVENT)
        return DRIFTSWEEP_OK;
    const struct place second = place_of(reader, reader->event.start_mark);
    TRY(advance(reader));
    /* A closing "---" with nothing after it loses nothing. */
    if (reader->event.type == YAML_SCALAR_EVENT && reader->event.data.scalar.length == 0) {
        TRY(advance(reader));
        TRY(advance(reader));
    }
    if (reader->event.type == YAML_STREAM_END_EVENT)
        return DRIFTSWEEP_OK;
    return REFUSE(reader->error, second, "a second document starts here; a file holds one sweep");
}

/* A tab on a line that is otherwise blank or a comment indents nothing, but libyaml refuses it. */
static void blank_idle_tabs(char *text) {
    while (*text) {
        const size_t indent = strspn(text, " \t");
        if (strchr("#\n", text[indent]))
            memset(text, ' ', indent);
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
}

ds_status yaml_read(struct arena *arena, struct place origin, const char *text,
                    const struct node **root, ds_error *error) {
    if (strchr(text, '\t')) {
        char *copy;
        NEED(copy, arena_copy(arena, text, strlen(text)), error);
        blank_idle_tabs(copy);
        text = copy;
    }
    struct yaml_reader reader = {.arena = arena, .origin = origin, .text = text, .error = error};
    if (!yaml_parser_initialize(&reader.parser))
        return OUT_OF_MEMORY(error);
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, strlen(text));
    ds_status status = read_stream(&reader, root);
    yaml_event_delete(&reader.event);
    yaml_parser_delete(&reader.parser);
    lookup_free(&reader.anchors);
    buffer_free(&reader.anchored);
    buffer_free(&reader.pending);
    return status;
}
