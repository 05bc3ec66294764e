#include "compiler/code/bounds.h"

#include <float.h>
#include <math.h>

enum { MOST_ROUNDS = 3, MOST_PASSES = 12 };
static const double NEGATIVE_ZERO = DBL_MIN; /* how far below it is taken to be */

/* A block, as its variables see it. Those inside it are numbered from its own number up to `end`.
 */
struct region {
    const struct region *parent;
    size_t number;
    size_t end;
    double runs;     /* at most, in a whole run */
    bool has_cycles; /* it is the scope of a variable with several stores */
};

struct store {
    const struct expression *value;
    double runs;
    struct store *next;
};

/* A bound that may rest on those being solved for: max(base, theirs) + step. They may all grow by
 * `growth` in the region, through any one store. */
struct form {
    double base;
    double step;
    double growth;
    bool is_relative;
};

struct tracked {
    const struct variable *variable; /* NULL if nothing stores to it */
    struct region *scope;
    struct store *stores;
    double bound[2];
    struct form solving[2];
};

struct bounds {
    struct source *source;
    struct run_limits limits;
    size_t count;
    struct tracked *tracked; /* [serial] */
    size_t region_count;
    struct region **regions; /* each before those inside it */
};

static struct form fixed(double bound) {
    return (struct form){.base = isnan(bound) ? INFINITY : fmax(bound, 0)};
}

static double reach(struct range range, enum side side) {
    return side == ABOVE                              ? range.most
           : range.least == 0 && signbit(range.least) ? NEGATIVE_ZERO
                                                      : -range.least;
}

static struct form either(struct form a, struct form b) {
    return (struct form){fmax(a.base, b.base), fmax(a.step, b.step), fmax(a.growth, b.growth),
                         a.is_relative || b.is_relative};
}

/* Both hold, so either would do. */
static struct form tighter(struct form a, struct form b) {
    if (a.is_relative == b.is_relative)
        return a.base + a.step <= b.base + b.step ? a : b;
    const struct form plain = a.is_relative ? b : a;
    return plain.base < EXACT_LIMIT ? plain : a.is_relative ? a : b;
}

static struct form sum(struct form a, struct form b) {
    if (a.is_relative == b.is_relative)
        return fixed(a.is_relative ? INFINITY : a.base + b.base);
    struct form relative = a.is_relative ? a : b;
    relative.step += a.is_relative ? b.base : a.base;
    return relative;
}

static bool is_zero(struct form a) {
    return !a.is_relative && a.base == 0;
}

static struct form product(struct form a, struct form b) {
    if (is_zero(a) || is_zero(b))
        return fixed(0);
    if (a.is_relative == b.is_relative)
        return fixed(a.is_relative ? INFINITY : fmax(a.base * b.base, NEGATIVE_ZERO));
    return (a.is_relative ? b : a).base <= 1 ? (a.is_relative ? a : b) : fixed(INFINITY);
}

static double plain(struct form a) {
    return a.is_relative ? INFINITY : a.base;
}

/* Both sides of a value. */
struct extent {
    struct form above;
    struct form below;
    bool has_no_negative_zero; /* although it may be negative */
};

static bool is_never_negative_zero(struct extent x) {
    return x.has_no_negative_zero || is_zero(x.below);
}

static struct extent of_range(struct range range) {
    return (struct extent){fixed(reach(range, ABOVE)), fixed(reach(range, BELOW)), range.most < 0};
}

static struct extent of_load(const struct bounds *bounds, const struct variable *variable) {
    if (variable->storage == STORED_INPUT)
        return of_range(bounds->limits.inputs[variable->input]);
    const struct tracked *tracked = &bounds->tracked[variable->serial];
    if (!tracked->variable)
        return of_range(variable->range);
    struct form sides[2];
    for (enum side side = ABOVE; side <= BELOW; side++)
        sides[side] = tracked->solving[side].is_relative ? tracked->solving[side]
                                                         : fixed(tracked->bound[side]);
    return (struct extent){sides[ABOVE], sides[BELOW], false};
}

static struct form with_zero_sign(struct form below, bool may_be_negative) {
    return may_be_negative ? either(below, fixed(NEGATIVE_ZERO)) : below;
}

static struct extent of_product(struct extent a, struct extent b) {
    return (struct extent){
        either(product(a.above, b.above), product(a.below, b.below)),
        with_zero_sign(either(product(a.above, b.below), product(a.below, b.above)),
                       !is_zero(a.below) || !is_zero(b.below)),
        false};
}

/* Rounding moves a value by less than 1, and not across zero. */
static struct form rounded_out(struct form a) {
    return is_zero(a) ? a : sum(a, fixed(1));
}

static struct extent of_operation(const struct expression *x, struct extent a, struct extent b,
                                  struct extent c) {
    const struct form none = fixed(0);
    switch (x->operation) {
    case OP_ADD:
        return (struct extent){sum(a.above, b.above), sum(a.below, b.below),
                               is_never_negative_zero(a) || is_never_negative_zero(b)};
    case OP_SUBTRACT:
        return (struct extent){sum(a.above, b.below), sum(a.below, b.above),
                               is_never_negative_zero(a)};
    case OP_NEGATE:
        return (struct extent){a.below, with_zero_sign(a.above, true), false};
    case OP_MULTIPLY:
        return of_product(a, b);
    case OP_DIVIDE:
    case OP_FLOOR_DIVIDE:
        if (x->operands[1] && x->operands[1]->range.least >= 1)
            return (struct extent){a.above, rounded_out(a.below), false};
        return (struct extent){
            fixed(INFINITY), is_zero(a.below) && is_zero(b.below) ? none : fixed(INFINITY), false};
    case OP_MODULO:
        return (struct extent){b.above, b.below, false};
    case OP_SELECT:
        return (struct extent){either(b.above, c.above), either(b.below, c.below),
                               is_never_negative_zero(b) && is_never_negative_zero(c)};
    case OP_LESSER:
    case OP_MINIMUM:
        return (struct extent){tighter(a.above, b.above), either(a.below, b.below),
                               is_never_negative_zero(a) && is_never_negative_zero(b)};
    case OP_GREATER:
    case OP_MAXIMUM:
        /* Of two zeros, it gives the second. */
        return (struct extent){
            either(a.above, b.above),
            with_zero_sign(tighter(a.below, b.below), !is_never_negative_zero(b)), false};
    case OP_ABS:
        return (struct extent){either(a.above, a.below), none, true};
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
        return (struct extent){rounded_out(a.above), rounded_out(a.below), false};
    case OP_TRUNC:
    case OP_MAYBE_WHOLE:
        return (struct extent){a.above, a.below, false};
    case OP_WHOLE:
        return (struct extent){a.above, plain(a.below) <= NEGATIVE_ZERO ? none : a.below, true};
    case OP_SQRT:
        return (struct extent){either(a.above, fixed(1)),
                               with_zero_sign(none, !is_never_negative_zero(a)), false};
    case OP_WITHIN:
        return of_range(x->range);
    case OP_WRAP:
        return (struct extent){either(a.above, b.above), a.below, false};
    case OP_SIN:
    case OP_COS:
    case OP_ARCTAN:
    case OP_ERF:
    case OP_ERFC:
        return of_range((struct range){-2, 2});
    case OP_EXP:
        return (struct extent){fixed(2 * exp(plain(a.above))), none, true};
    case OP_POWER:
        if (!is_zero(a.below) || !is_zero(b.below))
            break;
        return (struct extent){fixed(2 * pow(fmax(plain(a.above), 1), plain(b.above))), none, true};
    case OP_POISSON:
        return (struct extent){fixed(2 * fmin(plain(a.above), 1e6) + 101), none, true};
    default:
        break;
    }
    return (struct extent){fixed(INFINITY), fixed(INFINITY), false};
}

static struct extent extent_of(const struct bounds *bounds, const struct expression *x) {
    static const struct range laws[] = {
        [TAPE_UNIFORM] = {0, 1}, [TAPE_LOG] = {-23, -DBL_MIN}, [TAPE_NORMAL] = {-7, 7}};
    if (x->operation == OP_NUMBER || gives_truth(x->operation))
        return of_range(x->range);
    if (x->operation == OP_SLOT)
        return of_range((struct range){0, bounds->limits.slots});
    if (x->operation == OP_DRAW)
        return of_range(laws[x->draw->law]);
    if (x->operation == OP_LOAD)
        return of_load(bounds, x->variable);
    struct extent operands[3] = {0};
    for (size_t i = 0; i < 3 && x->operands[i]; i++)
        operands[i] = extent_of(bounds, x->operands[i]);
    struct extent extent = of_operation(x, operands[0], operands[1], operands[2]);
    /* The lowering knows more of some whole numbers. */
    if (x->operation == OP_WHOLE && x->range.least >= 0)
        extent.below = fixed(0);
    return extent;
}

static struct form side_of(struct extent extent, enum side side) {
    return side == ABOVE ? extent.above : extent.below;
}

double bound_of(const struct bounds *bounds, const struct expression *x, enum side side) {
    return side_of(extent_of(bounds, x), side).base;
}

bool may_be_negative_zero(const struct bounds *bounds, const struct expression *x) {
    return !is_never_negative_zero(extent_of(bounds, x));
}

static bool is_within(const struct region *inner, const struct region *outer) {
    return inner && inner->number >= outer->number && inner->number < outer->end;
}

static void widen_scopes(struct bounds *bounds, const struct expression *x, struct region *region) {
    if (!x)
        return;
    if (x->variable) {
        struct region **scope = &bounds->tracked[x->variable->serial].scope;
        *scope = *scope ? *scope : region;
        while (!is_within(region, *scope))
            *scope = bounds->regions[(*scope)->parent->number];
    }
    for (size_t i = 0; i < 3; i++)
        widen_scopes(bounds, x->operands[i], region);
}

static struct region *open_region(struct bounds *bounds, const struct region *parent,
                                  double turns) {
    struct region *region = source_allocate(bounds->source, 1, sizeof *region);
    *region = (struct region){parent, bounds->region_count, SIZE_MAX,
                              (parent ? parent->runs : 1) * fmax(turns, 1), false};
    bounds->regions =
        source_grow(bounds->source, bounds->regions, bounds->region_count, sizeof *bounds->regions);
    return bounds->regions[bounds->region_count++] = region;
}

static void add_store(struct bounds *bounds, const struct statement *at, double runs) {
    const struct variable *variable = at->target->variable;
    struct tracked *tracked = &bounds->tracked[variable->serial];
    struct store *store = source_allocate(bounds->source, 1, sizeof *store);
    *store = (struct store){at->value, runs, tracked->stores};
    tracked->variable = variable;
    tracked->stores = store;
    /* The lowering's ranges do not tell the zeros apart. */
    tracked->bound[ABOVE] = fmax(variable->range.most, 0);
    tracked->bound[BELOW] =
        variable->range.least > 0 ? 0 : fmax(-variable->range.least, NEGATIVE_ZERO);
}

static void survey(struct bounds *bounds, const struct block *block, const struct region *parent,
                   double turns) {
    if (!block)
        return;
    struct region *region = open_region(bounds, parent, turns);
    for (const struct statement *at = block->first; at; at = at->next) {
        widen_scopes(bounds, at->target, region);
        widen_scopes(bounds, at->value, region);
        if (at->kind == STATEMENT_STORE)
            add_store(bounds, at, region->runs);
        survey(bounds, at->body, region,
               at->kind == STATEMENT_LOOP  ? MOST_TURNS + 1
               : at->kind == STATEMENT_FOR ? (double)at->count
                                           : 1);
        survey(bounds, at->otherwise, region, 1);
    }
    region->end = bounds->region_count;
}

/* Takes each bound down to the greatest that is stored. */
static void narrow(const struct bounds *bounds, struct tracked *const *members, size_t count) {
    bool changed = true;
    for (size_t pass = 0; changed && pass < MOST_PASSES; pass++) {
        changed = false;
        for (size_t i = 0; i < count; i++) {
            double found[2] = {0, 0};
            for (const struct store *store = members[i]->stores; store; store = store->next) {
                const struct extent extent = extent_of(bounds, store->value);
                found[ABOVE] = fmax(found[ABOVE], extent.above.base);
                found[BELOW] = fmax(found[BELOW], extent.below.base);
            }
            for (enum side side = ABOVE; side <= BELOW; side++) {
                changed |= found[side] < members[i]->bound[side] / 2;
                members[i]->bound[side] = fmin(members[i]->bound[side], found[side]);
            }
        }
    }
}

/* Says whether it found more. Adds the number of stores that make it grow to `*growing`. */
static bool relate(const struct bounds *bounds, struct tracked *member, double region_runs,
                   double *growing) {
    bool changed = false;
    for (const struct store *store = member->stores; store; store = store->next) {
        const struct extent extent = extent_of(bounds, store->value);
        for (enum side side = ABOVE; side <= BELOW; side++) {
            struct form *own = &member->solving[side];
            const struct form stored = side_of(extent, side);
            const double growth = fmax(stored.growth, stored.step * store->runs / region_runs);
            if (!own->is_relative)
                continue;
            *growing += stored.step > 0;
            changed |= stored.base > own->base || growth > own->growth;
            *own = (struct form){fmax(own->base, stored.base), 0, fmax(own->growth, growth), true};
        }
    }
    return changed;
}

/* Solves together for those of a region's variables that have no useful bound yet. */
static void bound_growth(const struct bounds *bounds, const struct region *region,
                         struct tracked *const *members, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (enum side side = ABOVE; side <= BELOW; side++)
            members[i]->solving[side] =
                (struct form){.is_relative = members[i]->bound[side] >= EXACT_LIMIT};
    bool changed = true;
    double growing = 0;
    for (size_t pass = 0; changed && pass < MOST_PASSES; pass++) {
        changed = false;
        growing = 0;
        for (size_t i = 0; i < count; i++)
            changed |= relate(bounds, members[i], region->runs, &growing);
    }
    for (size_t i = 0; i < count; i++) {
        for (enum side side = ABOVE; side <= BELOW; side++) {
            const struct form found = members[i]->solving[side];
            /* Twice, since a sum of floats may round up by as much as was added. */
            if (found.is_relative && !changed)
                members[i]->bound[side] =
                    fmin(members[i]->bound[side], found.base + 2 * growing * found.growth);
            members[i]->solving[side].is_relative = false;
        }
    }
}

static size_t list_members(const struct region *region, struct tracked *const *all,
                           size_t all_count, struct tracked **members) {
    size_t count = 0;
    for (size_t i = 0; i < all_count; i++)
        if (is_within(all[i]->scope, region))
            members[count++] = all[i];
    return count;
}

const struct bounds *find_bounds(struct source *source, const struct code *code,
                                 struct run_limits limits) {
    struct bounds *bounds = source_allocate(source, 1, sizeof *bounds);
    *bounds = (struct bounds){source,
                              limits,
                              code->serial_count,
                              source_allocate(source, code->serial_count, sizeof(struct tracked)),
                              0,
                              NULL};
    const struct region *run = open_region(bounds, NULL, 1);
    survey(bounds, code->setup, run, 1);
    survey(bounds, code->slot, run, limits.slots);

    struct tracked **all = source_allocate(source, bounds->count, sizeof *all);
    struct tracked **members = source_allocate(source, bounds->count, sizeof *members);
    size_t count = 0;
    for (struct tracked *tracked = bounds->tracked; tracked < bounds->tracked + bounds->count;
         tracked++) {
        if (!tracked->variable)
            continue;
        all[count++] = tracked;
        tracked->scope->has_cycles |= tracked->stores->next != NULL;
    }
    narrow(bounds, all, count);
    /* From the inside out, since a sum over one short loop is what a queue then grows by. */
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        for (size_t i = bounds->region_count; i-- > 0;) {
            if (!bounds->regions[i]->has_cycles)
                continue;
            const size_t member_count = list_members(bounds->regions[i], all, count, members);
            bound_growth(bounds, bounds->regions[i], members, member_count);
            narrow(bounds, members, member_count);
        }
    }
    return bounds;
}
