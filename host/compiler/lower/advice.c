/* What to do about the things that a model lacks. Advice must keep a model's meaning, so it names
 * the case that it fits, and tests/models/test_advice.py tries each piece. */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

struct advice {
    const char *names; /* between spaces, with one at each end */
    const char *text;
};

static const char *advice_for(struct pass *pass, const struct advice *table, const char *name,
                              const char *otherwise) {
    const char *spaced = pass_text(pass, " %s ", name);
    for (; table->names; table++)
        if (strstr(table->names, spaced))
            return table->text;
    return otherwise;
}

static const char SEE_THE_LIST[] = "the manual's library page lists what it has";

static const struct advice functions[] = {
    {" np.float32 np.float16 np.int32 np.int16 np.int8 np.uint8 ",
     "it computes only as float64 and int64 do"},
    {" open np.loadtxt np.load np.genfromtxt ", "a parameter can come from a file, as {file: NAME, "
                                                "column: NAME} or {file: NAME, matrix: true}"},
    {NULL, NULL},
};

const char *missing_from_library(struct pass *pass, const char *path) {
    const char *shown = strncmp(path, "numpy", 5) == 0 ? pass_text(pass, "np%s", path + 5) : path;
    return pass_text(pass, "a model has no %s; %s", shown,
                     advice_for(pass, functions, shown, SEE_THE_LIST));
}

void refuse_attribute(struct pass *pass, const struct value *owner, const char *name) {
    if (owner->kind == VALUE_ARGUMENT && owner->argument->kind == ARGUMENT_FIELDS) {
        const char *fields = "";
        for (size_t i = 0; i < owner->argument->field_count; i++)
            fields =
                pass_text(pass, "%s%s%s", fields, i ? ", " : "", owner->argument->fields[i].name);
        refuse_here(pass, "this %s has no '%s', only %s%s", owner->argument->name, name, fields,
                    owner->argument->field_count > 3
                        ? ""
                        : "; a topology with 'events' and 'uplink' has more");
    }
    if (owner->kind == VALUE_MODULE)
        refuse_here(pass, "%s",
                    missing_from_library(pass, pass_text(pass, "%s.%s", owner->text, name)));
    if (owner->kind == VALUE_OBJECT && owner->object->class->members)
        refuse_here(pass, "%s has no '%s' yet; give it one in __init__", value_text(pass, owner),
                    name);
    refuse_here(pass, "%s has no .%s in a model; %s", value_text(pass, owner), name, SEE_THE_LIST);
}

void refuse_unknown_name(struct pass *pass, const char *name) {
    static const struct advice imports[] = {
        {" np ", "add import numpy as np"},
        {" math ", "add import math"},
        {" sim ", "add from driftsweep import sim"},
        {NULL, NULL},
    };
    static const char builtins[] = " open input eval exec complex iter vars globals locals id hash "
                                   "frozenset bytes ord chr bin ";
    if (strstr(builtins, pass_text(pass, " %s ", name)))
        refuse_here(pass, "%s", missing_from_library(pass, name));
    refuse_here(
        pass, "'%s' is not defined; %s", name,
        advice_for(pass, imports, name, "set it above, or make it an argument of the model"));
}
