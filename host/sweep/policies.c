#include "sweep/policies.h"

#include <string.h>

#include "input/names.h"
#include "sweep/kind.h"

struct policy_list {
    const char *names[MOST_POLICIES + 1];
};

static void list_policies(const struct kind *kind, struct policy_list *list) {
    *list = (struct policy_list){0};
    for (uint32_t policy = 0;
         policy < MOST_POLICIES && kind->reading.policy_name && kind->reading.policy_name(policy);
         policy++)
        list->names[policy] = kind->reading.policy_name(policy);
}

/* A word matches only as it is spelled, as in the code that compares it. */
static ds_status find_word(const struct sweep *sweep, const char *name, struct place place,
                           uint32_t *policy, ds_error *error) {
    for (*policy = 0; sweep->policy_names[*policy]; ++*policy)
        if (strcmp(sweep->policy_names[*policy], name) == 0)
            return DRIFTSWEEP_OK;
    return REFUSE(error, place, "the sweep has no policy '%.100s'", name);
}

ds_status find_policy(const struct sweep *sweep, const char *name, struct place place,
                      const char *what, uint32_t *policy, ds_error *error) {
    if (!sweep->kind->reading.policy_name)
        return find_word(sweep, name, place, policy, error);
    struct policy_list list;
    size_t index;
    list_policies(sweep->kind, &list);
    const ds_status status = name_choose(name, list.names, place, what, &index, error);
    *policy = (uint32_t)index;
    for (const struct kind *const *other = sweep->all_kinds; status && *other; other++) {
        list_policies(*other, &list);
        if (name_index(name, list.names) != NOT_FOUND)
            return REFUSE(error, place, "the %.60s policy is for %s only", name,
                          (*other)->names.title);
    }
    return status;
}

ds_status read_policies(struct reader *reader, const struct node *node, struct sweep *sweep) {
    const bool listed = node && node->kind == NODE_LIST;
    if (listed)
        TRY(require_list(reader, node, "policy", 1, MOST_POLICIES));
    uint32_t *policies;
    const char **names;
    sweep->policy_count = listed ? node->count : 1;
    NEW(reader->arena, policies, sweep->policy_count, reader->error);
    NEW(reader->arena, names, sweep->policy_count + 1, reader->error);
    sweep->policies = policies;
    sweep->policy_names = names;
    sweep->policy_place = node ? node->place : NOWHERE;
    names[0] = sweep->kind->reading.policy_name ? sweep->kind->reading.policy_name(0) : "default";
    for (size_t i = 0; node && i < sweep->policy_count; i++) {
        const struct node *item = listed ? node->items[i] : node;
        TRY(read_text(reader, item, "policy", &names[i]));
        TRY(find_policy(sweep, names[i], item->place, "policy", &policies[i], reader->error));
        if (sweep->kind->reading.policy_name)
            names[i] = sweep->kind->reading.policy_name(policies[i]);
        else
            TRY(require_printable(reader, item, "policy"));
        for (size_t earlier = 0; earlier < i; earlier++)
            if (policies[earlier] == policies[i])
                return REFUSE_AT(reader, item, "policy repeats the value %s", names[i]);
    }
    return DRIFTSWEEP_OK;
}
