/* Some scenarios are users' code. An edit that changes no result, such as to a comment, must cost
 * no work that is done already. So such code is known by its meaning, and results that cite its
 * lines are carried from one text to another. */
#ifndef SWEEP_OUTLINE_H
#define SWEEP_OUTLINE_H

#include "support/digest.h"

/* The result that holds each scenario's text. */
#define CODE_TEXT "code"

struct token_lines {
    size_t count;
    const uint32_t *lines;
};

/* The part of a text that a scenario reaches, as tokens. */
struct outline {
    const char *text;
    const char *entry; /* the name that it starts from */
    struct digest meaning;
    struct token_lines tokens;
};

/* The line of `to` that has what this line of `from` has. They must have one meaning. */
uint32_t move_line(uint32_t line, struct token_lines from, struct token_lines to);
/* The same for a result, which may be NaN. Says whether it has changed. */
bool move_cited_line(double *line, struct token_lines from, struct token_lines to);

struct scenario;

struct code_rules {
    /* As it is stored, but without long arrays. Gives about how many bytes those would add. */
    size_t (*describe_briefly)(const struct scenario *scenario, struct buffer *out);
    /* From a scenario's description and text, as results files store them. `*outline` is kept if it
     * fits, so start it as NULL or as the last one. The hash is stored, and must never change. */
    ds_status (*identify)(struct arena *arena, const char *description, const char *text,
                          const struct outline **outline, struct digest *meaning, ds_error *error);
    /* What the compiler made of it. */
    void (*print)(const struct scenario *scenario, struct buffer *out);
    const char *cited_line; /* the result that is a line of the text */
    void (*move_state)(void *state, struct token_lines from, struct token_lines to);
    /* A warning about work that has no hash of its meaning, and so is from the first release. */
    const char *first_release;
};

#endif
