/* Any bytes as a sweep file, and as the argument of --set. What is accepted must write back as
 * YAML that reads the same, because `submit` freezes that text. */
#include <string.h>

#include "beside.h"
#include "spec/override.h"
#include "spec/yaml_reader.h"

static void check_writing(const char *assignment) {
    struct arena arena = {0};
    struct buffer texts[2] = {0};
    const struct node *root = NULL;
    if (!override_apply(&arena, assignment, &root, &(ds_error){""})) {
        node_write_yaml(root, &texts[0]);
        REQUIRE(!yaml_read(&arena, NOWHERE, buffer_string(&texts[0]), &root, NULL));
        node_write_yaml(root, &texts[1]);
        REQUIRE(strcmp(buffer_string(&texts[0]), buffer_string(&texts[1])) == 0);
    }
    buffer_free(&texts[0]);
    buffer_free(&texts[1]);
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct buffer text = {0};
    buffer_append(&text, data, size);
    check_writing(buffer_string(&text));
    load_alone(buffer_string(&text), text.size);
    buffer_free(&text);
    return 0;
}
