/* What a hook printed, as a yes or a no. */
#pragma once

#include "common/json.h"

#include <stdbool.h>

typedef struct {
    bool objects;       /* it says no, or may have meant to */
    char *reason;       /* its "error", or else its last words; on one line, and may be "" */
    json_t *conditions; /* may be NULL */
} PbHookAnswer;

/* Finds every JSON object among log lines, in UTF-8, UTF-16 or a code page. It objects if one has
 * an "ok" that is not true, has an "error" and no "ok", or is damaged. Silence and plain log lines
 * do not, nor does an echo of the hook's `input`. */
PbHookAnswer pb_hook_answer_read(const GString *output, const json_t *input);

void pb_hook_answer_clear(PbHookAnswer *answer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbHookAnswer, pb_hook_answer_clear)
