#include "station/web/desk.h"

#include "common/error.h"
#include "station/web/hold.h"

enum { KEPT_OUTCOMES = 200, DOUBLE_SCAN_US = 2 * G_USEC_PER_SEC };

struct PbDesk {
    GMutex lock;
    GCond changed;
    PbBoard *board;
    atomic_bool stop;
    bool is_closed;

    PbOrder order; /* the latest */
    bool is_busy;
    gint64 same_until_us; /* up to when the same scan is a double of it */
    json_t *outcomes[KEPT_OUTCOMES];

    json_int_t question; /* the latest */
    bool is_asking;
    char *answer;
};

PbDesk *pb_desk_new(PbBoard *board) {
    PbDesk *const desk = g_new0(PbDesk, 1);
    g_mutex_init(&desk->lock);
    g_cond_init(&desk->changed);
    desk->board = board;
    pb_board_update(board, json_pack("{sb sn}", "busy", false, "question"));
    return desk;
}

void pb_desk_free(PbDesk *desk) {
    for (size_t i = 0; i < KEPT_OUTCOMES; i++)
        json_decref(desk->outcomes[i]);
    json_decref(desk->order.fields);
    g_mutex_clear(&desk->lock);
    g_cond_clear(&desk->changed);
    g_free(desk);
}

bool pb_desk_submit(PbDesk *desk, PbOrderKind kind, const json_t *fields, json_int_t *ticket,
                    GError **error) {
    PB_HOLD(&desk->lock);
    const bool is_double = kind == PB_ORDER_UNIT && desk->order.kind == kind &&
                           json_equal(fields, desk->order.fields) &&
                           (desk->is_busy || g_get_monotonic_time() < desk->same_until_us);
    if (!is_double && (desk->is_busy || desk->is_closed))
        return pb_fail(error, PB_ERROR_BUSY,
                       "the bench is busy. Wait for its verdict, answer its question, or abort.");
    if (!is_double) {
        json_decref(desk->order.fields);
        desk->order = (PbOrder){desk->order.ticket + 1, kind, json_deep_copy(fields)};
        desk->is_busy = true;
        desk->stop = false;
        desk->same_until_us = g_get_monotonic_time() + DOUBLE_SCAN_US;
        pb_board_update(desk->board, json_pack("{sb}", "busy", true));
        g_cond_broadcast(&desk->changed);
    }
    *ticket = desk->order.ticket;
    return true;
}

json_t *pb_desk_outcome(PbDesk *desk, json_int_t ticket, bool waits) {
    PB_HOLD(&desk->lock);
    while (waits && desk->is_busy && ticket == desk->order.ticket)
        g_cond_wait(&desk->changed, &desk->lock);
    if (ticket < 1 || ticket > desk->order.ticket || ticket <= desk->order.ticket - KEPT_OUTCOMES)
        return NULL;
    const bool is_done = !desk->is_busy || ticket < desk->order.ticket;
    json_t *const outcome = json_pack("{sI sb}", "ticket", ticket, "done", is_done);
    if (is_done)
        json_object_update_new(outcome, json_deep_copy(desk->outcomes[ticket % KEPT_OUTCOMES]));
    return outcome;
}

bool pb_desk_answer(PbDesk *desk, json_int_t question, const char *text, GError **error) {
    PB_HOLD(&desk->lock);
    if (!desk->is_asking || question != desk->question)
        return pb_fail(error, PB_ERROR_BUSY,
                       "that question is not open. The state has the one that is.");
    desk->is_asking = false;
    desk->answer = g_strdup(text ? text : "");
    g_cond_broadcast(&desk->changed);
    return true;
}

bool pb_desk_abort(PbDesk *desk) {
    PB_HOLD(&desk->lock);
    desk->stop = desk->is_busy;
    g_cond_broadcast(&desk->changed);
    return desk->is_busy;
}

void pb_desk_close(PbDesk *desk) {
    g_mutex_lock(&desk->lock);
    desk->is_closed = true;
    g_mutex_unlock(&desk->lock);
    pb_desk_abort(desk);
}

const atomic_bool *pb_desk_stop_flag(const PbDesk *desk) {
    return &desk->stop;
}

bool pb_desk_take(PbDesk *desk, double wait_s, const PbOrder **order) {
    const gint64 deadline_us = g_get_monotonic_time() + (gint64)(wait_s * G_USEC_PER_SEC);
    PB_HOLD(&desk->lock);
    while (!desk->is_busy && !desk->is_closed &&
           g_cond_wait_until(&desk->changed, &desk->lock, deadline_us))
        continue;
    *order = desk->is_busy ? &desk->order : NULL;
    return desk->is_busy || !desk->is_closed;
}

void pb_desk_finish(PbDesk *desk, json_t *outcome, json_t *changes, bool may_repeat) {
    g_autoptr(json_t) owned = outcome;
    PB_HOLD(&desk->lock);
    json_t **const kept = &desk->outcomes[desk->order.ticket % KEPT_OUTCOMES];
    json_decref(*kept);
    *kept = json_deep_copy(owned);
    desk->is_busy = false;
    desk->stop = false;
    desk->same_until_us = may_repeat ? 0 : desk->same_until_us;
    json_object_set_new(changes, "busy", json_false());
    pb_board_update(desk->board, changes);
    g_cond_broadcast(&desk->changed);
}

char *pb_desk_ask(PbDesk *desk, const char *kind, const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    PB_HOLD(&desk->lock);
    desk->is_asking = true;
    pb_board_update(desk->board, json_pack("{s{sI ss ss}}", "question", "id", ++desk->question,
                                           "kind", kind, "text", valid));
    while (desk->is_asking && !desk->stop)
        g_cond_wait(&desk->changed, &desk->lock);
    desk->is_asking = false;
    pb_board_update(desk->board, json_pack("{sn}", "question"));
    return g_steal_pointer(&desk->answer);
}
