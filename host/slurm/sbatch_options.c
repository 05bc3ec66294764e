#include "slurm/sbatch_options.h"

#include <string.h>

/* sbatch takes any start of a long name that is unique, and `shortest` letters are enough for that.
 */
struct sbatch_option {
    const char *name;
    size_t shortest;
    char letter;
};

static bool is_option(const char *word, struct sbatch_option option) {
    if (word[0] != '-' || word[1] != '-')
        return word[0] == '-' && option.letter && word[1] == option.letter;
    const size_t length = strcspn(word + 2, "=");
    return length >= option.shortest && strncmp(word + 2, option.name, length) == 0;
}

/* NULL if it is in the next word. */
static const char *attached_value(const char *word) {
    if (word[1] != '-')
        return word[2] ? word + 2 : NULL;
    return strchr(word, '=') ? strchr(word, '=') + 1 : NULL;
}

ds_status check_sbatch_options(const struct buffer *words, const char **cluster, ds_error *error) {
    static const struct {
        struct sbatch_option option;
        const char *why;
    } refused[] = {
        {{"array", 2, 'a'}, "submit makes the array; give --shards, and --at-once to throttle it"},
        {{"wrap", 2, 0}, "submit writes the scripts"},
        {{"wait", 4, 'W'}, "the merge would not be sent until the array had ended"},
        {{"test-only", 2, 0}, "no job would be made; give submit --dry-run"},
        {{"quiet", 2, 'Q'}, "submit needs the job's number"},
        {{"no-requeue", 4, 0}, "a task requeues itself; give submit --requeues 0"},
    };
    const char *const *all = BUFFER_ITEMS(words, const char *);
    const size_t count = BUFFER_COUNT(words, const char *);
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < COUNT_OF(refused); k++)
            if (is_option(all[i], refused[k].option))
                return REFUSE(error, NOWHERE, "sbatch cannot be given %.60s: %s", all[i],
                              refused[k].why);
        if (is_option(all[i], (struct sbatch_option){"clusters", strlen("cluster"), 'M'}))
            *cluster = attached_value(all[i]) ? attached_value(all[i])
                       : i + 1 < count        ? all[i + 1]
                                              : NULL;
        const bool may_be_value = i && all[i - 1][0] == '-' && !attached_value(all[i - 1]);
        if (all[i][0] != '-' && !may_be_value)
            return REFUSE(error, NOWHERE,
                          "sbatch would take '%.60s' for the script; its options start with -",
                          all[i]);
    }
    if (*cluster && (strchr(*cluster, ',') || strcmp(*cluster, "all") == 0))
        return REFUSE(error, NOWHERE,
                      "--clusters must name one, since the merge waits for the array");
    return DRIFTSWEEP_OK;
}

void append_for_merge(const struct buffer *words, struct buffer *arguments) {
    static const struct sbatch_option dropped[] = {
        {"gres", 4, 0},           {"gres-flags", 5, 0},      {"gpus", 4, 'G'},
        {"gpus-per-node", 10, 0}, {"gpus-per-task", 10, 0},  {"gpus-per-socket", 10, 0},
        {"gpu-bind", 5, 0},       {"gpu-freq", 5, 0},        {"mem-per-gpu", 9, 0},
        {"cpus-per-gpu", 10, 0},  {"ntasks-per-gpu", 12, 0}, {"tres-per-task", 6, 0},
        {"dependency", 3, 'd'}};
    const char *const *all = BUFFER_ITEMS(words, const char *);
    for (size_t i = 0; i < BUFFER_COUNT(words, const char *); i++) {
        bool stays = true;
        for (size_t k = 0; k < COUNT_OF(dropped); k++)
            stays &= !is_option(all[i], dropped[k]);
        if (stays)
            BUFFER_ADD(arguments, all[i]);
        else
            i += !attached_value(all[i]);
    }
}
