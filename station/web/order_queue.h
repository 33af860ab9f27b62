/* Where requests from any thread meet the one thread that works the bench. It holds one order at a
 * time, the question that is open, and the outcomes of the latest orders. */
#pragma once

#include "station/web/shared_state.h"

#include <stdatomic.h>

typedef enum {
    PB_ORDER_JOB,
    PB_ORDER_UNIT,
    PB_ORDER_RACK,
    PB_ORDER_RESUME,
    PB_ORDER_REJECT
} PbOrderKind;

typedef struct {
    json_int_t ticket;
    PbOrderKind kind;
    json_t *fields; /* an object of strings */
} PbOrder;

typedef struct PbOrderQueue PbOrderQueue;

/* The shared state stays the caller's. The order queue keeps its keys `busy` and `question`. */
PbOrderQueue *pb_order_queue_new(PbSharedState *shared);
void pb_order_queue_free(PbOrderQueue *queue);

/* For requests. Those that can fail do so with PB_ERROR_BUSY. */

/* Copies the fields, and gives the order's ticket. A unit that is under test, or was scanned a
 * moment ago, gives that ticket again, so that a double scan starts one run. */
bool pb_order_queue_submit(PbOrderQueue *queue, PbOrderKind kind, const json_t *fields,
                           json_int_t *ticket, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* {"ticket", "done"} and whatever the bench added; NULL for a ticket that is unknown or long past.
 */
json_t *pb_order_queue_outcome(PbOrderQueue *queue, json_int_t ticket, bool waits);

/* Only the open question can be answered, and only once. Copies the answer's fields. */
bool pb_order_queue_answer(PbOrderQueue *queue, json_int_t question, const json_t *fields,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Gives up the order in hand. False if there is none. */
bool pb_order_queue_abort(PbOrderQueue *queue);

/* Aborts, and ends every wait. */
void pb_order_queue_close(PbOrderQueue *queue);

/* For the bench's thread. */

/* Set while the order in hand is to be given up. */
const atomic_bool *pb_order_queue_stop_flag(const PbOrderQueue *queue);

/* Waits that long for an order, which is the order queue's until it is finished; else *order is
 * NULL. False once the order queue is closed and has no order. */
bool pb_order_queue_take(PbOrderQueue *queue, double wait_s, const PbOrder **order);

/* Takes `outcome` and the shared state's `changes` over. With `may_repeat` the same scan at once is
 * a new order. */
void pb_order_queue_finish(PbOrderQueue *queue, json_t *outcome, json_t *changes, bool may_repeat);

/* Blocks until it is answered. The answer's fields, which the caller frees; NULL on an abort. */
json_t *pb_order_queue_ask(PbOrderQueue *queue, const char *kind, const char *text);

/* A field of an order or an answer; NULL if it has none. */
const char *pb_order_field(const json_t *fields, const char *name);
