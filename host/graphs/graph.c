#include "graphs/graph.h"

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

static int compare_ends(const void *left, const void *right) {
    const struct link *a = &((const struct draft_link *)left)->link;
    const struct link *b = &((const struct draft_link *)right)->link;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

static int compare_links(const void *left, const void *right) {
    const struct draft_link *a = left;
    const struct draft_link *b = right;
    const int order = compare_ends(a, b);
    return order ? order : (a->line > b->line) - (a->line < b->line);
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
            return REFUSE(
                graph->reader->error, place, "a self-link: device %.60s cannot relay to itself%s",
                name_of(graph, link->from, &from),
                graph->file != graph->place.file ? "; 'skip_self_links: true' leaves such links out"
                                                 : "");
        if (i && link->from == links[i - 1].link.from && link->to == links[i - 1].link.to)
            return REFUSE(graph->reader->error, place,
                          "the link from %.60s to %.60s is repeated (first on line %u)",
                          name_of(graph, link->from, &from), name_of(graph, link->to, &to),
                          links[i - 1].line);
    }
    return DRIFTSWEEP_OK;
}

static struct draft_link reversed(struct draft_link draft) {
    draft.link = (struct link){draft.link.to, draft.link.from, draft.link.channel};
    return draft;
}

/* Among the first `count` links. */
static const struct draft_link *find_return(const struct graph *graph, size_t count, size_t index) {
    const struct draft_link *links = BUFFER_ITEMS(&graph->links, struct draft_link);
    const struct draft_link wanted = reversed(links[index]);
    return bsearch(&wanted, links, count, sizeof wanted, compare_ends);
}

size_t graph_count_returned(const struct graph *graph) {
    const size_t count = BUFFER_COUNT(&graph->links, struct draft_link);
    size_t returned = 0;
    for (size_t i = 0; i < count; i++)
        returned += find_return(graph, count, i) != NULL;
    return returned;
}

ds_status graph_add_returns(struct graph *graph) {
    const size_t count = BUFFER_COUNT(&graph->links, struct draft_link);
    for (size_t i = 0; i < count; i++) {
        const struct draft_link draft = BUFFER_ITEMS(&graph->links, struct draft_link)[i];
        const struct draft_link *back = find_return(graph, count, i);
        if (!back)
            TRY(graph_add(graph, reversed(draft)));
        else if (back->available != draft.available)
            return REFUSE(graph->reader->error, ((struct place){graph->file, draft.line}),
                          "'both_ways' would copy this link, but line %u gives the way back "
                          "another 'available'",
                          back->line);
    }
    return DRIFTSWEEP_OK;
}
