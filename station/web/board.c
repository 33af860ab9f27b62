#include "station/web/board.h"

#include "station/web/hold.h"

struct PbBoard {
    GMutex lock;
    GCond changed;
    json_t *state;
    json_int_t version;
    char *line; /* NULL once closed */
};

PbBoard *pb_board_new(void) {
    PbBoard *const board = g_new0(PbBoard, 1);
    g_mutex_init(&board->lock);
    g_cond_init(&board->changed);
    board->state = json_object();
    board->line = g_strdup("{}");
    return board;
}

void pb_board_free(PbBoard *board) {
    g_mutex_clear(&board->lock);
    g_cond_clear(&board->changed);
    json_decref(board->state);
    g_free(board->line);
    g_free(board);
}

void pb_board_update(PbBoard *board, json_t *changes) {
    g_autoptr(json_t) owned = changes;
    PB_HOLD(&board->lock);
    bool differs = false;
    for (void *at = json_object_iter(owned); at; at = json_object_iter_next(owned, at))
        differs |= !json_equal(json_object_iter_value(at),
                               json_object_get(board->state, json_object_iter_key(at)));
    if (!differs || !board->line)
        return;
    json_object_update_new(board->state, json_deep_copy(owned));
    json_object_set_new(board->state, "version", json_integer(++board->version));
    g_free(board->line);
    board->line = pb_json_text(board->state);
    g_cond_broadcast(&board->changed);
}

char *pb_board_read(PbBoard *board, json_int_t *seen, double wait_s) {
    const gint64 deadline_us = g_get_monotonic_time() + (gint64)(wait_s * G_USEC_PER_SEC);
    PB_HOLD(&board->lock);
    while (board->line && board->version <= *seen &&
           g_cond_wait_until(&board->changed, &board->lock, deadline_us))
        continue;
    *seen = board->version;
    return g_strdup(board->line);
}

void pb_board_close(PbBoard *board) {
    PB_HOLD(&board->lock);
    g_clear_pointer(&board->line, g_free);
    g_cond_broadcast(&board->changed);
}
