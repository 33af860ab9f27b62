/* Every byte of a bench with its time, in a file that can be played back. A line of it reads
 *
 *     1.204113 meter > MES\r
 *
 * with > for sent, < for received, and ! for "open", "silence", "lost" and "close". */
#pragma once

#include "instruments/links/link.h"

#include <stdio.h>

typedef struct {
    FILE *file;
    int64_t start_us; /* negative until the first link */
} PbTrace;

/* Fails with PB_ERROR_OUTPUT. */
PbTrace *pb_trace_open(const char *path, GError **error);
void pb_trace_free(PbTrace *trace);

/* A link that owns `link` and writes down what passes. `role` must outlive it. */
PbLink *pb_trace_link(PbTrace *trace, PbLink *link, const char *role);

/* One role's part of a trace, and how far it has been played. */
typedef struct PbReplay PbReplay;

/* Fails with PB_ERROR_GONE. */
PbReplay *pb_replay_load(const char *path, const char *role, GError **error);
void pb_replay_free(PbReplay *replay);

/* Plays on from the next "open", without its waits. Anything but the bytes that were sent then is a
 * PB_ERROR_INSTRUMENT. */
PbLink *pb_replay_link(PbReplay *replay, PbClock *clock);
