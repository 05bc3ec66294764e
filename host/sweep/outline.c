#include "sweep/outline.h"

uint32_t move_line(uint32_t line, struct token_lines from, struct token_lines to) {
    size_t low = 0;
    for (size_t high = from.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (from.lines[middle] < line)
            low = middle + 1;
        else
            high = middle;
    }
    return low < to.count && low < from.count && from.lines[low] == line ? to.lines[low] : line;
}

bool move_cited_line(double *line, struct token_lines from, struct token_lines to) {
    if (!(*line >= 0 && *line <= UINT32_MAX))
        return false;
    const double before = *line;
    *line = move_line((uint32_t)before, from, to);
    return *line != before;
}
