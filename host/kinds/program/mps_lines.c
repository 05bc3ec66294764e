#include "kinds/program/mps_lines.h"

#include <string.h>

#include "support/integers.h"

static void add_field(struct mps_line *line, const char *field) {
    if (line->count < MOST_FIELDS)
        line->fields[line->count] = field;
    line->count++;
}

static void split_free(struct mps_line *line) {
    char *rest = NULL;
    for (char *field = strtok_r(line->text.data, " \t", &rest); field;
         field = strtok_r(NULL, " \t", &rest)) {
        /* After a whole entry, '$' starts a comment. */
        if (field[0] == '$' && (line->count == 3 || line->count == 5 || !field[1]))
            break;
        add_field(line, field);
    }
}

/* Blank fields are dropped, which leaves the same fields as the free format has. */
static void split_fixed(struct mps_line *line) {
    static const size_t columns[][2] = {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}};
    char *text = line->text.data;
    for (size_t i = 0; i < COUNT_OF(columns) && columns[i][0] < line->text.size; i++) {
        size_t start = columns[i][0];
        size_t end = smaller(columns[i][1], line->text.size);
        if (text[start] == '$' && (i == 2 || i == 4))
            break;
        if (text[end] && text[end] != ' ') {
            line->count = MOST_FIELDS + 1;
            return;
        }
        while (start < end && text[start] == ' ')
            start++;
        while (end > start && text[end - 1] == ' ')
            end--;
        text[end] = '\0';
        if (end > start)
            add_field(line, text + start);
    }
}

ds_status mps_next_line(struct mps_line *line, ds_error *error) {
    line->count = 0;
    while (!line->count && *line->next) {
        const char *start = line->next;
        const size_t length = strcspn(start, "\n");
        line->next += length + (start[length] == '\n');
        line->place.line++;
        if (start[0] == '*' || start[0] == '#' ||
            strncmp(start + strspn(start, " \t"), "* ", 2) == 0)
            continue;
        buffer_truncate(&line->text, 0);
        buffer_append(&line->text, start, length);
        TRY(buffer_check(&line->text, error));
        line->is_header = !strchr(" \t", start[0]);
        if (line->fixed && !line->is_header)
            split_fixed(line);
        else
            split_free(line);
    }
    return DRIFTSWEEP_OK;
}
