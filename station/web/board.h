/* The state that browsers see: one JSON object, written by the bench and read by any number of
 * threads. A writer never waits for a reader, and a slow reader skips to the newest state. */
#pragma once

#include "common/json.h"

#include <stdbool.h>

typedef struct PbBoard PbBoard;

PbBoard *pb_board_new(void);
void pb_board_free(PbBoard *board);

/* Sets the keys of `changes`, which it takes over. Readers wake if any differs. */
void pb_board_update(PbBoard *board, json_t *changes);

/* The state as one line, with its `version`, once that is past *seen or `wait_s` are over. NULL
 * after pb_board_close(). The caller frees it. */
char *pb_board_read(PbBoard *board, json_int_t *seen, double wait_s);

void pb_board_close(PbBoard *board);
