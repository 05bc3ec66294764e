#include "graphs/labels.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const node_words[] = {"node",   "id",   "ids",  "index",   "idx", "name",   "label",
                                  "addr",   "mac",  "ip",   "device",  "num", "number", "no",
                                  "vertex", "mote", "host", "address", NULL};

/* Hexadecimal ids such as 1e03 or 12d4 must not pass for numbers. NumPy's 1.0e+03 must. */
void label_parse(const char *text, struct label *label) {
    const char *rest = text + strspn(text, "+-0123456789.");
    const bool has_exponent = (*rest == 'e' || *rest == 'E') && (rest[1] == '+' || rest[1] == '-');
    *label = (struct label){.text = text};
    label->is_number = (!*rest || has_exponent) && number_parse(text, '.', &label->number);
    if (label->is_number && label->number.is_whole)
        snprintf(label->digits, sizeof label->digits, "%" PRIu64, label->number.whole);
}

const char *label_text(const struct label *label) {
    return *label->digits ? label->digits : label->text;
}

static ds_status warn_of_twin(struct labels *labels, struct reader *reader,
                              const struct label *label, struct place place) {
    char *folded;
    NEED(folded, arena_copy(&reader->scratch, label->text, strlen(label->text)), reader->error);
    for (char *c = folded; *c; c++)
        if (*c >= 'A' && *c <= 'Z')
            *c += 'a' - 'A';
    const size_t twin = lookup_get_text(&labels->folded, folded);
    if (twin != NOT_FOUND && !labels->has_twins)
        WARN_ONCE(reader, place,
                  "'%.60s' and '%.60s' differ only in letter case, and are read as two devices",
                  BUFFER_ITEMS(&labels->list, struct label)[twin].text, label->text);
    labels->has_twins |= twin != NOT_FOUND;
    return lookup_put_text(&labels->folded, folded, label->index, reader->error);
}

ds_status labels_add(struct labels *labels, struct graph *graph, const char *text,
                     struct place place, uint32_t *index) {
    struct reader *reader = graph->reader;
    struct label label;
    label_parse(text, &label);
    label.index = (uint32_t)labels->known.count;
    text = label_text(&label);
    const size_t known = lookup_get_text(&labels->known, text);
    *index = known == NOT_FOUND ? label.index : (uint32_t)known;
    if (known != NOT_FOUND)
        return DRIFTSWEEP_OK;
    if (label.index == MOST_DEVICES)
        return REFUSE(reader->error, place, "more than the limit of %d devices", MOST_DEVICES);
    NEED(label.text, arena_copy(reader->arena, text, strlen(text)), reader->error);
    TRY(warn_of_twin(labels, reader, &label, place));
    BUFFER_ADD(&labels->list, label);
    TRY(buffer_check(&labels->list, reader->error));
    return lookup_put_text(&labels->known, text, label.index, reader->error);
}

static int compare_texts(const void *a, const void *b) {
    return strcmp(((const struct label *)a)->text, ((const struct label *)b)->text);
}

static int compare_numbers(const void *left, const void *right) {
    const double a = ((const struct label *)left)->number.value;
    const double b = ((const struct label *)right)->number.value;
    return a != b ? (a > b) - (a < b) : compare_texts(left, right);
}

/* A link file leaves out isolated devices, which is clear only if its labels are device numbers. */
static ds_status keep_numbers(const struct label *list, size_t count, const struct graph *graph,
                              uint32_t *devices) {
    for (size_t i = 0; i < count; i++) {
        const struct number *number = &list[i].number;
        if (!list[i].is_number || !number->is_whole || number->whole - 1 >= graph->device_count)
            return REFUSE(graph->reader->error, graph->place,
                          "devices is %u, but %s names %zu nodes; leave 'devices' out",
                          graph->device_count, graph->file, count);
        devices[list[i].index] = (uint32_t)number->whole - 1;
    }
    return DRIFTSWEEP_OK;
}

ds_status labels_number(struct labels *labels, struct graph *graph, uint32_t **devices) {
    struct reader *reader = graph->reader;
    struct label *list = BUFFER_ITEMS(&labels->list, struct label);
    const size_t count = BUFFER_COUNT(&labels->list, struct label);
    if (!count)
        return REFUSE(reader->error, IN_FILE(graph->file), "the file has no rows of data");
    NEW(&reader->scratch, *devices, count, reader->error);
    if (graph->device_count && graph->device_count != count)
        return keep_numbers(list, count, graph, *devices);
    bool all_numbers = true;
    for (size_t i = 0; i < count; i++)
        all_numbers &= list[i].is_number;
    qsort(list, count, sizeof *list, all_numbers ? compare_numbers : compare_texts);
    const char **names;
    NEW(reader->arena, names, count, reader->error);
    for (uint32_t device = 0; device < count; device++) {
        names[device] = list[device].text;
        (*devices)[list[device].index] = device;
    }
    graph->names = names;
    graph->device_count = (uint32_t)count;
    return DRIFTSWEEP_OK;
}

void labels_free(struct labels *labels) {
    lookup_free(&labels->known);
    lookup_free(&labels->folded);
    buffer_free(&labels->list);
}
