#include "kinds/topology/matchings.h"

#include <stdlib.h>
#include <string.h>

#include "support/integers.h"

enum { LARGEST_MATCHING = 1000, MOST_STEPS = 200000000 };

struct matching {
    size_t count;
    const uint32_t *links;
};

/* Bron and Kerbosch's search: a maximal matching holds any free link or one of its rivals. */
struct search {
    const struct network *network;
    struct arena *scratch;
    size_t *first_touching; /* [device + 1], into `touching` */
    uint32_t *touching;     /* the links at each device */
    bool *busy;             /* [device] */
    uint32_t *barred_by;    /* [link]: the depth, from 1, that has listed all matchings with it */
    uint32_t chosen[LARGEST_MATCHING];
    struct matching *found;
    size_t found_count;
    size_t steps;
    bool too_many;
    bool failed;
};

static bool is_free(const struct search *search, size_t link) {
    const struct link *ends = &search->network->links[link];
    return !search->busy[ends->from] && !search->busy[ends->to];
}

static void set_busy(struct search *search, size_t link, bool busy) {
    search->busy[search->network->links[link].from] = busy;
    search->busy[search->network->links[link].to] = busy;
}

static void record(struct search *search, size_t depth) {
    uint32_t *links = arena_copy(search->scratch, search->chosen, depth * sizeof *links);
    search->failed |= !links;
    search->too_many |= search->found_count == MOST_SCHEDULES;
    if (search->failed || search->too_many)
        return;
    qsort(links, depth, sizeof *links, compare_uint32);
    search->found[search->found_count++] = (struct matching){depth, links};
}

static void extend(struct search *search, size_t pivot, uint32_t depth) {
    for (; pivot < search->network->link_count && !is_free(search, pivot); pivot++)
        search->steps++;
    if (pivot == search->network->link_count) {
        record(search, depth);
        return;
    }
    search->too_many |= depth == LARGEST_MATCHING || search->steps > MOST_STEPS;
    const uint32_t ends[] = {search->network->links[pivot].from, search->network->links[pivot].to};
    for (size_t end = 0; end < 2; end++) {
        for (size_t i = search->first_touching[ends[end]];
             i < search->first_touching[ends[end] + 1]; i++) {
            const uint32_t link = search->touching[i];
            search->steps++;
            if (search->too_many || search->failed)
                return;
            if (search->barred_by[link] || !is_free(search, link))
                continue;
            search->chosen[depth] = link;
            set_busy(search, link, true);
            extend(search, pivot, depth + 1);
            set_busy(search, link, false);
            search->barred_by[link] = depth + 1;
        }
    }
    for (size_t end = 0; end < 2; end++)
        for (size_t i = search->first_touching[ends[end]];
             i < search->first_touching[ends[end] + 1]; i++)
            if (search->barred_by[search->touching[i]] == depth + 1)
                search->barred_by[search->touching[i]] = 0;
}

static ds_status prepare(struct search *search, ds_error *error) {
    const struct network *network = search->network;
    NEW(search->scratch, search->first_touching, network->device_count + 2, error);
    NEW(search->scratch, search->touching, 2 * (size_t)network->link_count, error);
    NEW(search->scratch, search->busy, network->device_count, error);
    NEW(search->scratch, search->barred_by, network->link_count, error);
    NEW(search->scratch, search->found, MOST_SCHEDULES, error);
    size_t *first = search->first_touching;
    for (size_t link = 0; link < network->link_count; link++) {
        first[network->links[link].from + 2]++;
        first[network->links[link].to + 2]++;
    }
    for (size_t device = 0; device < network->device_count; device++)
        first[device + 2] += first[device + 1];
    for (uint32_t link = 0; link < network->link_count; link++) {
        search->touching[first[network->links[link].from + 1]++] = link;
        search->touching[first[network->links[link].to + 1]++] = link;
    }
    return DRIFTSWEEP_OK;
}

/* No maximal matching is the start of another, so the shared length decides. */
static int compare_matchings(const void *left, const void *right) {
    const struct matching *a = left;
    const struct matching *b = right;
    for (size_t i = 0; i < smaller(a->count, b->count); i++)
        if (a->links[i] != b->links[i])
            return a->links[i] < b->links[i] ? -1 : 1;
    return 0;
}

ds_status list_matchings(struct reader *reader, struct place place, const struct network *network,
                         struct access *access) {
    struct search search = {.network = network, .scratch = &reader->scratch};
    TRY(prepare(&search, reader->error));
    extend(&search, 0, 0);
    if (search.failed)
        return OUT_OF_MEMORY(reader->error);
    if (search.too_many)
        return REFUSE(reader->error, place,
                      "these %u links have too many maximal matchings to list: the limit is %d "
                      "matchings of up to %d links; use fewer links, 'schedules' or 'at_most'",
                      network->link_count, MOST_SCHEDULES, LARGEST_MATCHING);
    qsort(search.found, search.found_count, sizeof *search.found, compare_matchings);
    uint32_t *starts;
    uint32_t *members;
    NEW(reader->arena, starts, search.found_count + 1, reader->error);
    for (size_t i = 0; i < search.found_count; i++)
        starts[i + 1] = starts[i] + (uint32_t)search.found[i].count;
    NEW(reader->arena, members, starts[search.found_count], reader->error);
    for (size_t i = 0; i < search.found_count; i++)
        memcpy(members + starts[i], search.found[i].links, search.found[i].count * sizeof *members);
    *access = (struct access){ACCESS_SCHEDULES, (uint32_t)search.found_count, starts, members};
    return DRIFTSWEEP_OK;
}
