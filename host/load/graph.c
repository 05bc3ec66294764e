#include "load/graph.h"

#include <stdlib.h>

#include "support/format.h"

ds_status graph_expect(const struct graph *graph, double link_count) {
    if (link_count > MOST_LINKS)
        return REFUSE(graph->reader->error, graph->place,
                      "this makes more than the limit of %d links", MOST_LINKS);
    return DRIFTSWEEP_OK;
}

ds_status graph_add(struct graph *graph, struct draft_link link) {
    const size_t count = BUFFER_COUNT(&graph->links, struct draft_link);
    TRY(graph_expect(graph, (double)count + 1));
    BUFFER_ADD(&graph->links, link);
    return buffer_check(&graph->links, graph->reader->error);
}

ds_status graph_add_both_ways(struct graph *graph, size_t a, size_t b) {
    TRY(graph_add(graph, (struct draft_link){{(uint32_t)a, (uint32_t)b, DEFAULT_RELAY}, 0, 1}));
    return graph_add(graph, (struct draft_link){{(uint32_t)b, (uint32_t)a, DEFAULT_RELAY}, 0, 1});
}

static int compare_links(const void *left, const void *right) {
    const struct draft_link *a = left;
    const struct draft_link *b = right;
    if (a->link.from != b->link.from)
        return a->link.from < b->link.from ? -1 : 1;
    if (a->link.to != b->link.to)
        return a->link.to < b->link.to ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static const char *name_of(const struct graph *graph, uint32_t device, struct number_text *room) {
    *room = exact_text(device + 1);
    return graph->names ? graph->names[device] : room->text;
}

ds_status graph_sort(struct graph *graph) {
    struct draft_link *links = BUFFER_ITEMS(&graph->links, struct draft_link);
    const size_t count = BUFFER_COUNT(&graph->links, struct draft_link);
    if (count)
        qsort(links, count, sizeof *links, compare_links);
    for (size_t i = 0; i < count; i++) {
        const struct link *link = &links[i].link;
        const struct place place = {graph->file, links[i].line};
        struct number_text from;
        struct number_text to;
        if (link->from == link->to)
            return REFUSE(graph->reader->error, place,
                          "a self-link: device %.60s cannot relay to itself",
                          name_of(graph, link->from, &from));
        if (i && link->from == links[i - 1].link.from && link->to == links[i - 1].link.to)
            return REFUSE(graph->reader->error, place,
                          "the link from %.60s to %.60s is repeated (first on line %u)",
                          name_of(graph, link->from, &from), name_of(graph, link->to, &to),
                          links[i - 1].line);
    }
    return DRIFTSWEEP_OK;
}
