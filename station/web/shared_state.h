/* The state that browsers see: one JSON object, written by the bench and read by any number of
 * threads. A writer never waits for a reader, and a slow reader skips to the newest state. */
#pragma once

#include "common/json.h"

#include <stdbool.h>

typedef struct PbSharedState PbSharedState;

PbSharedState *pb_shared_state_new(void);
void pb_shared_state_free(PbSharedState *shared);

/* Sets the keys of `changes`, which it takes over. Readers wake if any differs. */
void pb_shared_state_update(PbSharedState *shared, json_t *changes);

/* The state as one line, with its `version`, once that is past *seen or `wait_s` are over. NULL
 * after pb_shared_state_close(). The caller frees it. */
char *pb_shared_state_read(PbSharedState *shared, json_int_t *seen, double wait_s);

void pb_shared_state_close(PbSharedState *shared);
