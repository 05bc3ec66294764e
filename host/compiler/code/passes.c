#include "compiler/code/passes.h"

#include "compiler/code/exact.h"
#include "compiler/code/verify.h"

void finish_code(struct source *source, struct code *code, struct run_limits limits) {
    verify_code(source, code, AFTER_LOWERING, "the lowering");
    const struct bounds *bounds = find_bounds(source, code, limits);
    classify_variables(bounds, code);
    keep_exact(source, code, bounds);
    verify_code(source, code, AFTER_KEEPING_EXACT, "keep_exact");
    drop_dead_code(source, code);
    tidy_code(source, code);
    verify_code(source, code, AFTER_KEEPING_EXACT, "tidy_code");
    keep_recent_rows(source, code);
    verify_code(source, code, AFTER_KEEPING_EXACT, "keep_recent_rows");
    plan_draws(source, code);
    drop_dead_code(source, code);
    lay_out_code(code);
    verify_code(source, code, AFTER_LAYING_OUT, "plan_draws");
    share_functions(source, code);
    drop_dead_code(source, code);
    lay_out_code(code);
    verify_code(source, code, AFTER_LAYING_OUT, "share_functions");
}
