/* Comprehensions, as lists and as the argument of Python's own sum, min, max, any and all. */
#include "compiler/lower/walk.h"

/* What is being made of the items. */
struct gathering {
    const struct syntax *comprehension;
    bool makes_list;
    double length;
    struct value *list;
    enum reduction reduction;
    struct variable *total;
    struct variable *has_any;
    unsigned types;
    bool may_be_boxed;
    struct block *whole; /* to leave once any or all is settled */
};

struct clause {
    struct gathering *gathering;
    size_t index; /* among the comprehension's parts */
    const struct value *sequence;
};

static void add_to_total(struct pass *pass, struct gathering *gathering, const struct value *item) {
    if (is_array(item))
        refuse_here(pass,
                    "Python's own sum, min, max, any and all take numbers here, and this is %s",
                    value_text(pass, item));
    const struct expression *x = hold(pass, as_number(pass, item, "an item"));
    const struct expression *total = load_scalar(pass, gathering->total);
    const enum reduction reduction = gathering->reduction;
    gathering->types |= reduction == REDUCE_SUM
                            ? promote(item->types, gathering->types | PY_INT, PY_INT)
                            : item->types;
    if (reduction == REDUCE_SUM) {
        const struct expression *sum = operate2(pass, OP_ADD, total, x);
        emit_set(pass, gathering->total,
                 gathering->types & ANY_REAL ? sum : operate1(pass, OP_WHOLE, sum));
    } else if (reduction == REDUCE_MIN || reduction == REDUCE_MAX) {
        const struct expression *better =
            operate2(pass, reduction == REDUCE_MIN ? OP_LESSER : OP_GREATER, x, total);
        emit_set(pass, gathering->total,
                 choose(pass, load_scalar(pass, gathering->has_any), better, x));
        emit_set(pass, gathering->has_any, literal(pass, 1));
        gathering->may_be_boxed |= item->may_be_boxed;
    } else {
        struct block *outer =
            enter_if(pass, reduction == REDUCE_ANY ? x : operate1(pass, OP_NOT, x));
        emit_set(pass, gathering->total, literal(pass, reduction == REDUCE_ANY));
        if (gathering->whole)
            emit(pass, (struct statement){.kind = STATEMENT_EXIT, .body = gathering->whole});
        pass->block = outer;
    }
}

static void lower_clause(struct pass *pass, struct gathering *gathering, size_t index,
                         const struct value *sequence, const struct expression *counter);

static void turn_of_clause(struct pass *pass, const void *context,
                           const struct expression *counter) {
    const struct clause *clause = context;
    assign(pass, clause->gathering->comprehension->parts[clause->index]->parts[0],
           item_of(pass, clause->sequence, counter));
    lower_clause(pass, clause->gathering, clause->index + 1, NULL, counter);
}

static void lower_clause(struct pass *pass, struct gathering *gathering, size_t index,
                         const struct value *sequence, const struct expression *counter) {
    const struct syntax *comprehension = gathering->comprehension;
    if (index == comprehension->count) {
        const struct value *item = lower_value(pass, comprehension->parts[0]);
        if (!gathering->makes_list) {
            add_to_total(pass, gathering, item);
            return;
        }
        item = item->kind == VALUE_TUPLE ? store_list(pass, item) : item;
        gathering->list = new_list(pass, gathering->length, item);
        put_item(pass, gathering->list, counter, item);
        return;
    }
    const struct syntax *part = comprehension->parts[index];
    if (part->kind != SYNTAX_FOR) {
        struct block *outer = enter_if(pass, lower_condition(pass, part));
        lower_clause(pass, gathering, index + 1, NULL, counter);
        pass->block = outer;
        return;
    }
    const struct clause clause = {gathering, index,
                                  sequence ? sequence
                                           : as_sequence(pass, lower_value(pass, part->parts[1]))};
    const struct expression *length = hold(pass, length_of(pass, clause.sequence));
    if (gathering->makes_list) {
        gathering->length = fixed_value(pass, length, "the length of a list");
        length = literal(pass, checked_shape(pass, 1, &gathering->length).sizes[0]);
    }
    lower_loop(pass, &(struct loop){part, length, false, turn_of_clause, &clause});
}

/* It is found outside the comprehension, whose own names stay inside. */
static const struct value *first_sequence(struct pass *pass, const struct syntax *comprehension) {
    if (comprehension->count > 20)
        refuse_here(pass, "this comprehension has more than the limit of 20 clauses");
    return as_sequence(pass, lower_value(pass, comprehension->parts[1]->parts[1]));
}

static void gather(struct pass *pass, struct gathering *gathering, const struct value *first) {
    const struct syntax *comprehension = gathering->comprehension;
    struct frame *outer = pass->frame;
    pass->frame = new_frame(pass, comprehension);
    pass->frame->enclosing = outer;
    lower_clause(pass, gathering, 1, first, NULL);
    pass->frame = outer;
}

const struct value *lower_comprehension(struct pass *pass, const struct syntax *comprehension) {
    if (*comprehension->text != '[')
        refuse_here(pass, "only Python's own sum, min, max, any and all take a generator; put it "
                          "in [square brackets]");
    if (comprehension->count > 2)
        source_refuse(pass->source, comprehension->parts[2]->at,
                      "a list has a fixed length, so its comprehension has one for and no if, "
                      "unless it goes straight to sum, min, max, any or all");
    struct gathering gathering = {.comprehension = comprehension, .makes_list = true};
    gather(pass, &gathering, first_sequence(pass, comprehension));
    return gathering.list;
}

static struct gathering start_total(struct pass *pass, enum reduction reduction,
                                    const struct value *fallback) {
    struct gathering gathering = {.reduction = reduction, .types = fallback ? fallback->types : 0};
    gathering.total = new_scalar(pass, fallback ? as_number(pass, fallback, "this")
                                                : literal(pass, reduction == REDUCE_ALL));
    gathering.has_any = new_scalar(pass, literal(pass, 0));
    return gathering;
}

static const struct value *total_of(struct pass *pass, struct gathering gathering,
                                    bool may_lack_value) {
    const enum reduction reduction = gathering.reduction;
    if ((reduction == REDUCE_MIN || reduction == REDUCE_MAX) && may_lack_value)
        emit_check(pass, load_scalar(pass, gathering.has_any), FAULT_EMPTY);
    if (reduction == REDUCE_SUM && may_lack_value)
        gathering.types |= PY_INT;
    const bool is_truth = reduction == REDUCE_ANY || reduction == REDUCE_ALL;
    return boxed_if(pass, gathering.may_be_boxed,
                    number_value(pass, load_scalar(pass, gathering.total),
                                 is_truth ? PY_BOOL : gathering.types));
}

const struct value *fold(struct pass *pass, enum reduction reduction, const struct value *sequence,
                         const struct value *fallback) {
    struct gathering gathering = start_total(pass, reduction, fallback);
    sequence = as_sequence(pass, sequence);
    const double length = fixed_value(pass, length_of(pass, sequence), "this length");
    const struct expression *counter;
    struct block *outer = enter_for(pass, checked_shape(pass, 1, &length).sizes[0], &counter);
    add_to_total(pass, &gathering, item_of(pass, sequence, counter));
    pass->block = outer;
    return total_of(pass, gathering, length == 0 && !fallback);
}

/* As in Python, a list is made before its default is computed. Of a generator, only the first
 * sequence is. */
const struct value *fold_comprehension(struct pass *pass, enum reduction reduction,
                                       const struct syntax *comprehension,
                                       const struct syntax *fallback) {
    const struct position at = pass->at;
    const bool is_generator = *comprehension->text == '(';
    const struct value *first = first_sequence(pass, comprehension);
    struct gathering gathering =
        start_total(pass, reduction, fallback && is_generator ? lower_value(pass, fallback) : NULL);
    struct block *outer = enter_block(
        pass,
        emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = new_block(pass)})->body);
    gathering.comprehension = comprehension;
    gathering.whole = is_generator ? pass->block : NULL;
    gather(pass, &gathering, first);
    pass->block = outer;
    if (fallback && !is_generator) {
        const struct value *otherwise = lower_value(pass, fallback);
        emit_set(pass, gathering.total,
                 choose(pass, load_scalar(pass, gathering.has_any),
                        load_scalar(pass, gathering.total), as_number(pass, otherwise, "this")));
        gathering.types |= otherwise->types;
    }
    pass->at = at;
    return total_of(pass, gathering, !fallback);
}
