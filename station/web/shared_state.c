#include "station/web/shared_state.h"

#include "station/web/scoped_lock.h"

struct PbSharedState {
    GMutex lock;
    GCond changed;
    json_t *state;
    json_int_t version;
    char *line; /* NULL once closed */
};

PbSharedState *pb_shared_state_new(void) {
    PbSharedState *const shared = g_new0(PbSharedState, 1);
    g_mutex_init(&shared->lock);
    g_cond_init(&shared->changed);
    shared->state = json_object();
    shared->line = g_strdup("{}");
    return shared;
}

void pb_shared_state_free(PbSharedState *shared) {
    g_mutex_clear(&shared->lock);
    g_cond_clear(&shared->changed);
    json_decref(shared->state);
    g_free(shared->line);
    g_free(shared);
}

void pb_shared_state_update(PbSharedState *shared, json_t *changes) {
    g_autoptr(json_t) owned = changes;
    PB_SCOPED_LOCK(&shared->lock);
    bool differs = false;
    for (void *at = json_object_iter(owned); at; at = json_object_iter_next(owned, at))
        differs |= !json_equal(json_object_iter_value(at),
                               json_object_get(shared->state, json_object_iter_key(at)));
    if (!differs || !shared->line)
        return;
    json_object_update_new(shared->state, json_deep_copy(owned));
    json_object_set_new(shared->state, "version", json_integer(++shared->version));
    g_free(shared->line);
    shared->line = pb_json_text(shared->state);
    g_cond_broadcast(&shared->changed);
}

char *pb_shared_state_read(PbSharedState *shared, json_int_t *seen, double wait_s) {
    const gint64 deadline_us = g_get_monotonic_time() + (gint64)(wait_s * G_USEC_PER_SEC);
    PB_SCOPED_LOCK(&shared->lock);
    while (shared->line && shared->version <= *seen &&
           g_cond_wait_until(&shared->changed, &shared->lock, deadline_us))
        continue;
    *seen = shared->version;
    return g_strdup(shared->line);
}

void pb_shared_state_close(PbSharedState *shared) {
    PB_SCOPED_LOCK(&shared->lock);
    g_clear_pointer(&shared->line, g_free);
    g_cond_broadcast(&shared->changed);
}
