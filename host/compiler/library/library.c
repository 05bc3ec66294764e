#include "compiler/library/library.h"

static const char *path_of(struct source *source, const char *name) {
    const char *package = strstr(name, "/__init__.py");
    const size_t length = package ? (size_t)(package - name) : strlen(name) - strlen(".py");
    char *path = (char *)source_text(source, name, length);
    for (char *slash; (slash = strchr(path, '/'));)
        *slash = '.';
    return path;
}

struct library *open_library(struct source *source) {
    struct library *library = source_allocate(source, 1, sizeof *library);
    library->arena = source->arena;
    while (library_files[library->count].name)
        library->count++;
    library->modules = source_allocate(source, library->count, sizeof *library->modules);
    for (size_t i = 0; i < library->count; i++)
        library->modules[i] = (struct library_module){path_of(source, library_files[i].name),
                                                      library_files[i].text, NULL};
    return library;
}

static void parse(struct source *source, void *module) {
    ((struct library_module *)module)->body = parse_module(source).body;
}

const struct library_module *find_library_module(struct source *source, struct library *library,
                                                 const char *path) {
    for (struct library_module *module = library->modules;
         module < library->modules + library->count; module++) {
        if (!same(module->path, path))
            continue;
        struct source own = {
            .path = path, .text = module->text, .arena = library->arena, .error = source->error};
        if (!module->body && (source->status = source_run(&own, parse, module)))
            longjmp(source->escape, 1);
        return module;
    }
    return NULL;
}
