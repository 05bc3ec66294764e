/* A generator is written in where it is consumed, with the consumer's body at each yield:
 *
 *     for x in (f(i) for i in a): body        becomes        for i in a: x = f(i); body */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { MOST_CLAUSES = 20 };

const struct value *new_generator(struct pass *pass, const struct syntax *syntax,
                                  struct frame *frame, const struct value *first) {
    struct generator *generator = ALLOCATE(pass, struct generator, 1);
    *generator = (struct generator){frame, syntax, first, pass->here, tick(pass), NULL};
    generator->is_spent = new_cell(pass, key_here(pass), &NONE);
    return new_value(pass, (struct value){.kind = VALUE_GENERATOR, .generator = generator});
}

/* Takes on the names and the place of other code, but stays on this path. */
static void switch_to(struct pass *pass, const struct context *other) {
    pass->here.at = other->at;
    pass->here.node = other->node;
    pass->here.site = other->site;
    pass->here.frame = other->frame;
    pass->here.in_library = other->in_library;
    pass->here.entry_call = other->entry_call;
    pass->here.entry_function = other->entry_function;
}

struct resumption {
    struct context context;
    const struct consumer *consumer;
};

static void resume_consumer(struct pass *pass, const void *context, const struct value *item) {
    const struct resumption *resumption = context;
    const struct context own = pass->here;
    switch_to(pass, &resumption->context);
    resumption->consumer->take(pass, resumption->consumer->context, item);
    switch_to(pass, &own);
}

struct clause {
    const struct syntax *comprehension;
    size_t index; /* among its parts */
    const struct consumer *consumer;
};

static void lower_clause(struct pass *pass, struct clause clause, const struct value *iterable);

static void take_for_clause(struct pass *pass, const void *context, const struct value *item) {
    struct clause clause = *(const struct clause *)context;
    assign(pass, clause.comprehension->parts[clause.index++]->parts[0], item);
    lower_clause(pass, clause, NULL);
}

static const struct value *pass_filter(struct pass *pass, const void *context, size_t which) {
    struct clause clause = *(const struct clause *)context;
    clause.index++;
    if (!which)
        lower_clause(pass, clause, NULL);
    return NULL;
}

static void lower_clause(struct pass *pass, struct clause clause, const struct value *iterable) {
    const struct syntax *comprehension = clause.comprehension;
    if (clause.index == comprehension->count) {
        clause.consumer->take(pass, clause.consumer->context,
                              lower_value(pass, comprehension->parts[0]));
        return;
    }
    const struct syntax *part = comprehension->parts[clause.index];
    if (part->kind == SYNTAX_FOR) {
        iterable = iterable ? iterable : lower_value(pass, part->parts[1]);
        move_to(pass, part);
        iterate(pass, iterable, &(struct consumer){take_for_clause, &clause});
        return;
    }
    const struct expression *holds = lower_condition(pass, part)->number;
    lower_cases(pass, &(struct cases){2, &holds, pass_filter, &clause, false});
}

void run_generator(struct pass *pass, struct generator *generator,
                   const struct consumer *consumer) {
    if (generator->is_spent->value != &NONE)
        refuse_here(pass, "a generator runs out after one use, and a model cannot take it up "
                          "again; make a list of it");
    set_cell(pass, generator->is_spent, &UNSET);
    const struct resumption resumption = {pass->here, consumer};
    const struct consumer resumer = {resume_consumer, &resumption};
    const size_t mark = pass->trail_count;
    switch_to(pass, &generator->context);
    if (generator->first) {
        struct frame *frame = pass->here.frame =
            new_frame(pass, generator->syntax, generator->frame);
        frame->caller = resumption.context.frame;
        lower_clause(pass, (struct clause){generator->syntax, 1, &resumer}, generator->first);
        end_frame(pass, frame, mark);
    } else {
        generator->frame->caller = resumption.context.frame;
        generator->frame->yields = &resumer;
        run_body(pass, generator->frame);
    }
    switch_to(pass, &resumption.context);
}

static void take_entry(struct pass *pass, const void *dict, const struct value *entry) {
    set_item(pass, dict, entry->parts[0], entry->parts[1]);
}

const struct value *lower_comprehension(struct pass *pass, const struct syntax *comprehension) {
    if (comprehension->count > MOST_CLAUSES)
        refuse_here(pass, "this comprehension has more than the limit of %d clauses", MOST_CLAUSES);
    const struct value *first =
        materialise(pass, lower_value(pass, comprehension->parts[1]->parts[1]));
    move_to(pass, comprehension);
    const struct value *items = new_generator(pass, comprehension, pass->here.frame, first);
    const char bracket = *comprehension->text;
    if (bracket == '(') {
        for (struct frame *frame = pass->here.frame; frame; frame = frame->enclosing)
            frame->is_captured = true;
        return items;
    }
    if (bracket == '{')
        return call_library(pass, "builtins", "set", 1, &items);
    const struct value *whole = bracket == ':' ? new_dict(pass) : new_list(pass, tick(pass));
    if (bracket == ':')
        iterate(pass, items, &(struct consumer){take_entry, whole});
    else
        collect(pass, whole, items);
    return whole;
}

void lower_yield(struct pass *pass, const struct syntax *syntax) {
    const struct consumer *consumer = pass->here.frame->yields;
    if (!consumer)
        refuse_here(pass, "a model cannot yield; it gives its results to sim.record");
    const struct value *value = lower_value(pass, syntax->parts[0]);
    if (*syntax->text)
        iterate(pass, value, consumer);
    else
        consumer->take(pass, consumer->context, value);
}
