/* Elements and rows: picking them, reading them and storing to them. */
#include "compiler/lower/values.h"

static const struct value *wrap_around(struct pass *pass, const struct value *index,
                                       uint32_t size) {
    index = settle(pass, index);
    const struct value *zero = whole_value(pass, 0);
    const struct value *length = whole_value(pass, size);
    const struct value *above =
        map2(pass, OP_LESS_EQUAL, PY_BOOL, whole_value(pass, -(double)size), index);
    require_all(pass,
                map2(pass, OP_AND, PY_BOOL, above, map2(pass, OP_LESS, PY_BOOL, index, length)),
                FAULT_INDEX);
    if (index->number && index->number->range.least >= 0)
        return index;
    return settle(pass, map(pass, OP_SELECT, PY_INT, map2(pass, OP_LESS, PY_BOOL, index, zero),
                            map2(pass, OP_ADD, PY_INT, index, length), index));
}

static const struct value *checked_index(struct pass *pass, const struct value *index,
                                         uint32_t size, bool of_list) {
    if (index->kind == VALUE_NONE)
        refuse_here(pass, "a model cannot add a dimension with None; to read a[:, None], write "
                          "np.array([[x] for x in a])");
    index = as_numeric(pass, index);
    if (index->types & ANY_BOOL && (!of_list || index->types & NP_BOOL))
        refuse_here(pass, "a mask cannot be an index, since shapes are fixed; for a[mask].sum(), "
                          "write np.where(mask, a, 0).sum()");
    if (index->shape.rank) {
        index = whole_if_taken(pass, index);
        if (of_list || index->types != NP_INT)
            refuse_here(
                pass,
                "only an array, not a list, can be indexed by an array, and that needs dtype=int");
        const struct range range =
            index->variable ? index->variable->range : (struct range){-1, -1};
        return range.least >= 0 && range.most < size ? index : wrap_around(pass, index, size);
    }
    const struct expression *number = as_whole(pass, index, "an index");
    if (number->operation == OP_NUMBER && (number->value >= size || number->value < -(double)size))
        refuse_here(pass, "the index %g is out of range for a size of %u; indices count from 0",
                    number->value, size);
    index = number_value(pass, number, PY_INT);
    return number->range.least >= 0 && number->range.most < size ? settle(pass, index)
                                                                 : wrap_around(pass, index, size);
}

const struct value *const *spread_index(struct pass *pass, const struct value *index,
                                        size_t *count) {
    if (index->tuples.only_some & 1)
        refuse_here(pass, "this index may be a tuple, which picks an element, or a list, which "
                          "picks rows, depending on the path taken");
    *count = !is_tuple(index)             ? 1
             : index->kind == VALUE_TUPLE ? index->count
                                          : index->shape.sizes[0];
    if (*count > MOST_ARRAY_RANK)
        refuse_here(pass, "%zu indices are too many for any array", *count);
    const struct value **subscripts = ALLOCATE(pass, const struct value *, *count);
    for (size_t i = 0; i < *count; i++)
        subscripts[i] = !is_tuple(index) ? index
                        : index->kind == VALUE_TUPLE
                            ? index->items[i]
                            : item_of(pass, index, literal(pass, (double)i));
    return subscripts;
}

const struct value *select_elements(struct pass *pass, const struct value *owner,
                                    const struct value *const *subscripts, size_t count) {
    if (owner->kind == VALUE_TUPLE || owner->kind == VALUE_RANGE)
        owner = store_list(pass, owner);
    if (!is_array(owner))
        refuse_here(pass, "this is %s, which has no elements", value_text(pass, owner));
    if (owner->list_depth && count > 1)
        refuse_here(pass, "a list takes one index at a time; write a[i][j]");
    if (count > owner->shape.rank)
        refuse_here(pass, "%zu indices are too many for %s", count, value_text(pass, owner));
    if (owner->kind != VALUE_STORED || count < owner->shape.rank)
        owner = settle(pass, owner);

    struct value *selection = new_value(pass, *owner);
    struct shape picked = {0};
    for (size_t i = 0; i < count; i++) {
        const struct value *index =
            checked_index(pass, subscripts[i], owner->shape.sizes[i], owner->list_depth);
        picked = broadcast(pass, picked, index->shape);
        selection->parts[selection->count++] = index;
    }
    double sizes[2 * MOST_ARRAY_RANK];
    size_t rank = 0;
    for (size_t i = 0; i < picked.rank; i++)
        sizes[rank++] = picked.sizes[i];
    for (size_t i = count; i < owner->shape.rank; i++)
        sizes[rank++] = owner->shape.sizes[i];
    selection->shape = checked_shape(pass, rank, sizes);
    selection->types = types_of(owner);
    selection->list_depth -= owner->list_depth > 0;
    selection->tuples = tuples_of_row(owner->tuples);
    selection->is_fresh = false;
    return selection;
}

const struct value *read_selection(struct pass *pass, const struct value *selection) {
    if (!selection->shape.rank)
        return number_value(pass, element(pass, selection, NULL, 0), selection->types);
    /* Indexing by arrays copies. */
    for (size_t i = 0; i < selection->count; i++)
        if (selection->parts[i]->shape.rank)
            return spread(pass, selection, selection->shape, selection->types);
    return selection;
}

static void store_list_item(struct pass *pass, const struct value *selection,
                            const struct value *value) {
    struct facts *facts = selection->variable->facts;
    if (selection->shape.rank)
        refuse_here(pass, "a row of a list cannot be replaced");
    if (value->kind != VALUE_NUMBER || (value->types & WORD) != (facts->types & WORD))
        refuse_here(pass, "the items of a list must be alike, and this is %s",
                    value_text(pass, value));
    if (value->may_be_boxed)
        refuse_here(pass, "np.where makes an array even of one number, which a list cannot hold; "
                          "for numbers of one type, write (x if c else y)");
    const unsigned types = as_python(value->types);
    if (value->types & ~facts->types || (types & -types) < facts->least_type) {
        facts->types |= value->types;
        facts->least_type = PY_BOOL;
        note_change(pass, selection->variable);
    }
    copy_elements(pass, selection, value);
}

void store_selection(struct pass *pass, const struct value *selection, const struct value *value,
                     bool is_list_item) {
    if (selection->variable->storage != STORED_LOCALLY && !selection->variable->facts->read_only)
        refuse_here(pass, "this changes a value that has no name; assign it to one first");
    if (is_list_item) {
        note_store(pass, selection->variable);
        store_list_item(pass, selection, value);
        return;
    }
    value = as_numeric(pass, value);
    require_fit(pass, value, selection->shape);
    const unsigned narrowest = selection->types & -selection->types;
    if (selection->types != narrowest && as_numpy(value->types) >= 2 * narrowest)
        refuse_here(pass,
                    "this array may or may not cut what is stored in it, since its type depends on "
                    "the path "
                    "taken or on a list's items; if it is always meant to be of one type, give it "
                    "dtype=float or dtype=int where it is made");
    value = cast(pass, value, narrowest);
    /* NumPy reads everything before it writes anything. */
    if (reads_variable(value, selection->variable))
        value = settle(pass, spread(pass, value, value->shape, value->types));
    struct value *target = new_value(pass, *selection);
    for (size_t i = 0; i < target->count; i++)
        if (reads_variable(target->parts[i], target->variable))
            target->parts[i] =
                settle(pass, spread(pass, target->parts[i], target->parts[i]->shape, NP_INT));
    copy_elements(pass, target, value->shape.rank ? value : settle(pass, value));
    note_store(pass, selection->variable);
}
