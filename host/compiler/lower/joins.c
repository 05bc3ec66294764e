/* if c: x = a        becomes        if c: phi = a
 * else: x = b                       else: phi = b        and x is phi from there on */
#include "compiler/lower/stores.h"

/* A cell, or the join's result, with its value on each edge. */
struct merged {
    struct cell *cell;
    const struct value **values; /* [edge] */
    struct store *phi;
};

struct merger {
    const struct join *join;
    size_t edge_count;
    struct edge **edges;
    size_t count;
    struct merged *list;
};

void open_join(struct pass *pass, struct join *join) {
    *join = (struct join){.context = pass->here,
                          .start = tick(pass),
                          .mark = pass->trail_count,
                          .edges_before = pass->edge_count};
    pass->here.block = join->block = reserve_block(pass);
}

void fall_into(struct pass *pass, struct join *join, const struct value *result) {
    if (!pass->is_reachable)
        return;
    pass->is_reachable = false;
    if (pass->here.branch == join->context.branch && pass->edge_count == join->edges_before) {
        join->is_direct = true;
        join->result = result;
        return;
    }
    struct edge *edge = ALLOCATE(pass, struct edge, 1);
    *edge = (struct edge){.next = pass->edges,
                          .at = pass->here.at,
                          .join_start = join->start,
                          .block = reserve_block(pass),
                          .changes = changes_since(pass, join->mark),
                          .result = result,
                          .recorded = pass->recorded,
                          .leaves_loop = pass->here.loop != join->context.loop};
    pass->edges = edge;
    pass->edge_count++;
}

void jump_to(struct pass *pass, struct join *join, const struct value *result) {
    if (!pass->is_reachable)
        return;
    fall_into(pass, join, result);
    if (!join->is_direct)
        emit(pass, (struct statement){.kind = STATEMENT_EXIT, .left = join->block});
}

void forget_joins_since(struct pass *pass, uint32_t clock) {
    for (struct edge **link = &pass->edges; *link;) {
        const bool is_forgotten = (*link)->join_start > clock;
        pass->edge_count -= is_forgotten;
        if (is_forgotten)
            *link = (*link)->next;
        else
            link = &(*link)->next;
    }
}

static void require_same_records(struct pass *pass, const struct merger *merger) {
    pass->recorded = merger->edges[0]->recorded;
    for (size_t i = 1; i < merger->edge_count; i++) {
        const uint64_t odd = merger->edges[i]->recorded ^ merger->edges[0]->recorded;
        pass->recorded |= odd;
        if (!odd || pass->refusal_count)
            continue;
        const struct record *record = &pass->code->records[__builtin_ctzll(odd)];
        PUSH(pass, pass->refusals, pass->refusal_count) = (struct refusal){
            record->at, pass_text(pass,
                                  "'%s' is recorded on some paths only, and must be in every slot; "
                                  "give a name a value on every path, and record it afterwards",
                                  record->name)};
    }
}

static struct merged *add_merged(struct pass *pass, struct merger *merger, struct cell *cell) {
    const struct value **values = ALLOCATE(pass, const struct value *, merger->edge_count);
    for (size_t i = 0; i < merger->edge_count; i++)
        values[i] = cell ? cell->value : merger->edges[i]->result;
    PUSH(pass, merger->list, merger->count) = (struct merged){cell, values, NULL};
    return &merger->list[merger->count - 1];
}

static void list_merged(struct pass *pass, struct merger *merger) {
    const uint32_t now = tick(pass);
    add_merged(pass, merger, NULL);
    for (size_t i = 0; i < merger->edge_count; i++) {
        const struct changes *changes = &merger->edges[i]->changes;
        for (size_t k = 0; k < changes->count; k++) {
            struct cell *cell = changes->list[k].cell;
            if (cell->seen != now) {
                cell->seen = now;
                cell->place = merger->count;
                add_merged(pass, merger, cell);
            }
            merger->list[cell->place].values[i] = changes->list[k].value;
        }
    }
}

/* The one value that it has on every edge, or NULL. What leaves a loop may read its counter. */
static const struct value *common_value(const struct merger *merger, const struct merged *merged) {
    const struct value *common = NULL;
    for (size_t i = 0; i < merger->edge_count; i++) {
        const struct value *value = merged->values[i];
        if (value && ((common && value != common) || merger->edges[i]->leaves_loop))
            return NULL;
        common = value ? value : common;
    }
    return common;
}

static const struct value *any_value(const struct merger *merger, const struct merged *merged) {
    const struct value *value = NULL;
    for (size_t i = 0; i < merger->edge_count && !value; i++)
        value = merged->values[i];
    return value;
}

static void write_edge(struct pass *pass, const struct merger *merger, size_t which) {
    const struct edge *edge = merger->edges[which];
    const struct context outer = pass->here;
    const size_t mark = pass->trail_count;
    struct moves *const outer_moves = pass->moves;
    struct moves moves = {0};
    pass->moves = &moves;
    edge->block->first = NULL;
    enter_block(pass, edge->block);
    pass->here.at = edge->at;
    for (size_t i = 0; i < edge->changes.count; i++)
        set_cell(pass, edge->changes.list[i].cell, edge->changes.list[i].value);
    for (const struct merged *merged = merger->list; merged < merger->list + merger->count;
         merged++)
        if (merged->phi && merged->values[which])
            move_to_phi(pass, merged->phi, merged->values[which]);
    undo_to(pass, mark);
    pass->here = outer;
    pass->moves = outer_moves;
    alias_as_join(pass, &moves);
}

static const struct value *merge(struct pass *pass, struct merger *merger) {
    list_merged(pass, merger);
    struct merged *const end = merger->list + merger->count;
    for (struct merged *merged = merger->list; merged < end; merged++) {
        const struct value *value = any_value(merger, merged);
        const struct cell *cell = merged->cell;
        if (value && value->kind != VALUE_EPOCH && !(cell && cell->is_dead) &&
            !common_value(merger, merged))
            merged->phi = new_phi(pass, hash_words(key_here(pass), cell ? cell->key : 0),
                                  merger->join->start, NULL);
    }
    /* A phi starts afresh when it turns from references to copies. */
    uint32_t resets;
    do {
        resets = pass->resets;
        for (size_t i = 0; i < merger->edge_count; i++)
            write_edge(pass, merger, i);
    } while (resets != pass->resets);

    for (struct merged *merged = merger->list + 1; merged < end; merged++) {
        const struct value *common = common_value(merger, merged);
        if (!merged->phi)
            set_cell(pass, merged->cell, common ? common : new_epoch(pass));
    }
    for (struct merged *merged = merger->list + 1; merged < end; merged++)
        if (merged->phi)
            set_cell(pass, merged->cell, read_phi(pass, merged->phi));
    return merger->list->phi ? read_phi(pass, merger->list->phi)
                             : common_value(merger, merger->list);
}

const struct value *close_join(struct pass *pass, struct join *join) {
    struct merger merger = {.join = join};
    pass->here = join->context;
    pass->is_reachable = join->is_direct;
    for (struct edge *edge = pass->edges; edge; edge = edge->next)
        if (edge->join_start == join->start)
            PUSH(pass, merger.edges, merger.edge_count) = edge;
    if (!merger.edge_count)
        return join->result;
    forget_joins_since(pass, join->start - 1);
    undo_to(pass, join->mark);
    pass->is_reachable = true;
    require_same_records(pass, &merger);
    return merge(pass, &merger);
}
