/* Where requests from any thread meet the one thread that works the bench. It holds one order at a
 * time, the question that is open, and the outcomes of the latest orders. */
#pragma once

#include "station/web/board.h"

#include <stdatomic.h>

typedef enum { PB_ORDER_JOB, PB_ORDER_UNIT, PB_ORDER_RACK, PB_ORDER_RESUME } PbOrderKind;

typedef struct {
    json_int_t ticket;
    PbOrderKind kind;
    json_t *fields; /* an object of strings */
} PbOrder;

typedef struct PbDesk PbDesk;

/* The board stays the caller's. The desk keeps its keys `busy` and `question`. */
PbDesk *pb_desk_new(PbBoard *board);
void pb_desk_free(PbDesk *desk);

/* For requests. Those that can fail do so with PB_ERROR_BUSY. */

/* Copies the fields, and gives the order's ticket. A unit that is under test, or was scanned a
 * moment ago, gives that ticket again, so that a double scan starts one run. */
bool pb_desk_submit(PbDesk *desk, PbOrderKind kind, const json_t *fields, json_int_t *ticket,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* {"ticket", "done"} and whatever the bench added; NULL for a ticket that is unknown or long past.
 */
json_t *pb_desk_outcome(PbDesk *desk, json_int_t ticket, bool waits);

/* Only the open question can be answered, and only once. `text` may be NULL. */
bool pb_desk_answer(PbDesk *desk, json_int_t question, const char *text,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Gives up the order in hand. False if there is none. */
bool pb_desk_abort(PbDesk *desk);

/* Aborts, and ends every wait. */
void pb_desk_close(PbDesk *desk);

/* For the bench's thread. */

/* Set while the order in hand is to be given up. */
const atomic_bool *pb_desk_stop_flag(const PbDesk *desk);

/* Waits that long for an order, which is the desk's until it is finished; else *order is NULL.
 * False once the desk is closed and has no order. */
bool pb_desk_take(PbDesk *desk, double wait_s, const PbOrder **order);

/* Takes `outcome` and the board's `changes` over. With `may_repeat` the same scan at once is a new
 * order. */
void pb_desk_finish(PbDesk *desk, json_t *outcome, json_t *changes, bool may_repeat);

/* Blocks until it is answered. The answer's text or "", which the caller frees; NULL on an abort.
 */
char *pb_desk_ask(PbDesk *desk, const char *kind, const char *text);
