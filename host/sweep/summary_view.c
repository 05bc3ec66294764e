#include "sweep/summary_view.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/format.h"

ds_status view_find_scalar(const struct summary_view *view, const char *name, size_t *index) {
    for (*index = 0; *index < view->scalar_count; ++*index)
        if (strcmp(view->scalars[*index]->name, name) == 0)
            return DRIFTSWEEP_OK;
    return REFUSE(view->error, IN_FILE(view->path), "this results file is damaged: it has no '%s'",
                  name);
}

void add_mean(struct table_text *table, const char *heading, const struct seed_means *means,
              size_t scalar) {
    const struct sample *sample = &means->samples[scalar];
    const double margin = means->quantile * sample_error(sample);
    char text[sizeof(struct number_text) + 3] = "";
    if (!isnan(margin))
        snprintf(text, sizeof text, "+- %s", rounded_text(margin, 2).text);
    table_add_number(table, COLUMN_VALUE, heading, sample->mean, 5);
    table_add(table, COLUMN_SEQUEL, "", text);
}

const struct quantity *record_of_drift(const struct schema *schema,
                                       const struct quantity *quantity) {
    const size_t length = strlen(quantity->name);
    if (strncmp(quantity->long_name, "correlation", strlen("correlation")) != 0 ||
        length <= strlen("_drift") || !is_scalar_result(schema, quantity))
        return NULL;
    const size_t index = lookup_get(&schema->names, quantity->name, length - strlen("_drift"));
    return index < schema_count(schema) ? schema_at(schema, index) : NULL;
}
