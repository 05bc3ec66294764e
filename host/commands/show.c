/* driftsweep show */
#include "commands/csv.h"
#include "commands/options.h"
#include "commands/summary.h"

driftsweep_status driftsweep_show(const char *results_path, const driftsweep_options *options,
                                  driftsweep_error *error) {
    options = options_or_defaults(options);
    if (!results_path)
        return REFUSE(error, NOWHERE, "no results file was given");
    struct results results;
    ds_status status = results_open(&results, results_path, true, error);
    if (!status && options->csv)
        status = write_csv(&results, &options->callbacks, error);
    if (!status)
        status = summarise(&results, NULL, options->csv ? WARNINGS_ONLY : FULL_TABLE,
                           &options->callbacks, error);
    return results_close(&results, status, error);
}
