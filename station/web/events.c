#include "station/web/events.h"

#include "common/clock.h"

#include <string.h>

enum { MAX_STREAMS = 32 };

/* The state goes out at least this often, which shows each end that the other is there. */
static const double HEARTBEAT_S = 3;

typedef struct {
    PbSharedState *shared;
    atomic_int *streams;
    json_int_t seen;
    char *event;
    size_t size, sent;
} Stream;

/* With the bench's time, by which a page counts down. The caller frees it. */
static char *read_state(PbSharedState *shared, json_int_t *seen, double wait_s) {
    g_autofree char *state = pb_shared_state_read(shared, seen, wait_s);
    g_autofree char *now = pb_utc_now();
    return state ? g_strdup_printf("{\"now\":\"%s\",%s", now, state + 1) : NULL;
}

static ssize_t read_stream(void *data, uint64_t position, char *buffer, size_t room) {
    (void)position;
    Stream *const stream = data;
    if (stream->sent == stream->size) {
        g_autofree char *state = read_state(stream->shared, &stream->seen, HEARTBEAT_S);
        if (!state)
            return MHD_CONTENT_READER_END_OF_STREAM;
        g_free(stream->event);
        stream->event = g_strconcat("retry: 1000\ndata: ", state, "\n\n", NULL);
        stream->size = strlen(stream->event);
        stream->sent = 0;
    }
    const size_t size = MIN(room, stream->size - stream->sent);
    memcpy(buffer, stream->event + stream->sent, size);
    stream->sent += size;
    return (ssize_t)size;
}

static void free_stream(void *data) {
    g_autofree Stream *stream = data;
    --*stream->streams;
    g_free(stream->event);
}

static PbReply open_stream(PbSharedState *shared, atomic_int *streams) {
    if (++*streams > MAX_STREAMS) {
        --*streams;
        return pb_reply_problem(MHD_HTTP_SERVICE_UNAVAILABLE, "busy",
                                "too many pages are open. Close some.");
    }
    Stream *const stream = g_new(Stream, 1);
    *stream = (Stream){shared, streams, .seen = 0};
    const PbReply reply = {MHD_HTTP_OK,
                           MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, 16384, read_stream,
                                                             stream, free_stream)};
    MHD_add_response_header(reply.response, MHD_HTTP_HEADER_CONTENT_TYPE, "text/event-stream");
    return reply;
}

bool pb_events_answer(PbSharedState *shared, atomic_int *streams, const PbRequest *request,
                      PbReply *reply) {
    if (g_str_equal(request->path, "/api/events")) {
        *reply = open_stream(shared, streams);
        return true;
    }
    if (!g_str_equal(request->path, "/api/state"))
        return false;
    g_autofree char *state = read_state(shared, &(json_int_t){0}, 0);
    *reply = state ? pb_reply_bytes(MHD_HTTP_OK, "application/json", state, strlen(state))
                   : pb_reply_problem(MHD_HTTP_SERVICE_UNAVAILABLE, "gone",
                                      "the bench is shutting down.");
    return true;
}
