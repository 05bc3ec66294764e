#include "kinds/kinds.h"

#include <string.h>

extern const struct kind network_kind;
extern const struct kind program_kind;
extern const struct kind model_kind;

const struct kind *const all_kinds[] = {&network_kind, &program_kind, &model_kind, NULL};

ds_status kind_of_file(const char *path, const char *stored_name, const struct schema *schema,
                       const struct kind **kind, ds_error *error) {
    const char *scenario = schema_dimension(schema, BY_SCENARIO)->name;
    for (size_t i = 0; all_kinds[i]; i++) {
        *kind = all_kinds[i];
        if (*stored_name ? strcmp(stored_name, (*kind)->names.stored) == 0
                         : strcmp(scenario, (*kind)->names.scenario) == 0)
            return DRIFTSWEEP_OK;
    }
    return REFUSE(error, IN_FILE(path),
                  "this file holds a sweep of the kind '%.60s', which this program does not know; "
                  "upgrade driftsweep",
                  *stored_name ? stored_name : scenario);
}
