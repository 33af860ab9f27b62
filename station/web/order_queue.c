#include "station/web/order_queue.h"

#include "common/error.h"
#include "station/web/scoped_lock.h"

enum { KEPT_OUTCOMES = 200, DOUBLE_SCAN_US = 2 * G_USEC_PER_SEC };

struct PbOrderQueue {
    GMutex lock;
    GCond changed;
    PbSharedState *shared;
    atomic_bool stop;
    bool is_closed;

    PbOrder order; /* the latest */
    bool is_busy;
    gint64 same_until_us; /* up to when the same scan is a double of it */
    json_t *outcomes[KEPT_OUTCOMES];

    json_int_t question; /* the latest */
    bool is_asking;
    json_t *answer;
};

PbOrderQueue *pb_order_queue_new(PbSharedState *shared) {
    PbOrderQueue *const queue = g_new0(PbOrderQueue, 1);
    g_mutex_init(&queue->lock);
    g_cond_init(&queue->changed);
    queue->shared = shared;
    pb_shared_state_update(shared, json_pack("{sb sn}", "busy", false, "question"));
    return queue;
}

void pb_order_queue_free(PbOrderQueue *queue) {
    for (size_t i = 0; i < KEPT_OUTCOMES; i++)
        json_decref(queue->outcomes[i]);
    json_decref(queue->order.fields);
    g_mutex_clear(&queue->lock);
    g_cond_clear(&queue->changed);
    g_free(queue);
}

bool pb_order_queue_submit(PbOrderQueue *queue, PbOrderKind kind, const json_t *fields,
                           json_int_t *ticket, GError **error) {
    PB_SCOPED_LOCK(&queue->lock);
    const bool is_double = kind == PB_ORDER_UNIT && queue->order.kind == kind &&
                           json_equal(fields, queue->order.fields) &&
                           (queue->is_busy || g_get_monotonic_time() < queue->same_until_us);
    if (!is_double && (queue->is_busy || queue->is_closed))
        return pb_fail(error, PB_ERROR_BUSY,
                       "the bench is busy. Wait for its verdict, answer its question, or abort.");
    if (!is_double) {
        json_decref(queue->order.fields);
        queue->order = (PbOrder){queue->order.ticket + 1, kind, json_deep_copy(fields)};
        queue->is_busy = true;
        queue->stop = false;
        queue->same_until_us = g_get_monotonic_time() + DOUBLE_SCAN_US;
        pb_shared_state_update(queue->shared, json_pack("{sb}", "busy", true));
        g_cond_broadcast(&queue->changed);
    }
    *ticket = queue->order.ticket;
    return true;
}

json_t *pb_order_queue_outcome(PbOrderQueue *queue, json_int_t ticket, bool waits) {
    PB_SCOPED_LOCK(&queue->lock);
    while (waits && queue->is_busy && ticket == queue->order.ticket)
        g_cond_wait(&queue->changed, &queue->lock);
    if (ticket < 1 || ticket > queue->order.ticket || ticket <= queue->order.ticket - KEPT_OUTCOMES)
        return NULL;
    const bool is_done = !queue->is_busy || ticket < queue->order.ticket;
    json_t *const outcome = json_pack("{sI sb}", "ticket", ticket, "done", is_done);
    if (is_done)
        json_object_update_new(outcome, json_deep_copy(queue->outcomes[ticket % KEPT_OUTCOMES]));
    return outcome;
}

bool pb_order_queue_answer(PbOrderQueue *queue, json_int_t question, const json_t *fields,
                           GError **error) {
    PB_SCOPED_LOCK(&queue->lock);
    if (!queue->is_asking || question != queue->question)
        return pb_fail(error, PB_ERROR_BUSY,
                       "that question is not open. The state has the one that is.");
    queue->is_asking = false;
    queue->answer = json_deep_copy(fields);
    g_cond_broadcast(&queue->changed);
    return true;
}

bool pb_order_queue_abort(PbOrderQueue *queue) {
    PB_SCOPED_LOCK(&queue->lock);
    queue->stop = queue->is_busy;
    g_cond_broadcast(&queue->changed);
    return queue->is_busy;
}

void pb_order_queue_close(PbOrderQueue *queue) {
    g_mutex_lock(&queue->lock);
    queue->is_closed = true;
    g_mutex_unlock(&queue->lock);
    pb_order_queue_abort(queue);
}

const atomic_bool *pb_order_queue_stop_flag(const PbOrderQueue *queue) {
    return &queue->stop;
}

bool pb_order_queue_take(PbOrderQueue *queue, double wait_s, const PbOrder **order) {
    const gint64 deadline_us = g_get_monotonic_time() + (gint64)(wait_s * G_USEC_PER_SEC);
    PB_SCOPED_LOCK(&queue->lock);
    while (!queue->is_busy && !queue->is_closed &&
           g_cond_wait_until(&queue->changed, &queue->lock, deadline_us))
        continue;
    *order = queue->is_busy ? &queue->order : NULL;
    return queue->is_busy || !queue->is_closed;
}

void pb_order_queue_finish(PbOrderQueue *queue, json_t *outcome, json_t *changes, bool may_repeat) {
    g_autoptr(json_t) owned = outcome;
    PB_SCOPED_LOCK(&queue->lock);
    json_t **const kept = &queue->outcomes[queue->order.ticket % KEPT_OUTCOMES];
    json_decref(*kept);
    *kept = json_deep_copy(owned);
    queue->is_busy = false;
    queue->stop = false;
    queue->same_until_us = may_repeat ? 0 : queue->same_until_us;
    json_object_set_new(changes, "busy", json_false());
    pb_shared_state_update(queue->shared, changes);
    g_cond_broadcast(&queue->changed);
}

json_t *pb_order_queue_ask(PbOrderQueue *queue, const char *kind, const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    PB_SCOPED_LOCK(&queue->lock);
    queue->is_asking = true;
    pb_shared_state_update(queue->shared,
                           json_pack("{s{sI ss ss}}", "question", "id", ++queue->question, "kind",
                                     kind, "text", valid));
    while (queue->is_asking && !queue->stop)
        g_cond_wait(&queue->changed, &queue->lock);
    queue->is_asking = false;
    pb_shared_state_update(queue->shared, json_pack("{sn}", "question"));
    return g_steal_pointer(&queue->answer);
}

const char *pb_order_field(const json_t *fields, const char *name) {
    return json_string_value(json_object_get(fields, name));
}
