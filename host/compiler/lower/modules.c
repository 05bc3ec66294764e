/* Imports, and the members of the library, each of which is lowered when it is first asked for. */
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

static const struct library_module *find_module(struct pass *pass, const char *path) {
    return find_library_module(pass->source, pass->request->library, path);
}

static bool is_within(const char *path, const char *package) {
    const size_t length = strlen(package);
    return strncmp(path, package, length) == 0 && (!path[length] || path[length] == '.');
}

/* Nothing that these do can change a number of the model's. */
static bool is_inert(const char *path) {
    static const char *const packages[] = {"matplotlib", "seaborn",  "mpl_toolkits", "time",
                                           "timeit",     "datetime", "logging",      "warnings",
                                           "pprint",     "gc",       "IPython",      "__future__"};
    for (size_t i = 0; i < COUNT_OF(packages); i++)
        if (is_within(path, packages[i]))
            return true;
    return false;
}

const struct value *imported(struct pass *pass, const char *path) {
    if (is_inert(path))
        return text_value(pass, VALUE_OPAQUE, pass_text(pass, "something from %s", path));
    if (find_module(pass, path))
        return text_value(pass, VALUE_MODULE, path);
    const char *dot = strrchr(path, '.');
    const struct value *owner =
        dot && dot > path ? imported(pass, source_text(pass->source, path, (size_t)(dot - path)))
                          : NULL;
    const struct value *member =
        owner && owner->kind == VALUE_MODULE ? module_attribute(pass, owner->text, dot + 1) : NULL;
    if (member)
        return member;
    /* So that a refusal can name the very function. */
    return dot ? text_value(pass, VALUE_UNUSABLE, missing_from_library(pass, path))
               : text_value(pass, VALUE_MODULE, path);
}

static const struct primitive *find_primitive(const char *name) {
    const struct primitive *const tables[] = {
        core_primitives,  core_array_primitives, core_object_primitives, builtin_primitives,
        numpy_primitives, sim_primitives,        luck_primitives};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const struct primitive *primitive = tables[i]; primitive->name; primitive++)
            if (same(primitive->name, name))
                return primitive;
    return NULL;
}

static const struct value *lower_primitive(struct pass *pass, const struct syntax *syntax) {
    const char *path = pass->here.frame->module->path;
    const char *name = pass_text(pass, "%.*s.%s", (int)strcspn(path, "."), path, syntax->text);
    const struct value *value = lower_definition(pass, last_part(syntax));
    struct function *function = (struct function *)value->function;
    function->primitive = find_primitive(name);
    if (!function->primitive)
        refuse_here(pass, "the library has a heading for %s, but the lowering lacks it", name);
    return value;
}

static const struct value *lower_member(struct pass *pass, const struct library_module *module,
                                        const struct class *class, const struct syntax *statement) {
    const struct context outer = pass->here;
    struct frame *frame = ALLOCATE(pass, struct frame, 1);
    *frame = (struct frame){.syntax = module->body, .module = module, .class = class};
    pass->here.frame = frame;
    pass->here.in_library = true;
    pass->here.node = statement;
    pass->here.depth = 0;
    const bool is_primitive =
        statement->kind == SYNTAX_DECORATED && same(statement->parts[0]->text, "primitive");
    const struct value *value =
        statement->kind == SYNTAX_IMPORT   ? imported(pass, statement->parts[0]->text)
        : statement->kind == SYNTAX_ASSIGN ? lower_value(pass, last_part(statement))
        : is_primitive                     ? lower_primitive(pass, statement)
                                           : lower_definition(pass, statement);
    pass->here = outer;
    return value;
}

static bool binds(const struct syntax *statement, const char *name) {
    for (size_t i = 0; statement->kind == SYNTAX_ASSIGN && i + 1 < statement->count; i++)
        if (same(statement->parts[i]->text, name))
            return true;
    return statement->kind != SYNTAX_ASSIGN && same(statement->text, name);
}

const struct value *library_member(struct pass *pass, const struct library_module *module,
                                   const struct class *class, const char *name) {
    const struct syntax *body = class ? last_part(class->syntax) : module->body;
    uint64_t key = hash_text((uintptr_t)body, name);
    const struct value *value = *table_at(pass, &pass->known, key);
    for (size_t i = 0; i < body->count && !value; i++) {
        const struct syntax *statement = body->parts[i];
        if (!binds(statement, name))
            continue;
        /* Names that one statement binds are one value. */
        const uint64_t own = hash_words(SYNTAX_ASSIGN, (uintptr_t)statement);
        value = *table_at(pass, &pass->known, own);
        value = value ? value : lower_member(pass, module, class, statement);
        *table_at(pass, &pass->known, own) = value;
    }
    for (size_t i = 0; i < body->count && !value; i++)
        if (body->parts[i]->kind == SYNTAX_IMPORT && same(body->parts[i]->text, "*"))
            value = library_value(pass, body->parts[i]->parts[0]->text, name);
    *table_at(pass, &pass->known, key) = value ? value : &UNSET;
    return value == &UNSET ? NULL : value;
}

const struct value *library_value(struct pass *pass, const char *module, const char *name) {
    const struct library_module *found = find_module(pass, module);
    return found ? library_member(pass, found, NULL, name) : NULL;
}

const struct value *module_attribute(struct pass *pass, const char *path, const char *name) {
    const bool is_private = *name == '_' && !pass->here.in_library;
    const struct value *member = is_private ? NULL : library_value(pass, path, name);
    if (member || is_private)
        return member;
    const char *inner = pass_text(pass, "%s.%s", path, name);
    return find_module(pass, inner) ? text_value(pass, VALUE_MODULE, inner) : NULL;
}

void lower_import(struct pass *pass, const struct syntax *import) {
    const char *path = import->parts[0]->text;
    if (!same(import->text, "*")) {
        bind_name(pass, import->text, imported(pass, path));
        return;
    }
    struct frame *globals = pass->globals;
    const bool is_known = find_module(pass, path);
    if (!is_known && !is_inert(path))
        refuse_here(pass,
                    "we cannot tell which names this brings; import each that the model uses");
    for (size_t i = 0; i < globals->names.count; i++)
        if (module_attribute(pass, path, globals->names.list[i].name))
            set_cell(pass, globals->names.list[i].cell, &UNSET);
    PUSH(pass, globals->stars, globals->star_count) = is_known ? path : "pylab";
}
