#include "graphs/matrix.h"

#include <string.h>

#include "input/cells.h"
#include "input/number.h"

ds_status matrix_find_frame(struct table *table, struct matrix_frame *frame, ds_error *error) {
    const size_t rows = table->header.data_rows;
    const bool has_header = table->header.row.count && !table->header.in_comment;
    struct row_cursor first = table->start;
    TRY(rows_next(&first, &table->row, error));
    const bool corner_is_value = cell_kind_of(row_cell(&table->row, 0)) == CELL_NUMBER;
    *frame = (struct matrix_frame){0};
    frame->labels_above =
        !has_header && (rows == table->width + 1 || (rows == table->width && !corner_is_value));
    const size_t size = rows - frame->labels_above;
    frame->labels_left = table->width == size + 1;
    frame->size = table->width == size + frame->labels_left ? size : 0;
    return DRIFTSWEEP_OK;
}

struct evidence {
    bool all_numbers;
    bool all_binary;
    bool empty_diagonal;
    bool fractional_ends; /* in the two columns that would be a link's ends */
    bool labels_agree;    /* those above and those to the left */
};

static void weigh_row(const struct table *table, const struct matrix_frame *frame,
                      const struct row *labels, size_t index, struct evidence *evidence) {
    const struct row *row = &table->row;
    evidence->labels_agree &= strcmp(row_cell(row, 0), row_cell(labels, index + 1)) == 0;
    for (size_t i = 0; i < frame->size; i++) {
        const char *cell = row_cell(row, i + frame->labels_left);
        struct number number = {0};
        evidence->all_numbers &= number_parse(cell, strchr(cell, ',') ? ',' : '.', &number) ||
                                 cell_kind_of(cell) == CELL_MISSING;
        evidence->all_binary &= number.value == 0 || number.value == 1;
        evidence->empty_diagonal &= i != index || number.value == 0;
        evidence->fractional_ends |=
            i + frame->labels_left < 2 && *cell && !number.is_whole && number.value != 0;
    }
}

static ds_status weigh(struct table *table, const struct matrix_frame *frame, struct row *above,
                       struct evidence *evidence, ds_error *error) {
    if (frame->labels_above)
        TRY(rows_next(&table->cursor, above, error));
    const struct row *labels = frame->labels_above ? above : &table->header.row;
    for (size_t index = 0; index < frame->size; index++) {
        TRY(rows_next(&table->cursor, &table->row, error));
        weigh_row(table, frame, labels, index, evidence);
    }
    /* Without labels to the left, a row too many is labels only if it looks like them. */
    if (frame->labels_above && !frame->labels_left && !row_counts_from(above, 0))
        evidence->all_numbers &= evidence->empty_diagonal && frame->size > 2;
    return DRIFTSWEEP_OK;
}

ds_status looks_like_matrix(struct table *table, bool *likely, ds_error *error) {
    struct matrix_frame frame;
    TRY(matrix_find_frame(table, &frame, error));
    struct evidence evidence = {true, true, true, false, frame.labels_left};
    struct row above = {0};
    const ds_status status = weigh(table, &frame, &above, &evidence, error);
    row_free(&above);
    table_rewind(table);
    /* A list of two or three links is often square by chance. The links 0 1 and 1 0 are the same
     * either way. */
    const bool bare = !frame.labels_left && !frame.labels_above && !table->header.row.count;
    const bool plain_signs =
        evidence.empty_diagonal || evidence.all_binary || (bare && frame.size > 3);
    *likely =
        frame.size > 1 && evidence.all_numbers &&
        (evidence.labels_agree || evidence.fractional_ends || (frame.size > 2 && plain_signs));
    return status;
}
