/* A linear program, as the user gave it and in the standard form that the policies iterate on. */
#ifndef KINDS_PROGRAM_PROBLEM_H
#define KINDS_PROGRAM_PROBLEM_H

#include "support/arena.h"

enum { MOST_VARIABLES = 10000000, MOST_ENTRIES = 100000000 };
/* No finite number of a problem may pass this. */
#define HUGE_BOUND 1e30

/* Checkpoints are known by these numbers, so they never change. */
enum program_policy {
    PROGRAM_QUADRATIC = 0,
    PROGRAM_MAX_WEIGHT = 1,
    PROGRAM_DAMPED = 2,
    PROGRAM_PROXIMAL = 3
};

/* Compressed lines: rows or columns. Indices ascend in each line, and no value is 0. */
struct sparse {
    size_t count;
    uint32_t *starts; /* [count + 1] */
    uint32_t *indices;
    double *values;
};

struct variable {
    const char *name;
    double cost;
    double lower; /* as given, so perhaps infinite */
    double upper;
    double box_lower; /* with x_max in place of infinity */
    double box_upper;
};

struct constraint {
    const char *name;
    double lower; /* either may be infinite */
    double upper;
};

/* Maximise costs.y subject to Ay <= bounds and 0 <= y <= widths, where x = box_lower + y. */
struct standard_form {
    struct sparse rows;
    struct sparse columns;
    double *costs;
    double *widths;
    double *curvatures; /* the sum of squares of each column */
    double *bounds;
    uint32_t *origins; /* [row]: the user's constraint */
    double *factors;   /* [row]: what that constraint was multiplied by */
    double damping;    /* lambda */
    /* These two are NULL unless the sweep has the proximal policy. */
    const double *variable_steps; /* tau */
    const double *row_steps;      /* sigma */
};

struct problem {
    bool minimize;
    bool scale_rows;
    double constant;
    size_t variable_count;
    size_t constraint_count;
    struct variable *variables;
    struct constraint *constraints;
    struct sparse columns;
    struct standard_form standard;
};

/* Summed in index order. */
double sparse_line_dot(const struct sparse *matrix, size_t line, const double *vector);

struct triplet {
    uint32_t row;
    uint32_t column;
    double value;
};

/* Sets `columns` from distinct entries, which it sorts. */
ds_status problem_set_matrix(struct arena *arena, struct problem *problem, struct triplet *entries,
                             size_t count, ds_error *error);
/* Fills in `standard` from the rest. */
ds_status problem_standardise(struct arena *arena, struct arena *scratch, struct problem *problem,
                              ds_error *error);
/* Z by the user's constraints and in their scale: negative where a lower bound presses. */
void problem_user_queues(const struct problem *problem, const double *queues, double *user_queues);
/* Sets the steps of the proximal policy. */
ds_status problem_find_steps(struct arena *arena, struct arena *scratch, struct standard_form *form,
                             ds_error *error);
/* D[i] of the iteration; 0 selects the all-or-nothing rule. For the proximal policy, tau. */
double problem_step_scale(const struct problem *problem, enum program_policy policy,
                          size_t variable);

#endif
