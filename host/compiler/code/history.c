/* A position in an array by time is outer * (rows * stride) + row * stride + inner. In a slot, the
 * row is near t. In the set-up it is a number, or the counter of a loop that treats all rows alike.
 *
 * Such an array shrinks to the rows from t + least to t + most, and one more, which stands for
 * every row that no slot has reached yet. */
#include <math.h>

#include "compiler/code/passes.h"

enum { FEWEST_ROWS = 32, MOST_KEPT = 1024, MOST_TERMS = 24 };

struct term {
    const struct expression *subscript;
    double stride;
};

struct sum {
    double offset;
    size_t count;
    struct term terms[MOST_TERMS];
    bool is_unclear;
};

/* Arrays that one loop fills or copies must shrink alike, so they form a group. */
struct history {
    struct history *leader;
    double rows; /* 0 unless it is an array by time, or a counter of one's rows */
    double stride;
    /* Of a leader. */
    double least;
    double most;
    bool is_refused;
};

struct shrinker {
    struct source *source;
    struct code *code;
    struct history *histories; /* [number] */
    bool in_slot;
    bool found_more;
};

static void add_terms(struct sum *sum, const struct expression *x, double scale) {
    const struct expression *const *operands = x->operands;
    if (x->operation == OP_NUMBER) {
        sum->offset += scale * x->value;
    } else if (x->operation == OP_ADD || x->operation == OP_SUBTRACT) {
        add_terms(sum, operands[0], scale);
        add_terms(sum, operands[1], x->operation == OP_ADD ? scale : -scale);
    } else if (x->operation == OP_MULTIPLY && operands[1]->operation == OP_NUMBER) {
        add_terms(sum, operands[0], scale * operands[1]->value);
    } else if (sum->count < MOST_TERMS) {
        sum->terms[sum->count++] = (struct term){x, scale};
    } else {
        sum->is_unclear = true;
    }
}

static struct sum sum_of(const struct expression *x) {
    struct sum sum = {0};
    add_terms(&sum, x, 1);
    return sum;
}

/* The c of a subscript t + c, or NaN. */
static double distance_from_slot(const struct expression *subscript) {
    if (subscript->operation != OP_WITHIN)
        return NAN;
    const struct expression *x = subscript->operands[0];
    const struct sum sum = sum_of(x->operation == OP_WRAP ? x->operands[0] : x);
    return sum.count == 1 && sum.terms[0].subscript->operation == OP_SLOT &&
                   sum.terms[0].stride == 1
               ? sum.offset
               : NAN;
}

static struct history *history_of(const struct shrinker *shrinker,
                                  const struct variable *variable) {
    return &shrinker->histories[variable->number];
}

static struct history *leader_of(struct history *history) {
    while (history->leader)
        history = history->leader;
    return history;
}

static void join(struct history *a, struct history *b) {
    a = leader_of(a);
    b = leader_of(b);
    if (a == b)
        return;
    b->leader = a;
    a->least = fmin(a->least, b->least);
    a->most = fmax(a->most, b->most);
    a->is_refused |= b->is_refused;
}

static void enlist(struct shrinker *shrinker, struct history *history, double rows, double stride) {
    if (history->rows != 0 || rows < FEWEST_ROWS || stride < 1)
        return;
    history->rows = rows;
    history->stride = stride;
    shrinker->found_more = true;
}

/* Finds the arrays by time, the loops over their rows, and the arrays that those loops touch. */
static void survey_access(struct shrinker *shrinker, const struct expression *access) {
    struct history *history = history_of(shrinker, access->variable);
    const struct sum sum = sum_of(access->operands[0]);
    for (const struct term *term = sum.terms; term < sum.terms + sum.count; term++) {
        const struct variable *counter = term->subscript->variable;
        if (!isnan(distance_from_slot(term->subscript)))
            enlist(shrinker, history, term->subscript->operands[1]->value, term->stride);
        if (!counter || shrinker->in_slot)
            continue;
        struct history *loop = history_of(shrinker, counter);
        if (history->rows == counter->range.most + 1 && history->stride == term->stride)
            enlist(shrinker, loop, history->rows, 1);
        if (loop->rows == 0)
            continue;
        enlist(shrinker, history, loop->rows, term->stride);
        join(history, loop);
    }
}

static double row_in(const struct history *history, double offset) {
    return fmod(floor(offset / history->stride), history->rows);
}

/* Widens the window to hold the access, or refuses the group. */
static void judge_access(const struct shrinker *shrinker, const struct expression *access,
                         bool is_store) {
    struct history *history = history_of(shrinker, access->variable);
    struct history *leader = leader_of(history);
    const struct sum sum = sum_of(access->operands[0]);
    const double span = history->rows * history->stride;
    double row = row_in(history, sum.offset);
    double inner = fmod(sum.offset, history->stride);
    size_t row_terms = 0;
    bool fits = !sum.is_unclear && sum.offset >= 0 && access->variable->storage == STORED_LOCALLY &&
                fmod((double)access->variable->size, span) == 0;
    for (const struct term *term = sum.terms; term < sum.terms + sum.count; term++) {
        const struct expression *subscript = term->subscript;
        const double distance = distance_from_slot(subscript);
        const bool is_row = subscript->variable
                                ? history_of(shrinker, subscript->variable)->rows != 0
                                : !isnan(distance) && term->stride == history->stride;
        if (is_row) {
            fits &= row == 0 && term->stride == history->stride &&
                    subscript->range.most + 1 == history->rows && !row_terms++;
            row = isnan(distance) ? 0 : distance;
        } else if (term->stride < span) {
            fits &= term->stride > 0;
            inner += term->stride * subscript->range.most;
        } else {
            fits &= fmod(term->stride, span) == 0;
        }
    }
    /* In slot 0, a store to row t - 1 would go to the last row, and be read much later. */
    fits &= inner < history->stride && (row_terms || !shrinker->in_slot) && !(is_store && row < 0);
    leader->least = fmin(leader->least, row);
    leader->most = fmax(leader->most, row);
    leader->is_refused |=
        !fits || leader->most - leader->least >= fmin(MOST_KEPT, history->rows / 4);
}

static void survey(struct shrinker *shrinker, const struct expression *x) {
    if (x && x->variable && x->variable->is_array)
        survey_access(shrinker, x);
    for (size_t i = 0; x && i < 3; i++)
        survey(shrinker, x->operands[i]);
}

static void judge(const struct shrinker *shrinker, const struct expression *x, bool is_store) {
    struct history *history = x && x->variable ? history_of(shrinker, x->variable) : NULL;
    if (history && history->rows != 0 && x->operands[0]) {
        judge_access(shrinker, x, is_store);
        const struct sum sum = sum_of(x->operands[0]);
        for (size_t i = 0; i < sum.count; i++)
            judge(shrinker, sum.terms[i].subscript->operands[0], false);
        return;
    }
    /* A counter of rows is used for something else, so the rows are not alike. */
    if (history && history->rows != 0)
        leader_of(history)->is_refused = true;
    for (size_t i = 0; x && i < 3; i++)
        judge(shrinker, x->operands[i], false);
}

/* Whether each turn only sets its own row, and from nothing that an earlier turn set. */
static bool only_fills(const struct shrinker *shrinker, const struct block *block,
                       const struct variable *counter) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        if (at->kind == STATEMENT_FOR && only_fills(shrinker, at->body, counter))
            continue;
        if (at->kind != STATEMENT_STORE || !at->target->operands[0])
            return false;
        const struct sum sum = sum_of(at->target->operands[0]);
        bool has_counter = false;
        for (size_t i = 0; i < sum.count; i++)
            has_counter |= sum.terms[i].subscript->variable == counter;
        if (!has_counter || (at->value->operands[0] && at->value->operation != OP_LOAD) ||
            at->value->variable == at->target->variable)
            return false;
    }
    return true;
}

static void survey_block(struct shrinker *shrinker, const struct block *block, bool judges) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        if (judges) {
            judge(shrinker, at->target, true);
            judge(shrinker, at->value, false);
        } else {
            survey(shrinker, at->target);
            survey(shrinker, at->value);
        }
        struct history *loop = at->kind == STATEMENT_FOR ? history_of(shrinker, at->counter) : NULL;
        if (judges && loop && loop->rows != 0 && !only_fills(shrinker, at->body, at->counter))
            leader_of(loop)->is_refused = true;
        survey_block(shrinker, at->body, judges);
        survey_block(shrinker, at->otherwise, judges);
    }
}

static void survey_code(struct shrinker *shrinker, bool judges) {
    shrinker->in_slot = true;
    survey_block(shrinker, shrinker->code->slot, judges);
    shrinker->in_slot = false;
    survey_block(shrinker, shrinker->code->setup, judges);
}

/* 0 if it does not shrink. */
static double rows_kept(struct history *history) {
    const struct history *leader = leader_of(history);
    return history->rows == 0 || leader->is_refused ? 0 : leader->most - leader->least + 2;
}

static const struct expression *add_term(struct source *source, const struct expression *position,
                                         const struct expression *subscript, double stride) {
    return new_operation(source, OP_ADD, position,
                         new_operation(source, OP_MULTIPLY, subscript, new_number(source, stride)));
}

static const struct expression *shrink(const struct shrinker *shrinker,
                                       const struct expression *x) {
    if (!x)
        return NULL;
    struct history *history = x->variable ? history_of(shrinker, x->variable) : NULL;
    const double kept = history && x->operands[0] ? rows_kept(history) : 0;
    const struct expression *operands[3] = {0};
    if (!history || kept == 0) {
        for (size_t i = 0; i < 3; i++)
            operands[i] = shrink(shrinker, x->operands[i]);
        return with_operands(shrinker->source, x, operands);
    }
    const struct sum sum = sum_of(x->operands[0]);
    const double span = history->rows * history->stride;
    double row = row_in(history, sum.offset) - leader_of(history)->least;
    struct expression *offset = new_number(shrinker->source, 0);
    operands[0] = offset;
    for (const struct term *term = sum.terms; term < sum.terms + sum.count; term++) {
        const struct variable *counter = term->subscript->variable;
        const double distance = distance_from_slot(term->subscript);
        if (!isnan(distance) && term->stride == history->stride) {
            row += distance;
            continue;
        }
        row = counter && history_of(shrinker, counter)->rows != 0 ? 0 : row;
        operands[0] =
            add_term(shrinker->source, operands[0], shrink(shrinker, term->subscript),
                     term->stride < span ? term->stride : term->stride / history->rows * kept);
    }
    offset->value = (floor(sum.offset / span) * kept + row) * history->stride +
                    fmod(sum.offset, history->stride);
    return with_operands(shrinker->source, x, operands);
}

static void shrink_block(const struct shrinker *shrinker, const struct block *block) {
    for (struct statement *at = first_in(block); at; at = at->next) {
        at->target = shrink(shrinker, at->target);
        at->value = shrink(shrinker, at->value);
        if (at->kind == STATEMENT_FOR && rows_kept(history_of(shrinker, at->counter)) != 0)
            at->count = (size_t)rows_kept(history_of(shrinker, at->counter));
        shrink_block(shrinker, at->body);
        shrink_block(shrinker, at->otherwise);
    }
}

static const struct expression *enter_loop(const struct shrinker *shrinker, struct block **block,
                                           double count) {
    struct source *source = shrinker->source;
    struct variable *counter = source_allocate(source, 1, sizeof *counter);
    *counter = (struct variable){.storage = STORED_COUNTER,
                                 .size = 1,
                                 .range = {0, count - 1},
                                 .serial = (uint32_t)shrinker->code->serial_count++};
    const struct statement loop = {.kind = STATEMENT_FOR,
                                   .counter = counter,
                                   .count = (size_t)count,
                                   .body = source_allocate(source, 1, sizeof **block)};
    *block = append_statement(source, *block, loop)->body;
    return new_load(source, counter, NULL);
}

static bool is_used_in(const struct expression *x, const struct variable *variable) {
    return x && (x->variable == variable || is_used_in(x->operands[0], variable) ||
                 is_used_in(x->operands[1], variable) || is_used_in(x->operands[2], variable));
}

static bool is_used_within(const struct block *block, const struct variable *variable) {
    for (const struct statement *at = first_in(block); at; at = at->next)
        if (is_used_in(at->target, variable) || is_used_in(at->value, variable) ||
            is_used_within(at->body, variable) || is_used_within(at->otherwise, variable))
            return true;
    return false;
}

/* At the end of each slot, every row but the last takes the next one's place. */
static void move_window(const struct shrinker *shrinker, struct variable *variable, double stride,
                        double kept) {
    struct source *source = shrinker->source;
    struct block *block = shrinker->code->slot;
    const struct expression *outer =
        enter_loop(shrinker, &block, (double)variable->size / (kept * stride));
    const struct expression *position =
        add_term(source, enter_loop(shrinker, &block, (kept - 1) * stride), outer, kept * stride);
    const struct expression *next =
        new_operation(source, OP_ADD, position, new_number(source, stride));
    append_statement(source, block,
                     (struct statement){.kind = STATEMENT_STORE,
                                        .target = new_load(source, variable, position),
                                        .value = new_load(source, variable, next)});
}

void keep_recent_rows(struct source *source, struct code *code) {
    struct shrinker shrinker = {
        source, code, source_allocate(source, code->variable_count, sizeof(struct history)), false,
        true};
    while (shrinker.found_more) {
        shrinker.found_more = false;
        survey_code(&shrinker, false);
    }
    survey_code(&shrinker, true);
    for (size_t i = 0; i < code->variable_count; i++)
        if (shrinker.histories[i].rows != 0 && !is_used_within(code->setup, code->variables[i]))
            leader_of(&shrinker.histories[i])->is_refused = true;
    shrink_block(&shrinker, code->setup);
    shrink_block(&shrinker, code->slot);
    for (size_t i = 0; i < code->variable_count; i++) {
        struct variable *variable = code->variables[i];
        struct history *history = &shrinker.histories[i];
        const double kept = rows_kept(history);
        if (kept == 0 || !variable->is_array)
            continue;
        variable->size = (size_t)((double)variable->size / history->rows * kept);
        if (is_used_within(code->slot, variable))
            move_window(&shrinker, variable, history->stride, kept);
    }
}
