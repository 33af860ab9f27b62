/* A stream of bytes to an instrument. Deadlines are moments of the link's clock. */
#pragma once

#include "common/clock.h"
#include "common/error.h"

typedef struct PbLink PbLink;

/* The first member of each kind of link. */
struct PbLink {
    /* Writes all, or fails with PB_ERROR_TIMEOUT, PB_ERROR_GONE or PB_ERROR_ABORTED. */
    bool (*write)(PbLink *link, const char *bytes, size_t size, int64_t deadline_us,
                  GError **error);
    /* Appends some bytes, or fails in the same ways. Past the deadline it still yields what has
     * arrived already. */
    bool (*read)(PbLink *link, GString *into, int64_t deadline_us, GError **error);
    /* Frees the link, in bounded time. */
    void (*close)(PbLink *link);
    PbClock *clock;
};

typedef struct {
    int baud, data_bits;
    char parity; /* 'N', 'E' or 'O' */
    int stop_bits;
    bool rts_cts;
} PbSerialSettings;

/* The message of a plain time-out, to which drivers add the question and a remedy. */
#define pb_link_timed_out(error) pb_fail(error, PB_ERROR_TIMEOUT, "no answer in time.")
