#include "kinds/program/program.h"

#include "support/json.h"

void describe_problem(const struct scenario *scenario, bool decorated, struct buffer *out) {
    (void)decorated;
    const struct problem *problem = scenario->body;
    const struct sparse *columns = &problem->columns;
    buffer_format(out, "{\"sense\":\"%s\",\"scale_rows\":%s",
                  problem->minimize ? "minimize" : "maximize",
                  problem->scale_rows ? "true" : "false");
    append_real(out, ",\"constant\":", problem->constant);
    buffer_text(out, ",\"variables\":[");
    for (size_t i = 0; i < problem->variable_count; i++) {
        const struct variable *variable = &problem->variables[i];
        const size_t first = columns->starts[i];
        append_real(out, i ? ",{\"cost\":" : "{\"cost\":", variable->cost);
        append_real(out, ",\"lower\":", variable->box_lower);
        append_real(out, ",\"upper\":", variable->box_upper);
        append_wholes(out, ",\"rows\":", columns->indices + first, columns->starts[i + 1] - first,
                      1);
        append_reals(out, ",\"values\":", columns->values + first, columns->starts[i + 1] - first);
        buffer_text(out, "}");
    }
    buffer_text(out, "],\"constraints\":[");
    for (size_t i = 0; i < problem->constraint_count; i++) {
        append_real(out, i ? ",[" : "[", problem->constraints[i].lower);
        append_real(out, ",", problem->constraints[i].upper);
        buffer_text(out, "]");
    }
    buffer_text(out, "]}");
}
